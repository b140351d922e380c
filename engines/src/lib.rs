//! Exact chart parsers for TAG, multi-component TAG, V-TAG and D-Tree Grammar.
//!
//! Structures must be well formed for their formalism: nodes in preorder, marks only on leaves, at
//! most one foot and with the root's label, links from auxiliary trees and without cycles.

mod ambiguity;
mod assemble;
mod bits;
mod budget;
mod chart;
mod derivation;
mod expect;
mod features;
mod forest;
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

pub use ambiguity::{Alternative, Ambiguity, Choice, Site, Topic};
pub use derivation::{Attachment, Dependency, Derivation, Derived, Label, Operation, Part};
pub use expect::Expectation;
pub use grammar::{Grammar, Items};
pub use model::*;
pub use num_bigint::BigUint;
pub use options::{Algorithm, Limit, MAX_FEATURE_DEPTH, MAX_FEATURE_SIZE, MAX_WORDS, Options};
pub use parse::{Count, Parse, Status};
pub use select::{Anchor, Anchored, Equation, Half};
