//! States, unpacked so that a step can work on them.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::matching::{Pairing, Wiring};
use super::progress::{ProgressId, ProgressTable};
use super::table::{Frame, Header, State, States};
use crate::bits::Bits;
use crate::features::{Address, Graph, Heap, Packed};
use crate::forest::StateId;
use crate::model::{Formalism, Symbol};
use crate::options::Options;
use crate::shape::{Shape, ShapeId};

const UNKNOWN: Address = Address::MAX;

/// A frame in the workspace.
pub(super) struct OpenFrame {
    pub(super) shape: ShapeId,
    pub(super) done: Bits,
    pub(super) mark: u32,
    /// Whether it goes into the result: it is neither merged into another nor finished.
    pub(super) kept: bool,
    /// Where its graph's shared values start in the workspace's table.
    values: usize,
}

enum Solution {
    Unknown,
    Impossible,
    Found(Graph),
}

/// The host's frames come first, its own before all, and then the guest's.
pub(super) struct Workspace<'a> {
    shapes: &'a [Shape],
    pub(super) with_features: bool,
    max_feature_size: usize,
    pub(super) heap: Heap,
    pub(super) progress: ProgressTable,
    graphs: Vec<Solution>,
    pub(super) frames: Vec<OpenFrame>,
    values: Vec<Address>,
    pub(super) header: Header,
    pub(super) ports: Vec<Address>,
    pub(super) pairings: Vec<Pairing>,
    /// Whether features have ever grown too large to keep.
    pub(super) overflowed: bool,
    roots: Vec<Address>,
    code: Vec<u32>,
}

/// A frame of the result, and its place in the workspace.
type Stored = (Frame, usize);

impl<'a> Workspace<'a> {
    pub(super) fn new(shapes: &'a [Shape], options: &Options) -> Self {
        Workspace {
            shapes,
            with_features: !options.ignore_features,
            max_feature_size: options.max_feature_size,
            heap: Heap::default(),
            progress: ProgressTable::default(),
            graphs: shapes.iter().map(|_| Solution::Unknown).collect(),
            frames: Vec::new(),
            values: Vec::new(),
            header: Header::default(),
            ports: Vec::new(),
            pairings: Vec::new(),
            overflowed: false,
            roots: Vec::new(),
            code: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.heap.clear();
        self.frames.clear();
        self.values.clear();
        self.ports.clear();
        self.pairings.clear();
        self.header = Header::default();
    }

    /// Starts afresh from a host in a tree of `shape`. `None` if the shape's own equations fail.
    pub(super) fn begin(&mut self, shape: ShapeId, states: &States, host: StateId) -> Option<()> {
        if let Solution::Unknown = self.graphs[shape as usize] {
            let solved = match self.with_features {
                true => Graph::solve(&self.shapes[shape as usize], &mut self.heap),
                false => Ok(Graph::default()),
            };
            self.overflowed |= matches!(solved, Err(Packed::TooDeep));
            self.graphs[shape as usize] = solved.map_or(Solution::Impossible, Solution::Found);
        }
        self.graph(shape)?;
        self.clear();
        if states.get(host).frames.is_empty() {
            self.add_frame(shape, Bits::default(), 0);
        }
        self.load(states, host);
        self.header = Header { has_own: true, ..states.get(host).header };
        Some(())
    }

    fn graph(&self, shape: ShapeId) -> Option<&Graph> {
        self.graphs[shape as usize].graph()
    }

    fn add_frame(&mut self, shape: ShapeId, done: Bits, mark: u32) -> usize {
        let values = self.values.len();
        self.values.resize(values + self.graph(shape).map_or(0, |graph| graph.shared.len()), UNKNOWN);
        self.frames.push(OpenFrame { shape, done, mark, kept: true, values });
        values
    }

    /// Adds a state's frames, and returns the address of its ports.
    pub(super) fn load(&mut self, states: &States, id: StateId) -> Address {
        let (state, ports) = (states.get(id), self.heap.load(states.code(id)));
        let mut root = ports + state.header.ports;
        for frame in &state.frames {
            let progress = self.progress.get(frame.progress);
            let shape = progress.shape;
            let values = self.add_frame(shape, progress.done.clone(), frame.mark);
            for &shared in live(&mut self.progress, &self.graphs, frame.progress) {
                self.values[values + shared as usize] = root;
                root += 1;
            }
        }
        ports
    }

    /// Makes two frames one instance.
    pub(super) fn merge(&mut self, into: usize, from: usize) -> Option<()> {
        let [ours, theirs] = self.frames.get_disjoint_mut([into, from]).ok()?;
        (ours.done, ours.mark, theirs.kept) =
            (ours.done.union(&theirs.done), ours.mark.max(theirs.mark), false);
        for shared in 0..self.graphs[ours.shape as usize].graph()?.shared.len() {
            match (self.values[ours.values + shared], self.values[theirs.values + shared]) {
                (_, UNKNOWN) => {}
                (UNKNOWN, value) => self.values[ours.values + shared] = value,
                (first, second) => self.heap.unify(first, second).then_some(())?,
            }
        }
        Some(())
    }

    /// Loads the graph of the host's own frame with all that the frame knows, and returns its address.
    pub(super) fn open_graph(&mut self) -> Option<(Address, &Graph, &mut Heap)> {
        let own = &self.frames[0];
        let graph = self.graphs[own.shape as usize].graph()?;
        let base = self.heap.load(&graph.code);
        for ((at, _), value) in graph.shared.iter().zip(&mut self.values[own.values..]) {
            match *value {
                UNKNOWN => *value = base + at,
                known => self.heap.overwrite(base + at, known),
            }
        }
        Some((base, graph, &mut self.heap))
    }

    pub(super) fn shape_of(&self, frame: usize) -> &'a Shape {
        &self.shapes[self.frames[frame].shape as usize]
    }

