//! Parsing a sentence, and the questions that its forest answers.

use std::fmt;

use num_bigint::BigUint;

use crate::{Derivation, Derived, Features, Grammar, Limit, NodeRef, Options, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Accepted,
    Rejected,
    /// Nothing was found, but a limit cut the search.
    Undecided(Limit),
}

/// A number of derivations. `Display` gives decimal digits or `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    Finite(BigUint),
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(count) => count.fmt(f),
            Count::Infinite => f.write_str("infinite"),
        }
    }
}

/// What one derivation must meet.
#[derive(Clone, Debug, Default)]
pub struct Expectation {
    /// Its derived tree; origins are ignored.
    pub derived: Option<Derived>,
    /// Pairs of a head's words and a dependent's words.
    pub dependencies: Vec<(Vec<Symbol>, Vec<Symbol>)>,
}

/// The result of parsing one sentence.
pub struct Parse {}

impl Grammar {
    pub fn parse(&self, _sentence: &[Symbol], _options: &Options) -> Parse {
        Parse {}
    }

    /// A derivation of `sentence` that meets `expectation`, if there is one.
    pub fn find(
        &self,
        _sentence: &[Symbol],
        _expectation: &Expectation,
        _options: &Options,
    ) -> Result<Option<Derivation>, Limit> {
        Err(Limit::Time)
    }
}

impl Parse {
    pub fn status(&self) -> Status {
        Status::Undecided(Limit::Time)
    }

    /// The exact number of derivations, unless a limit left it unknown.
    pub fn count(&self) -> Result<Count, Limit> {
        Err(Limit::Time)
    }

    /// The derivations, each once, unpacked on demand. Those with the fewest open links come first.
    pub fn derivations(&self) -> impl Iterator<Item = Derivation> + '_ {
        std::iter::empty()
    }

    /// The names of the structures that some derivation uses.
    pub fn structures_used(&self) -> Vec<Symbol> {
        Vec::new()
    }

    /// How many chart items the search made.
    pub fn chart_size(&self) -> usize {
        0
    }
}

impl Derivation {
    /// The top and bottom features of a node of an instance, after all the derivation's unifications.
    pub fn features(&self, _instance: usize, _at: NodeRef) -> [Features; 2] {
        Default::default()
    }
}
