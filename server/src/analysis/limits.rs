//! How large a grammar's files and items may be. The engines' options bound each sentence.

use tag_lsp_engines::Options;
use tag_lsp_syntax::MAX_NESTING;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FileLimits {
    pub(crate) megabytes: usize,
    /// How deep brackets may nest, and includes too.
    pub(crate) nesting: usize,
    /// The most feature values in one item.
    pub(crate) feature_size: usize,
}

impl FileLimits {
    /// Spans have 32 bits.
    pub(crate) const MOST_MEGABYTES: usize = 4000;
    /// An item is walked recursively, and this much fits a thread's stack.
    pub(crate) const MOST_NESTING: usize = 2000;
}

/// The most words that a chart can number.
pub(crate) const MOST_WORDS: usize = 32_767;

impl Default for FileLimits {
    fn default() -> FileLimits {
        FileLimits { megabytes: 64, nesting: MAX_NESTING, feature_size: Options::default().max_feature_size }
    }
}
