//! The steps of the TAG family, and those that `dtg` shares with it.

use std::ops::Range;

use super::matching::{Pairing, matchings};
use super::{Detail, Machine};
use crate::bits::Bits;
use crate::budget::Budget;
use crate::features::{Address, Graph, Packed, Scope};
use crate::forest::{BLANK, StateId};
use crate::model::{Formalism, NodeKind, NodeRef, Symbol};
use crate::options::Limit;
use crate::rules::{JOIN, StepId};
use crate::shape::{Shape, ShapeId};

type Candidates = Vec<(Range<usize>, Range<usize>)>;

impl Machine<'_> {
    pub(super) fn anchor(&mut self, step: StepId, id: ShapeId) {
        let shape = &self.shapes[id as usize];
        for (copy, number) in shape.copies.iter().zip(0..) {
            let settled = !self.work.with_features || shape.copies.len() == 1;
            let opened = self.work.begin(id, &self.states, BLANK).and_then(|()| self.work.open_graph());
            let Some((base, graph, heap)) = opened else { return };
            if settled || graph.add_equations(shape, &copy.equations, base, heap) {
                self.work.frames[0].done.insert(shape.lexical_task());
                self.conclude(step, Detail::Copy(number));
            }
        }
    }

    pub(super) fn no_adjoin(
        &mut self,
        step: StepId,
        id: ShapeId,
        site: NodeRef,
        host: StateId,
    ) -> Option<()> {
        let shape = &self.shapes[id as usize];
        self.work.begin(id, &self.states, host)?;
        if awaits(shape, &self.work.frames[0].done, site) {
            return None;
        }
        if shape.splits(site) && self.work.with_features {
            let (base, _, heap) = self.work.open_graph()?;
            let [top, bottom] = Graph::halves(shape, site);
            heap.unify(base + top, base + bottom).then_some(())?;
        }
        self.work.frames[0].done.insert(shape.node_task(site));
        self.conclude(step, Detail::None)
    }

    /// Puts two parts of one tree side by side.
    pub(super) fn join(&mut self, host: StateId, guest: StateId, budget: &mut Budget) -> Result<(), Limit> {
        let own = |state: StateId| self.work.progress.get(self.states.get(state).frames[0].progress);
        let (id, shape) = (own(host).shape, &self.shapes[own(host).shape as usize]);
        // A set-local instance joins whole trees, whose links held when they were grouped.
        let grouped = self.grammar.formalism() == Formalism::SetLocal;
        if !grouped && !may_pair(shape, &own(host).done, &own(guest).done, false) {
            return Ok(());
        }
        let (guest_own, theirs) = (self.states.get(host).frames.len(), self.states.get(guest).header);
        let mut candidates = self.candidates(id, None, [host, guest], false);
        candidates.retain(|(_, guests)| guests.start != guest_own);
        matchings(&candidates, budget, &mut |pairings| {
            let mut attempt = || {
                self.work.begin(id, &self.states, host)?;
                self.work.load(&self.states, guest);
                self.work.header.segment = self.work.header.segment.max(theirs.segment);
                self.inherit_head(theirs.head)?;
                self.merge_own(guest_own)?;
                self.pair(pairings)?;
                self.conclude(JOIN, Detail::None)
            };
            attempt();
        })
    }

    /// Adjoins or substitutes one tree.
    pub(super) fn attach(
        &mut self,
        step: StepId,
        id: ShapeId,
        site: NodeRef,
        [host, guest]: [StateId; 2],
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let shape = &self.shapes[id as usize];
        let adjoins = shape.structure.node(site).kind != NodeKind::Substitution;
        let candidates = self.candidates(id, Some(site), [host, guest], adjoins);
        let guest_own =
            self.states.get(guest).header.has_own.then_some(self.states.get(host).frames.len().max(1));
        matchings(&candidates, budget, &mut |pairings| {
            let mut attempt = || {
                self.work.begin(id, &self.states, host)?;
                if awaits(shape, &self.work.frames[0].done, site) {
                    return None;
                }
                let ports = self.work.load(&self.states, guest);
                self.pair(pairings)?;
                self.plug(shape, &[site], ports)?;
                // Only the gap can still bring something below a foot.
                let stranded =
                    self.work.kept().any(|(frame, shape)| shape.required_bottoms(&frame.done).count() > 0);
                if adjoins && stranded && !shape.dominates_foot(site) {
                    return None;
                }
                let same =
                    pairings.iter().any(|it| it.hosts.start == 0 && Some(it.guests.start) == guest_own);
                self.conclude(step, if same { Detail::SameInstance } else { Detail::None })
            };
            attempt();
        })
    }

    /// The runs of the host and of the guest that could be parts of one instance. The host's own frame
    /// takes part only at a `site`; `guest_above` says whether the guest's feet dominate the host.
    fn candidates(
        &self,
        id: ShapeId,
        site: Option<NodeRef>,
        states: [StateId; 2],
        guest_above: bool,
    ) -> Candidates {
        let [host, guest] = states.map(|state| self.states.get(state));
        let mut candidates = Candidates::new();
        if guest.frames.is_empty() || self.grammar.formalism() == Formalism::DTree {
            return candidates;
        }
        let (offset, fresh) = (host.frames.len().max(1), Bits::default());
        for hosts in host.runs().chain(host.frames.is_empty().then_some(0..1)) {
            let progress = host.frames.get(hosts.start).map(|frame| self.work.progress.get(frame.progress));
            let (ours, done) = progress.map_or((id, &fresh), |it| (it.shape, &it.done));
            let shape = &self.shapes[ours as usize];
            for guests in guest.runs() {
                let theirs = self.work.progress.get(guest.frames[guests.start].progress);
                let leaves_room = |site: NodeRef| !shape.has_piece(&theirs.done, NodeRef { node: 0, ..site });
                if ours == theirs.shape
                    && (hosts.start > 0 || site.is_some_and(leaves_room))
                    && may_pair(shape, done, &theirs.done, guest_above)
                {
                    candidates.push((hosts.clone(), guests.start + offset..guests.end + offset));
                }
            }
        }
        candidates
    }

    /// Merges the paired frames, and forgets the instances that this completes.
    fn pair(&mut self, pairings: &[Pairing]) -> Option<()> {
        for (ours, theirs) in pairings.iter().flat_map(Pairing::pairs) {
            self.work.merge(ours, theirs)?;
            self.work.frames[ours].kept = !self.work.shape_of(ours).is_complete(&self.work.frames[ours].done);
        }
        self.work.pairings.extend_from_slice(pairings);
        Some(())
    }

    /// Unifies `sites` with the guest's ports, in order, and marks them done.
    pub(super) fn plug(&mut self, shape: &Shape, sites: &[NodeRef], mut port: Address) -> Option<()> {
        sites.iter().for_each(|&site| self.work.frames[0].done.insert(shape.node_task(site)));
        if !self.work.with_features {
            return Some(());
        }
        let (base, _, heap) = self.work.open_graph()?;
        if let [upper, lower] = *sites
            && upper == lower
        {
            let [top, bottom] = Graph::halves(shape, upper);
            let chain = [(base + top, port), (port + 1, port + 2), (port + 3, base + bottom)];
            return chain.into_iter().all(|(first, second)| heap.unify(first, second)).then_some(());
        }
        for &site in sites {
            for half in Graph::halves(shape, site).into_iter().take(1 + usize::from(shape.splits(site))) {
                heap.unify(base + half, port).then_some(())?;
                port += 1;
            }
        }
        Some(())
    }

    pub(super) fn attach_set(
        &mut self,
        step: StepId,
        id: ShapeId,
        sites: &[NodeRef],
        pop: bool,
        [host, guest]: [StateId; 2],
    ) -> Option<()> {
        self.work.begin(id, &self.states, host)?;
        let segment = self.states.get(guest).header.segment;
        if !pop {
            self.work.header.segment = segment;
        } else if segment != BLANK {
            self.work.load(&self.states, segment);
            self.merge_own(1)?;
        }
        let ports = self.work.load(&self.states, guest);
        self.plug(&self.shapes[id as usize], sites, ports)?;
        self.conclude(step, Detail::None)
    }

    pub(super) fn push(&mut self, step: StepId, id: ShapeId, host: StateId, segment: StateId) -> Option<()> {
        self.work.begin(id, &self.states, host)?;
        self.work.header.segment = segment;
        self.conclude(step, Detail::None)
    }

    /// Finishes pieces: here the formalisms that bound distance or delay do so.
    pub(super) fn export(
        &mut self,
        step: StepId,
        id: ShapeId,
        pieces: &[NodeRef],
        host: StateId,
    ) -> Option<()> {
        let (shape, formalism) = (&self.shapes[id as usize], self.grammar.formalism());
        self.work.begin(id, &self.states, host)?;
        let base = self.work.open_graph()?.0;
        for &piece in pieces {
            self.work.frames[0].done.insert(shape.export_task(piece));
            // Without features a port holds nothing, but it still tells that the piece is finished.
            for port in Graph::ports(shape, piece) {
                let port = if self.work.with_features { base + port } else { self.work.heap.unbound() };
                self.work.ports.push(port);
            }
        }
        let distance = match formalism {
            Formalism::TreeLocal => Some(1),
            Formalism::NonSimultaneous(d) | Formalism::RestrictedVector(d) => Some(d),
            _ => None,
        };
        if let Some(distance) = distance {
            for frame in &mut self.work.frames {
                frame.mark = frame.mark.checked_add(1).filter(|&mark| mark <= distance)?;
            }
        }
        // A finished d-tree is kept until its host shows whether it is subserted.
        self.work.frames[0].kept =
            formalism == Formalism::DTree || !shape.is_complete(&self.work.frames[0].done);
        if matches!(formalism, Formalism::Delayed(d) if self.work.kept().count() > d as usize) {
            return None;
        }
        self.conclude(step, Detail::None)
    }

    pub(super) fn start(&mut self, step: StepId, label: Symbol, guest: StateId) -> Option<()> {
        let complete = match self.grammar.formalism() {
            Formalism::DTree => self.region_head(guest).is_some(),
            _ => self.states.get(guest).frames.is_empty(),
        };
        complete.then_some(())?;
        let mut starts = self.grammar.items().start.iter().filter(|start| start.label == label);
        let unifies = starts.any(|start| {
            let heap = &mut self.work.heap;
            heap.clear();
            let root = heap.load(self.states.code(guest));
            let built = heap.build(&start.features, &mut Scope::default());
            built.is_some_and(|built| {
                heap.unify(built, root) && heap.pack(&[], &mut Vec::new()) != Packed::Cyclic
            })
        });
        self.work.clear();
        (unifies || !self.work.with_features).then(|| self.conclude(step, Detail::None))?
    }
}

/// Whether a foot below `site` is still to dominate it, which it never can.
fn awaits(shape: &Shape, done: &Bits, site: NodeRef) -> bool {
    shape.required_bottoms(done).any(|link| link.to == site)
}

/// Whether two frames have no tree in common, and the links between them hold.
fn may_pair(shape: &Shape, host: &Bits, guest: &Bits, guest_above: bool) -> bool {
    !host.meets(guest) && !shape.links_into(host, guest) && (guest_above || !shape.links_into(guest, host))
}
