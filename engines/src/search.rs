//! From a sentence to its forest: select, compile, fill the chart, and refine it by states.

use crate::assemble::Legend;
use crate::budget::Budget;
use crate::chart;
use crate::features::Heap;
use crate::forest::{Forest, refine};
use crate::grammar::Grammar;
use crate::model::{Formalism, Symbol};
use crate::options::{Algorithm, Limit, Options};
use crate::rules::{Input, compile};
use crate::select::Anchored;
use crate::shape::Shape;
use crate::state::{Bounds, Machine};

pub(crate) struct Search {
    pub(crate) legend: Legend,
    pub(crate) forest: Forest,
    /// Why the forest may lack derivations.
    pub(crate) cut: Option<Limit>,
    pub(crate) chart_size: usize,
}

/// Deeper features than these are rare, unless a cycle of wordless trees is piling them up.
const FIRST_FEATURE_DEPTH: u32 = 8;

impl Search {
    /// With the copies that `sentence` selects. `input` is that sentence, or a tree over it.
    pub(crate) fn of(
        grammar: &Grammar,
        sentence: &[Symbol],
        input: &Input,
        options: &Options,
        budget: &mut Budget,
    ) -> Search {
        let copies = input.check_length(options).and_then(|()| grammar.select_within(sentence, budget));
        match copies {
            Ok(copies) => Search::run(grammar, copies, input, options, budget),
            Err(limit) => Search { cut: Some(limit), ..Search::before_chart(grammar, Vec::new()) },
        }
    }

    fn before_chart(grammar: &Grammar, shapes: Vec<Shape>) -> Search {
        let legend =
            Legend { formalism: grammar.formalism(), shapes, steps: Vec::new(), outcomes: Vec::new() };
        Search { legend, forest: Forest::default(), cut: None, chart_size: 0 }
    }

    pub(crate) fn run(
        grammar: &Grammar,
        mut copies: Vec<Anchored>,
        input: &Input,
        options: &Options,
        budget: &mut Budget,
    ) -> Search {
        if !options.ignore_features {
            // Otherwise the pieces without an anchor would be tried, in vain, before the one with it.
            let mut heap = Heap::default();
            copies.retain(|copy| !copy.structure.has_pieces() || heap.is_consistent(copy));
        }
        let mut search = Search::before_chart(grammar, Shape::group(copies));
        match search.fill_chart(grammar, input, options, budget) {
            Ok(chart) => search.deepen(grammar, &chart, input, options, budget),
            Err(limit) => search.cut = Some(limit),
        }
        search
    }

    fn fill_chart(
        &mut self,
        grammar: &Grammar,
        input: &Input,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<Forest, Limit> {
        input.check_length(options).and(budget.check())?;
        let rules = compile(grammar, &mut self.legend.shapes, input, budget)?;
        let earley =
            options.algorithm == Some(Algorithm::Earley) && Algorithm::Earley.applies_to(grammar.formalism());
        // Brackets leave a parser that reads from the left hardly any choice.
        let parser = if earley || input.bracketed { chart::earley } else { chart::cky };
        let mut chart = parser(&rules, input, budget)?;
        (self.legend.steps, self.chart_size) = (rules.steps, chart.len());
        // An `r-mctag` set is recognized whole.
        if grammar.formalism() != Formalism::Segmented
            && self.legend.shapes.iter().any(|it| it.pieces.len() > 1)
        {
            chart = chart::weed(chart, &self.legend.shapes, &self.legend.steps, budget)?;
        }
        if grammar.formalism() != Formalism::SetLocal {
            return Ok(chart);
        }
        let grouped = chart::group_sets(&chart, &self.legend.shapes, &mut self.legend.steps, budget)?;
        self.chart_size += grouped.len();
        chart.release(budget);
        Ok(grouped)
    }

    /// Becker and Rambow's iterative strategy: allow few open links at first, and more until there is a
    /// derivation. Then go for all of them; if that proves too much, those found so far stand.
    fn deepen(
        &mut self,
        grammar: &Grammar,
        chart: &Forest,
        input: &Input,
        options: &Options,
        budget: &mut Budget,
    ) {
        let counts_links = matches!(grammar.formalism(), Formalism::Vector | Formalism::DTree);
        let max_links = options.max_links.filter(|_| counts_links).unwrap_or(u32::MAX);
        let last = Bounds { open_links: max_links, feature_depth: options.max_feature_depth() };
        let mut bounds = Bounds {
            open_links: if counts_links { max_links.min(2) } else { max_links },
            feature_depth: FIRST_FEATURE_DEPTH,
        };
        let mut machine = Machine::new(grammar, &self.legend.shapes, &self.legend.steps, input, options);
        loop {
            machine.bound(bounds);
            match refine(chart, &mut machine, budget) {
                Ok(forest) => std::mem::replace(&mut self.forest, forest).release(budget),
                Err(limit) => {
                    self.cut = Some(limit);
                    break;
                }
            }
            self.cut = machine.cut();
            if self.cut.is_none() || bounds == last {
                break;
            }
            bounds = match self.forest.root {
                Some(_) => last,
                None => Bounds {
                    open_links: bounds.open_links.saturating_mul(2).min(last.open_links),
                    feature_depth: (bounds.feature_depth * 2).min(last.feature_depth),
                },
            };
        }
        self.chart_size += self.forest.len();
        self.legend.outcomes = machine.into_outcomes();
    }
}
