//! Deciding which of a host's unfinished instances are the same as which of its guest's.
//!
//! Two parts of an instance are paired where their items meet, or never. So each grouping of trees into
//! instances comes from one series of matchings. Matchings that differ only in which of several equal
//! frames they take are one outcome, with a number of ways.

use std::ops::Range;

use num_bigint::BigUint;

use crate::budget::Budget;
use crate::options::Limit;
use crate::shape::ShapeId;

/// `count` frames from a run of equal ones in the host are paired with as many from a run in the guest.
/// Frames are numbered through the host's and on through the guest's.
#[derive(Clone)]
pub(super) struct Pairing {
    pub(super) hosts: Range<usize>,
    pub(super) guests: Range<usize>,
    pub(super) count: usize,
}

/// How a step's frames come from those of its premises.
pub(crate) struct Wiring {
    /// Each with its runs cut down to the frames that earlier pairings left.
    pairings: Box<[Pairing]>,
    /// For each frame of the result, the one that it continues.
    pub(crate) order: Box<[usize]>,
    pub(super) ways: Option<BigUint>,
    pub(super) regrouped: Box<[ShapeId]>,
}

/// What an outcome and its state take, roughly.
const OUTCOME_BYTES: usize = 512;

/// Every matching that pairs only runs listed in `candidates`, the empty one included.
pub(super) fn matchings(
    candidates: &[(Range<usize>, Range<usize>)],
    budget: &mut Budget,
    visit: &mut impl FnMut(&[Pairing]),
) -> Result<(), Limit> {
    let mut chosen: Vec<Pairing> = Vec::new();
    let (mut counts, mut reserved) = (vec![0; candidates.len()], 0);
    loop {
        // The caller counts what the outcomes really take, but only when they are all there.
        budget.spend(OUTCOME_BYTES)?;
        reserved += OUTCOME_BYTES;
        visit(&chosen);
        // Counts advance like the digits of a number, each as far as the earlier ones leave room for.
        let mut digit = candidates.len();
        loop {
            let Some(earlier) = digit.checked_sub(1) else {
                budget.refund(reserved);
                return Ok(());
            };
            digit = earlier;
            if counts[digit] > 0 {
                chosen.pop();
            }
            let (hosts, guests) =
                (unused(&candidates[digit].0, &chosen), unused(&candidates[digit].1, &chosen));
            if counts[digit] < hosts.len().min(guests.len()) {
                counts[digit] += 1;
                chosen.push(Pairing { hosts, guests, count: counts[digit] });
                break;
            }
            counts[digit] = 0;
        }
    }
}

/// What `chosen` leaves of a run. Each pairing takes the first frames of what was left.
fn unused(run: &Range<usize>, chosen: &[Pairing]) -> Range<usize> {
    let users = chosen.iter().filter(|it| it.hosts.end == run.end || it.guests.end == run.end);
    run.start + users.map(|it| it.count).sum::<usize>()..run.end
}

impl Pairing {
    /// The pairs that stand for all the ways.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.hosts.clone().zip(self.guests.clone()).take(self.count)
    }
}

fn choose(from: usize, count: usize) -> BigUint {
    (0..count).fold(BigUint::from(1_u8), |ways, taken| ways * from.saturating_sub(taken) / (taken + 1))
}

impl Wiring {
    pub(super) fn new(
        pairings: &[Pairing],
        order: Box<[usize]>,
        shape_of: impl Fn(usize) -> ShapeId,
    ) -> Wiring {
        let several = |it: &&Pairing| it.hosts.len() > 1 || it.guests.len() > 1;
        let ways = pairings.iter().filter(several).map(|it| {
            (0..it.count)
                .fold(choose(it.hosts.len(), it.count), |ways, taken| ways * (it.guests.len() - taken))
        });
        let regrouped = pairings.iter().filter(several).map(|it| shape_of(it.hosts.start)).collect();
        Wiring {
            regrouped,
            ways: ways.reduce(|product, next| product * next),
            pairings: pairings.into(),
            order,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        2 * size_of::<Wiring>() + size_of_val(&*self.pairings) + size_of_val(&*self.order)
    }

    /// Reorders equal frames so that the way numbered `way` is the one that stands for all, and returns
    /// its pairs.
    pub(crate) fn arrange<T>(&self, frames: &mut [T], mut way: u64) -> Vec<(usize, usize)> {
        let mut digit = |radix: BigUint| {
            let radix = u64::try_from(radix).unwrap_or(u64::MAX);
            let rest = way / radix;
            std::mem::replace(&mut way, rest) % radix
        };
        for pairing in &self.pairings {
            let (hosts, guests) = (pairing.hosts.clone(), pairing.guests.clone());
            let (mut rank, mut taken) = (BigUint::from(digit(choose(hosts.len(), pairing.count))), 0);
            for candidate in hosts.clone() {
                if taken < pairing.count {
                    let with_it = choose(hosts.end - candidate - 1, pairing.count - taken - 1);
                    if rank < with_it {
                        frames[hosts.start + taken..=candidate].rotate_right(1);
                        taken += 1;
                    } else {
                        rank -= with_it;
                    }
                }
            }
            for first in guests.clone().take(pairing.count) {
                frames.swap(first, first + digit((guests.end - first).into()) as usize);
            }
        }
        self.pairings.iter().flat_map(Pairing::pairs).collect()
    }
}