    pub(super) fn kept(&self) -> impl Iterator<Item = (&OpenFrame, &'a Shape)> {
        self.frames.iter().filter(|frame| frame.kept).map(|frame| (frame, &self.shapes[frame.shape as usize]))
    }

    /// Packs the ports and the kept frames, these in a standard order.
    pub(super) fn store(
        &mut self,
        states: &mut States,
        formalism: Formalism,
    ) -> Option<(StateId, Option<Box<Wiring>>)> {
        let mut stored: SmallVec<[Stored; 4]> = SmallVec::new();
        for (place, frame) in self.frames.iter().enumerate().filter(|(_, frame)| frame.kept) {
            let progress = self.progress.intern(frame.shape, frame.done.clone());
            stored.push((Frame { progress, mark: frame.mark }, place));
        }
        self.header.has_own &= self.frames.first().is_some_and(|own| own.kept);
        self.header.ports = self.ports.len() as u32;
        let others = usize::from(self.header.has_own);
        if stored.len() > others + 1 {
            stored[others..].sort_by_cached_key(|&one| (one.0, self.signature(one)));
        }
        let feature_depth = self.pack(&stored)?;
        let frames: SmallVec<[Frame; 4]> = stored.iter().map(|&(frame, _)| frame).collect();
        let (id, new) = states.intern(self.header, &frames, &self.code);
        if let Some(state) = new {
            state.feature_depth = feature_depth;
            self.describe(state, &mut stored, formalism);
        }
        let is_plain = self.pairings.is_empty() && stored.len() == others;
        let order = || stored.iter().map(|&(_, place)| place).collect();
        Some((
            id,
            (!is_plain).then(|| Box::new(Wiring::new(&self.pairings, order(), |it| self.frames[it].shape))),
        ))
    }

    fn pack(&mut self, stored: &[Stored]) -> Option<u32> {
        self.roots.clone_from(&self.ports);
        for &(frame, place) in stored {
            let values = &self.values[self.frames[place].values..];
            let live = live(&mut self.progress, &self.graphs, frame.progress);
            self.roots.extend(live.iter().map(|&shared| values[shared as usize]));
        }
        match self.heap.pack(&self.roots, &mut self.code) {
            Packed::Done { depth } if self.code.len() / 2 <= self.max_feature_size => return Some(depth),
            Packed::Cyclic => {}
            Packed::Done { .. } | Packed::TooDeep => self.overflowed = true,
        }
        None
    }

    /// Equal for frames whose features are equal, taken alone.
    fn signature(&mut self, one: Stored) -> u64 {
        if live(&mut self.progress, &self.graphs, one.0.progress).is_empty() {
            return 0;
        }
        let ports = std::mem::take(&mut self.ports);
        let signature = self.pack(&[one]).map_or(0, |_| FxBuildHasher.hash_one(&self.code));
        self.ports = ports;
        signature
    }

    /// Works out what follows from a new state, whose packed values are in `code`.
    fn describe(&mut self, state: &mut State, stored: &mut [Stored], formalism: Formalism) {
        let mut missing: Vec<Symbol> = Vec::new();
        for &(_, place) in stored.iter() {
            let (shape, done) = (self.shape_of(place), &self.frames[place].done);
            if shape.pieces.len() == 1 {
                continue;
            }
            let unfinished = place == 0 && self.header.has_own && self.ports.is_empty();
            if !unfinished {
                missing.extend(shape.missing_words(done));
            }
            state.open_links += match formalism {
                Formalism::Vector => shape.open_links(done) as u32,
                Formalism::DTree => u32::from(!unfinished && !shape.is_complete(done)),
                _ => 0,
            };
        }
        missing.sort_unstable_by_key(Symbol::precomputed_hash);
        state.missing_words = missing.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        if stored.len() > 1 {
            state.runs = self.runs(stored).into();
        }
    }

    /// Two frames are alike when exchanging them leaves the state as it was.
    fn runs(&mut self, stored: &mut [Stored]) -> Vec<Range<usize>> {
        let code = self.code.clone();
        let mut runs: Vec<Range<usize>> = Vec::new();
        for next in 0..stored.len() {
            let mut alike = next > usize::from(self.header.has_own) && stored[next - 1].0 == stored[next].0;
            if alike && !live(&mut self.progress, &self.graphs, stored[next].0.progress).is_empty() {
                stored.swap(next - 1, next);
                alike = self.pack(stored).is_some() && self.code == code;
                stored.swap(next - 1, next);
            }
            match runs.last_mut().filter(|_| alike) {
                Some(run) => run.end += 1,
                None => runs.push(next..next + 1),
            }
        }
        runs
    }
}

impl Solution {
    fn graph(&self) -> Option<&Graph> {
        match self {
            Solution::Found(graph) => Some(graph),
            Solution::Unknown | Solution::Impossible => None,
        }
    }
}

fn live<'t>(table: &'t mut ProgressTable, graphs: &[Solution], progress: ProgressId) -> &'t [u32] {
    match graphs[table.get(progress).shape as usize].graph() {
        Some(graph) => table.live(progress, graph),
        None => &[],
    }
}
