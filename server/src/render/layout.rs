//! Where everything goes, in the units of a medium: character cells or pixels.

use super::picture::{Arrow, Edge, Node, Picture};

/// A medium's distances.
pub(super) struct Metrics {
    /// Between neighbouring nodes.
    pub(super) gap: i32,
    /// Between neighbouring trees.
    pub(super) tree_gap: i32,
    /// Between rows, above solid, dashed and hidden edges.
    pub(super) row_gaps: [i32; 3],
    /// Between parallel links or arcs, across and down.
    pub(super) lane: Point,
    /// From a node's top to the middle of its label.
    pub(super) label_middle: i32,
    /// Between an arrow and the node that it points at.
    pub(super) clearance: i32,
    /// A parent this close to lying above a child is put right above it.
    pub(super) snap: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Point {
    pub(super) x: i32,
    pub(super) y: i32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub(super) width: i32,
    pub(super) height: i32,
    /// Of the first line alone.
    pub(super) label_width: i32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    /// The middle of its top edge.
    pub(super) at: Point,
    pub(super) size: Size,
}

pub(super) struct Layout {
    pub(super) frames: Vec<Frame>,
    /// Which of the roots each node is under.
    pub(super) trees: Vec<usize>,
    /// The corners of each link, then of each arc. An arrowhead belongs at the last.
    pub(super) links: Vec<Vec<Point>>,
    pub(super) arcs: Vec<Vec<Point>>,
    pub(super) width: i32,
    pub(super) height: i32,
}

impl Frame {
    pub(super) fn left(&self) -> i32 {
        self.at.x - self.size.width / 2
    }

    pub(super) fn right(&self) -> i32 {
        self.left() + self.size.width
    }

    pub(super) fn bottom(&self) -> i32 {
        self.at.y + self.size.height
    }
}

/// The left and right edge of a subtree in each row, from the deepest row up, less `offset`.
#[derive(Default)]
struct Contour {
    rows: Vec<(i32, i32)>,
    offset: i32,
}

impl Contour {
    /// Puts `next` as close on the right as `gap` allows, and returns how far it was moved.
    /// Costs the height of the shallower, so a whole tree takes linear time.
    fn append(&mut self, mut next: Contour, gap: i32) -> i32 {
        let facing = self.rows.iter().rev().zip(next.rows.iter().rev());
        let overlap = facing.map(|(ours, theirs)| ours.1 + self.offset - theirs.0 - next.offset).max();
        let shift = overlap.map_or(0, |overlap| overlap + gap);
        next.offset += shift;
        if next.rows.len() > self.rows.len() {
            std::mem::swap(self, &mut next);
        }
        let delta = next.offset - self.offset;
        for (ours, theirs) in self.rows.iter_mut().rev().zip(next.rows.iter().rev()) {
            *ours = (ours.0.min(theirs.0 + delta), ours.1.max(theirs.1 + delta));
        }
        shift
    }
}

/// The way down to the right of or to the left of a tree that links to one of its nodes take.
struct Gutter {
    target: usize,
    on_left: bool,
    x: i32,
}

struct Placing<'a> {
    picture: &'a Picture,
    metrics: &'a Metrics,
    frames: Vec<Frame>,
    depths: Vec<usize>,
    trees: Vec<usize>,
}

impl Layout {
    pub(super) fn new(picture: &Picture, metrics: &Metrics, measure: impl Fn(&Node) -> Size) -> Layout {
        let count = picture.nodes.len();
        let frames = picture.nodes.iter().map(|node| Frame { at: Point::default(), size: measure(node) });
        let mut placing = Placing {
            picture,
            metrics,
            frames: frames.collect(),
            depths: vec![0; count],
            trees: vec![0; count],
        };
        picture.roots.iter().enumerate().for_each(|(tree, &root)| placing.trees[root] = tree);
        for (id, node) in picture.nodes.iter().enumerate() {
            for &child in &node.children {
                (placing.depths[child], placing.trees[child]) = (placing.depths[id] + 1, placing.trees[id]);
            }
        }
        let levels = arc_levels(picture);
        let top = levels.iter().max().map_or(0, |level| (level + 1) * metrics.lane.y);
        let bottom = placing.place_rows(top);
        placing.place_within_trees();
        let mut gutters = placing.choose_gutters();
        let width = placing.place_trees(&mut gutters);
        let links = placing.route_links(&gutters, bottom);
        let arcs = placing.route_arcs(&levels, top);
        let height = links.iter().flatten().map(|corner| corner.y + 1).fold(bottom, i32::max);
        Layout { frames: placing.frames, trees: placing.trees, links, arcs, width, height }
    }
}

