//! How to parse, and when to give up.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::model::Formalism;

/// How the chart is filled. The results are the same.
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
    /// The longest sentence that is parsed. No chart can number more than 32,767 words.
    pub max_words: usize,
    /// The most values that the features of one chart item may hold. They may nest 128 deep, and in
    /// proportion deeper when this is above its default of 10,000.
    pub max_feature_size: usize,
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
            max_words: 1000,
            max_feature_size: 10_000,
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
    /// [`Options::max_words`]
    Length,
    /// [`Options::max_feature_size`]
    FeatureSize,
}

impl Options {
    /// The deepest that unification may nest features. They are walked recursively, hence the ceiling.
    pub(crate) fn max_feature_depth(&self) -> u32 {
        (self.max_feature_size.saturating_mul(128) / 10_000).clamp(128, 2000) as u32
    }
}
