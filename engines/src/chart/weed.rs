//! Dropping the sets and d-trees that cannot be completed, before their instances are tracked.
//!
//! The chart recognizes each piece alone. If one piece of a structure has no place in any tree of the
//! sentence, its other pieces would only multiply the states.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::forest::{BLANK, Forest, Order, Refinement, Span, StateId, refine};
use crate::options::Limit;
use crate::rules::Step;
use crate::shape::Shape;

/// Keeps the edges of the shapes that are still alive.
struct Sieve<'a> {
    steps: &'a [Step],
    alive: Vec<bool>,
}

impl Refinement for Sieve<'_> {
    fn apply(
        &mut self,
        step: u32,
        _: [StateId; 2],
        _: Span,
        results: &mut Vec<(u32, StateId)>,
        _: &mut Budget,
    ) -> Result<(), Limit> {
        if self.steps[step as usize].shape().is_none_or(|shape| self.alive[shape as usize]) {
            results.push((step, BLANK));
        }
        Ok(())
    }
}

pub(crate) fn weed(
    mut chart: Forest,
    shapes: &[Shape],
    steps: &[Step],
    budget: &mut Budget,
) -> Result<Forest, Limit> {
    loop {
        let order = Order::of(&chart);
        let edges = order.items.iter().flat_map(|&item| chart.edges(item));
        let pieces: FxHashSet<_> = edges
            .filter_map(|edge| match steps[edge.label as usize] {
                Step::Export(shape, piece) => Some((shape as usize, piece)),
                _ => None,
            })
            .collect();
        let is_whole = |id: usize| shapes[id].pieces.iter().all(|&piece| pieces.contains(&(id, piece)));
        let alive: Vec<bool> = (0..shapes.len()).map(is_whole).collect();
        if pieces.iter().all(|&(shape, _)| alive[shape]) {
            return Ok(chart);
        }
        let sifted = refine(&chart, &mut Sieve { steps, alive }, budget)?;
        std::mem::replace(&mut chart, sifted).release(budget);
    }
}