/// How high each arc must be, from 1, to pass over the shorter ones that it overlaps.
fn arc_levels(picture: &Picture) -> Vec<i32> {
    let span = |arc: usize| {
        let arc = picture.arcs[arc];
        arc.from.min(arc.to)..arc.from.max(arc.to)
    };
    let mut order: Vec<usize> = (0..picture.arcs.len()).collect();
    order.sort_by_key(|&arc| span(arc).len());
    let (mut levels, mut taken) = (vec![0; order.len()], vec![0; picture.nodes.len()]);
    for arc in order {
        levels[arc] = taken[span(arc)].iter().max().unwrap_or(&0) + 1;
        taken[span(arc)].fill(levels[arc]);
    }
    levels
}

impl Placing<'_> {
    /// Gives every node its `y`, and returns the bottom of the last row.
    fn place_rows(&mut self, top: i32) -> i32 {
        let count = self.depths.iter().max().map_or(0, |depth| depth + 1);
        let mut rows = vec![(0, 0); count];
        for (id, node) in self.picture.nodes.iter().enumerate() {
            let [solid, dashed, hidden] = self.metrics.row_gaps;
            let gap = match node.edges {
                _ if node.children.is_empty() => 0,
                Edge::Solid => solid,
                Edge::Dashed => dashed,
                Edge::Hidden => hidden,
            };
            let row = &mut rows[self.depths[id]];
            *row = (row.0.max(self.frames[id].size.height), row.1.max(gap));
        }
        let mut tops = vec![top];
        rows.iter().enumerate().for_each(|(row, (height, gap))| tops.push(tops[row] + height + gap));
        self.frames.iter_mut().zip(&self.depths).for_each(|(frame, &depth)| frame.at.y = tops[depth]);
        tops[count]
    }

    /// Gives every node its `x`, measured from its root.
    fn place_within_trees(&mut self) {
        let nodes = &self.picture.nodes;
        let deepest = self.depths.iter().copied().max().unwrap_or(0);
        let mut contours: Vec<Contour> = nodes.iter().map(|_| Contour::default()).collect();
        for link in &self.picture.links {
            // Keep the way down from a link's foot clear.
            contours[link.from].rows = vec![(0, 1); deepest - self.depths[link.from]];
        }
        for (id, node) in nodes.iter().enumerate().rev() {
            let mut contour = std::mem::take(&mut contours[id]);
            let mut append =
                |child: &usize| contour.append(std::mem::take(&mut contours[*child]), self.metrics.gap);
            let places: Vec<i32> = node.children.iter().map(&mut append).collect();
            let middle = places.last().map_or(0, |last| last / 2);
            let near = places.iter().copied().find(|place| (place - middle).abs() <= self.metrics.snap);
            let middle = near.filter(|_| places.len() > 2).unwrap_or(middle);
            node.children.iter().zip(places).for_each(|(&child, x)| self.frames[child].at.x = x - middle);
            contour.offset -= middle;
            contour
                .rows
                .push((self.frames[id].left() - contour.offset, self.frames[id].right() - contour.offset));
            contours[id] = contour;
        }
        for (id, node) in nodes.iter().enumerate() {
            let x = self.frames[id].at.x;
            node.children.iter().for_each(|&child| self.frames[child].at.x += x);
        }
    }

    /// A link comes to its target from the side where nothing is in the way, else from its foot's side.
    fn choose_gutters(&self) -> Vec<Gutter> {
        let mut gutters: Vec<Gutter> = Vec::new();
        for link in &self.picture.links {
            let target = link.to;
            if gutters.iter().all(|gutter| gutter.target != target) {
                let row = |id: usize| (self.trees[id], self.depths[id]);
                let blocked_left = (0..target).any(|id| row(id) == row(target));
                let blocked_right = (target + 1..self.frames.len()).any(|id| row(id) == row(target));
                let on_left = if blocked_left == blocked_right { link.from < target } else { blocked_right };
                gutters.push(Gutter { target, on_left, x: 0 });
            }
        }
        // Links to lower nodes run further in, and so cross nothing.
        gutters
            .sort_by_key(|gutter| (self.trees[gutter.target], std::cmp::Reverse(self.depths[gutter.target])));
        gutters
    }

    /// Puts the trees and their gutters side by side, and returns the width of all.
    fn place_trees(&mut self, gutters: &mut [Gutter]) -> i32 {
        let mut extents = vec![(0, 0); self.picture.roots.len()];
        for (frame, &tree) in self.frames.iter().zip(&self.trees) {
            extents[tree] = (extents[tree].0.min(frame.left()), extents[tree].1.max(frame.right()));
        }
        for gutter in gutters.iter_mut() {
            let (left, right) = &mut extents[self.trees[gutter.target]];
            let tip = self.arrow_tip(gutter).x;
            let lane = self.metrics.lane.x;
            gutter.x = if gutter.on_left { tip.min(*left) - lane } else { tip.max(*right - 1) + lane };
            (*left, *right) = (gutter.x.min(*left), (gutter.x + 1).max(*right));
        }
        let gap = if self.picture.arcs.is_empty() { self.metrics.tree_gap } else { self.metrics.gap };
        let (mut shifts, mut width) = (Vec::new(), -gap);
        for (left, right) in extents {
            shifts.push(width + gap - left);
            width += gap + right - left;
        }
        self.frames.iter_mut().zip(&self.trees).for_each(|(frame, &tree)| frame.at.x += shifts[tree]);
        gutters.iter_mut().for_each(|gutter| gutter.x += shifts[self.trees[gutter.target]]);
        width.max(0)
    }

    fn arrow_tip(&self, gutter: &Gutter) -> Point {
        let Frame { at, size } = self.frames[gutter.target];
        let (left, clearance) = (at.x - size.label_width / 2, self.metrics.clearance);
        let x = if gutter.on_left { left - 1 - clearance } else { left + size.label_width + clearance };
        Point { x, y: at.y + self.metrics.label_middle }
    }

    /// Down from the foot, along below the trees, up the gutter and in to the target.
    fn route_links(&self, gutters: &[Gutter], bottom: i32) -> Vec<Vec<Point>> {
        let links = &self.picture.links;
        let mut routes = vec![Vec::new(); links.len()];
        // A foot's second link branches off its first.
        let mut reached: Vec<i32> = self.frames.iter().map(Frame::bottom).collect();
        for (gutter, lane) in gutters.iter().zip(1..) {
            let (tip, y) = (self.arrow_tip(gutter), bottom + lane * self.metrics.lane.y);
            for (route, link) in routes.iter_mut().zip(links).filter(|(_, link)| link.to == gutter.target) {
                let (x, top) = (self.frames[link.from].at.x, std::mem::replace(&mut reached[link.from], y));
                let corners = [(x, top), (x, y), (gutter.x, y), (gutter.x, tip.y), (tip.x, tip.y)];
                *route = corners.map(|(x, y)| Point { x, y }).to_vec();
            }
        }
        routes
    }

    /// Arcs arrive at the middle of a word, and leave from the side that they head for.
    fn route_arcs(&self, levels: &[i32], top: i32) -> Vec<Vec<Point>> {
        let route = |(arc, level): (&Arrow, &i32)| {
            let (from, to) = (self.frames[arc.from].at.x, self.frames[arc.to].at.x);
            let from = from + (to - from).signum() * self.metrics.lane.x / 2;
            let y = top - (level + 1) * self.metrics.lane.y;
            [(from, top - 1), (from, y), (to, y), (to, top - 1)].map(|(x, y)| Point { x, y }).to_vec()
        };
        self.picture.arcs.iter().zip(levels).map(route).collect()
    }
}
