//! How far apart a `vtag` derivation puts the trees of each set, by another formalism's measure.

use crate::derivation::{Attachment, Derivation, Operation};
use crate::explain::fault::{Excess, Fault, Spot};
use crate::model::{Formalism, NodeId, NodeRef};

/// The worst excess, if there is one. A formalism is one constraint, however many sets offend it.
pub(super) fn audit(derivation: &Derivation) -> Option<Fault> {
    let sets = (0..derivation.instances.len()).filter(|&it| derivation.parts_of(it).count() > 1);
    let sets: Vec<usize> = sets.collect();
    if sets.contains(&derivation.parts[0].instance) {
        return Some(Fault::Locality { instance: derivation.parts[0].instance, excess: Excess::Root });
    }
    let first_with =
        |offends: &dyn Fn(usize) -> bool| Some((*sets.iter().find(|&&it| offends(it))?, Excess::Hosts));
    let (instance, excess) = match derivation.formalism {
        Formalism::TreeLocal => first_with(&|set| distance(derivation, set).1 > 1),
        Formalism::SetLocal => first_with(&|set| {
            let hosts: Vec<usize> =
                sites(derivation, set).map(|at| derivation.parts[at.parent].instance).collect();
            hosts.iter().any(|&host| host == set || host != hosts[0])
        }),
        Formalism::NonSimultaneous(bound) | Formalism::RestrictedVector(bound) => {
            let measured = sets.iter().rev().map(|&set| (set, distance(derivation, set)));
            let (set, (ancestor, edges)) = measured.max_by_key(|&(_, (_, edges))| edges)?;
            (edges > bound).then_some((set, Excess::Distance { ancestor, edges }))
        }
        Formalism::Delayed(bound) => {
            let measured =
                (0..derivation.parts.len()).rev().map(|part| (part, delayed(derivation, &sets, part)));
            let (part, instances) = measured.max_by_key(|(_, instances)| instances.len())?;
            (instances.len() > bound as usize).then(|| (instances[0], Excess::Delay { part, instances }))
        }
        Formalism::Segmented => segments(derivation, &sets),
        Formalism::Tag | Formalism::Vector | Formalism::DTree => None,
    }?;
    Some(Fault::Locality { instance, excess })
}

/// `vtag` stacks the trees of a pair by adjoining the upper to the lower's root. If the derivation keeps
/// to `r-mctag`, puts both at the one node as that does: the features and constraints that meet are others.
pub(in crate::explain) fn restack(derivation: &mut Derivation) {
    if derivation.formalism != Formalism::Segmented || audit(derivation).is_some() {
        return;
    }
    for set in 0..derivation.instances.len() {
        let Some((upper, lower)) = pair(derivation, set) else { continue };
        if derivation.parts[upper].attachment.is_some_and(|at| (at.parent, at.node) == (lower, 0)) {
            let site = derivation.parts[lower].attachment;
            derivation.parts[upper].attachment =
                site.map(|at| Attachment { operation: Operation::AdjoinAbove, ..at });
        }
    }
}

/// The parts that are an `r-mctag` set's upper and lower trees.
fn pair(derivation: &Derivation, set: usize) -> Option<(usize, usize)> {
    let link = derivation.instances[set].structure.links.first()?;
    let part = |tree| derivation.part_at(Spot { instance: set, at: NodeRef { tree, node: 0 } });
    part(link.from).zip(part(link.to.tree))
}

fn sites(derivation: &Derivation, set: usize) -> impl Iterator<Item = Attachment> {
    derivation.parts_of(set).filter_map(|part| derivation.parts[part].attachment)
}

/// The lowest part that is a proper ancestor of all the set's trees, and how far above the lowest it is.
fn distance(derivation: &Derivation, set: usize) -> (usize, u32) {
    let lines: Vec<Vec<usize>> =
        sites(derivation, set).map(|at| derivation.ancestry(at.parent).collect()).collect();
    let ancestor =
        lines[0].iter().copied().find(|it| lines.iter().all(|line| line.contains(it))).unwrap_or(0);
    let depths = lines.iter().filter_map(|line| line.iter().position(|&it| it == ancestor));
    (ancestor, depths.max().unwrap_or(0) as u32 + 1)
}

/// The sets of which the subtree of `top` holds some trees but not all.
fn delayed(derivation: &Derivation, sets: &[usize], top: usize) -> Vec<usize> {
    let inside = |part: usize| derivation.ancestry(part).any(|it| it == top);
    let divided =
        |set: &usize| derivation.parts_of(*set).any(inside) && !derivation.parts_of(*set).all(inside);
    sets.iter().copied().filter(divided).collect()
}

fn segments(derivation: &Derivation, sets: &[usize]) -> Option<(usize, Excess)> {
    let mut found: Vec<(usize, usize, Vec<NodeId>)> = Vec::new();
    let mut scattered = None;
    for &set in sets {
        let (upper, lower) = pair(derivation, set)?;
        let (mut high, low) = (derivation.parts[upper].attachment?, derivation.parts[lower].attachment?);
        // This is how `vtag` puts both trees at one node.
        if (high.parent, high.node) == (lower, 0) {
            high = low;
        }
        let tree = derivation.tree(high.parent);
        if high.parent != low.parent || !tree.dominates(high.node, low.node) {
            let host = derivation.parts[high.parent].instance;
            let step = pair(derivation, host) == Some((high.parent, low.parent))
                && tree.foot() == Some(high.node)
                && low.node == 0;
            scattered = scattered.or((!step).then_some((set, Excess::Hosts)));
            continue;
        }
        let below = high.node..tree.subtree_end(high.node);
        let segment: Vec<NodeId> =
            below.filter(|&it| it == low.node || !tree.dominates(low.node, it)).collect();
        if let Some(foot) = tree.foot().filter(|foot| *foot != low.node && segment.contains(foot)) {
            return Some((set, Excess::SegmentFoot(derivation.spot(high.parent, foot))));
        }
        for (other, _, theirs) in found.iter().filter(|(_, host, _)| *host == high.parent) {
            let shared = segment.iter().filter(|node| theirs.contains(node)).count();
            if shared > 0 && shared < segment.len().min(theirs.len()) {
                return Some((*other, Excess::SegmentCrossing(set)));
            }
        }
        found.push((set, high.parent, segment));
    }
    scattered
}
