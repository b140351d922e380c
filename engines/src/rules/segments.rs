//! `r-mctag`, after Schuler, Chiang and Dras (2000), figure 8.
//!
//! A site-segment is recognized as if it were an auxiliary tree, put between the two trees of a set,
//! and returned to its own tree when the set is finished. An item has one gap, so segments cannot
//! cross or hold a foot.

use rustc_hash::FxHashMap;

use super::compiler::{Class, Compiler, Mode, Place};
use super::{Dot, Step};
use crate::model::{NodeId, NodeKind, NodeRef, Symbol, TreeRef};
use crate::shape::Shape;

/// The dots made so far. A node is recognized once for each mode.
#[derive(Default)]
pub(super) struct Segments {
    tops: FxHashMap<Place, Option<Dot>>,
    bottoms: FxHashMap<Place, Option<Dot>>,
}

/// The roots of a set's upper and lower trees.
fn pair(shape: &Shape) -> Option<[NodeRef; 2]> {
    let link = shape.structure.links.first().filter(|_| shape.pieces.len() == 2)?;
    Some([link.from, link.to.tree].map(|tree| NodeRef { tree, node: 0 }))
}

impl<'a> Compiler<'a> {
    pub(super) fn segmented_top(&mut self, place: Place) -> Option<Dot> {
        // A tree of n nodes has n² segments, each with segments of its own.
        self.afford(0).then_some(())?;
        let place = self.normalized(place);
        if place.mode == Mode::Segment(place.at.node) {
            return Some(self.pseudopod(place));
        }
        if let Some(&top) = self.segments.tops.get(&place) {
            return top;
        }
        let bottom = self.segmented_bottom(place);
        let top = self.adjunction_site(place, bottom);
        if let Some(top) = top.filter(|_| self.shape(place).splits(place.at)) {
            for lower in self.lower_sites(place) {
                self.pop(top, place, lower);
            }
            if let (Mode::Carrying(segment), NodeKind::Foot) = (place.mode, &self.node(place).kind) {
                self.pop_push(top, place, segment);
            }
        }
        self.segments.tops.insert(place, top);
        top
    }

    fn segmented_bottom(&mut self, place: Place) -> Option<Dot> {
        let place = self.normalized(place);
        if let Some(&bottom) = self.segments.bottoms.get(&place) {
            return bottom;
        }
        let bottom = match (place.mode, &self.node(place).kind) {
            (Mode::Carrying(segment), NodeKind::Foot) => self.push(place, segment),
            _ => self.bottom(place),
        };
        self.segments.bottoms.insert(place, bottom);
        bottom
    }

    /// The lower end of a site-segment, recognized as a gap.
    fn pseudopod(&mut self, lower: Place) -> Dot {
        self.foot(self.node(lower).label)
    }

    /// Puts a site-segment between an upper foot and its lower tree.
    fn push(&mut self, foot: Place, segment: Dot) -> Option<Dot> {
        let lower_root = Place::plain(foot.shape, pair(self.shape(foot))?[1]);
        let lower = self.top(lower_root)?;
        let dot = self.dot(true, self.window(foot));
        self.around(dot, segment, lower, self.node(lower_root).label, Step::Push(foot.shape));
        Some(dot)
    }

    /// Adjoins a finished set at the two ends of the site-segment that it carries.
    fn pop(&mut self, top: Dot, upper: Place, lower: Place) {
        let segment = match upper.at == lower.at {
            true => Some(self.pseudopod(lower)),
            false => self.segmented_bottom(Place { mode: Mode::Segment(lower.at.node), ..upper }),
        };
        if let Some(segment) = segment {
            self.adjoin_set(top, [upper, lower], segment, true);
        }
    }

    /// Adjoins a finished set into another, which carries its site-segment on.
    fn pop_push(&mut self, top: Dot, foot: Place, segment: Dot) {
        let lower_root = pair(self.shape(foot)).map(|[_, lower]| Place::plain(foot.shape, lower));
        if let Some(lower_root) = lower_root.filter(|&root| self.takes_adjunction(root)) {
            self.adjoin_set(top, [foot, lower_root], segment, false);
        }
    }

    fn adjoin_set(&mut self, top: Dot, [upper, lower]: [Place; 2], segment: Dot, pop: bool) {
        let sets = self.class(Class::Sets { sites: self.demands([upper, lower]), segment });
        let inner = self.segmented_bottom(lower);
        let inner = self.or_empty(inner);
        let step = Step::AttachSet { shape: upper.shape, sites: [upper.at, lower.at].into(), pop };
        self.around(top, sets, inner, self.node(lower).label, step);
    }

    /// The nodes that can end a site-segment which starts at `upper` and which some set fits.
    fn lower_sites(&mut self, upper: Place) -> Vec<Place> {
        let tree = &self.shape(upper).structure.trees[upper.at.tree];
        let gap = self.gap(upper);
        let keeps_gap = |lower: NodeId| {
            upper.mode != Mode::Segment(lower) && gap.is_none_or(|gap| tree.dominates(lower, gap))
        };
        let sites = (upper.at.node..tree.subtree_end(upper.at.node)).filter(|&lower| keeps_gap(lower));
        let mut sites: Vec<Place> = sites.map(|lower| upper.to(lower)).collect();
        sites.retain(|&lower| {
            self.afford(0)
                && self.takes_adjunction(upper)
                && self.takes_adjunction(lower)
                && !self.sets_for(self.demands([upper, lower]), 0).is_empty()
        });
        sites
    }

    /// The node below `place` at which its items have their gap.
    fn gap(&self, place: Place) -> Option<NodeId> {
        let shape = self.shape(place);
        let gap = match place.mode {
            Mode::Segment(lower) => lower,
            Mode::Plain | Mode::Carrying(_) => shape.foot(place.at.tree)?.node,
        };
        shape.structure.trees[place.at.tree].dominates(place.at.node, gap).then_some(gap)
    }

    /// Away from the gap, every mode is plain.
    fn normalized(&self, place: Place) -> Place {
        if self.gap(place).is_some() { place } else { Place::plain(place.shape, place.at) }
    }

    fn demands(&self, sites: [Place; 2]) -> [(Symbol, Option<&'a [TreeRef]>); 2] {
        sites.map(|site| (self.node(site).label, self.node(site).adjunction.list()))
    }

    /// The upper roots of the sets whose trees meet these labels and lists.
    pub(super) fn sets_for(&self, sites: [(Symbol, Option<&[TreeRef]>); 2], segment: Dot) -> Vec<Place> {
        let candidates = self.pieces.get(&(sites[0].0, true)).into_iter().flatten();
        let fitting = candidates.filter(|&&(shape, root)| {
            pair(&self.shapes[shape as usize]).is_some_and(|roots| {
                let fits = |(at, (label, list))| {
                    self.node(Place::plain(shape, at)).label == label
                        && self.is_listed(list, Place::plain(shape, at))
                };
                roots[0] == root && roots.into_iter().zip(sites).all(fits)
            })
        });
        fitting.map(|&(shape, at)| Place { shape, at, mode: Mode::Carrying(segment) }).collect()
    }
}

impl Shape {
    /// The roots of a set's trees, in the order in which [`Step::AttachSet`] lists their sites.
    pub(crate) fn export_order(&self, segmented: bool) -> Vec<NodeRef> {
        pair(self).filter(|_| segmented).map_or_else(|| self.pieces.to_vec(), Vec::from)
    }
}
