//! What a grammar is made of. Plain data: things refer to each other by name, so each can be built,
//! compared and cached alone.

mod constraints;
mod features;
mod formalism;
mod lexicon;
mod tree;

pub use constraints::{Adjunction, Pattern, Sic, Sister, TreeRef};
pub use features::{Category, Features, Value};
pub use formalism::{Formalism, FormalismError};
pub use lexicon::{Entry, EntryKind, Family, Filler, Form, Reading, Selector, Spec, Template};
pub use tree::{Link, Node, NodeId, NodeKind, NodeRef, Structure, Tree};

/// An interned name or word. Callers normalize text (NFC) before they intern it.
pub type Symbol = ustr::Ustr;

/// Splits text into words at white space.
pub fn words(text: &str) -> Vec<Symbol> {
    text.split_whitespace().map(Symbol::from).collect()
}

/// The words of an entry's or a form's string.
pub fn words_of(text: Symbol) -> impl Iterator<Item = Symbol> {
    // Most strings are one word, which need not be interned again.
    let intern = move |word: &str| if word.len() == text.len() { text } else { word.into() };
    text.as_str().split(' ').filter(|word| !word.is_empty()).map(intern)
}
