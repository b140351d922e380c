//! Taking derivations out of a forest one at a time: by their most open links, and then by size.
//!
//! Sizes order the search so that it reaches every derivation even when there are infinitely many.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Edge, Forest, ItemId, Order};

/// What an edge's label adds to a derivation.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) open_links: u32,
    /// Every cycle must have an edge with a size.
    pub(crate) size: u32,
}

const UNREACHABLE: u64 = u64::MAX;
const END: usize = usize::MAX;

/// A derivation in the making: the edge to try next, those chosen before, and the items still to derive.
#[derive(Clone, Copy)]
struct Branch<'a> {
    edge: &'a Edge,
    chosen: usize,
    pending: usize,
}

pub(crate) struct Unpacking<'a, C> {
    forest: &'a Forest,
    order: &'a Order,
    cost: C,
    /// The numbers of open links still to go through, the least last.
    levels: Vec<u32>,
    level: u32,
    /// The size of each item's smallest derivation within the level.
    smallest: Vec<u64>,
    /// Branches, by the size of their smallest completion.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    branches: Vec<Branch<'a>>,
    /// Linked lists, which branches share.
    chosen: Vec<(&'a Edge, usize)>,
    pending: Vec<(ItemId, usize)>,
}

impl<'a, C: Fn(u32) -> Cost> Unpacking<'a, C> {
    pub(crate) fn new(forest: &'a Forest, order: &'a Order, cost: C) -> Self {
        let mut seen: Vec<bool> = Vec::new();
        for edge in order.items.iter().flat_map(|&item| forest.edges(item)) {
            let links = cost(edge.label).open_links as usize;
            seen.resize(seen.len().max(links + 1), false);
            seen[links] = true;
        }
        Unpacking {
            forest,
            order,
            cost,
            levels: (0..seen.len() as u32).rev().filter(|&links| seen[links as usize]).collect(),
            level: 0,
            smallest: Vec::new(),
            queue: BinaryHeap::new(),
            branches: Vec::new(),
            chosen: Vec::new(),
            pending: Vec::new(),
        }
    }

    fn size(&self, edge: &Edge) -> u64 {
        let cost = (self.cost)(edge.label);
        let own = if cost.open_links <= self.level { u64::from(cost.size) } else { UNREACHABLE };
        edge.premises().fold(own, |size, premise| size.saturating_add(self.smallest[premise as usize]))
    }

    fn begin_level(&mut self) -> Option<()> {
        self.level = self.levels.pop()?;
        self.smallest = vec![UNREACHABLE; self.forest.len()];
        loop {
            let mut improved = false;
            for &item in &self.order.items {
                let least = self.forest.edges(item).map(|edge| self.size(edge)).min().unwrap_or(UNREACHABLE);
                improved |= std::mem::replace(&mut self.smallest[item as usize], least) != least;
            }
            if !(improved && self.order.is_cyclic()) {
                break;
            }
        }
        let root = self.forest.root?;
        let size = self.smallest[root as usize];
        if let Some(best) = self.branch(root, size, END, END) {
            self.defer(size, best);
        }
        Some(())
    }

    /// Queues each way to derive `item` but a smallest one, which it returns. `size` is what the whole
    /// derivation comes to with that one.
    fn branch(&mut self, item: ItemId, size: u64, chosen: usize, pending: usize) -> Option<Branch<'a>> {
        let (least, mut best) = (self.smallest[item as usize], None);
        for edge in self.forest.edges(item) {
            let (own, branch) = (self.size(edge), Branch { edge, chosen, pending });
            if own == least && own != UNREACHABLE && best.is_none() {
                best = Some(branch);
            } else if own != UNREACHABLE {
                self.defer(size - least + own, branch);
            }
        }
        best
    }

    fn defer(&mut self, size: u64, branch: Branch<'a>) {
        self.queue.push(Reverse((size, self.branches.len())));
        self.branches.push(branch);
    }

    /// Finishes a branch in the smallest way.
    fn finish(&mut self, size: u64, mut branch: Branch<'a>) -> Option<Vec<&'a Edge>> {
        loop {
            self.chosen.push((branch.edge, branch.chosen));
            let mut pending = branch.pending;
            for premise in branch.edge.premises() {
                self.pending.push((premise, pending));
                pending = self.pending.len() - 1;
            }
            let Some(&(item, rest)) = self.pending.get(pending) else { break };
            branch = self.branch(item, size, self.chosen.len() - 1, rest)?;
        }
        let links = std::iter::successors(self.chosen.last(), |(_, before)| self.chosen.get(*before));
        Some(links.map(|&(edge, _)| edge).collect())
    }
}

impl<'a, C: Fn(u32) -> Cost> Iterator for Unpacking<'a, C> {
    /// A derivation's most open links, and its edges: each after those of its host, then of its guest.
    type Item = (u32, Vec<&'a Edge>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let Some(Reverse((size, branch))) = self.queue.pop() else {
                self.begin_level()?;
                continue;
            };
            let edges = self.finish(size, self.branches[branch])?;
            // One with fewer open links came at an earlier level.
            if edges.iter().any(|edge| (self.cost)(edge.label).open_links == self.level) {
                return Some((self.level, edges));
            }
        }
    }
}
