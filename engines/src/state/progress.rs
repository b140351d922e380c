//! How far an instance has got: which of its tasks are done.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::bits::Bits;
use crate::features::Graph;
use crate::model::{Link, NodeKind, NodeRef, Symbol};
use crate::shape::{Shape, ShapeId};

pub(super) type ProgressId = u32;

pub(super) struct Progress {
    pub(super) shape: ShapeId,
    pub(super) done: Bits,
}

/// Interned progress, so that a frame is two numbers.
#[derive(Default)]
pub(super) struct ProgressTable {
    all: Vec<Progress>,
    /// Which of the graph's shared values each must keep, once that is known.
    live: Vec<Option<SmallVec<[u32; 14]>>>,
    numbers: FxHashMap<(ShapeId, Bits), ProgressId>,
}

impl ProgressTable {
    pub(super) fn get(&self, id: ProgressId) -> &Progress {
        &self.all[id as usize]
    }

    pub(super) fn intern(&mut self, shape: ShapeId, done: Bits) -> ProgressId {
        *self.numbers.entry((shape, done)).or_insert_with_key(|(_, done)| {
            self.all.push(Progress { shape, done: done.clone() });
            self.live.push(None);
            self.all.len() as ProgressId - 1
        })
    }

    /// The shared values that a finished task has reached and an unfinished one will.
    pub(super) fn live(&mut self, id: ProgressId, graph: &Graph) -> &[u32] {
        let done = &self.all[id as usize].done;
        self.live[id as usize].get_or_insert_with(|| {
            let shared = graph.shared.iter().zip(0..);
            shared
                .filter(|((_, tasks), _)| tasks.meets(done) && !tasks.is_subset(done))
                .map(|(_, it)| it)
                .collect()
        })
    }
}

/// What finished tasks say about an instance.
impl Shape {
    pub(super) fn has_piece(&self, done: &Bits, piece: NodeRef) -> bool {
        done.contains(self.export_task(piece))
    }

    pub(super) fn is_complete(&self, done: &Bits) -> bool {
        self.pieces.iter().all(|&piece| self.has_piece(done, piece))
    }

    fn has_source(&self, done: &Bits, link: &Link) -> bool {
        self.foot(link.from).is_some_and(|foot| done.contains(self.node_task(foot)))
    }

    fn has_target(&self, done: &Bits, link: &Link) -> bool {
        done.contains(self.node_task(link.to))
    }

    /// The links whose foot has been seen and whose target has not: Becker and Rambow's required bottoms.
    pub(super) fn required_bottoms(&self, done: &Bits) -> impl Iterator<Item = &Link> {
        self.structure.links.iter().filter(|link| self.has_source(done, link) && !self.has_target(done, link))
    }

    /// Whether a link goes from a foot in `upper` to a node in `lower`.
    pub(super) fn links_into(&self, upper: &Bits, lower: &Bits) -> bool {
        self.required_bottoms(upper).any(|link| self.has_target(lower, link))
    }

    /// The links with one end seen.
    pub(super) fn open_links(&self, done: &Bits) -> usize {
        self.structure
            .links
            .iter()
            .filter(|link| self.has_source(done, link) != self.has_target(done, link))
            .count()
    }

    /// The topmost finished component of a d-tree.
    pub(super) fn top_component(&self, done: &Bits) -> Option<NodeRef> {
        self.pieces.iter().copied().filter(|&piece| self.has_piece(done, piece)).min()
    }

    pub(super) fn missing_words(&self, done: &Bits) -> impl Iterator<Item = Symbol> {
        let leaves = self
            .structure
            .nodes()
            .filter(|(_, node)| matches!(node.kind, NodeKind::Terminal(_) | NodeKind::Anchor));
        let missing = leaves.filter(|&(at, _)| !self.has_piece(done, self.piece_of(at)));
        missing.flat_map(|(at, _)| self.words_at(at).iter().copied())
    }
}
