//! Derived trees. One can be as deep as all its derivation's trees together, so nothing here relies on
//! the thread's stack.

use std::fmt;

use crate::derivation::{Attachment, Derivation, Operation, Part};
use crate::model::{NodeId, NodeKind, NodeRef, Symbol};

/// A derived tree: labels and words. `Display` gives its bracketed form.
pub struct Derived {
    pub label: Label,
    pub children: Vec<Derived>,
    /// The part that this node comes from, and which node of its tree. Where nodes merge, it is the
    /// root of what attached there; at a foot, the site whose children hang from it.
    pub origin: (usize, NodeId),
}

/// What a node of a derived tree shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Category(Symbol),
    Word(Symbol),
    Empty,
}

/// Runs one level of a recursion over a derived tree, on a new stack if this one is nearly full.
pub(crate) fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}

impl Derivation {
    /// The tree that the derivation builds.
    pub fn derived(&self) -> Derived {
        let attached: Vec<_> = (0..self.parts.len()).map(|part| self.attached(part)).collect();
        self.derive(&attached, 0, self.parts[0].root, &mut None)
    }

    /// The tree below a node, with `hanging` in the place of its tree's foot.
    fn derive(
        &self,
        attached: &[Vec<(Attachment, usize)>],
        part: usize,
        node: NodeId,
        hanging: &mut Option<Derived>,
    ) -> Derived {
        let Part { instance, tree, .. } = self.parts[part];
        let nodes = &self.tree(part).nodes;
        let origin = (part, node);
        let here = || attached[part].iter().filter(|(at, _)| at.node == node);
        let whole = |other: usize, mut below: Option<Derived>| {
            descend(|| self.derive(attached, other, self.parts[other].root, &mut below))
        };
        let leaves = |node: NodeId| -> Vec<Derived> {
            let leaf = |label: Label| Derived { label, children: Vec::new(), origin: (part, node) };
            match self.instances[instance].words_at(NodeRef { tree, node }) {
                [] => vec![leaf(Label::Empty)],
                words => words.iter().map(|&word| leaf(Label::Word(word))).collect(),
            }
        };
        let mut built = Derived { label: Label::Category(nodes[node].label), children: Vec::new(), origin };
        match nodes[node].kind {
            NodeKind::Foot => built = hanging.take().unwrap_or(built),
            NodeKind::Anchor => built.children = leaves(node),
            NodeKind::Inner => {
                for &child in &nodes[node].children {
                    match nodes[child].kind {
                        NodeKind::Terminal(_) => built.children.extend(leaves(child)),
                        _ => built.children.push(descend(|| self.derive(attached, part, child, hanging))),
                    }
                }
            }
            NodeKind::Terminal(_) | NodeKind::Substitution | NodeKind::DEdge(_) => {}
        }
        for &(at, other) in here() {
            match at.operation {
                Operation::Substitute | Operation::Merge => built = whole(other, None),
                Operation::Adjoin | Operation::AdjoinAbove => built = whole(other, Some(built)),
                Operation::Left(place) => built.children.insert(place, whole(other, None)),
                Operation::Right(_) => built.children.push(whole(other, None)),
            }
        }
        built
    }
}

impl Derived {
    /// This node and all below it, in written order.
    pub fn preorder(&self) -> impl Iterator<Item = &Derived> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|node| stack.extend(node.children.iter().rev())))
    }

    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.preorder().filter_map(|node| if let Label::Word(word) = node.label { Some(word) } else { None })
    }

    /// Equal for trees whose labels and words are the same.
    #[doc(hidden)]
    pub fn shape(&self) -> impl Iterator<Item = (Label, usize)> {
        self.preorder().map(|node| (node.label, node.children.len()))
    }
}

impl Clone for Derived {
    fn clone(&self) -> Derived {
        Derived { label: self.label, children: descend(|| self.children.clone()), origin: self.origin }
    }
}

impl Drop for Derived {
    fn drop(&mut self) {
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}

impl fmt::Debug for Derived {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Derived {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.label {
            Label::Word(word) => f.write_str(&word),
            Label::Empty => f.write_str("ε"),
            Label::Category(label) => {
                write!(f, "({label}")?;
                descend(|| self.children.iter().try_for_each(|child| write!(f, " {child}")))?;
                f.write_str(")")
            }
        }
    }
}
