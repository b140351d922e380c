//! Pictures as LaTeX, for the `forest` package.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::layout::{Layout, Metrics, Point, Size};
use super::palette::Theme;
use super::picture::{Edge, Node, Picture, Role};

/// `forest` places the nodes itself. The layout gives only the sides and lanes of arrows.
const METRICS: Metrics = Metrics {
    gap: 1,
    tree_gap: 1,
    row_gaps: [0; 3],
    lane: Point { x: 1, y: 1 },
    label_middle: 0,
    clearance: 0,
    snap: 0,
};

/// Deeper nodes are not indented further.
const DEEPEST_INDENT: usize = 30;

/// A document that compiles as it is, with one picture on each page.
pub(crate) fn latex_document(pictures: &[Picture]) -> String {
    let body: String = pictures.iter().map(|picture| picture.latex() + "\n").collect();
    format!(
        "% Each picture also stands alone, in any document that loads forest.\n\
         % For scripts other than Latin, use LuaLaTeX or XeLaTeX with a font that has them.\n\
         \\documentclass[border=8pt, multi=forest]{{standalone}}\n\
         \\usepackage{{forest}}\n\
         \\begin{{document}}\n\n{body}\\end{{document}}\n"
    )
}

impl Picture {
    /// One `forest` environment after its colours. It needs no other package or definition.
    pub(crate) fn latex(&self) -> String {
        let mut out: String = self.title.iter().map(|title| format!("% {title}\n")).collect();
        let instances: BTreeSet<usize> = self.nodes.iter().filter_map(|node| node.instance).collect();
        for instance in instances {
            let [red, green, blue] = Theme::Light.instance(instance);
            let _ =
                writeln!(out, "\\definecolor{{{}}}{{RGB}}{{{red},{green},{blue}}}%", colour(Some(instance)));
        }
        out += "\\begin{forest}\n";
        out +=
            "  for tree={align=center, parent anchor=south, child anchor=north, inner sep=1pt, s sep=9pt}\n";
        let several = self.roots.len() != 1;
        if several {
            let _ =
                writeln!(out, "  [, phantom, s sep={}", if self.arcs.is_empty() { "30pt" } else { "8pt" });
        }
        for &root in &self.roots {
            self.write_tree(&mut out, root, 1 + usize::from(several));
        }
        if several {
            out += "  ]\n";
        }
        self.write_arrows(&mut out);
        if !self.notes.is_empty() {
            let notes: Vec<String> = self.notes.iter().map(|note| format!("{{{}}}", escape(note))).collect();
            let place = "at ([yshift=-4pt]current bounding box.south)";
            let notes = notes.join("\\\\ ");
            let _ = writeln!(out, "  \\node[below, align=left, font=\\footnotesize] {place} {{{notes}}};");
        }
        out + "\\end{forest}\n"
    }

    fn write_tree(&self, out: &mut String, root: usize, indent: usize) {
        let arrows = || self.links.iter().chain(&self.arcs);
        // Each entry is a node, its parent, and how many brackets close after its subtree.
        let mut stack: Vec<(usize, Option<&Node>, usize, usize)> = vec![(root, None, indent, 0)];
        while let Some((id, parent, depth, closing)) = stack.pop() {
            let node = &self.nodes[id];
            let _ = write!(out, "{}[{{{}}}", "  ".repeat(depth.min(DEEPEST_INDENT)), content(node));
            if node.instance.is_some() {
                let _ = write!(out, ", text={}", colour(node.instance));
            }
            match parent.map(|parent| (parent.edges, parent)) {
                Some((Edge::Hidden, _)) => *out += ", no edge, before computing xy={l=1.4em}",
                Some((Edge::Dashed, above)) => {
                    let _ = write!(out, ", edge={{dashed, draw={}}}, l+=8pt", colour(above.instance));
                }
                Some((Edge::Solid, above)) if above.instance.is_some() => {
                    let _ = write!(out, ", edge={{draw={}}}", colour(above.instance));
                }
                Some((Edge::Solid, _)) => {}
                None if self.roots.len() > 1 => *out += ", fit=band",
                None => {}
            }
            if !node.faults.is_empty() {
                *out += ", draw=red, fill=red!8, rounded corners=2pt";
            }
            if arrows().any(|arrow| id == root || arrow.from == id || arrow.to == id) {
                let _ = write!(out, ", name=n{id}");
            }
            if node.children.is_empty() {
                *out += &"]".repeat(closing + 1);
            }
            out.push('\n');
            let children = node.children.iter().rev().enumerate();
            stack.extend(children.map(|(place, &child)| {
                (child, Some(node), depth + 1, if place == 0 { closing + 1 } else { 0 })
            }));
        }
    }

