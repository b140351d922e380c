//! Splitting a forest's items by a state that is worked out from the bottom up.
//!
//! A state is a function of the steps below it, so a derivation that is in the source once is in the
//! result once, or not at all. Only items that the root derives from are looked at.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::components::{Visitor, visit_components};
use super::{Edge, Forest, ItemId, NO_ITEM, Span};
use crate::budget::Budget;
use crate::options::Limit;

/// A small number, given out by a [`Refinement`].
pub(crate) type StateId = u32;

/// The state of a missing premise, and the one that the root must reach.
pub(crate) const BLANK: StateId = 0;

pub(crate) trait Refinement {
    /// Adds to `results` a label and a state for each way in which an edge applies to these states.
    fn apply(
        &mut self,
        label: u32,
        states: [StateId; 2],
        span: Span,
        results: &mut Vec<(u32, StateId)>,
        budget: &mut Budget,
    ) -> Result<(), Limit>;
}

/// An item of the new forest, with its state.
type Refined = (StateId, ItemId);

struct Refining<'a, 'b, R> {
    source: &'a Forest,
    refinement: &'a mut R,
    budget: &'a mut Budget<'b>,
    forest: Forest,
    /// For each visited item of the source, its part of `refined`.
    ranges: Vec<Range<u32>>,
    refined: Vec<Refined>,
    /// For each state, the last new item to have it.
    latest: Vec<ItemId>,
    results: Vec<(u32, StateId)>,
}

pub(crate) fn refine(
    source: &Forest,
    refinement: &mut impl Refinement,
    budget: &mut Budget,
) -> Result<Forest, Limit> {
    let mut refining = Refining {
        source,
        refinement,
        budget,
        forest: Forest::default(),
        ranges: vec![0..0; source.len()],
        refined: vec![(BLANK, NO_ITEM)],
        latest: Vec::new(),
        results: Vec::new(),
    };
    visit_components(source, &mut refining)?;
    let roots = source.root.map_or(&[][..], |root| &refining.refined[refining.range(root)]);
    refining.forest.root = roots.iter().find(|(state, _)| *state == BLANK).map(|&(_, item)| item);
    Ok(refining.forest)
}

impl<R: Refinement> Visitor for Refining<'_, '_, R> {
    type Error = Limit;

    fn visit(&mut self, items: &[ItemId], cyclic: bool) -> Result<(), Limit> {
        if cyclic { self.refine_cycle(items) } else { self.refine_item(items[0]) }
    }

    fn is_barren(&self, item: ItemId) -> bool {
        self.ranges[item as usize].is_empty()
    }
}

impl<R: Refinement> Refining<'_, '_, R> {
    #[inline]
    fn range(&self, item: ItemId) -> Range<usize> {
        self.ranges.get(item as usize).map_or(0..1, |range| range.start as usize..range.end as usize)
    }

    fn refine_item(&mut self, item: ItemId) -> Result<(), Limit> {
        let (span, start, first_new) =
            (self.source.span(item), self.refined.len(), self.forest.len() as ItemId);
        for edge in self.source.edges(item) {
            for host in self.range(edge.host) {
                for guest in self.range(edge.guest) {
                    let (host, guest) = (self.refined[host], self.refined[guest]);
                    self.apply(edge, [host, guest], span)?;
                    for &(label, state) in &self.results {
                        if self.latest.len() <= state as usize {
                            self.latest.resize(state as usize + 1, NO_ITEM);
                        }
                        let latest = &mut self.latest[state as usize];
                        if *latest == NO_ITEM || *latest < first_new {
                            *latest = self.forest.add_item(span, self.budget)?;
                            self.refined.push((state, *latest));
                        }
                        self.forest.add_edge(*latest, label, host.1, guest.1, self.budget)?;
                    }
                }
            }
        }
        self.ranges[item as usize] = start as u32..self.refined.len() as u32;
        Ok(())
    }

    #[inline]
    fn apply(&mut self, edge: &Edge, premises: [Refined; 2], span: Span) -> Result<(), Limit> {
        self.results.clear();
        self.budget.spend(0)?;
        self.refinement.apply(
            edge.label,
            premises.map(|(state, _)| state),
            span,
            &mut self.results,
            self.budget,
        )
    }

    /// Goes round the items' edges until no state is new, applying each to each pair of states once.
    fn refine_cycle(&mut self, items: &[ItemId]) -> Result<(), Limit> {
        let source = self.source;
        let mut found: FxHashMap<ItemId, Vec<Refined>> =
            items.iter().map(|&item| (item, Vec::new())).collect();
        let mut numbers: FxHashMap<(ItemId, StateId), ItemId> = FxHashMap::default();
        let edges =
            items.iter().rev().flat_map(|&item| source.edges(item).map(move |edge| (item, edge, [0, 0])));
        let mut edges: Vec<(ItemId, &Edge, [usize; 2])> = edges.collect();
        let mut before = None;
        while before.replace(numbers.len()) != Some(numbers.len()) {
            for (item, edge, seen) in &mut edges {
                let states =
                    |premise: ItemId| found.get(&premise).map_or(&self.refined[self.range(premise)], |it| it);
                let (hosts, guests) = (states(edge.host), states(edge.guest));
                let [old_hosts, old_guests] = std::mem::replace(seen, [hosts.len(), guests.len()]);
                if *seen == [old_hosts, old_guests] {
                    continue;
                }
                let (hosts, guests, span) = (hosts.to_vec(), guests.to_vec(), source.span(*item));
                for (place, &host) in hosts.iter().enumerate() {
                    for &guest in &guests[if place < old_hosts { old_guests } else { 0 }..] {
                        self.apply(edge, [host, guest], span)?;
                        for &(label, state) in &self.results {
                            let next = self.forest.len() as ItemId;
                            let new = *numbers.entry((*item, state)).or_insert(next);
                            if new == next {
                                found
                                    .entry(*item)
                                    .or_default()
                                    .push((state, self.forest.add_item(span, self.budget)?));
                            }
                            self.forest.add_edge(new, label, host.1, guest.1, self.budget)?;
                        }
                    }
                }
            }
        }
        for item in items {
            let start = self.refined.len() as u32;
            self.refined.extend(&found[item]);
            self.ranges[*item as usize] = start..self.refined.len() as u32;
        }
        Ok(())
    }
}
