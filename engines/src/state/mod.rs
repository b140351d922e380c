//! What an item remembers beyond its span: its features, and its unfinished instances.
//!
//! An unfinished instance is a *frame*. The frames of an item are its link counters (Becker and Rambow
//! 1995), its histories or delay list (Nesson and Shieber 2009), or its components yet to be inserted
//! (Rambow, Vijay-Shanker and Weir 1995). States are interned, and a step is worked out once for each
//! pair of states, whatever their spans.

mod dtree;
mod matching;
mod progress;
mod table;
mod tag;
mod workspace;

pub(crate) use matching::Wiring;

use std::ops::Range;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use self::table::States;
use self::workspace::Workspace;
use crate::budget::Budget;
use crate::forest::{BLANK, Refinement, Span, StateId};
use crate::grammar::Grammar;
use crate::model::{Formalism, Symbol};
use crate::options::{Limit, Options};
use crate::rules::{Input, JOIN, Position, Step, StepId};
use crate::shape::{Shape, ShapeId};

/// One way in which a step applies. These label the edges of a refined forest.
pub(crate) struct Outcome {
    pub(crate) step: StepId,
    state: StateId,
    pub(crate) open_links: u32,
    pub(crate) detail: Detail,
    /// `None` when no frame is involved but the host's own.
    pub(crate) wiring: Option<Box<Wiring>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    #[default]
    None,
    /// The lexicon's copy that an anchor chose.
    Copy(u32),
    /// The guest belongs to the host's own instance.
    SameInstance,
    /// The instance that a sister-adjunction makes a dependent.
    Sister(ShapeId),
}

impl Outcome {
    /// How many steps this stands for, if more than one.
    pub(crate) fn ways(&self) -> Option<&BigUint> {
        self.wiring.as_ref()?.ways.as_ref()
    }

    /// The shapes whose frames it pairs in several ways.
    pub(crate) fn regrouped(&self) -> &[ShapeId] {
        self.wiring.as_ref().map_or(&[], |wiring| &wiring.regrouped)
    }
}

/// The outcome that hands one premise's state on, the other being blank.
const PASS: u32 = 0;

/// States beyond these are cut from the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) open_links: u32,
    pub(crate) feature_depth: u32,
}

/// Applies steps to states.
pub(crate) struct Machine<'a> {
    grammar: &'a Grammar,
    shapes: &'a [Shape],
    steps: &'a [Step],
    work: Workspace<'a>,
    states: States,
    outcomes: Vec<Outcome>,
    known: FxHashMap<(StepId, StateId, StateId), Range<u32>>,
    /// The positions of each word.
    positions: FxHashMap<Symbol, Vec<Position>>,
    bounds: Bounds,
    cut: Option<Limit>,
}

/// What the table of known steps keeps for one, roughly.
const KNOWN_BYTES: usize = 40;

