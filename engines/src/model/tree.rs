//! Elementary trees, d-trees and sets.

use super::{Adjunction, Features, Sic, Sister, Symbol};

/// A node's place in [`Tree::nodes`].
pub type NodeId = usize;

/// A top-level tree or a set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Structure {
    pub name: Symbol,
    /// Whether it is written as a `set`. If not, it has one tree, of the same name.
    pub is_set: bool,
    pub trees: Vec<Tree>,
    pub links: Vec<Link>,
}

/// A node of one of a structure's trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeRef {
    pub tree: usize,
    pub node: NodeId,
}

/// The foot of the tree `from` dominates the node `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub from: usize,
    pub to: NodeRef,
}

/// An elementary tree or a d-tree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree {
    pub name: Symbol,
    /// In written order (preorder), so the root is first. The root is never a terminal.
    pub nodes: Vec<Node>,
}

/// A node of an elementary tree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// Empty on a terminal.
    pub label: Symbol,
    /// The name after `#`.
    pub name: Option<Symbol>,
    pub kind: NodeKind,
    pub children: Vec<NodeId>,
    /// The first feature structure; in `dtg`, the only one.
    pub top: Features,
    pub bottom: Features,
    pub adjunction: Adjunction,
    /// What may sister-adjoin as a leftmost child.
    pub left: Vec<Sister>,
    pub right: Vec<Sister>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// A nonterminal with one or more children.
    Inner,
    /// A string's words; none for `ε`.
    Terminal(Vec<Symbol>),
    Substitution,
    Foot,
    Anchor,
    /// The upper end of a d-edge. Its one child is the lower end, the root of another component.
    DEdge(Sic),
}

impl NodeKind {
    /// Whether the root of another piece must merge with it.
    #[doc(hidden)]
    pub fn must_be_filled(&self) -> bool {
        matches!(self, NodeKind::Substitution | NodeKind::DEdge(_))
    }
}

impl Node {
    /// A node with no name, children, features or constraints.
    pub fn new(label: Symbol, kind: NodeKind) -> Node {
        Node {
            label,
            name: None,
            kind,
            children: Vec::new(),
            top: Features::default(),
            bottom: Features::default(),
            adjunction: Adjunction::Unmarked,
            left: Vec::new(),
            right: Vec::new(),
        }
    }
}

impl Tree {
    pub fn root(&self) -> &Node {
        &self.nodes[0]
    }

    pub fn foot(&self) -> Option<NodeId> {
        self.nodes.iter().position(|node| matches!(node.kind, NodeKind::Foot))
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (0..node).rev().find(|&above| self.nodes[above].children.contains(&node))
    }

    /// One past the last node below `node`.
    #[doc(hidden)]
    pub fn subtree_end(&self, mut node: NodeId) -> NodeId {
        if node == 0 {
            return self.nodes.len();
        }
        while let Some(&last) = self.nodes[node].children.last() {
            node = last;
        }
        node + 1
    }

    /// Whether `upper` is `lower` or lies above it.
    pub fn dominates(&self, upper: NodeId, lower: NodeId) -> bool {
        (upper..self.subtree_end(upper)).contains(&lower)
    }

    /// The Gorn address: `0` for the root, else child numbers from 1, as in `2.1`.
    pub fn address(&self, mut node: NodeId) -> String {
        let mut steps: Vec<String> = Vec::new();
        while let Some(parent) = self.parent(node) {
            let place = self.nodes[parent].children.iter().take_while(|&&child| child != node).count();
            steps.push((place + 1).to_string());
            node = parent;
        }
        steps.reverse();
        if steps.is_empty() { "0".to_owned() } else { steps.join(".") }
    }

    /// The roots of the components that d-edges cut the tree into, in written order.
    #[doc(hidden)]
    pub fn components(&self) -> Vec<NodeId> {
        let lower_ends = self.nodes.iter().filter(|node| matches!(node.kind, NodeKind::DEdge(_)));
        std::iter::once(0).chain(lower_ends.flat_map(|node| node.children.iter().copied())).collect()
    }

    /// For each node, the root of the component that holds it.
    pub(crate) fn component_roots(&self) -> Vec<NodeId> {
        let mut roots = vec![0; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            for &child in &node.children {
                roots[child] = if matches!(node.kind, NodeKind::DEdge(_)) { child } else { roots[id] };
            }
        }
        roots
    }

    /// Whether the TAG family lets anything adjoin at `node`.
    #[doc(hidden)]
    pub fn takes_adjunction(&self, node: NodeId) -> bool {
        let Node { kind, adjunction, .. } = &self.nodes[node];
        match kind {
            _ if *adjunction == Adjunction::Null => false,
            NodeKind::Inner | NodeKind::Anchor => true,
            NodeKind::Foot => *adjunction != Adjunction::Unmarked || node == 0,
            NodeKind::Terminal(_) | NodeKind::Substitution | NodeKind::DEdge(_) => false,
        }
    }
}

impl Structure {
    pub fn node(&self, at: NodeRef) -> &Node {
        &self.trees[at.tree].nodes[at.node]
    }

    /// Every node, in written order.
    pub fn nodes(&self) -> impl Iterator<Item = (NodeRef, &Node)> {
        self.trees.iter().enumerate().flat_map(|(tree, Tree { nodes, .. })| {
            nodes.iter().enumerate().map(move |(node, data)| (NodeRef { tree, node }, data))
        })
    }

    /// Whether it has several trees or components.
    pub(crate) fn has_pieces(&self) -> bool {
        self.trees.len() > 1 || self.nodes().any(|(_, node)| matches!(node.kind, NodeKind::DEdge(_)))
    }

    /// The anchors, in written order.
    pub fn anchors(&self) -> impl Iterator<Item = NodeRef> {
        self.nodes().filter(|(_, node)| matches!(node.kind, NodeKind::Anchor)).map(|(at, _)| at)
    }

    /// The words written in its trees.
    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.nodes().flat_map(|(_, node)| match &node.kind {
            NodeKind::Terminal(words) => words.iter().copied(),
            _ => [].iter().copied(),
        })
    }

    /// The top-level names in its adjunction and sister-adjunction constraints.
    #[doc(hidden)]
    pub fn constraint_names(&self) -> impl Iterator<Item = Symbol> {
        self.nodes().flat_map(|(_, node)| {
            let sisters = node.left.iter().chain(&node.right).filter_map(|sister| match sister {
                Sister::Named(name) => Some(*name),
                Sister::Root(_) => None,
            });
            node.adjunction.list().unwrap_or_default().iter().map(|entry| entry.name).chain(sisters)
        })
    }

    /// The node that `#name` means in a lexicon entry: the first of that name or, failing that,
    /// the first unnamed node with that label.
    #[doc(hidden)]
    pub fn find(&self, name: Symbol) -> Option<NodeRef> {
        let by_label = || self.nodes().find(|(_, node)| node.name.is_none() && node.label == name);
        self.nodes().find(|(_, node)| node.name == Some(name)).or_else(by_label).map(|(at, _)| at)
    }
}
