//! Packed forests: items, and the edges that say how each was made.

mod components;
mod count;
mod refine;
mod unpack;

pub(crate) use components::Order;
pub(crate) use count::{inside_counts, outside_counts};
pub(crate) use refine::{BLANK, Refinement, StateId, refine};
pub(crate) use unpack::{Cost, Unpacking};

use crate::budget::Budget;
use crate::options::Limit;
use crate::rules::Position;

pub(crate) type ItemId = u32;

/// In an edge, a premise that its rule does not have.
pub(crate) const NO_ITEM: ItemId = u32::MAX;
const NO_EDGE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) start: Position,
    pub(crate) end: Position,
}

/// The words that an item covers, left and right of its gap. Without a gap they are all on the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) left: Interval,
    pub(crate) right: Interval,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// A step in the chart's forest, and an outcome in a refined one.
    pub(crate) label: u32,
    pub(crate) host: ItemId,
    pub(crate) guest: ItemId,
    /// The item's previous edge.
    next: u32,
}

#[derive(Clone, Copy)]
struct Item {
    span: Span,
    last_edge: u32,
}

#[derive(Default)]
pub(crate) struct Forest {
    items: Vec<Item>,
    edges: Vec<Edge>,
    /// The item for the whole sentence, if it has one.
    pub(crate) root: Option<ItemId>,
}

// Vectors grow by doubling, and a traversal keeps a few numbers for each item.
const ITEM_BYTES: usize = 3 * size_of::<Item>();
const EDGE_BYTES: usize = 3 * size_of::<Edge>() / 2;

impl Interval {
    pub(crate) const NONE: Interval = Interval { start: 0, end: 0 };

    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl Span {
    pub(crate) const NONE: Span = Span { left: Interval::NONE, right: Interval::NONE };

    pub(crate) fn key(self) -> u64 {
        let bounds = [self.left.start, self.left.end, self.right.start, self.right.end];
        bounds.into_iter().fold(0, |key, bound| key << 16 | u64::from(bound))
    }
}

impl Edge {
    pub(crate) fn premises(&self) -> impl Iterator<Item = ItemId> + use<> {
        [self.host, self.guest].into_iter().filter(|&item| item != NO_ITEM)
    }
}

impl Forest {
    #[inline]
    pub(crate) fn add_item(&mut self, span: Span, budget: &mut Budget) -> Result<ItemId, Limit> {
        self.items.push(Item { span, last_edge: NO_EDGE });
        budget.spend(ITEM_BYTES).map(|()| self.items.len() as ItemId - 1)
    }

    #[inline]
    pub(crate) fn add_edge(
        &mut self,
        item: ItemId,
        label: u32,
        host: ItemId,
        guest: ItemId,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let next = std::mem::replace(&mut self.items[item as usize].last_edge, self.edges.len() as u32);
        self.edges.push(Edge { label, host, guest, next });
        budget.spend(EDGE_BYTES)
    }

    /// Drops the forest and gives its memory back.
    pub(crate) fn release(self, budget: &mut Budget) {
        budget.refund(self.items.len() * ITEM_BYTES + self.edges.len() * EDGE_BYTES);
    }

    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn span(&self, item: ItemId) -> Span {
        self.items[item as usize].span
    }

    #[inline]
    pub(crate) fn edges(&self, item: ItemId) -> impl Iterator<Item = &Edge> {
        let last = self.edges.get(self.items[item as usize].last_edge as usize);
        std::iter::successors(last, |edge| self.edges.get(edge.next as usize))
    }
}
