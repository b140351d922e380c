//! Matching what has been typed against names.

use unicode_normalization::UnicodeNormalization;

pub(super) struct Query(Vec<char>);

/// Better matches sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Prefix,
    /// The name holds the typed letters in order.
    Scattered,
}

impl Query {
    pub(super) fn new(typed: &str) -> Query {
        Query(typed.nfc().flat_map(char::to_lowercase).collect())
    }

    pub(super) fn rank(&self, name: &str) -> Option<Rank> {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        let mut rank = Rank::Prefix;
        for wanted in &self.0 {
            if letters.position(|letter| letter == *wanted)? > 0 {
                rank = Rank::Scattered;
            }
        }
        Some(rank)
    }
}
