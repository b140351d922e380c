//! What a node demands of what adjoins at it, or of what is inserted below it.

use super::{Category, Features, NodeRef, Structure, Symbol, Value};

/// A node's adjunction constraint.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Adjunction {
    #[default]
    Unmarked,
    /// `@NA`
    Null,
    /// `@SA`, with its list if it has one.
    Selective(Option<Vec<TreeRef>>),
    /// `@OA`, with its list if it has one.
    Obligatory(Option<Vec<TreeRef>>),
}

/// A tree, set or family; or, with `tree`, one tree of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TreeRef {
    pub name: Symbol,
    pub tree: Option<Symbol>,
}

/// An entry of a sister-adjunction constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sister {
    /// A tree or a family.
    Named(Symbol),
    /// Every tree with this root label.
    Root(Symbol),
}

/// A d-edge's subsertion-insertion constraint.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sic {
    /// `@sic{…}`
    pub forbidden: Vec<Pattern>,
    /// `@only{…}`
    pub only: Option<Vec<Pattern>>,
}

/// The nodes or trees that a constraint of `dtg` speaks of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Category(Category),
    /// `tree.node`
    Node {
        tree: Symbol,
        node: Symbol,
    },
}

impl Adjunction {
    /// The trees that adjunction is limited to, if there is a list.
    pub fn list(&self) -> Option<&[TreeRef]> {
        match self {
            Adjunction::Selective(list) | Adjunction::Obligatory(list) => list.as_deref(),
            Adjunction::Unmarked | Adjunction::Null => None,
        }
    }
}

impl Pattern {
    /// Whether the node is the one named, or is written with this label and these values.
    #[doc(hidden)]
    pub fn matches(&self, structure: &Structure, at: NodeRef) -> bool {
        let written = structure.node(at);
        match self {
            Pattern::Node { tree, node } => *tree == structure.name && written.name == Some(*node),
            Pattern::Category(it) => it.label == written.label && is_written(&it.features, &written.top),
        }
    }
}

fn is_written(pattern: &Features, node: &Features) -> bool {
    pattern.0.iter().all(|(name, wanted)| node.get(*name).is_some_and(|written| is_same(wanted, written)))
}

fn is_same(wanted: &Value, written: &Value) -> bool {
    match (wanted, written) {
        (Value::Variable(_, Some(wanted)), _) => is_same(wanted, written),
        (Value::Variable(ours, None), Value::Variable(theirs, _)) => ours == theirs,
        (_, Value::Variable(_, Some(written))) => is_same(wanted, written),
        (Value::Atoms(ours), Value::Atoms(theirs)) => {
            ours.iter().all(|atom| theirs.contains(atom)) && theirs.iter().all(|atom| ours.contains(atom))
        }
        (Value::Structure(ours), Value::Structure(theirs)) => is_written(ours, theirs),
        _ => false,
    }
}
