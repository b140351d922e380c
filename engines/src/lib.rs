//! Exact chart parsers for TAG, multi-component TAG, V-TAG and D-Tree Grammar.
//!
//! Build a [`Grammar`] from plain data, [`parse`](Grammar::parse) a sentence, and ask the packed
//! result for its [`count`](Parse::count) and [`derivations`](Parse::derivations). A search that meets
//! a [`Limit`] is [undecided](Status::Undecided), never rejected. The crate reads no text and no files.
//!
//! Structures must be well formed for their formalism: nodes in preorder, marks only on leaves, at
//! most one foot and with the root's label, links from auxiliary trees and without cycles.
//!
//! What these pages show keeps working in later releases. Items hidden from them serve the `tag-lsp`
//! program, and may change.
//!
//! # Example
//!
//! A V-TAG in which each `a` must dominate its own `b`:
//!
//! ```text
//! tree base = (S "x")
//! set pair { tree upper = (S "a" S*)  tree lower = (S "b" S*)  link upper > lower }
//! ```
//!
//! ```
//! use std::sync::Arc;
//!
//! use tag_lsp_engines::*;
//!
//! // `(S word)`, or `(S word S*)`.
//! let tree = |name: &str, word: &str, footed: bool| {
//!     let mut nodes = vec![
//!         Node::new("S".into(), NodeKind::Inner),
//!         Node::new("".into(), NodeKind::Terminal(words(word))),
//!     ];
//!     nodes.extend(footed.then(|| Node::new("S".into(), NodeKind::Foot)));
//!     nodes[0].children = (1..nodes.len()).collect();
//!     Tree { name: name.into(), nodes }
//! };
//! let base = Structure {
//!     name: "base".into(),
//!     is_set: false,
//!     trees: vec![tree("base", "x", false)],
//!     links: vec![],
//! };
//! let pair = Structure {
//!     name: "pair".into(),
//!     is_set: true,
//!     trees: vec![tree("upper", "a", true), tree("lower", "b", true)],
//!     links: vec![Link { from: 0, to: NodeRef { tree: 1, node: 0 } }],
//! };
//! let items = Items { structures: vec![Arc::new(base), Arc::new(pair)], ..Items::default() };
//! let grammar = Grammar::new(Formalism::Vector, items);
//!
//! // Either `a` may go with either `b`: one derived tree, two derivations.
//! let parse = grammar.parse(&words("a a b b x"), &Options::default());
//! assert_eq!(parse.count(), Ok(Count::Finite(2_u8.into())));
//! for derivation in parse.derivations() {
//!     assert_eq!(derivation.derived().to_string(), "(S a (S a (S b (S b (S x)))))");
//! }
//!
//! assert_eq!(grammar.parse(&words("b a x"), &Options::default()).status(), Status::Rejected);
//! ```

mod allowance;
mod ambiguity;
mod assemble;
mod bits;
mod budget;
mod chart;
mod combinations;
mod derivation;
mod derived;
mod expect;
mod explain;
mod features;
mod fingerprint;
mod forest;
mod generate;
mod grammar;
mod interner;
mod model;
mod options;
mod parse;
mod rules;
mod search;
mod select;
mod shape;
mod state;

pub use derivation::{Attachment, Dependency, Derivation, Operation, Part};
pub use derived::{Derived, Label};
pub use expect::Expectation;
pub use grammar::{Grammar, Items};
pub use model::{
    Adjunction, Category, Entry, EntryKind, Family, Features, Filler, Form, Formalism, FormalismError, Link,
    Node, NodeId, NodeKind, NodeRef, Pattern, Reading, Selector, Sic, Sister, Spec, Structure, Symbol,
    Template, Tree, TreeRef, Value, words,
};
pub use num_bigint::BigUint;
pub use options::{Algorithm, Limit, Options};
pub use parse::{Count, Parse, Status};
pub use select::{Anchor, Anchored, Equation, Half};

/// For the `tag-lsp` program alone, like the hidden methods: explanations, ambiguity and generation.
#[doc(hidden)]
pub mod internal {
    pub use crate::ambiguity::{Alternative, Ambiguity, Choice, Site, Topic};
    pub use crate::explain::{
        Clash, Excess, Explanation, Fault, Meeting, NearMiss, Nearest, Phrase, Piece, Repair, Source, Spot,
        Written,
    };
    pub use crate::generate::{Generated, Shortfall};
    pub use crate::model::words_of;
}
