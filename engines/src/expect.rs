//! Looking for a derivation with a given derived tree and given dependencies, without unpacking others.

use crate::assemble::Legend;
use crate::bits::Bits;
use crate::budget::Budget;
use crate::derivation::{Derivation, Operation};
use crate::derived::Derived;
use crate::forest::{Refinement, Span, StateId, refine};
use crate::grammar::Grammar;
use crate::interner::Interner;
use crate::model::{Formalism, Symbol};
use crate::options::{Limit, Options};
use crate::parse::Parse;
use crate::rules::{Input, Step};
use crate::search::Search;
use crate::shape::ShapeId;
use crate::state::Detail;

/// What one derivation must meet.
#[derive(Clone, Debug, Default)]
pub struct Expectation {
    /// Its derived tree; origins are ignored.
    pub derived: Option<Derived>,
    /// Pairs of a head's words and a dependent's words. An instance must hold all the words given.
    pub dependencies: Vec<(Vec<Symbol>, Vec<Symbol>)>,
}

impl Grammar {
    /// A derivation of `sentence` that meets `expectation`, if there is one.
    pub fn find(
        &self,
        sentence: &[Symbol],
        expectation: &Expectation,
        options: &Options,
    ) -> Result<Option<Derivation>, Limit> {
        let input = match &expectation.derived {
            Some(tree) => Input::tree(tree, sentence),
            None => Some(Input::sentence(sentence)),
        };
        let Some(input) = input else { return Ok(None) };

        let mut budget = Budget::new(options);
        let mut search = Search::of(self, sentence, &input, options, &mut budget);
        if !expectation.dependencies.is_empty() {
            let mut tracker = Tracker::new(&search.legend, &expectation.dependencies, sentence);
            search.forest = refine(&search.forest, &mut tracker, &mut budget)?;
        }
        let cut = search.cut;
        let found = Parse::new(search).derivations().next();
        match cut {
            Some(limit) if found.is_none() => Err(limit),
            _ => Ok(found),
        }
    }
}

/// The pairs that hold inside an item and, if it is a finished piece, those whose dependent it could be.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Met {
    pairs: Bits,
    dependent_in: Bits,
    /// Whether other trees of its instance attach elsewhere, and so may meet those pairs.
    attaches_again: bool,
}

/// Splits items by the pairs that they meet.
struct Tracker<'a> {
    legend: &'a Legend,
    wanted: usize,
    /// For each shape, the pairs whose head and whose dependent it holds.
    roles: Vec<[Bits; 2]>,
    /// The pairs whose dependent only one instance can be, as it has a word that occurs once.
    unique: Bits,
    states: Interner<Met>,
}

impl<'a> Tracker<'a> {
    fn new(legend: &'a Legend, pairs: &[(Vec<Symbol>, Vec<Symbol>)], sentence: &[Symbol]) -> Self {
        let mut roles = vec![<[Bits; 2]>::default(); legend.shapes.len()];
        for (shape, roles) in legend.shapes.iter().zip(&mut roles) {
            let words: Vec<Symbol> = shape.copies[0].words().collect();
            for (number, (head, dependent)) in pairs.iter().enumerate() {
                for (role, wanted) in roles.iter_mut().zip([head, dependent]) {
                    if wanted.iter().all(|word| words.contains(word)) {
                        role.insert(number);
                    }
                }
            }
        }

        let is_unique = |word: &Symbol| sentence.iter().filter(|it| *it == word).count() == 1;
        let mut unique = Bits::default();
        (0..pairs.len()).filter(|&it| pairs[it].1.iter().any(is_unique)).for_each(|it| unique.insert(it));
        Tracker { legend, unique, wanted: pairs.len(), roles, states: Interner::with_default() }
    }

    /// Adds the pairs that an attachment meets. Returns whether the rest can still be met.
    fn attach(&self, met: &mut Met, head: ShapeId, dependent_in: &Bits, attaches_again: bool) -> bool {
        (0..self.wanted).filter(|&pair| dependent_in.contains(pair)).all(|pair| {
            let meets = self.roles[head as usize][0].contains(pair);
            if meets {
                met.pairs.insert(pair);
            }
            meets || attaches_again || !self.unique.contains(pair)
        })
    }
}

impl Refinement for Tracker<'_> {
    fn apply(
        &mut self,
        label: u32,
        states: [StateId; 2],
        _: Span,
        results: &mut Vec<(u32, StateId)>,
        _: &mut Budget,
    ) -> Result<(), Limit> {
        let [host, guest] = states.map(|state| &self.states[state]);
        let mut met = Met { pairs: host.pairs.union(&guest.pairs), ..Met::default() };
        let (step, outcome) = self.legend.step(label);
        let is_possible = match (step, outcome.detail) {
            (_, Detail::SameInstance) => true,
            (&Step::Attach(shape, site), _) if self.legend.operation(shape, site) == Operation::Merge => true,
            (&Step::Attach(shape, _) | &Step::AttachSet { shape, .. }, _) => {
                self.attach(&mut met, shape, &guest.dependent_in, guest.attaches_again)
            }
            (&Step::Sister(shape, ..), Detail::Sister(sister)) => {
                self.attach(&mut met, shape, &self.roles[sister as usize][1], false)
            }
            (&Step::Export(shape, _) | &Step::ExportSet(shape), _) => {
                met.dependent_in = self.roles[shape as usize][1].clone();
                met.attaches_again = matches!(step, Step::Export(..))
                    && self.legend.formalism != Formalism::DTree
                    && self.legend.shapes[shape as usize].pieces.len() > 1;
                true
            }
            (Step::Start(_), _) => std::mem::take(&mut met).pairs.len() == self.wanted,
            _ => true,
        };
        results.extend(is_possible.then(|| (label, self.states.intern(met))));
        Ok(())
    }
}
