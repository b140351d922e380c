//! Copies that differ only in their features, which the chart handles as one.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::bits::Bits;
use crate::model::{NodeRef, Structure, Symbol};
use crate::select::{Anchored, Equation};

pub(crate) type ShapeId = u32;

/// A structure with words in its anchors.
///
/// Using one instance of it is a number of *tasks*, done in any order: deciding what attaches at each
/// node, handing each piece to its host, and choosing the lexicon's copy.
pub(crate) struct Shape {
    pub(crate) structure: Arc<Structure>,
    pub(crate) copies: Vec<Anchored>,
    /// The roots of its trees or, in `dtg`, of its components.
    pub(crate) pieces: SmallVec<[NodeRef; 1]>,
    /// For each tree, the number of nodes in earlier ones, and its foot.
    trees: SmallVec<[(usize, Option<NodeRef>); 1]>,
    size: usize,
    /// The nodes at which something may adjoin in this sentence.
    split: Bits,
}

type Filling = SmallVec<[(NodeRef, SmallVec<[Symbol; 1]>); 2]>;

impl Shape {
    pub(crate) fn group(copies: Vec<Anchored>) -> Vec<Shape> {
        let mut shapes: Vec<Shape> = Vec::new();
        let mut numbers: FxHashMap<(Symbol, Filling), usize> = FxHashMap::default();
        for copy in copies {
            let mut filling: Filling = copy.anchors.iter().map(|it| (it.at, it.words.clone())).collect();
            filling.sort_unstable_by_key(|&(at, _)| at);
            let number = *numbers.entry((copy.structure.name, filling)).or_insert(shapes.len());
            if number == shapes.len() {
                shapes.push(Shape::new(Arc::clone(&copy.structure)));
            }
            shapes[number].copies.push(copy);
        }
        shapes
    }

    fn new(structure: Arc<Structure>) -> Shape {
        let (mut pieces, mut trees, mut size) = (SmallVec::new(), SmallVec::new(), 0);
        for (tree, data) in structure.trees.iter().enumerate() {
            pieces.extend(data.components().into_iter().map(|node| NodeRef { tree, node }));
            trees.push((size, data.foot().map(|node| NodeRef { tree, node })));
            size += data.nodes.len();
        }
        Shape { structure, copies: Vec::new(), pieces, trees, size, split: Bits::default() }
    }

    /// The number of nodes in all its trees.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn foot(&self, tree: usize) -> Option<NodeRef> {
        self.trees[tree].1
    }

    pub(crate) fn dominates_foot(&self, at: NodeRef) -> bool {
        self.foot(at.tree).is_some_and(|foot| self.structure.trees[at.tree].dominates(at.node, foot.node))
    }

    pub(crate) fn words_at(&self, at: NodeRef) -> &[Symbol] {
        self.copies[0].words_at(at)
    }

    /// The root of the piece that holds a node.
    pub(crate) fn piece_of(&self, at: NodeRef) -> NodeRef {
        let tree = &self.structure.trees[at.tree];
        let above = self.pieces.iter().filter(|it| it.tree == at.tree && tree.dominates(it.node, at.node));
        above.copied().max().unwrap_or(at)
    }

    /// The equations that depend on the choice of a copy. Those of an only copy hold from the start.
    pub(crate) fn open_equations(&self) -> impl Iterator<Item = &Equation> {
        self.copies.iter().filter(|_| self.copies.len() > 1).flat_map(|copy| &copy.equations)
    }

    /// Records that adjunction may come between a node's top and bottom.
    pub(crate) fn split(&mut self, at: NodeRef) {
        self.split.insert(self.node_task(at));
    }

    pub(crate) fn splits(&self, at: NodeRef) -> bool {
        self.split.contains(self.node_task(at))
    }

    /// Whether another piece's features may meet the node's.
    pub(crate) fn is_site(&self, at: NodeRef) -> bool {
        self.splits(at) || self.structure.node(at).kind.must_be_filled()
    }

    pub(crate) fn node_task(&self, at: NodeRef) -> usize {
        self.trees[at.tree].0 + at.node
    }

    pub(crate) fn export_task(&self, piece: NodeRef) -> usize {
        self.size + self.node_task(piece)
    }

    pub(crate) fn lexical_task(&self) -> usize {
        2 * self.size
    }
}
