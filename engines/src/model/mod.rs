//! What a grammar is made of. Plain data: things refer to each other by name, so each can be built,
//! compared and cached alone.

mod features;
mod formalism;
mod lexicon;
mod tree;

pub use features::{Category, Features, Value};
pub use formalism::{Formalism, FormalismError};
pub use lexicon::{Entry, EntryKind, Family, Filler, Form, Reading, Selector, Spec, Template};
pub use tree::{
    Adjunction, Link, Node, NodeId, NodeKind, NodeRef, Pattern, Sic, Sister, Structure, Tree, TreeRef,
};

/// An interned name or word. Callers normalize text (NFC) before they intern it.
pub type Symbol = ustr::Ustr;

/// Splits text into words at white space.
pub fn words(text: &str) -> Vec<Symbol> {
    text.split_whitespace().map(Symbol::from).collect()
}
