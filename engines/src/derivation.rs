//! One derivation, and what can be read off it.

use std::sync::Arc;

use crate::derived::{Derived, Label};
use crate::model::{Formalism, NodeId, NodeRef, Symbol, Tree};
use crate::select::Anchored;

/// A tree of elementary trees (in `dtg`, of components), grouped into instances.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub formalism: Formalism,
    /// One for each use of a structure.
    pub instances: Vec<Arc<Anchored>>,
    /// The root first, and every part after its parent.
    pub parts: Vec<Part>,
    /// In `vtag` and `dtg`, the most links that are open at one point of it; elsewhere 0.
    pub open_links: u32,
}

/// An elementary tree, or a component of a d-tree, as used in a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub instance: usize,
    /// Which tree of the instance's structure.
    pub tree: usize,
    /// The component's root; 0 outside `dtg`.
    pub root: NodeId,
    /// `None` at the root of the derivation.
    pub attachment: Option<Attachment>,
}

/// An edge of the derivation tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attachment {
    /// The part that this one attaches to.
    pub parent: usize,
    /// The site, in the parent's tree.
    pub node: NodeId,
    pub operation: Operation,
}

/// How a part attaches to its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operation {
    /// At a substitution node; in `dtg` this is subsertion.
    Substitute,
    Adjoin,
    /// `r-mctag`: the upper tree of a set whose lower tree adjoins at the same node.
    AdjoinAbove,
    /// At the upper end of a d-edge: its own lower component, or an inserted one.
    Merge,
    /// Sister-adjoined on the left, with its place among those, counted from the left.
    Left(usize),
    /// Sister-adjoined on the right, with its place among those, counted from the left.
    Right(usize),
}

impl Operation {
    pub(crate) fn is_sister(self) -> bool {
        matches!(self, Operation::Left(_) | Operation::Right(_))
    }
}

/// An edge between instances: in `dtg` one of the SA-tree, elsewhere one for each attached tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dependency {
    pub head: usize,
    pub dependent: usize,
    /// The site, in the head's structure.
    pub site: NodeRef,
    pub operation: Operation,
    /// The dependent's part that is substituted or adjoined; for a sister, its topmost part.
    pub part: usize,
}

impl Derivation {
    /// The elementary tree that a part is, or is a component of.
    pub fn tree(&self, part: usize) -> &Tree {
        let Part { instance, tree, .. } = self.parts[part];
        &self.instances[instance].structure.trees[tree]
    }

    /// The parts attached to `part`, by site and then by operation.
    #[doc(hidden)]
    pub fn attached(&self, part: usize) -> Vec<(Attachment, usize)> {
        let attachments = self.parts.iter().enumerate().filter_map(|(id, it)| Some((it.attachment?, id)));
        let mut found: Vec<(Attachment, usize)> = attachments.filter(|(at, _)| at.parent == part).collect();
        found.sort_by_key(|(at, _)| (at.node, at.operation));
        found
    }

    /// Each word of the sentence, in order, with the part and the node (a terminal or an anchor) that holds it.
    #[doc(hidden)]
    pub fn words(&self) -> Vec<(Symbol, usize, NodeId)> {
        let held = |node: &Derived| match node.label {
            Label::Word(word) => Some((word, node.origin.0, node.origin.1)),
            _ => None,
        };
        self.derived().preorder().filter_map(held).collect()
    }

    /// The edges between different instances.
    pub fn dependencies(&self) -> Vec<Dependency> {
        let edge = |part: usize, at: Attachment| Dependency {
            head: self.parts[at.parent].instance,
            dependent: self.parts[part].instance,
            site: NodeRef { tree: self.parts[at.parent].tree, node: at.node },
            operation: at.operation,
            part,
        };
        let attachments = self.parts.iter().enumerate().filter_map(|(id, part)| Some((id, part.attachment?)));
        let mut edges: Vec<Dependency> = attachments
            .filter(|(_, at)| {
                matches!(at.operation, Operation::Substitute | Operation::Adjoin | Operation::AdjoinAbove)
            })
            .map(|(part, at)| edge(part, at))
            .collect();
        if self.formalism == Formalism::DTree {
            let mut placed: Vec<bool> = vec![false; self.instances.len()];
            edges.iter().for_each(|edge| placed[edge.dependent] = true);
            for (id, part) in self.parts.iter().enumerate() {
                if !std::mem::replace(&mut placed[part.instance], true) {
                    edges.extend(self.region_start(id).map(|at| edge(id, at)));
                }
            }
        }
        edges.retain(|edge| edge.head != edge.dependent);
        edges.sort_by_key(|edge| (edge.head, edge.site, edge.operation));
        edges
    }

    /// The sister-adjunction that begins the region of `part`; `None` in the root region.
    fn region_start(&self, mut part: usize) -> Option<Attachment> {
        loop {
            let at = self.parts[part].attachment?;
            if at.operation.is_sister() {
                return Some(at);
            }
            part = at.parent;
        }
    }
}
