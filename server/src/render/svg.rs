//! Pictures as SVG. Only attributes carry the style, so a strict content policy leaves it intact.

use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

use super::layout::{Frame, Layout, Metrics, Point, Size};
use super::palette::Theme;
use super::picture::{Edge, Node, Picture, Role};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SvgStyle {
    pub(crate) theme: Theme,
    /// Tag each node with `data-node`, its index in [`Picture::origins`].
    pub(crate) ids: bool,
}

const METRICS: Metrics = Metrics {
    gap: 16,
    tree_gap: 24,
    row_gaps: [16, 28, 2],
    lane: Point { x: 12, y: 11 },
    label_middle: 9,
    clearance: 3,
    snap: 6,
};

const MARGIN: i32 = 10;
const LABEL_SIZE: i32 = 14;
const LABEL_HEIGHT: i32 = 19;
const SMALL_SIZE: i32 = 11;
const SMALL_HEIGHT: i32 = 13;
const CORNER_RADIUS: i32 = 7;
const DASHES: &str = r#" stroke-dasharray="4 3""#;

impl Picture {
    pub(crate) fn svg(&self, style: SvgStyle) -> String {
        svg_sheet(std::slice::from_ref(self), style)
    }
}

/// One SVG document with the pictures below each other.
pub(crate) fn svg_sheet(pictures: &[Picture], style: SvgStyle) -> String {
    let (mut body, mut width, mut y) = (String::new(), 0, MARGIN);
    for (index, picture) in pictures.iter().enumerate() {
        if index > 0 {
            y += 2 * MARGIN;
        }
        let layout = Layout::new(picture, &METRICS, measure);
        let mut caption = |text: &str, y: &mut i32, body: &mut String| {
            width = width.max(text_width(text, SMALL_SIZE));
            *y += SMALL_HEIGHT + 2;
            let style = format!(r#"font-size="{SMALL_SIZE}" text-anchor="start" opacity=".8""#);
            let _ = write!(body, r#"<text x="{MARGIN}" y="{}" {style}>{}</text>"#, *y - 4, escape(text));
        };
        if let Some(title) = &picture.title {
            caption(title, &mut y, &mut body);
            y += MARGIN / 2;
        }
        let drawing = Drawing { picture, layout: &layout, style }.finish();
        let _ = write!(body, r#"<g transform="translate({MARGIN} {y})">{drawing}</g>"#);
        y += layout.height + if picture.notes.is_empty() { 0 } else { MARGIN };
        picture.notes.iter().for_each(|note| caption(note, &mut y, &mut body));
        width = width.max(layout.width);
    }
    let (width, height) = (width + 2 * MARGIN, y + MARGIN);
    let card = format!(r##"<rect width="{width}" height="{height}" rx="6" fill="#fff"/>"##);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica,Arial,sans-serif" font-size="{LABEL_SIZE}" text-anchor="middle" stroke-linecap="round" fill="{}">{}{body}</svg>"#,
        style.theme.ink(),
        if style.theme == Theme::Light { &card } else { "" },
    )
}

struct Drawing<'a> {
    picture: &'a Picture,
    layout: &'a Layout,
    style: SvgStyle,
}

/// All that is drawn in one colour.
#[derive(Clone, Default)]
struct Layer {
    solid: String,
    dashed: String,
    arrowheads: String,
    labels: String,
}

impl Drawing<'_> {
    fn finish(&self) -> String {
        let Drawing { picture, layout, style } = self;
        let layer_of = |id: usize| picture.nodes[id].instance.map_or(0, |instance| instance + 1);
        let count = (0..picture.nodes.len()).map(layer_of).max().unwrap_or(0) + 1;
        let mut layers = vec![Layer::default(); count];
        for (id, (node, frame)) in picture.nodes.iter().zip(&layout.frames).enumerate() {
            let layer = &mut layers[layer_of(id)];
            layer.labels += &self.label(id, node, frame);
            let path = match node.edges {
                Edge::Solid => &mut layer.solid,
                Edge::Dashed => &mut layer.dashed,
                Edge::Hidden => continue,
            };
            for &child in &node.children {
                let to = layout.frames[child].at;
                // Branch below the whole row, so that no edge cuts through a taller neighbour.
                let fork = frame.bottom().max(to.y - METRICS.row_gaps[1]);
                let stem = if fork > frame.bottom() { format!("V{fork}") } else { String::new() };
                let _ = write!(path, "M{} {}{stem}L{} {}", frame.at.x, frame.bottom(), to.x, to.y);
            }
        }
        for route in &layout.links {
            let layer = &mut layers[layer_of(picture.links[0].from)];
            // Drawn from the target, so that the dashes of links that share their way coincide.
            layer.dashed += &rounded(&route.iter().rev().copied().collect::<Vec<_>>());
            layer.arrowheads += &arrowhead(route);
        }
        for (route, arc) in layout.arcs.iter().zip(&picture.arcs) {
            let layer = &mut layers[layer_of(arc.from)];
            layer.solid += &rounded(route);
            layer.arrowheads += &arrowhead(route);
        }
        let mut out = String::new();
        for (index, layer) in layers.iter().enumerate().filter(|(_, layer)| !layer.labels.is_empty()) {
            let colour = match index.checked_sub(1).map(|instance| style.theme.instance(instance)) {
                Some([red, green, blue]) => format!("#{red:02x}{green:02x}{blue:02x}"),
                None => style.theme.ink().to_owned(),
            };
            let _ = write!(out, r#"<g fill="{colour}">"#);
            let line = format!(r#" fill="none" stroke="{colour}""#);
            let paths = [
                (&layer.solid, line.clone()),
                (&layer.dashed, line + DASHES),
                (&layer.arrowheads, String::new()),
            ];
            for (path, attributes) in paths.iter().filter(|(path, _)| !path.is_empty()) {
                let _ = write!(out, r#"<path d="{path}"{attributes}/>"#);
            }
            let _ = write!(out, "{}</g>", layer.labels);
        }
        out
    }

    fn label(&self, id: usize, node: &Node, frame: &Frame) -> String {
        let (Point { x, y }, red) = (frame.at, self.style.theme.fault());
        let mut out = String::new();
        if !node.faults.is_empty() {
            let (left, Size { width, height, .. }) = (frame.left(), frame.size);
            let _ = write!(
                out,
                r#"<rect x="{left}" y="{y}" width="{width}" height="{height}" rx="4" fill="{red}" fill-opacity=".1" stroke="{red}"/>"#
            );
        }
        let face = match node.role {
            Role::Category => "",
            Role::Word => r#" font-style="italic""#,
            Role::Name => r#" font-weight="bold""#,
        };
        let _ = write!(out, r#"<text x="{x}" y="{}"{face}>{}"#, y + LABEL_SIZE, escape(&node.label));
        let _ = match &node.name {
            Some(name) => write!(
                out,
                r#"<tspan dy="3" font-size="10">{}</tspan><tspan dy="-3">{}</tspan></text>"#,
                escape(name),
                node.mark
            ),
            None => write!(out, "{}</text>", node.mark),
        };
        let details = node.details.iter().map(|text| (text, String::new()));
        let faults = node.faults.iter().filter(|note| !note.is_empty());
        let faults = faults.map(|text| (text, format!(r#" fill="{red}""#)));
        for ((text, fill), line) in details.chain(faults).zip(1..) {
            let y = y + LABEL_HEIGHT + line * SMALL_HEIGHT - 4;
            let _ = write!(
                out,
                r#"<text x="{x}" y="{y}" font-size="{SMALL_SIZE}"{fill}>{}</text>"#,
                escape(text)
            );
        }
        if self.style.ids { format!(r#"<g data-node="{id}">{out}</g>"#) } else { out }
    }
}

fn measure(node: &Node) -> Size {
    let boldness = if node.role == Role::Name { 108 } else { 100 };
    let label_width = text_width(&node.label, LABEL_SIZE) * boldness / 100
        + text_width(node.name.as_deref().unwrap_or(""), 10)
        + text_width(node.mark, LABEL_SIZE);
    let small = || node.details.iter().chain(&node.faults).filter(|text| !text.is_empty());
    let width = small().map(|text| text_width(text, SMALL_SIZE)).fold(label_width, i32::max);
    let padding = if node.faults.is_empty() { 0 } else { 10 };
    let height = LABEL_HEIGHT + SMALL_HEIGHT * small().count() as i32;
    Size { width: (width + padding).max(METRICS.lane.x), height, label_width }
}

/// An estimate for Helvetica. Labels are centred, so an error only narrows or widens the gaps.
fn text_width(text: &str, size: i32) -> i32 {
    let hundredths = |c: char| match c {
        'i' | 'j' | 'l' | '\'' | '|' => 24,
        'f' | 't' | 'I' | ' ' | '.' | ',' | ':' | '[' | ']' | '!' | '/' => 29,
        'r' | '-' | '(' | ')' | '{' | '}' | '*' => 35,
        'm' | 'w' | 'M' | 'W' | '@' | '◇' | '↓' => 88,
        _ if c.is_uppercase() => 70,
        _ if c.is_ascii() => 56,
        _ => [0, 62, 100][c.width().unwrap_or(0).min(2)],
    };
    (text.chars().map(hundredths).sum::<i64>() * i64::from(size) / 100).min(1 << 20) as i32 + 1
}

/// The point `distance` from `from` on the way to `to`, but no more than half way.
fn towards(from: Point, to: Point, distance: i32) -> Point {
    let step = |gap: i32| gap.signum() * distance.min(gap.abs() / 2);
    Point { x: from.x + step(to.x - from.x), y: from.y + step(to.y - from.y) }
}

fn rounded(route: &[Point]) -> String {
    let [first, .., last] = route else { return String::new() };
    let mut path = format!("M{} {}", first.x, first.y);
    for corners in route.windows(3) {
        let corner = corners[1];
        let [enter, leave] = [corners[0], corners[2]].map(|other| towards(corner, other, CORNER_RADIUS));
        let _ = write!(path, "L{} {}Q{} {} {} {}", enter.x, enter.y, corner.x, corner.y, leave.x, leave.y);
    }
    path + &format!("L{} {}", last.x, last.y)
}

fn arrowhead(route: &[Point]) -> String {
    let [.., before, tip] = route else { return String::new() };
    let (x, y) = ((tip.x - before.x).signum(), (tip.y - before.y).signum());
    format!("M{} {}l{} {} {} {}z", tip.x + x, tip.y + y, -7 * x - 3 * y, -7 * y - 3 * x, 6 * y, 6 * x)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
