//! Families, lexicon entries, inflected forms and feature templates.

use std::sync::Arc;

use super::{Features, NodeRef, Structure, Symbol};

/// A name for several structures, which an entry selects together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Family {
    pub name: Symbol,
    /// Trees and sets, each once.
    pub members: Vec<Symbol>,
}

/// A `word`, `lemma` or `default` item.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub kind: EntryKind,
    /// One for each anchor. A `default` has none: it fills one anchor, with the form that calls on it.
    pub fillers: Vec<Filler>,
    pub selectors: Vec<Selector>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EntryKind {
    /// The strings are the words themselves.
    Word,
    /// Each string is a lemma, and stands for its [`Form`]s. One that no form names stands for itself.
    Lemma,
    /// Serves each reading with this label whose lemma heads no entry for an anchor with that label.
    Default(Symbol),
}

/// One string of an entry.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Filler {
    /// The string's words, joined by single spaces. Empty for `ε`.
    pub text: Symbol,
    /// `"up"#PL`: the anchor that it goes to, by its name or else, if it has none, its label.
    pub anchor: Option<Symbol>,
}

/// A structure or family that an entry names, with the features that it adds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Selector {
    pub target: Symbol,
    pub specs: Vec<Spec>,
}

/// Features that the lexicon adds to a structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spec {
    /// `[…]`: on the bottom of the anchor of the entry's first string, or of the anchor that a form fills.
    Anchor(Arc<Features>),
    /// `#name[top][bottom]`. A structure without that node ignores it.
    Node { name: Symbol, top: Arc<Features>, bottom: Arc<Features> },
    /// `+name`
    Template(Symbol),
}

/// `features name = …`. Each use has variables of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Template {
    pub name: Symbol,
    pub specs: Vec<Spec>,
}

/// `form "sees" = "see":V […], …`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Form {
    /// The form's words, joined by single spaces.
    pub text: Symbol,
    pub readings: Vec<Reading>,
}

/// One analysis of a form. It has variables of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    /// The lemma's words, joined by single spaces.
    pub lemma: Symbol,
    /// If given, the reading fills only anchors with this label.
    pub label: Option<Symbol>,
    pub specs: Vec<Spec>,
}

impl Entry {
    /// The anchor that each string goes to, or `None` if the entry does not fit the structure.
    /// Named strings take their anchors, and the rest fill those left in written order.
    #[doc(hidden)]
    pub fn fit(&self, structure: &Structure) -> Option<Vec<NodeRef>> {
        let mut free: Vec<NodeRef> = structure.anchors().collect();
        if let EntryKind::Default(label) = self.kind {
            return (free.len() == 1 && structure.node(free[0]).label == label).then_some(free);
        }
        if free.len() != self.fillers.len() {
            return None;
        }
        let mut placed = vec![None; free.len()];
        for (place, filler) in placed.iter_mut().zip(&self.fillers) {
            if let Some(name) = filler.anchor {
                let named = |at: &NodeRef| structure.node(*at).name == Some(name);
                let labelled = |at: &NodeRef| {
                    let node = structure.node(*at);
                    node.name.is_none() && node.label == name
                };
                let index = free.iter().position(named).or_else(|| free.iter().position(labelled))?;
                *place = Some(free.remove(index));
            }
        }
        let mut free = free.into_iter();
        placed.into_iter().map(|place| place.or_else(|| free.next())).collect()
    }
}
