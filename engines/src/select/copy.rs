//! A structure with its anchors filled.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::model::{Entry, Features, Form, NodeKind, NodeRef, Structure, Symbol};

/// A structure ready for use: one without anchors, or the copy that an entry makes of a template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Anchored {
    pub structure: Arc<Structure>,
    pub entry: Option<Arc<Entry>>,
    /// Which of the entry's selectors made the copy.
    pub selector: usize,
    /// In the order of the entry's strings.
    pub anchors: Vec<Anchor>,
    /// The features that the lexicon adds, with templates expanded.
    pub equations: Vec<Equation>,
}

/// A filled anchor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Anchor {
    pub at: NodeRef,
    pub words: SmallVec<[Symbol; 1]>,
    /// The form that fills it, and which of its readings.
    pub form: Option<(Arc<Form>, usize)>,
}

/// One of a node's two feature structures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Half {
    Top,
    Bottom,
}

/// Features that the lexicon puts on a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub at: NodeRef,
    pub half: Half,
    pub features: Arc<Features>,
    /// Equations share variables when their scopes are equal. Scope 0 is the structure's own.
    pub scope: u32,
    /// The anchor whose form gave it; `None` if the entry did.
    pub anchor: Option<usize>,
    /// The template that it is written in, if any.
    pub template: Option<Symbol>,
}

impl Anchored {
    pub(crate) fn plain(structure: Arc<Structure>) -> Anchored {
        Anchored { structure, entry: None, selector: 0, anchors: Vec::new(), equations: Vec::new() }
    }

    /// Whether it has all these words.
    #[doc(hidden)]
    pub fn holds(&self, words: &[Symbol]) -> bool {
        words.iter().all(|&word| self.words().any(|own| own == word))
    }

    /// The words directly below a terminal or an anchor.
    pub fn words_at(&self, at: NodeRef) -> &[Symbol] {
        match &self.structure.node(at).kind {
            NodeKind::Terminal(words) => words,
            _ => self.anchors.iter().find(|anchor| anchor.at == at).map_or(&[], |anchor| &anchor.words),
        }
    }

    /// All its words, in written order.
    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.structure.nodes().flat_map(|(at, _)| self.words_at(at).iter().copied())
    }
}
