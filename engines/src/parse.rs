//! Parsing a sentence, and the questions that its forest answers.

use std::fmt;

use num_bigint::BigUint;

use crate::budget::Budget;
use crate::combinations::combinations;
use crate::derivation::Derivation;
use crate::forest::{Cost, Edge, Order, Unpacking, inside_counts};
use crate::grammar::Grammar;
use crate::model::Symbol;
use crate::options::{Limit, Options};
use crate::rules::{Input, Step};
use crate::search::Search;
use crate::state::Detail;

/// The verdict on a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Accepted,
    Rejected,
    /// Nothing was found, but a limit cut the search.
    Undecided(Limit),
}

/// A number of derivations. `Display` gives decimal digits or `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    Finite(BigUint),
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(count) => count.fmt(f),
            Count::Infinite => f.write_str("infinite"),
        }
    }
}

/// The result of parsing one sentence: all its derivations, packed.
pub struct Parse {
    pub(crate) search: Search,
    pub(crate) order: Order,
}

impl Grammar {
    /// Finds all derivations of `sentence`, within the limits of `options`.
    pub fn parse(&self, sentence: &[Symbol], options: &Options) -> Parse {
        Parse::new(Search::of(self, sentence, &Input::sentence(sentence), options, &mut Budget::new(options)))
    }
}

impl Parse {
    pub(crate) fn new(search: Search) -> Parse {
        Parse { order: Order::of(&search.forest), search }
    }

    pub fn status(&self) -> Status {
        match self.search.forest.root {
            Some(_) => Status::Accepted,
            None => self.search.cut.map_or(Status::Rejected, Status::Undecided),
        }
    }

    /// The exact number of derivations, unless a limit left it unknown.
    pub fn count(&self) -> Result<Count, Limit> {
        let Search { forest, legend, cut, .. } = &self.search;
        match (forest.root, *cut) {
            // Every item has a derivation, so a cycle can be taken any number of times.
            _ if self.order.is_cyclic() => Ok(Count::Infinite),
            (_, Some(limit)) => Err(limit),
            (None, None) => Ok(Count::Finite(BigUint::ZERO)),
            (Some(root), None) => {
                let mut inside = inside_counts(forest, &self.order, |label| legend.step(label).1.ways());
                Ok(Count::Finite(inside.swap_remove(root as usize)))
            }
        }
    }

    /// The derivations, each once, unpacked on demand. Those with the fewest open links come first, and
    /// among those the ones with the fewest trees.
    pub fn derivations(&self) -> impl Iterator<Item = Derivation> + '_ {
        let legend = &self.search.legend;
        let cost = |label: u32| {
            let (step, outcome) = legend.step(label);
            Cost {
                open_links: outcome.open_links,
                size: u32::from(matches!(step, Step::Export(..) | Step::ExportSet(_))),
            }
        };
        Unpacking::new(&self.search.forest, &self.order, cost).flat_map(move |(open_links, edges)| {
            let ways = |edge: &&Edge| {
                legend.step(edge.label).1.ways().map_or(1, |it| it.try_into().unwrap_or(u64::MAX))
            };
            combinations(edges.iter().map(ways).collect())
                .map(move |ways| legend.assemble(&edges, &ways, open_links))
        })
    }

    /// Derivations by the sum of their steps' weights, one for each way through the forest. Steps that
    /// finish a piece must weigh something.
    pub(crate) fn lightest_first<'a>(
        &'a self,
        weight: impl Fn(&Step, Detail) -> u32 + 'a,
    ) -> impl Iterator<Item = Derivation> + 'a {
        let legend = &self.search.legend;
        let cost = move |label: u32| {
            let (step, outcome) = legend.step(label);
            Cost { open_links: 0, size: weight(step, outcome.detail) }
        };
        Unpacking::new(&self.search.forest, &self.order, cost)
            .map(|(_, edges)| legend.assemble(&edges, &vec![0; edges.len()], 0))
    }

    /// The names of the structures that some derivation uses, in alphabetical order.
    #[doc(hidden)]
    pub fn structures_used(&self) -> Vec<Symbol> {
        let Search { forest, legend, .. } = &self.search;
        let edges = self.order.items.iter().flat_map(|&item| forest.edges(item));
        legend.names(edges.filter_map(|edge| legend.step(edge.label).0.shape()))
    }

    /// How many chart items the search made.
    pub(crate) fn chart_size(&self) -> usize {
        self.search.chart_size
    }
}
