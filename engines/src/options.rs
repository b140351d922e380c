//! How to parse, and when to give up.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::model::Formalism;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Bottom-up, for every formalism.
    Cky,
    /// With top-down prediction, for `tag`, `vtag` and `dtg`.
    Earley,
}

impl Algorithm {
    pub fn applies_to(self, formalism: Formalism) -> bool {
        self == Algorithm::Cky || matches!(formalism, Formalism::Tag | Formalism::Vector | Formalism::DTree)
    }
}

/// Set the fields that matter, and end with `..Options::default()`: later releases may add more.
#[derive(Clone, Debug)]
pub struct Options {
    /// `None`, or one that does not apply, gives the formalism's default.
    pub algorithm: Option<Algorithm>,
    pub ignore_features: bool,
    /// In `vtag` and `dtg`, the most links that may be open in one item.
    pub max_links: Option<u32>,
    pub timeout: Option<Duration>,
    /// In bytes, for the copies, chart and forest of one sentence.
    pub max_memory: usize,
    /// Set it, from any thread, to stop the search.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            algorithm: None,
            ignore_features: false,
            max_links: None,
            timeout: None,
            max_memory: 2 << 30,
            cancel: None,
        }
    }
}

/// What cut a search short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    Time,
    Memory,
    Cancelled,
    /// [`Options::max_links`]
    Links,
    /// The sentence has more than [`MAX_WORDS`] words.
    Length,
    /// A feature structure grew past [`MAX_FEATURE_SIZE`] values or [`MAX_FEATURE_DEPTH`] levels.
    FeatureSize,
}

/// The longest sentence that is parsed.
pub const MAX_WORDS: usize = 1000;

/// The most values that the features of one chart item may hold.
pub const MAX_FEATURE_SIZE: usize = 10_000;

/// The deepest that unification may nest features.
pub const MAX_FEATURE_DEPTH: u32 = 128;
