//! Turning one path through the forest into a [`Derivation`].

use std::sync::Arc;

use crate::derivation::{Attachment, Derivation, Operation, Part};
use crate::forest::{Edge, NO_ITEM};
use crate::model::{Formalism, NodeKind, NodeRef, Symbol};
use crate::rules::{Side, Step};
use crate::select::Anchored;
use crate::shape::{Shape, ShapeId};
use crate::state::{Detail, Outcome};

/// What the labels of a sentence's forest mean.
pub(crate) struct Legend {
    pub(crate) formalism: Formalism,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) steps: Vec<Step>,
    pub(crate) outcomes: Vec<Outcome>,
}

/// What an item has come to in this derivation.
#[derive(Default)]
struct Fragment {
    /// The instances of its state's frames.
    frames: Vec<usize>,
    /// The parts that attach to its unfinished pieces.
    hanging: Vec<(NodeRef, Operation, usize)>,
    /// Its finished pieces.
    parts: Vec<usize>,
    segment: Option<Box<Fragment>>,
}

/// An instance, until it turns out to be another.
struct Instance {
    shape: ShapeId,
    copy: u32,
    same_as: Option<usize>,
}

struct Assembly<'a> {
    legend: &'a Legend,
    instances: Vec<Instance>,
    parts: Vec<Part>,
}

impl Legend {
    pub(crate) fn step(&self, label: u32) -> (&Step, &Outcome) {
        let outcome = &self.outcomes[label as usize];
        (&self.steps[outcome.step as usize], outcome)
    }

    /// `edges` come each after its premises. `ways` says which of its ways each edge takes.
    pub(crate) fn assemble(&self, edges: &[&Edge], ways: &[u64], open_links: u32) -> Derivation {
        let mut assembly = Assembly { legend: self, instances: Vec::new(), parts: Vec::new() };
        let mut stack: Vec<Fragment> = Vec::new();
        for (edge, &way) in edges.iter().zip(ways) {
            let [guest, host] = [edge.guest, edge.host].map(|item| match item {
                NO_ITEM => Fragment::default(),
                _ => stack.pop().unwrap_or_default(),
            });
            stack.push(assembly.apply(edge.label, way, host, guest));
        }
        assembly.finish(open_links)
    }

    pub(crate) fn copy(&self, shape: ShapeId, copy: u32) -> Arc<Anchored> {
        Arc::new(self.shapes[shape as usize].copies[copy as usize].clone())
    }

    /// The names of some shapes' structures, each once, in alphabetical order.
    pub(crate) fn names(&self, shapes: impl Iterator<Item = ShapeId>) -> Vec<Symbol> {
        let mut used = vec![false; self.shapes.len()];
        shapes.for_each(|shape| used[shape as usize] = true);
        let shapes = self.shapes.iter().zip(used).filter(|(_, used)| *used);
        let mut names: Vec<Symbol> = shapes.map(|(shape, _)| shape.structure.name).collect();
        names.sort();
        names.dedup();
        names
    }

    /// What attaching at a node is called.
    pub(crate) fn operation(&self, shape: ShapeId, site: NodeRef) -> Operation {
        match self.shapes[shape as usize].structure.node(site).kind {
            NodeKind::Substitution => Operation::Substitute,
            NodeKind::DEdge(_) => Operation::Merge,
            _ => Operation::Adjoin,
        }
    }

    /// For one of the sites of a [`Step::AttachSet`]. Of two trees at one node, the first is above.
    pub(crate) fn operation_in_set(&self, shape: ShapeId, sites: &[NodeRef], place: usize) -> Operation {
        let is_above = sites.get(place + 1) == Some(&sites[place]);
        if is_above { Operation::AdjoinAbove } else { self.operation(shape, sites[place]) }
    }
}

