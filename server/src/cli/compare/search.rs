//! What each formalism makes of a sentence, and the least bound at which it accepts it.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use tag_lsp_engines::{Count, Formalism, Grammar, Limit, Options, Parse, Status, Symbol};

use crate::analysis::Snapshot;
use crate::threads::lock;

/// The highest bound that is tried when nothing shows that a higher one would do.
pub(super) const HIGHEST_GUESS: u32 = 8;

/// How many `vtag` derivations are searched for one that a bounded formalism could have.
const MOST_WITNESSES: usize = 1000;

#[derive(Clone, Debug)]
pub(super) enum Cell {
    /// With the least bound, if the formalism takes one, and the count at that bound.
    Accepted(Option<u32>, Option<Count>),
    /// At every bound.
    Rejected,
    /// Rejected up to [`HIGHEST_GUESS`].
    Beyond,
    Undecided(Limit),
}

/// What `vtag`, which allows all that any bound does, shows about the bounded formalisms.
#[derive(Clone, Copy)]
enum Reach {
    Never,
    /// This bound accepts, since no distance or delay exceeds the number of trees.
    Within(u32),
    Unknown,
}

pub(super) struct Comparison {
    /// Those that the grammar is valid in, with the bound 1.
    pub(super) formalisms: Vec<Formalism>,
    grammars: Mutex<FxHashMap<Formalism, Arc<Grammar>>>,
    options: Options,
}

impl Comparison {
    pub(super) fn new(snapshot: &Snapshot, options: Options) -> Comparison {
        let versions = Formalism::all(1).into_iter().map(|formalism| (formalism, snapshot.under(formalism)));
        let valid =
            versions.filter(|(_, it)| it.is_valid()).map(|(formalism, it)| (formalism, it.grammar().clone()));
        let valid: Vec<(Formalism, Arc<Grammar>)> = valid.collect();
        let formalisms = valid.iter().map(|(formalism, _)| *formalism).collect();
        Comparison { formalisms, grammars: Mutex::new(valid.into_iter().collect()), options }
    }

    fn grammar(&self, formalism: Formalism, bound: u32) -> Arc<Grammar> {
        let bounded = formalism.with_bound(bound);
        let mut grammars = lock(&self.grammars);
        let first = grammars[&formalism].clone();
        grammars
            .entry(bounded)
            .or_insert_with(|| Arc::new(Grammar::new(bounded, first.items().clone())))
            .clone()
    }

    /// One cell for each of `formalisms`.
    pub(super) fn row(&self, words: &[Symbol]) -> Vec<Cell> {
        let free = self.formalisms.contains(&Formalism::Vector).then(|| {
            let grammar = self.grammar(Formalism::Vector, 1);
            let parse = grammar.parse(words, &self.options);
            (cell(&parse, None), reach(&grammar, words, &parse, &self.options))
        });
        let reach = free.as_ref().map_or(Reach::Unknown, |(_, reach)| *reach);
        let of = |&formalism: &Formalism| match &free {
            Some((cell, _)) if formalism == Formalism::Vector => cell.clone(),
            _ if formalism.bound().is_some() => self.least_bound(formalism, words, reach),
            _ => cell(&self.grammar(formalism, 1).parse(words, &self.options), None),
        };
        self.formalisms.iter().map(of).collect()
    }

    fn least_bound(&self, formalism: Formalism, words: &[Symbol], reach: Reach) -> Cell {
        let highest = match reach {
            Reach::Never => return Cell::Rejected,
            Reach::Within(bound) => bound.max(HIGHEST_GUESS),
            Reach::Unknown => HIGHEST_GUESS,
        };
        let at = |bound| cell(&self.grammar(formalism, bound).parse(words, &self.options), Some(bound));
        (1..=highest).map(at).find(|cell| !matches!(cell, Cell::Rejected)).unwrap_or(Cell::Beyond)
    }
}

fn cell(parse: &Parse, bound: Option<u32>) -> Cell {
    match parse.status() {
        Status::Accepted => Cell::Accepted(bound, parse.count().ok()),
        Status::Rejected => Cell::Rejected,
        Status::Undecided(limit) => Cell::Undecided(limit),
    }
}

/// Only in `vtag` may the root of a derivation belong to a set.
fn reach(grammar: &Grammar, words: &[Symbol], free: &Parse, options: &Options) -> Reach {
    let has_start_label = |label| grammar.items().start.iter().any(|start| start.label == label);
    let Ok(copies) = grammar.select(words, options) else { return Reach::Unknown };
    let can_be_root = copies.iter().any(|copy| {
        matches!(&copy.structure.trees[..], [tree] if tree.foot().is_none() && has_start_label(tree.root().label))
    });
    if !can_be_root {
        return Reach::Never;
    }
    let mut derivations = free.derivations().take(MOST_WITNESSES);
    match derivations.find(|it| it.instances[it.parts[0].instance].structure.trees.len() == 1) {
        Some(witness) => Reach::Within(witness.parts.len() as u32),
        None if free.count().is_ok_and(|count| count <= Count::Finite(MOST_WITNESSES.into())) => Reach::Never,
        None => Reach::Unknown,
    }
}
