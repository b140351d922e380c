//! What a picture shows, apart from where and in which medium.

use rustc_hash::FxHashMap;
use tag_lsp_engines::{NodeRef, Symbol};

/// A row of trees with lines between their nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Picture {
    pub(super) title: Option<String>,
    /// Every node comes after its parent and after its elder sisters.
    pub(super) nodes: Vec<Node>,
    pub(super) roots: Vec<usize>,
    /// Dominance links, each from a leaf.
    pub(super) links: Vec<Arrow>,
    /// Dependencies between roots, drawn as arcs above them.
    pub(super) arcs: Vec<Arrow>,
    /// Lines of text below the drawing.
    pub(super) notes: Vec<String>,
    /// The node that shows each elementary node.
    pub(super) places: FxHashMap<Place, usize>,
}

/// An instance, and a node of its structure.
pub(super) type Place = (usize, NodeRef);

/// The node of the grammar that a node of a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) structure: Symbol,
    pub(crate) at: NodeRef,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub(super) label: String,
    pub(super) role: Role,
    /// The name after `#`.
    pub(super) name: Option<String>,
    /// `↓`, `*` or `◇`.
    pub(super) mark: &'static str,
    /// Small print below the label.
    pub(super) details: Vec<String>,
    /// What is wrong here; one note for each fault.
    pub(super) faults: Vec<String>,
    /// The instance whose colour it has.
    pub(super) instance: Option<usize>,
    /// The edges to its children.
    pub(super) edges: Edge,
    pub(super) children: Vec<usize>,
    pub(super) origin: Option<Origin>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Category,
    Word,
    /// The name of a tree or of an instance.
    Name,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Edge {
    #[default]
    Solid,
    Dashed,
    /// Below a heading.
    Hidden,
}

impl Node {
    pub(super) fn new(label: &str, role: Role) -> Node {
        Node { label: label.to_owned(), role, ..Node::default() }
    }

    /// The first line, for media without subscripts.
    pub(super) fn heading(&self) -> String {
        match &self.name {
            Some(name) => format!("{}#{name}{}", self.label, self.mark),
            None => format!("{}{}", self.label, self.mark),
        }
    }
}

impl Picture {
    pub(super) fn add(&mut self, parent: Option<usize>, mut node: Node) -> usize {
        for text in [&mut node.label].into_iter().chain(&mut node.name).chain(&mut node.details) {
            *text = printable(text);
        }
        let id = self.nodes.len();
        self.nodes.push(node);
        match parent {
            Some(parent) => self.nodes[parent].children.push(id),
            None => self.roots.push(id),
        }
        id
    }

    pub(crate) fn titled(mut self, title: &str) -> Picture {
        self.title = Some(printable(title));
        self
    }

    /// Marks the node that shows `at` as faulty. If none does, the note goes below the picture.
    pub(crate) fn mark(&mut self, instance: usize, at: NodeRef, note: &str) {
        match self.places.get(&(instance, at)) {
            Some(&id) => self.nodes[id].faults.push(printable(note)),
            None => self.notes.push(format!("✗ {}", printable(note))),
        }
    }

    /// What each node shows, indexed by the `data-node` attributes of the SVG.
    pub(crate) fn origins(&self) -> Vec<Option<Origin>> {
        self.nodes.iter().map(|node| node.origin).collect()
    }
}

/// Spells out the characters that would steer a terminal or that XML forbids.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let steers = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        if steers || c.is_control() {
            safe.extend(c.escape_unicode());
        } else {
            safe.push(c);
        }
    }
    safe
}
