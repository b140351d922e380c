//! Pictures as Unicode text.

use anstyle::{AnsiColor, Style};
use itertools::Itertools;

use super::canvas::{Canvas, Pen, columns};
use super::layout::{Layout, Metrics, Point, Size};
use super::palette;
use super::picture::{Edge, Node, Picture, Role};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TextStyle {
    /// With a terminal's escape sequences.
    pub(crate) colour: bool,
    /// A picture wider than this is written as an outline.
    pub(crate) max_width: Option<usize>,
}

const METRICS: Metrics = Metrics {
    gap: 2,
    tree_gap: 3,
    row_gaps: [1, 2, 0],
    lane: Point { x: 2, y: 1 },
    label_middle: 0,
    clearance: 0,
    snap: 1,
};

/// Past this, even a picture with no `max_width` is an outline, which has no long lines.
const WIDEST: usize = 2000;

/// So is one of more cells than this, since most of them would be spaces.
const LARGEST: usize = 1_000_000;
/// An outline indents no deeper, and numbers the levels instead.
const DEEPEST_INDENT: usize = 40;

const FAULT: Style = AnsiColor::Red.on_default().bold();

impl Picture {
    /// Every line ends in a line feed.
    pub(crate) fn text(&self, style: TextStyle) -> String {
        let layout = Layout::new(self, &METRICS, |node| {
            let widths: Vec<i32> = lines(node).iter().map(|(text, _)| columns(text)).collect();
            let least = if self.arcs.is_empty() { 1 } else { 3 };
            let width = widths.iter().copied().fold(least, i32::max);
            Size { width, height: widths.len() as i32, label_width: widths[0] }
        });
        let (width, height) = (layout.width as usize, layout.height as usize);
        let fits = width <= style.max_width.unwrap_or(WIDEST) && width * height <= LARGEST;
        let title = self.title.iter().map(|title| paint(title, Style::new().dimmed(), style.colour) + "\n");
        let body = if fits {
            self.drawing(&layout).finish(style.colour)
        } else {
            self.outline(&layout, style.colour)
        };
        title.chain([body]).chain(self.notes.iter().map(|note| format!("{note}\n"))).collect()
    }

    fn drawing(&self, layout: &Layout) -> Canvas {
        let mut canvas = Canvas::default();
        for (id, (node, frame)) in self.nodes.iter().zip(&layout.frames).enumerate() {
            for ((text, style), y) in lines(node).into_iter().zip(frame.at.y..) {
                canvas.write(Point { x: frame.at.x - columns(&text) / 2, y }, text, style);
            }
            let pen =
                Pen { dashed: node.edges == Edge::Dashed, style: palette::terminal(node.instance), line: id };
            for &child in node.children.iter().filter(|_| node.edges != Edge::Hidden) {
                let (from, to) = (Point { x: frame.at.x, y: frame.bottom() - 1 }, layout.frames[child].at);
                let y = to.y - 1;
                canvas.stroke(&[from, Point { y, ..from }, Point { y, ..to }, to], pen);
            }
        }
        let links = layout.links.iter().map(|route| (route, true, None));
        let arcs = layout
            .arcs
            .iter()
            .zip(&self.arcs)
            .map(|(route, arc)| (route, false, self.nodes[arc.from].instance));
        for ((route, dashed, instance), line) in links.chain(arcs).zip(self.nodes.len()..) {
            let style = palette::terminal(instance);
            canvas.stroke(route, Pen { dashed, style, line });
            if let [.., before, tip] = route[..] {
                let head = [(tip.x > before.x, "▸"), (tip.x < before.x, "◂")].into_iter().find(|it| it.0);
                canvas.write(tip, head.map_or("▾", |it| it.1).to_owned(), style);
            }
        }
        canvas
    }

    /// One line for each node, or for each arc.
    fn outline(&self, layout: &Layout, colour: bool) -> String {
        let line = |id: usize| -> String {
            lines(&self.nodes[id]).into_iter().map(|(text, style)| paint(&text, style, colour)).join(" ")
        };
        if !self.arcs.is_empty() {
            return self.arcs.iter().map(|arc| format!("{} → {}\n", line(arc.from), line(arc.to))).collect();
        }
        let mut out = String::new();

        for &root in &self.roots {
            let mut indent: Vec<&str> = Vec::new();
            let mut stack = vec![(root, 0, "", "")];
            while let Some((id, depth, branch, below)) = stack.pop() {
                indent.truncate(depth);
                out.extend(indent.iter().take(DEEPEST_INDENT).copied());
                if depth > DEEPEST_INDENT {
                    out += &format!("({depth}) ");
                }
                out += &format!("{branch}{}\n", line(id));
                indent.push(below);
                let node = &self.nodes[id];
                for (place, &child) in node.children.iter().rev().enumerate() {
                    let (branch, below) = match (place, node.edges) {
                        (_, Edge::Hidden) => ("  ", "  "),
                        (_, Edge::Dashed) => ("╰┄ ", "   "),
                        (0, Edge::Solid) => ("╰─ ", "   "),
                        (_, Edge::Solid) => ("├─ ", "│  "),
                    };
                    stack.push((child, depth + 1, branch, below));
                }
            }
        }
        let end = |id: usize| {
            format!("{} of {}", self.nodes[id].heading(), self.nodes[self.roots[layout.trees[id]]].label)
        };
        out.extend(self.links.iter().map(|link| format!("{} ┄┄▸ {}\n", end(link.from), end(link.to))));
        out
    }
}

fn lines(node: &Node) -> Vec<(String, Style)> {
    let plain = palette::terminal(node.instance);
    let heading = match node.role {
        _ if !node.faults.is_empty() => FAULT,
        Role::Category => plain,
        Role::Word | Role::Name => plain.bold(),
    };
    let mut label = node.heading();
    if columns(&label) == 0 {
        // A lone accent needs something to sit on.
        label.insert(0, '◌');
    }
    let details = node.details.iter().map(|detail| (detail.clone(), plain.dimmed()));
    let faults = node.faults.iter().map(|note| (format!("✗ {note}").trim_end().to_owned(), FAULT));
    [(label, heading)].into_iter().chain(details).chain(faults).collect()
}

fn paint(text: &str, style: Style, colour: bool) -> String {
    if colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
}
