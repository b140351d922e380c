//! Building elementary trees.

use tag_lsp_engines::{Node, NodeId, NodeKind, Structure, Symbol, Tree};

use super::names::phrase;

/// Adds a node to a tree that is being built in preorder.
pub(super) fn append(nodes: &mut Vec<Node>, parent: Option<NodeId>, node: Node) -> NodeId {
    let id = nodes.len();
    nodes.push(node);
    if let Some(parent) = parent {
        nodes[parent].children.push(id);
    }
    id
}

/// A leaf of words, or `ε` if there are none.
pub(super) fn terminal(text: &str) -> Node {
    Node::new(Symbol::default(), NodeKind::Terminal(tag_lsp_engines::words(&phrase(text))))
}

pub(super) fn single(tree: Tree) -> Structure {
    Structure { name: tree.name, is_set: false, trees: vec![tree], links: Vec::new() }
}

/// Why nodes do not make an elementary tree, if they do not.
pub(super) fn shape_fault(nodes: &[Node]) -> Option<&'static str> {
    let mut feet = nodes.iter().filter(|node| node.kind == NodeKind::Foot);
    if nodes.first().is_none_or(|root| matches!(root.kind, NodeKind::Terminal(_))) {
        Some("it has no nonterminal at its root")
    } else if nodes.iter().any(|node| node.kind != NodeKind::Inner && !node.children.is_empty()) {
        Some("a word, foot, anchor or substitution node has children")
    } else if feet.next().is_some_and(|foot| foot.label != nodes[0].label) {
        Some("its foot and its root have different labels")
    } else {
        feet.next().map(|_| "it has two feet")
    }
}