    fn write_arrows(&self, out: &mut String) {
        let layout = Layout::new(self, &METRICS, |_| Size { width: 1, height: 1, label_width: 1 });
        let bottom = layout.frames.iter().map(|frame| frame.bottom()).max().unwrap_or(0);
        if !self.links.is_empty() {
            *out += "  \\coordinate (bottom) at (current bounding box.south);\n";
            for root in &self.roots {
                let _ = writeln!(out, "  \\node[fit to={{name=n{root}, tree}}, inner sep=0] (t{root}) {{}};");
            }
        }
        for (link, route) in self.links.iter().zip(&layout.links) {
            let (from, to, tree) = (link.from, link.to, self.roots[layout.trees[link.to]]);
            let lane = route[1].y - bottom;
            let (side, outwards) = if route[2].x < route[4].x { ("west", -1) } else { ("east", 1) };
            let _ = writeln!(
                out,
                "  \\draw[dashed, stealth-, rounded corners=3pt, {}] ([yshift=3pt]n{to}.base {side}) \
                 -| ([shift={{({}pt, -{}pt)}}]t{tree}.{side} |- bottom) -| (n{from}.south);",
                colour(self.nodes[from].instance),
                outwards * (7 + 2 * lane),
                5 * lane
            );
        }
        for (arc, route) in self.arcs.iter().zip(&layout.arcs) {
            let (from, to, colour) = (arc.from, arc.to, colour(self.nodes[arc.from].instance));
            let (shift, rise) = (if from < to { 4 } else { -4 }, 4 + 7 * (route[0].y - route[1].y));
            let _ = writeln!(
                out,
                "  \\draw[-stealth, rounded corners=3pt, {colour}] \
                 ([xshift={shift}pt]n{from}.north) -- ++(0, {rise}pt) -| (n{to}.north);"
            );
        }
    }
}

fn colour(instance: Option<usize>) -> String {
    instance.map_or("black".to_owned(), |instance| format!("instance{}", instance + 1))
}

fn content(node: &Node) -> String {
    let label = escape(&node.label);
    let mut text = match node.role {
        Role::Category => label,
        Role::Word => format!("\\textit{{{label}}}"),
        Role::Name => format!("\\textbf{{{label}}}"),
    };
    if let Some(name) = &node.name {
        let _ = write!(text, "\\textsubscript{{{}}}", escape(name));
    }
    text += &escape(node.mark);
    for detail in &node.details {
        let _ = write!(text, "\\\\[-3pt]{{\\scriptsize {}}}", escape(detail));
    }
    for note in node.faults.iter().filter(|note| !note.is_empty()) {
        let _ = write!(text, "\\\\[-3pt]{{\\scriptsize\\color{{red}}{}}}", escape(note));
    }
    text
}

/// The names of the letters from α to ω.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathnormal{o} pi \
                     rho varsigma sigma tau upsilon varphi chi psi omega";

/// Text that prints as it is, with any engine and font encoding.
fn escape(text: &str) -> String {
    let is_greek =
        |c: Option<&char>| c.is_some_and(|c| matches!(c, '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}'));
    let chars: Vec<char> = text.chars().collect();
    let mut out = String::new();
    for (index, &c) in chars.iter().enumerate() {
        let symbol = |name: &str| format!("\\ensuremath{{\\{name}}}");
        // A lone Greek letter is a symbol, as in the name α1; a Greek word is left to a Greek font.
        let alone = !is_greek(chars.get(index + 1)) && !is_greek(chars[..index].last());
        out += &match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
            '\\' => "\\textbackslash{}".to_owned(),
            '~' => "\\textasciitilde{}".to_owned(),
            '^' => "\\textasciicircum{}".to_owned(),
            '<' => "\\textless{}".to_owned(),
            '>' => "\\textgreater{}".to_owned(),
            '|' => "\\textbar{}".to_owned(),
            '`' => "\\textasciigrave{}".to_owned(),
            '"' => "\\texttt{\\char34}".to_owned(),
            // Braces keep these from forming ligatures, and from being read as an optional argument.
            '[' | ']' | '*' => format!("{{{c}}}"),
            '-' | '\'' | ',' if chars.get(index + 1) == Some(&c) => format!("{c}\\/"),
            '′' => "\\ensuremath{'}".to_owned(),
            '↓' => symbol("downarrow"),
            '◇' => symbol("diamond"),
            '⟨' => symbol("langle"),
            '⟩' => symbol("rangle"),
            '✗' => symbol("times"),
            '∅' => symbol("emptyset"),
            'α'..='ω' if alone => {
                GREEK.split(' ').nth(c as usize - 'α' as usize).map_or(c.to_string(), symbol)
            }
            _ => c.to_string(),
        };
    }
    out
}
