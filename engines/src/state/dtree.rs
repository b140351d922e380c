//! The steps of D-Tree Grammar.
//!
//! A component's frame waits, from the bottom up, for the upper end of its d-edge. Each component that
//! it passes on the way is inserted in that d-edge.

use super::matching::Pairing;
use super::{Detail, Machine};
use crate::forest::StateId;
use crate::model::{Formalism, NodeKind, NodeRef, Pattern};
use crate::rules::{Side, StepId};
use crate::shape::{Shape, ShapeId};

const SUBSERTED: u32 = 1;

impl Machine<'_> {
    /// Merges the guest's root with a substitution node or the upper end of a d-edge.
    pub(super) fn merge_component(&mut self, step: StepId, id: ShapeId, site: NodeRef, states: [StateId; 2]) {
        let shape = &self.shapes[id as usize];
        let Some(&lower_end) = shape.structure.node(site).children.first() else {
            self.subsert_or_insert(step, id, site, None, states);
            return;
        };
        let [host, guest] = states.map(|state| self.states.get(state));
        let offset = host.frames.len().max(1);
        let awaited = guest.runs().filter(|run| {
            let progress = self.work.progress.get(guest.frames[run.start].progress);
            progress.shape == id
                && shape.top_component(&progress.done) == Some(NodeRef { node: lower_end, ..site })
        });
        let pairing = |run: std::ops::Range<usize>| Pairing {
            hosts: 0..1,
            guests: run.start + offset..run.end + offset,
            count: 1,
        };
        for pairing in awaited.map(pairing).collect::<Vec<Pairing>>() {
            self.subsert_or_insert(step, id, site, Some(pairing), states);
        }
    }

    /// At the upper end of a d-edge, `lower` says which of the guest's frames holds the lower end.
    fn subsert_or_insert(
        &mut self,
        step: StepId,
        id: ShapeId,
        site: NodeRef,
        lower: Option<Pairing>,
        [host, guest]: [StateId; 2],
    ) -> Option<()> {
        let shape = &self.shapes[id as usize];
        self.work.begin(id, &self.states, host)?;
        let guest_own = self.work.frames.len();
        let ports = self.work.load(&self.states, guest);
        self.inherit_head(self.states.get(guest).header.head)?;
        match lower {
            Some(pairing) => {
                self.merge_own(pairing.guests.start)?;
                self.work.pairings.push(pairing);
            }
            None if self.work.frames[guest_own].mark == SUBSERTED => return None,
            None => self.work.frames[guest_own].mark = SUBSERTED,
        }
        let own = &self.work.frames[guest_own];
        if self.work.shape_of(guest_own).is_complete(&own.done) {
            self.inherit_head((own.mark != SUBSERTED).then_some(own.shape))?;
            self.work.frames[guest_own].kept = false;
        }
        for frame in self.work.frames[guest_own..].iter().filter(|frame| frame.kept) {
            let waiting = &self.shapes[frame.shape as usize];
            may_insert(waiting, waiting.top_component(&frame.done)?, shape, site).then_some(())?;
        }
        self.plug(shape, &[site], ports)?;
        self.conclude(step, Detail::None)
    }

    pub(super) fn sister_adjoin(
        &mut self,
        step: StepId,
        id: ShapeId,
        site: NodeRef,
        side: Side,
        [host, guest]: [StateId; 2],
    ) -> Option<()> {
        let node = self.shapes[id as usize].structure.node(site);
        let sisters = if side == Side::Left { &node.left } else { &node.right };
        let head = self.region_head(guest)?;
        self.grammar.allows_sister(sisters, &self.shapes[head as usize].structure).then_some(())?;
        self.work.begin(id, &self.states, host)?;
        self.conclude(step, Detail::Sister(head))
    }

    /// If a finished component can top a region, the region's one instance that is not subserted.
    pub(super) fn region_head(&self, guest: StateId) -> Option<ShapeId> {
        let state = self.states.get(guest);
        let [own] = state.frames[..] else { return None };
        state.header.head.xor((own.mark != SUBSERTED).then_some(self.work.progress.get(own.progress).shape))
    }

    /// A region has one head.
    pub(super) fn inherit_head(&mut self, head: Option<ShapeId>) -> Option<()> {
        let ours = &mut self.work.header.head;
        (ours.is_none() || head.is_none()).then(|| *ours = ours.or(head))
    }

    /// Merges a frame into the host's own. An instance is subserted once at most.
    pub(super) fn merge_own(&mut self, other: usize) -> Option<()> {
        let both = [0, other].iter().all(|&frame| self.work.frames[frame].mark == SUBSERTED);
        if both && self.grammar.formalism() == Formalism::DTree { None } else { self.work.merge(0, other) }
    }
}

/// Whether the SIC above the component `lower` of `waiting` lets the path leave `inserted` at `leaf`.
fn may_insert(waiting: &Shape, lower: NodeRef, inserted: &Shape, leaf: NodeRef) -> bool {
    let d_tree = &waiting.structure.trees[lower.tree];
    let upper_end = d_tree.parent(lower.node).map(|upper| &d_tree.nodes[upper].kind);
    let root = inserted.piece_of(leaf);
    let Some(NodeKind::DEdge(sic)) = upper_end.filter(|_| root != leaf) else { return true };
    let matches = |patterns: &[Pattern], node| {
        patterns.iter().any(|pattern| pattern.matches(&inserted.structure, NodeRef { node, ..leaf }))
    };
    let tree = &inserted.structure.trees[leaf.tree];
    let mut path = (root.node..=leaf.node).filter(|&node| tree.dominates(node, leaf.node));
    !path.any(|node| matches(&sic.forbidden, node))
        && sic.only.as_ref().is_none_or(|only| matches(only, root.node))
}
