//! Which structures could make a sentence of some length together, judging by labels alone.
//!
//! Parsing blanks with a whole grammar costs far too much when many sets or d-trees can be open at once.
//! But in any derivation each site takes one root, so only a few *bags* of copies add up, and parsing
//! with one bag is cheap.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::blanks::Blanked;
use crate::allowance::Allowance;
use crate::model::{NodeKind, Symbol};
use crate::select::Anchored;

/// Of a large grammar, how many structures of one sort are used.
const STRUCTURES_PER_SORT: usize = 6;

/// Past so many partial bags the search forgets those that it has seen, at the cost of meeting some again.
const MAX_SEEN: usize = 200_000;

/// What a copy brings to a bag.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Signature {
    words: usize,
    /// For each label, its sites less the roots of its initial pieces.
    demand: Vec<i32>,
    feet: Vec<Symbol>,
    wanted: bool,
}

/// The copies of a grammar, sorted by their signatures.
pub(super) struct Sorts {
    sorts: Vec<(Signature, Vec<usize>)>,
    /// These may be used any number of times in any bag.
    wordless: Vec<usize>,
    wants_wordless: bool,
    starts: Vec<usize>,
    /// The labels whose sites may outnumber the roots, and those whose roots may outnumber the sites.
    may_lack: Vec<bool>,
    may_spare: Vec<bool>,
}

/// A bag in the making.
struct Partial {
    /// In order, with repeats.
    sorts: Vec<usize>,
    demand: Vec<i32>,
    words_left: usize,
}

/// A search for the bags of one length.
pub(super) struct Bags<'a> {
    sorts: &'a Sorts,
    pending: Vec<Partial>,
    seen: FxHashSet<(Vec<usize>, Vec<i32>)>,
    given: FxHashSet<Vec<usize>>,
}

impl Sorts {
    /// `thin` leaves out structures of which there are many alike.
    pub(super) fn new(blanked: &Blanked, wanted: &[Symbol], thin: bool) -> Sorts {
        let (grammar, copies) = (&blanked.grammar, &blanked.copies);
        let nodes = || grammar.items().structures.iter().flat_map(|it| it.nodes()).map(|(_, node)| node);
        let mut labels: Vec<Symbol> = nodes().map(|node| node.label).collect();
        labels.sort();
        labels.dedup();
        let number = |label: Symbol| labels.binary_search(&label).ok();
        let mut starts: Vec<usize> = grammar.items().start.iter().filter_map(|it| number(it.label)).collect();
        starts.dedup();
        let (may_lack, may_spare) = (vec![false; labels.len()], vec![false; labels.len()]);
        let mut all = Sorts {
            sorts: Vec::new(),
            wordless: Vec::new(),
            wants_wordless: false,
            starts,
            may_lack,
            may_spare,
        };
        let sacs: Vec<_> =
            nodes().flat_map(|node| [&node.left, &node.right]).filter(|it| !it.is_empty()).collect();
        let trees = grammar.items().structures.iter().map(|it| &it.trees[0]);
        let stretched: BTreeSet<Symbol> =
            trees.filter(|it| it.components().len() > 1).map(|it| it.root().label).collect();
        let mut places: FxHashMap<Signature, usize> = FxHashMap::default();
        for (id, copy) in copies.iter().enumerate() {
            let (plain, tree) = (signature(copy, &labels, wanted), &copy.structure.trees[0]);
            // A sister brings a site for its region's topmost component: its own, or that of a d-tree
            // which is subserted further down.
            let mut tops = BTreeSet::new();
            if sacs.iter().any(|sac| grammar.allows_sister(sac, &copy.structure)) {
                let subserts = tree.nodes.iter().any(|node| node.kind == NodeKind::Substitution);
                tops.extend(stretched.iter().filter(|_| subserts).chain([&tree.root().label]));
            }
            for top in [None].into_iter().chain(tops.into_iter().map(|&label| number(label))) {
                let mut signature = plain.clone();
                top.into_iter().for_each(|label| signature.demand[label] += 1);
                if signature.words == 0 {
                    all.add_wordless(id, &signature);
                    continue;
                }
                let place = *places.entry(signature.clone()).or_insert(all.sorts.len());
                if place == all.sorts.len() {
                    all.sorts.push((signature, Vec::new()));
                }
                let (members, name) = (&mut all.sorts[place].1, |id: &usize| copies[*id].structure.name);
                let others = members
                    .chunk_by(|one, next| name(one) == name(next))
                    .filter(|run| name(&run[0]) != name(&id));
                if !thin || others.count() < STRUCTURES_PER_SORT {
                    members.push(id);
                }
            }
        }
        all
    }

