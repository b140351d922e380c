//! Counting through choices.

use smallvec::{SmallVec, smallvec};

pub(crate) type Picks = SmallVec<[u64; 4]>;

/// Every list of numbers that are each below their limit. The first number changes fastest.
pub(crate) fn combinations(limits: Picks) -> impl Iterator<Item = Picks> {
    let first = (!limits.contains(&0)).then(|| smallvec![0; limits.len()]);
    std::iter::successors(first, move |last: &Picks| {
        let place = last.iter().zip(&limits).position(|(digit, limit)| digit + 1 < *limit)?;
        let mut next = last.clone();
        next[..place].fill(0);
        next[place] += 1;
        Some(next)
    })
}
