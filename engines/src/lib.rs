//! Exact chart parsers for TAG, multi-component TAG, V-TAG and D-Tree Grammar.
//!
//! Structures must be well formed for their formalism: nodes in preorder, marks only on leaves, at
//! most one foot and with the root's label, links from auxiliary trees and without cycles.

mod derivation;
mod grammar;
mod model;
mod options;
mod parse;
mod select;

pub use derivation::{Attachment, Dependency, Derivation, Derived, Label, Operation, Part};
pub use grammar::{Grammar, Items};
pub use model::*;
pub use num_bigint::BigUint;
pub use options::{Algorithm, Limit, MAX_FEATURE_SIZE, MAX_WORDS, Options};
pub use parse::{Count, Expectation, Parse, Status};
pub use select::{Anchor, Anchored, Equation, Half};