    fn add_wordless(&mut self, id: usize, signature: &Signature) {
        self.wordless.push(id);
        self.wants_wordless |= signature.wanted;
        for (label, &demand) in signature.demand.iter().enumerate() {
            self.may_lack[label] |= demand < 0;
            self.may_spare[label] |= demand > 0;
        }
    }

    pub(super) fn len(&self) -> usize {
        self.sorts.len()
    }

    /// The bags of `length` words. If any copies are wanted and all have words, each bag has one.
    pub(super) fn bags(&self, length: usize) -> Bags<'_> {
        let mut bags =
            Bags { sorts: self, pending: Vec::new(), seen: Default::default(), given: Default::default() };
        let wanted: Vec<usize> = (0..self.sorts.len()).filter(|&sort| self.sorts[sort].0.wanted).collect();
        for &start in self.starts.iter().rev() {
            let mut empty =
                Partial { sorts: Vec::new(), demand: vec![0; self.may_lack.len()], words_left: length };
            empty.demand[start] = 1;
            if wanted.is_empty() || self.wants_wordless {
                bags.pending.push(empty);
            } else {
                bags.pending.extend(wanted.iter().rev().filter_map(|&sort| self.add(&empty, sort)));
            }
        }
        bags
    }

    fn add(&self, partial: &Partial, sort: usize) -> Option<Partial> {
        let signature = &self.sorts[sort].0;
        let words_left = partial.words_left.checked_sub(signature.words)?;
        let mut sorts = partial.sorts.clone();
        sorts.insert(sorts.partition_point(|&other| other < sort), sort);
        let demand = partial.demand.iter().zip(&signature.demand).map(|(old, more)| old + more).collect();
        Some(Partial { sorts, demand, words_left })
    }

    fn is_settled(&self, label: usize, demand: i32) -> bool {
        demand == 0 || if demand > 0 { self.may_lack[label] } else { self.may_spare[label] }
    }
}

fn signature(copy: &Anchored, labels: &[Symbol], wanted: &[Symbol]) -> Signature {
    let (mut demand, mut feet) = (vec![0; labels.len()], Vec::new());
    let mut add = |label: Symbol, count: i32| {
        labels.binary_search(&label).into_iter().for_each(|it| demand[it] += count)
    };
    for tree in &copy.structure.trees {
        let sites = tree.nodes.iter().filter(|node| node.kind.must_be_filled());
        sites.for_each(|site| add(site.label, 1));
        match tree.foot() {
            Some(_) => feet.push(tree.root().label),
            None => tree.components().into_iter().for_each(|root| add(tree.nodes[root].label, -1)),
        }
    }
    Signature { words: copy.words().count(), demand, feet, wanted: wanted.contains(&copy.structure.name) }
}

impl Bags<'_> {
    /// The copies of the next bag. With `rng` the order is random, and otherwise that of the grammar.
    pub(super) fn next(
        &mut self,
        mut rng: Option<&mut impl Rng>,
        allowance: &mut Allowance,
    ) -> Option<Vec<usize>> {
        let all = self.sorts;
        loop {
            let partial = self.pending.pop()?;
            let unsettled =
                partial.demand.iter().enumerate().find(|&(label, &demand)| !all.is_settled(label, demand));
            if partial.words_left == 0 {
                if unsettled.is_none() {
                    let members = partial.sorts.iter().flat_map(|&sort| &all.sorts[sort].1);
                    let copies = Vec::from_iter(BTreeSet::from_iter(members.chain(&all.wordless).copied()));
                    if self.given.insert(copies.clone()) {
                        return Some(copies);
                    }
                }
                continue;
            }
            // Some copy must set the first unsettled label right, so that may as well come next.
            let helps = |sort: &usize| {
                unsettled.is_none_or(|(label, demand)| all.sorts[*sort].0.demand[label] * demand < 0)
            };
            let mut longer: Vec<Partial> =
                (0..all.len()).rev().filter(helps).filter_map(|sort| all.add(&partial, sort)).collect();
            allowance.spend(1 + longer.len() / 4)?;
            longer.retain(|it| it.words_left == 0 || self.seen.insert((it.sorts.clone(), it.demand.clone())));
            if self.seen.len() > MAX_SEEN {
                self.seen.clear();
            }
            if let Some(rng) = &mut rng {
                longer.shuffle(rng);
            }
            self.pending.append(&mut longer);
        }
    }
}
