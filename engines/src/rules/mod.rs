//! A sentence's structures, compiled to binary inference rules.
//!
//! Every formalism comes down to the same few ways of putting spans together, so that one bottom-up
//! and one Earley parser serve them all. A rule also names a [`Step`]: what it does to the derivation.

mod compiler;
mod dtree;
mod input;
mod segments;
mod tag;

pub(crate) use compiler::compile;
pub(crate) use input::Input;

use crate::model::{NodeRef, Symbol};
use crate::shape::ShapeId;

/// What an item says has been recognized: a node's half, some of its children, or any tree of a class.
pub(crate) type Dot = u32;
pub(crate) type StepId = u32;

/// A place between words.
pub(crate) type Position = u16;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Body {
    Word(Symbol),
    Empty,
    /// Nothing but a gap.
    Foot,
    Unary(Dot),
    /// One beside the other. At most one has a gap.
    Concat(Dot, Dot),
    /// `inner` fills the gap of `outer`, which comes from `foot`.
    Wrap {
        outer: Dot,
        inner: Dot,
        foot: Dot,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub(crate) head: Dot,
    pub(crate) body: Body,
    pub(crate) step: StepId,
    /// Whether the first premise as written is the step's guest, and the second, if any, its host.
    pub(crate) guest_first: bool,
}

/// What a rule does with its two premises: the *host*, a part of the tree that is being recognized,
/// and the *guest*, which is another such part or a finished piece.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// Puts parts of one instance together, or passes one on.
    Join,
    /// Chooses among the lexicon's copies.
    Anchor(ShapeId),
    NoAdjoin(ShapeId, NodeRef),
    /// Adjoins, substitutes or merges the guest, as the node requires.
    Attach(ShapeId, NodeRef),
    /// Attaches a whole set, its trees at `sites`. With `pop`, the site-segment that the guest carries
    /// returns to the host.
    AttachSet {
        shape: ShapeId,
        sites: Box<[NodeRef]>,
        pop: bool,
    },
    /// The host's set begins to carry the guest, a site-segment.
    Push(ShapeId),
    Sister(ShapeId, NodeRef, Side),
    /// Finishes a piece.
    Export(ShapeId, NodeRef),
    /// In `sl-mctag`, marks the host as one whole tree, before it is joined to the rest of its set.
    EndTree,
    /// Finishes all the trees of a set.
    ExportSet(ShapeId),
    /// Takes the guest, whose root has this label, as the whole derivation.
    Start(Symbol),
}

impl Step {
    /// The shape of the host's tree, where the step says it.
    pub(crate) fn shape(&self) -> Option<ShapeId> {
        match *self {
            Step::Join | Step::EndTree | Step::Start(_) => None,
            Step::Anchor(shape)
            | Step::NoAdjoin(shape, _)
            | Step::Attach(shape, _)
            | Step::AttachSet { shape, .. }
            | Step::Push(shape)
            | Step::Sister(shape, ..)
            | Step::Export(shape, _)
            | Step::ExportSet(shape) => Some(shape),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Left,
    Right,
}

/// The first step of every table.
pub(crate) const JOIN: StepId = 0;

/// Where an item's words must lie, for the rest of its tree to fit the sentence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub(crate) start: Position,
    pub(crate) end: Position,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DotInfo {
    pub(crate) has_gap: bool,
    pub(crate) window: Window,
}

#[derive(Default)]
pub(crate) struct Rules {
    pub(crate) dots: Vec<DotInfo>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) steps: Vec<Step>,
    pub(crate) goal: Dot,
}

/// The rules that belong to each dot, by some choice of dot.
pub(crate) struct RuleIndex {
    starts: Vec<u32>,
    rules: Vec<u32>,
}

impl Rules {
    pub(crate) fn index(&self, key: impl Fn(&Rule) -> Option<Dot>) -> RuleIndex {
        let mut starts = vec![0_u32; self.dots.len() + 2];
        self.rules.iter().filter_map(&key).for_each(|dot| starts[dot as usize + 2] += 1);
        (1..starts.len()).for_each(|dot| starts[dot] += starts[dot - 1]);
        let mut rules = vec![0; starts[starts.len() - 1] as usize];
        for (rule, id) in self.rules.iter().zip(0..) {
            if let Some(dot) = key(rule) {
                let next = &mut starts[dot as usize + 1];
                rules[*next as usize] = id;
                *next += 1;
            }
        }
        RuleIndex { starts, rules }
    }
}

impl RuleIndex {
    pub(crate) fn of(&self, dot: Dot) -> &[u32] {
        &self.rules[self.starts[dot as usize] as usize..self.starts[dot as usize + 1] as usize]
    }
}
