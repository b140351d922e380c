//! Labelling a forest's edges with what they decide about each word.

use num_bigint::BigUint;

use super::Topic;
use crate::assemble::Legend;
use crate::budget::Budget;
use crate::derivation::Operation;
use crate::forest::{Refinement, Span, StateId};
use crate::interner::Interner;
use crate::model::NodeRef;
use crate::options::Limit;
use crate::rules::{Position, Side, Step};
use crate::shape::ShapeId;
use crate::state::Detail;

pub(super) type Question = (Position, Topic);

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Answer {
    pub(super) shape: ShapeId,
    pub(super) copy: u32,
    pub(super) tree: usize,
    pub(super) host_word: Option<Position>,
    pub(super) site: Option<(ShapeId, NodeRef, Operation)>,
}

type Fact = (Question, Answer);

/// How well a word stands for a tree, the best first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Standing {
    Anchor,
    Terminal,
    /// It is the word of a tree that attaches to this one.
    Borrowed,
    /// It is further down still.
    Distant,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Knowledge {
    word: Option<(Standing, Position)>,
    /// Once the piece is finished, its shape and tree.
    piece: Option<(ShapeId, usize)>,
    /// Attachments that wait for the host's word.
    waiting: Vec<Fact>,
}

pub(super) struct Facts<'a> {
    pub(super) legend: &'a Legend,
    states: Interner<Knowledge>,
    /// The new labels: an old one, and what it decides.
    labels: Interner<(u32, Vec<Fact>)>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(legend: &'a Legend) -> Self {
        Facts { legend, states: Interner::with_default(), labels: Interner::with_default() }
    }

    pub(super) fn of(&self, label: u32) -> &[Fact] {
        &self.labels[label].1
    }

    pub(super) fn ways(&self, label: u32) -> Option<&'a BigUint> {
        self.legend.step(self.labels[label].0).1.ways()
    }
}

impl Knowledge {
    /// Notes where a finished guest goes.
    fn receive(&mut self, guest: &Knowledge, site: Option<(ShapeId, NodeRef, Operation)>) {
        let (Some((standing, word)), Some((shape, tree))) = (guest.word, guest.piece) else { return };
        let (topic, lent) = match standing {
            Standing::Anchor | Standing::Terminal => (Some(Topic::Tree), Standing::Borrowed),
            Standing::Borrowed => (Some(Topic::WordlessHost), Standing::Distant),
            Standing::Distant => (None, Standing::Distant),
        };
        self.waiting
            .extend(topic.map(|topic| ((word, topic), Answer { shape, tree, site, ..Answer::default() })));
        self.learn(Some((lent, word)));
    }

    fn learn(&mut self, word: Option<(Standing, Position)>) {
        self.word = self.word.into_iter().chain(word).min();
    }
}

impl Refinement for Facts<'_> {
    fn apply(
        &mut self,
        label: u32,
        states: [StateId; 2],
        span: Span,
        results: &mut Vec<(u32, StateId)>,
        _: &mut Budget,
    ) -> Result<(), Limit> {
        let (mut known, guest) = (self.states[states[0]].clone(), &self.states[states[1]]);
        let (step, outcome) = self.legend.step(label);
        let mut facts: Vec<Fact> = Vec::new();
        match *step {
            Step::Join | Step::Push(_) => {
                if matches!(step, Step::Join) {
                    known.learn(guest.word);
                }
                known.waiting.extend(&guest.waiting);
                // An item for one word that knows of none is that word itself.
                let is_word =
                    known.word.is_none() && span.left.end == span.left.start + 1 && span.right.is_empty();
                known.learn(is_word.then_some((Standing::Terminal, span.left.start)));
            }
            Step::Anchor(shape) => {
                known.word = known.word.map(|(_, word)| (Standing::Anchor, word));
                if let (Some((_, word)), Detail::Copy(copy)) = (known.word, outcome.detail) {
                    facts.push(((word, Topic::Entry), Answer { shape, copy, ..Answer::default() }));
                }
            }
            Step::NoAdjoin(..) => {}
            Step::Attach(shape, site) => {
                known.receive(guest, Some((shape, site, self.legend.operation(shape, site))))
            }
            Step::AttachSet { shape, ref sites, .. } => {
                let site = sites[sites.len() - 1];
                known.receive(guest, Some((shape, site, self.legend.operation(shape, site))));
            }
            Step::Sister(shape, site, Side::Left) => {
                known.receive(guest, Some((shape, site, Operation::Left(0))))
            }
            Step::Sister(shape, site, Side::Right) => {
                known.receive(guest, Some((shape, site, Operation::Right(0))))
            }
            Step::Export(shape, piece) => known.piece = Some((shape, piece.tree)),
            Step::ExportSet(shape) => {
                known.piece = Some((shape, self.legend.shapes[shape as usize].pieces.len() - 1))
            }
            Step::Start(_) => {
                known.receive(guest, None);
                facts = std::mem::take(&mut known).waiting;
            }
        }
        let host_word =
            known.word.filter(|&(standing, _)| standing < Standing::Borrowed).map(|(_, word)| word);
        if host_word.is_some() || known.piece.is_some() {
            facts.extend(
                known.waiting.drain(..).map(|(question, answer)| (question, Answer { host_word, ..answer })),
            );
        }
        results.push((self.labels.intern((label, facts)), self.states.intern(known)));
        Ok(())
    }
}
