//! The parsers that find which spans the rules can cover. Each gives a packed forest of steps.

mod cky;
mod earley;
mod rendezvous;
mod set_local;
mod weed;

pub(crate) use cky::cky;
pub(crate) use earley::earley;
pub(crate) use set_local::group_sets;
pub(crate) use weed::weed;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::forest::{Forest, ItemId, NO_ITEM, Span};
use crate::options::Limit;
use crate::rules::{Dot, Rule};

/// The items found so far, each once.
#[derive(Default)]
struct Chart {
    forest: Forest,
    dots: Vec<Dot>,
    numbers: FxHashMap<(Dot, u64), ItemId>,
}

/// What a chart and its indexes keep for an item, roughly.
const ITEM_BYTES: usize = 96;

impl Chart {
    /// Records that `rule` gives `span`, from premises in the order written. Returns the item if it is new.
    #[inline]
    fn add(
        &mut self,
        rule: &Rule,
        span: Span,
        premises: [ItemId; 2],
        budget: &mut Budget,
    ) -> Result<Option<ItemId>, Limit> {
        let next = self.dots.len() as ItemId;
        let item = *self.numbers.entry((rule.head, span.key())).or_insert(next);
        if item == next {
            self.dots.push(rule.head);
            self.forest.add_item(span, budget)?;
            budget.spend(ITEM_BYTES)?;
        }
        let [first, second] = premises;
        let (host, guest) = if rule.guest_first { (second, first) } else { (first, second) };
        self.forest.add_edge(item, rule.step, host, guest, budget)?;
        Ok((item == next).then_some(item))
    }

    fn finish(mut self, goal: Dot, span: Span, budget: &mut Budget) -> Forest {
        budget.refund(self.dots.len() * ITEM_BYTES);
        self.forest.root = self.numbers.get(&(goal, span.key())).copied();
        self.forest
    }
}

const AXIOM: [ItemId; 2] = [NO_ITEM; 2];
