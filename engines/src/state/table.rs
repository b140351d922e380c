//! Interned states.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::progress::ProgressId;
use crate::forest::StateId;
use crate::model::Symbol;
use crate::shape::ShapeId;

/// An unfinished instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Frame {
    pub(super) progress: ProgressId,
    /// Where distance is bounded, the most edges down to one of its trees. In `dtg`, 1 once it is subserted.
    pub(super) mark: u32,
}

/// A state's parts other than frames and features.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Header {
    /// Whether the first frame is the instance that the item's own tree belongs to.
    pub(super) has_own: bool,
    /// How many values a finished piece shows to its host.
    pub(super) ports: u32,
    /// `r-mctag`: the state of the site-segment that is being carried.
    pub(super) segment: StateId,
    /// `dtg`: the instance that heads the item's region, once it is complete.
    pub(super) head: Option<ShapeId>,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) header: Header,
    pub(super) frames: SmallVec<[Frame; 2]>,
    /// Packed values: the ports, then each frame's live values.
    code: Range<usize>,
    hash: u64,
    /// The runs of frames that cannot be told apart. Empty if there are fewer than two frames.
    pub(super) runs: Box<[Range<usize>]>,
    pub(super) missing_words: Box<[(Symbol, usize)]>,
    pub(super) open_links: u32,
    pub(super) feature_depth: u32,
}

pub(super) struct States {
    all: Vec<State>,
    code: Vec<u32>,
    numbers: HashTable<StateId>,
    bytes: usize,
}

impl States {
    /// A table with the blank state in it.
    pub(super) fn new() -> States {
        let mut states = States { all: Vec::new(), code: Vec::new(), numbers: HashTable::new(), bytes: 0 };
        states.intern(Header::default(), &[], &[]);
        states
    }

    #[inline]
    pub(super) fn get(&self, id: StateId) -> &State {
        &self.all[id as usize]
    }

    pub(super) fn code(&self, id: StateId) -> &[u32] {
        &self.code[self.get(id).code.clone()]
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The state's number, and the state itself if it is new, for the caller to describe.
    pub(super) fn intern(
        &mut self,
        header: Header,
        frames: &[Frame],
        code: &[u32],
    ) -> (StateId, Option<&mut State>) {
        let hash = FxBuildHasher.hash_one((header, frames, code));
        let same = |&id: &StateId| {
            let state = self.get(id);
            state.hash == hash
                && state.header == header
                && state.frames[..] == *frames
                && self.code(id) == code
        };
        if let Some(&id) = self.numbers.find(hash, same) {
            return (id, None);
        }
        let (id, start) = (self.all.len() as StateId, self.code.len());
        self.code.extend_from_slice(code);
        self.all.push(State {
            header,
            frames: frames.into(),
            code: start..self.code.len(),
            hash,
            ..State::default()
        });
        self.numbers.insert_unique(hash, id, |&id| self.all[id as usize].hash);
        self.bytes += 3 * (size_of::<State>() + size_of_val(code)) / 2 + 3 * size_of_val(frames);
        (id, self.all.last_mut())
    }
}

impl State {
    pub(super) fn runs(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.runs.iter().cloned().chain((self.frames.len() == 1).then_some(0..1))
    }
}
