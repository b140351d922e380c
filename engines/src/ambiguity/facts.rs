//! Labelling a forest's edges with what they decide about each word.

use num_bigint::BigUint;

use super::Topic;
use crate::assemble::Legend;
use crate::budget::Budget;
use crate::derivation::Operation;
use crate::forest::{BLANK, Refinement, Span, StateId};
use crate::interner::Interner;
use crate::model::{Formalism, NodeRef};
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
    pub(super) site: Option<Site>,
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

/// The word that stands for a tree.
type Word = Option<(Standing, Position)>;

type Site = (ShapeId, NodeRef, Operation);

/// What is known of one tree, or of part of one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Growing {
    word: Word,
    /// Attachments that wait for the host's word.
    waiting: Vec<Fact>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Knowledge {
    tree: Growing,
    /// Once the piece is finished, its shape and tree.
    piece: Option<(ShapeId, usize)>,
    /// In a set that attaches whole, its finished trees, in the order of [`Step::AttachSet`].
    ended: Vec<Word>,
    /// The site-segment that a set carries. It is part of another tree.
    carried: Growing,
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

impl Growing {
    /// Notes where a finished guest goes.
    fn receive(&mut self, word: Word, piece: Option<(ShapeId, usize)>, site: Option<Site>) {
        let (Some((standing, word)), Some((shape, tree))) = (word, piece) else { return };
        let (topic, lent) = match standing {
            Standing::Anchor | Standing::Terminal => (Some(Topic::Tree), Standing::Borrowed),
            Standing::Borrowed => (Some(Topic::WordlessHost), Standing::Distant),
            Standing::Distant => (None, Standing::Distant),
        };
        self.waiting
            .extend(topic.map(|topic| ((word, topic), Answer { shape, tree, site, ..Answer::default() })));
        self.learn(Some((lent, word)));
    }

    fn learn(&mut self, word: Word) {
        self.word = self.word.into_iter().chain(word).min();
    }

    fn join(&mut self, other: &Growing) {
        self.learn(other.word);
        self.waiting.extend(&other.waiting);
    }

    fn own_word(&self) -> Option<Position> {
        self.word.filter(|&(standing, _)| standing < Standing::Borrowed).map(|(_, word)| word)
    }

    fn settle(&mut self, facts: &mut Vec<Fact>) {
        let host_word = self.own_word();
        facts.extend(
            self.waiting.drain(..).map(|(question, answer)| (question, Answer { host_word, ..answer })),
        );
    }

    /// Makes way for the set's next tree.
    fn end(&mut self, facts: &mut Vec<Fact>) -> Word {
        self.settle(facts);
        self.word.take()
    }
}

impl Facts<'_> {
    fn attach_set(&self, known: &mut Knowledge, guest: &Knowledge, step: &Step, facts: &mut Vec<Fact>) {
        let (&Step::AttachSet { shape, ref sites, pop }, Some((set, _))) = (step, guest.piece) else {
            return;
        };
        let segmented = self.legend.formalism == Formalism::Segmented;
        let roots = self.legend.shapes[set as usize].export_order(segmented);
        let receive = |host: &mut Growing, place: usize| {
            let site = (shape, sites[place], self.legend.operation_in_set(shape, sites, place));
            host.receive(guest.ended[place], Some((set, roots[place].tree)), Some(site));
        };
        if segmented && !pop {
            // The guest goes on the root of the host's lower tree, and on the foot of its upper one.
            receive(&mut known.tree, 1);
            known.ended = vec![known.tree.end(facts)];
            receive(&mut known.tree, 0);
            known.carried = guest.carried.clone();
        } else if segmented || known.ended.is_empty() {
            known.tree.join(&guest.carried);
            (0..sites.len()).for_each(|place| receive(&mut known.tree, place));
        } else {
            for (place, site) in sites.iter().enumerate() {
                let mut host = Growing { word: known.ended[site.tree], waiting: Vec::new() };
                receive(&mut host, place);
                known.ended[site.tree] = host.end(facts);
            }
        }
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
        let mut receive = |site| known.tree.receive(guest.tree.word, guest.piece, site);
        match *step {
            Step::Join => {
                known.tree.join(&guest.tree);
                known.carried.join(&guest.carried);
                known.ended.extend(&guest.ended);
                // An item for one word that knows of none is that word itself.
                if states == [BLANK; 2] && span.left.end == span.left.start + 1 && span.right.is_empty() {
                    known.tree.word = Some((Standing::Terminal, span.left.start));
                }
            }
            Step::Anchor(shape) => {
                known.tree.word = known.tree.word.map(|(_, word)| (Standing::Anchor, word));
                if let (Some((_, word)), Detail::Copy(copy)) = (known.tree.word, outcome.detail) {
                    facts.push(((word, Topic::Entry), Answer { shape, copy, ..Answer::default() }));
                }
            }
            Step::NoAdjoin(..) => {}
            Step::Attach(shape, site) => receive(Some((shape, site, self.legend.operation(shape, site)))),
            Step::AttachSet { .. } => self.attach_set(&mut known, guest, step, &mut facts),
            Step::Sister(shape, site, Side::Left) => receive(Some((shape, site, Operation::Left(0)))),
            Step::Sister(shape, site, Side::Right) => receive(Some((shape, site, Operation::Right(0)))),
            Step::Push(_) => {
                known.ended = vec![known.tree.end(&mut facts)];
                known.carried = guest.tree.clone();
            }
            Step::EndTree => known.ended = vec![known.tree.end(&mut facts)],
            Step::Export(shape, piece) => known.piece = Some((shape, piece.tree)),
            Step::ExportSet(shape) => {
                if self.legend.formalism == Formalism::Segmented {
                    let upper = known.tree.end(&mut facts);
                    known.ended.insert(0, upper);
                }
                known.piece = Some((shape, 0));
            }
            Step::Start(_) => {
                receive(None);
                facts = std::mem::take(&mut known).tree.waiting;
            }
        }
        if known.tree.own_word().is_some() || known.piece.is_some() {
            known.tree.settle(&mut facts);
        }
        results.push((self.labels.intern((label, facts)), self.states.intern(known)));
        Ok(())
    }
}
