//! What the checks on a whole grammar need to know of one structure.
//!
//! It is worked out once, when the structure is lowered, so that an edit elsewhere visits none of its nodes.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use smallvec::SmallVec;
use tag_lsp_engines::{Adjunction, Node, NodeId, NodeKind, NodeRef, Structure, Symbol, Tree};

use super::features::clash;

pub(super) struct Outline {
    pub(super) anchors: usize,
    /// The words written in its trees.
    pub(super) words: Box<[Symbol]>,
    /// Whether it has a d-edge or a SAC, as only a d-tree may.
    pub(super) has_d_tree_parts: bool,
    /// Whether an adjunction constraint names anything.
    pub(super) has_lists: bool,
    /// Those that it uses once, and without a value.
    pub(super) lone_variables: Box<[Symbol]>,
    pub(super) pieces: SmallVec<[PieceOutline; 1]>,
}

/// An elementary tree, or a component of a d-tree.
pub(super) struct PieceOutline {
    pub(super) root: NodeRef,
    pub(super) slot: Slot,
    /// What must attach to it, each once.
    pub(super) needs: SmallVec<[Slot; 2]>,
    /// The labels of the nodes at which any auxiliary tree may adjoin, each once.
    pub(super) open_labels: SmallVec<[Symbol; 4]>,
    /// Its substitution nodes, each with a hash of its label and features.
    pub(super) substitutions: SmallVec<[(NodeId, u64); 2]>,
    /// The nodes of which the above is not the whole story.
    pub(super) special: Box<[NodeId]>,
}

/// The kind of piece that a site takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub(super) label: Symbol,
    pub(super) is_auxiliary: bool,
}

impl Slot {
    pub(super) fn initial(label: Symbol) -> Slot {
        Slot { label, is_auxiliary: false }
    }

    pub(super) fn auxiliary(label: Symbol) -> Slot {
        Slot { label, is_auxiliary: true }
    }

    /// What must attach at a node.
    pub(super) fn needed_at(node: &Node) -> Option<Slot> {
        match (&node.kind, &node.adjunction) {
            (NodeKind::Substitution | NodeKind::DEdge(_), _) => Some(Slot::initial(node.label)),
            (_, Adjunction::Obligatory(_)) => Some(Slot::auxiliary(node.label)),
            _ => None,
        }
    }
}

impl Outline {
    pub(super) fn of(structure: &Structure, lone_variables: Vec<Symbol>) -> Outline {
        let nodes = || structure.nodes().map(|(_, node)| node);
        let roots =
            structure.trees.iter().enumerate().flat_map(|(tree, data)| {
                data.components().into_iter().map(move |node| NodeRef { tree, node })
            });
        Outline {
            anchors: structure.anchors().count(),
            words: structure.words().collect(),
            has_d_tree_parts: nodes().any(is_d_tree_part),
            has_lists: nodes().any(|node| node.adjunction.list().is_some()),
            lone_variables: lone_variables.into(),
            pieces: roots.map(|root| PieceOutline::of(structure, root)).collect(),
        }
    }
}

impl PieceOutline {
    fn of(structure: &Structure, root: NodeRef) -> PieceOutline {
        let tree = &structure.trees[root.tree];
        let is_link_source = structure.links.iter().any(|link| link.from == root.tree);
        let (mut needs, mut open_labels, mut substitutions) =
            (SmallVec::new(), SmallVec::new(), SmallVec::new());
        let mut special = Vec::new();
        for (id, node) in nonterminals(tree, root.node) {
            needs.extend(Slot::needed_at(node).filter(|slot| !needs.contains(slot)));
            if node.kind == NodeKind::Substitution {
                let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one((node.label, &node.top));
                substitutions.push((id, hash));
            } else if is_d_tree_part(node)
                || !matches!(node.adjunction, Adjunction::Unmarked | Adjunction::Null)
                || (is_link_source && node.kind == NodeKind::Foot)
                || clash(&node.top, &node.bottom).is_some()
            {
                special.push(id);
            } else if tree.takes_adjunction(id) && !open_labels.contains(&node.label) {
                open_labels.push(node.label);
            }
        }
        let slot = Slot { label: tree.nodes[root.node].label, is_auxiliary: tree.foot().is_some() };
        PieceOutline { root, slot, needs, open_labels, substitutions, special: special.into() }
    }
}

fn is_d_tree_part(node: &Node) -> bool {
    matches!(node.kind, NodeKind::DEdge(_)) || !node.left.is_empty() || !node.right.is_empty()
}

/// Those of the tree or component that starts at `root`.
pub(super) fn nonterminals(tree: &Tree, root: NodeId) -> impl Iterator<Item = (NodeId, &Node)> {
    let end = tree.subtree_end(root);
    let next = move |&id: &NodeId| {
        let is_upper_end = matches!(tree.nodes[id].kind, NodeKind::DEdge(_));
        Some(if is_upper_end { tree.subtree_end(id) } else { id + 1 }).filter(|&next| next < end)
    };
    let nodes = std::iter::successors(Some(root), next).map(|id| (id, &tree.nodes[id]));
    nodes.filter(|(_, node)| !matches!(node.kind, NodeKind::Terminal(_)))
}