impl<'a> Machine<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        shapes: &'a [Shape],
        steps: &'a [Step],
        input: &Input,
        options: &Options,
    ) -> Self {
        let mut positions: FxHashMap<Symbol, Vec<Position>> = FxHashMap::default();
        input.tokens.iter().zip(0..).for_each(|(&word, at)| positions.entry(word).or_default().push(at));
        Machine {
            grammar,
            shapes,
            steps,
            work: Workspace::new(shapes, options),
            states: States::new(),
            outcomes: vec![Outcome {
                step: JOIN,
                state: BLANK,
                open_links: 0,
                detail: Detail::None,
                wiring: None,
            }],
            known: FxHashMap::default(),
            positions,
            bounds: Bounds { open_links: u32::MAX, feature_depth: u32::MAX },
            cut: None,
        }
    }

    /// Begins a search within `bounds`.
    pub(crate) fn bound(&mut self, bounds: Bounds) {
        (self.bounds, self.cut) = (bounds, None);
    }

    /// What has kept a state out of this search, if anything.
    pub(crate) fn cut(&self) -> Option<Limit> {
        self.cut.or(self.work.overflowed.then_some(Limit::FeatureSize))
    }

    pub(crate) fn into_outcomes(self) -> Vec<Outcome> {
        self.outcomes
    }

    /// Works a step out, adding its outcomes.
    fn run(&mut self, id: StepId, [host, guest]: [StateId; 2], budget: &mut Budget) -> Result<(), Limit> {
        let dtg = self.grammar.formalism() == Formalism::DTree;
        match self.steps[id as usize] {
            Step::Join => return self.join(host, guest, budget),
            Step::Attach(shape, site) if !dtg => return self.attach(id, shape, site, [host, guest], budget),
            Step::Attach(shape, site) => self.merge_component(id, shape, site, [host, guest]),
            Step::Anchor(shape) => self.anchor(id, shape),
            Step::NoAdjoin(shape, site) => _ = self.no_adjoin(id, shape, site, host),
            Step::AttachSet { shape, ref sites, pop } => {
                _ = self.attach_set(id, shape, sites, pop, [host, guest])
            }
            Step::Push(shape) => _ = self.push(id, shape, host, guest),
            Step::Sister(shape, site, side) => _ = self.sister_adjoin(id, shape, site, side, [host, guest]),
            Step::Export(shape, piece) => _ = self.export(id, shape, &[piece], host),
            Step::ExportSet(shape) => {
                let pieces = self.shapes[shape as usize]
                    .export_order(self.grammar.formalism() == Formalism::Segmented);
                self.export(id, shape, &pieces, host);
            }
            Step::EndTree => self.add_outcome(id, host, Detail::None, None),
            Step::Start(label) => _ = self.start(id, label, guest),
        }
        Ok(())
    }

    /// Stores the workspace as an outcome of `step`.
    fn conclude(&mut self, step: StepId, detail: Detail) -> Option<()> {
        let (state, wiring) = self.work.store(&mut self.states, self.grammar.formalism())?;
        self.add_outcome(step, state, detail, wiring);
        Some(())
    }

    fn add_outcome(&mut self, step: StepId, state: StateId, detail: Detail, wiring: Option<Box<Wiring>>) {
        let open_links = self.states.get(state).open_links;
        self.outcomes.push(Outcome { step, state, open_links, detail, wiring });
    }

    /// Whether an item with this span may have this state.
    #[inline]
    fn admits(&mut self, state: StateId, span: Span) -> bool {
        let state = self.states.get(state);
        let inside =
            |at: Position| [span.left, span.right].iter().any(|side| (side.start..side.end).contains(&at));
        let outside =
            |word: &Symbol| self.positions.get(word).into_iter().flatten().filter(|&&at| !inside(at)).count();
        // Lexicalization bounds the search: the missing trees must find their words outside the item.
        if state.missing_words.iter().any(|(word, count)| outside(word) < *count) {
            false
        } else if state.open_links > self.bounds.open_links {
            self.cut = Some(Limit::Links);
            false
        } else if state.feature_depth > self.bounds.feature_depth {
            self.cut.get_or_insert(Limit::FeatureSize);
            false
        } else {
            true
        }
    }
}

impl Refinement for Machine<'_> {
    #[inline]
    fn apply(
        &mut self,
        step: StepId,
        [host, guest]: [StateId; 2],
        span: Span,
        results: &mut Vec<(u32, StateId)>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        if step == JOIN && (host == BLANK || guest == BLANK) {
            results.push((PASS, host.max(guest)));
            return Ok(());
        }
        let outcomes = match self.known.get(&(step, host, guest)) {
            Some(outcomes) => outcomes.clone(),
            None => {
                let (start, stored) = (self.outcomes.len(), self.states.bytes());
                self.run(step, [host, guest], budget)?;
                let wired =
                    self.outcomes[start..].iter().filter_map(|it| it.wiring.as_ref()).map(|it| it.bytes());
                let outcomes = 2 * size_of_val(&self.outcomes[start..]) + wired.sum::<usize>();
                budget.spend(KNOWN_BYTES + outcomes + self.states.bytes() - stored)?;
                self.known.insert((step, host, guest), start as u32..self.outcomes.len() as u32);
                start as u32..self.outcomes.len() as u32
            }
        };
        for outcome in outcomes {
            let state = self.outcomes[outcome as usize].state;
            if self.admits(state, span) {
                results.push((outcome, state));
            }
        }
        Ok(())
    }
}
