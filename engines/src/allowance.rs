//! The time and work that a series of parses may take together.

use std::time::Instant;

use crate::budget::Budget;
use crate::grammar::Grammar;
use crate::model::Symbol;
use crate::options::{Limit, Options};
use crate::parse::Parse;
use crate::rules::Input;
use crate::search::Search;
use crate::select::Anchored;

/// What one unit of work keeps in memory, roughly. A parse has no other bound that is the same on
/// every machine.
const BYTES_PER_UNIT: usize = 400;

/// What setting up one copy costs, in chart items.
const UNITS_PER_COPY: usize = 12;

pub(crate) struct Allowance<'a> {
    options: &'a Options,
    clock: Budget<'a>,
    began: Instant,
    /// What is left, in chart items.
    pub(crate) work: usize,
    /// The first limit that cut anything short. Running out of work counts as [`Limit::Memory`].
    pub(crate) cut: Option<Limit>,
}

impl<'a> Allowance<'a> {
    pub(crate) fn new(options: &'a Options, work: usize) -> Self {
        Allowance { options, clock: Budget::new(options), began: Instant::now(), work, cut: None }
    }

    /// Pays for `units` of work, if they can be afforded.
    pub(crate) fn spend(&mut self, units: usize) -> Option<()> {
        self.work = self.work.saturating_sub(units);
        let limit = self.clock.check().err().or((self.work == 0).then_some(Limit::Memory));
        self.cut = self.cut.or(limit);
        limit.is_none().then_some(())
    }

    pub(crate) fn given(&self) -> &'a Options {
        self.options
    }

    /// Options for a search that may take one part in `share` of what is left.
    pub(crate) fn options(&self, share: u32) -> Options {
        let affordable = (self.work / share as usize).saturating_mul(BYTES_PER_UNIT);
        Options {
            timeout: self.options.timeout.map(|all| all.saturating_sub(self.began.elapsed()) / share),
            max_memory: self.options.max_memory.min(affordable),
            ..self.options.clone()
        }
    }

    /// `None` means that the copies are too many for what is left.
    pub(crate) fn select(&mut self, grammar: &Grammar, sentence: &[Symbol]) -> Option<Vec<Anchored>> {
        let options = Options { max_memory: self.options.max_memory, ..self.options(1) };
        grammar.select(sentence, &options).map_err(|limit| self.cut = self.cut.or(Some(limit))).ok()
    }

    /// Parses and pays for it. `None` means that nothing was left.
    pub(crate) fn parse(
        &mut self,
        grammar: &Grammar,
        sentence: &[Symbol],
        copies: Vec<Anchored>,
        options: &Options,
    ) -> Option<Parse> {
        self.read(grammar, &Input::sentence(sentence), copies, options)
    }

    /// As [`Allowance::parse`], for any input.
    pub(crate) fn read(
        &mut self,
        grammar: &Grammar,
        input: &Input,
        copies: Vec<Anchored>,
        options: &Options,
    ) -> Option<Parse> {
        self.spend(UNITS_PER_COPY * (copies.len() + 1))?;
        let parse = Parse::new(Search::run(grammar, copies, input, options, &mut Budget::new(options)));
        let used = match parse.search.cut {
            Some(Limit::Memory) => options.max_memory / BYTES_PER_UNIT,
            _ => parse.chart_size(),
        };
        self.work = self.work.saturating_sub(used);
        self.cut = self.cut.or(parse.search.cut);
        Some(parse)
    }
}