impl Assembly<'_> {
    fn apply(&mut self, label: u32, way: u64, mut host: Fragment, mut guest: Fragment) -> Fragment {
        let (step, outcome) = self.legend.step(label);
        if let Some(shape) = step.shape().filter(|_| host.frames.is_empty()) {
            host.frames.push(self.instances.len());
            self.instances.push(Instance { shape, copy: 0, same_as: None });
        }
        match *step {
            Step::Join if host.frames.is_empty() => return guest,
            Step::Join if guest.frames.is_empty() => return host,
            Step::Join => self.join(&mut host, &mut guest),
            Step::EndTree => return host,
            Step::Anchor(_) | Step::NoAdjoin(..) | Step::Start(_) => {}
            Step::Attach(shape, site) => {
                host.hanging.push((site, self.legend.operation(shape, site), guest.parts[0]))
            }
            Step::AttachSet { shape, ref sites, pop } => {
                match guest.segment.take() {
                    Some(mut segment) if pop => self.join(&mut host, &mut segment),
                    segment => host.segment = segment.or(host.segment),
                }
                for (place, (&site, &part)) in sites.iter().zip(&guest.parts).enumerate() {
                    host.hanging.push((site, self.legend.operation_in_set(shape, sites, place), part));
                }
            }
            Step::Push(_) => host.segment = Some(Box::new(std::mem::take(&mut guest))),
            Step::Sister(_, site, side) => add_sister(&mut host, site, side, guest.parts[0]),
            Step::Export(_, piece) => self.export(&mut host, &[piece]),
            Step::ExportSet(shape) => {
                let segmented = self.legend.formalism == Formalism::Segmented;
                self.export(&mut host, &self.legend.shapes[shape as usize].export_order(segmented));
            }
        }
        if let Detail::Copy(copy) = outcome.detail {
            self.instances[host.frames[0]].copy = copy;
        }
        let Some(wiring) = &outcome.wiring else {
            // If the own frame is finished too, it is dropped by the next step, which takes none from here.
            host.frames.truncate(1);
            return host;
        };
        host.frames.append(&mut guest.frames);
        for (ours, theirs) in wiring.arrange(&mut host.frames, way) {
            self.identify(host.frames[ours], host.frames[theirs]);
        }
        host.frames = wiring.order.iter().map(|&place| host.frames[place]).collect();
        host
    }

    fn join(&mut self, host: &mut Fragment, guest: &mut Fragment) {
        if let Some(&theirs) = guest.frames.first() {
            self.identify(host.frames[0], theirs);
        }
        host.hanging.append(&mut guest.hanging);
        host.segment = host.segment.take().or(guest.segment.take());
    }

    fn identify(&mut self, ours: usize, theirs: usize) {
        self.instances[ours].copy |= self.instances[theirs].copy;
        self.instances[theirs].same_as = Some(ours);
    }

    fn export(&mut self, host: &mut Fragment, pieces: &[NodeRef]) {
        for piece in pieces {
            let parent = self.parts.len();
            self.parts.push(Part {
                instance: host.frames[0],
                tree: piece.tree,
                root: piece.node,
                attachment: None,
            });
            host.parts.push(parent);
            for (site, operation, part) in host.hanging.extract_if(.., |(site, ..)| site.tree == piece.tree) {
                self.parts[part].attachment = Some(Attachment { parent, node: site.node, operation });
            }
        }
    }

    /// Puts the parts in preorder, and numbers the instances as they appear.
    fn finish(self, open_links: u32) -> Derivation {
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); self.parts.len()];
        let mut stack: Vec<usize> = Vec::new();
        for (number, part) in self.parts.iter().enumerate() {
            part.attachment.map_or(&mut stack, |at| &mut children[at.parent]).push(number);
        }
        let formalism = self.legend.formalism;
        let mut derivation = Derivation { formalism, instances: Vec::new(), parts: Vec::new(), open_links };
        let (mut part_numbers, mut instance_numbers) =
            (vec![0; self.parts.len()], vec![None; self.instances.len()]);
        while let Some(old) = stack.pop() {
            let mut part = self.parts[old].clone();
            while let Some(same) = self.instances[part.instance].same_as {
                part.instance = same;
            }
            let Instance { shape, copy, .. } = self.instances[part.instance];
            part.instance = *instance_numbers[part.instance].get_or_insert_with(|| {
                derivation.instances.push(self.legend.copy(shape, copy));
                derivation.instances.len() - 1
            });
            part.attachment.iter_mut().for_each(|at| at.parent = part_numbers[at.parent]);
            part_numbers[old] = derivation.parts.len();
            derivation.parts.push(part);
            children[old]
                .sort_by_key(|&child| self.parts[child].attachment.map(|at| (at.node, at.operation)));
            stack.extend(children[old].iter().rev());
        }
        derivation
    }
}

/// Sisters are added from the inside outwards.
fn add_sister(host: &mut Fragment, site: NodeRef, side: Side, part: usize) {
    let mut on_the_right = 0;
    for (_, operation, _) in host.hanging.iter_mut().filter(|(at, ..)| *at == site) {
        match operation {
            Operation::Left(place) if side == Side::Left => *place += 1,
            Operation::Right(_) => on_the_right += 1,
            _ => {}
        }
    }
    host.hanging.push((
        site,
        if side == Side::Left { Operation::Left(0) } else { Operation::Right(on_the_right) },
        part,
    ));
}
