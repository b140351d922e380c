//! Adjunction constraints, links, and whether sets are complete.

use crate::derivation::{Derivation, Operation};
use crate::explain::fault::{Fault, Spot};
use crate::grammar::Grammar;
use crate::model::{Adjunction, Formalism, Link, NodeId, NodeKind, NodeRef};
use crate::select::Half;

pub(super) fn audit(grammar: &Grammar, derivation: &Derivation, faults: &mut Vec<Fault>) {
    for part in 0..derivation.parts.len() {
        for (node, data) in derivation.tree(part).nodes.iter().enumerate() {
            let obligatory = matches!(data.adjunction, Adjunction::Obligatory(_));
            if obligatory && attached(derivation, part, node, Operation::Adjoin).is_none() {
                faults.push(Fault::Obligatory(derivation.spot(part, node)));
            }
        }
        let site = derivation.site_of(part).filter(|&site| !may_attach(grammar, derivation, part, site));
        faults.extend(site.map(|site| Fault::Adjunction { part, site }));
    }
    for (instance, copy) in derivation.instances.iter().enumerate() {
        let present = |tree| derivation.parts_of(instance).any(|part| derivation.parts[part].tree == tree);
        let missing: Vec<usize> = (0..copy.structure.trees.len()).filter(|&tree| !present(tree)).collect();
        if !missing.is_empty() {
            faults.push(Fault::Incomplete { instance, missing });
        }
        for (link, data) in copy.structure.links.iter().enumerate() {
            if holds(derivation, instance, data) == Some(false) {
                faults.push(Fault::Link { instance, link });
            }
        }
    }
}

fn attached(derivation: &Derivation, part: usize, node: NodeId, operation: Operation) -> Option<usize> {
    let mut sites =
        derivation.parts.iter().map(|it| it.attachment.map(|at| (at.parent, at.node, at.operation)));
    sites.position(|site| site == Some((part, node, operation)))
}

fn may_attach(grammar: &Grammar, derivation: &Derivation, part: usize, site: Spot) -> bool {
    let (host, node) = (&derivation.instances[site.instance].structure, derivation.node(site));
    let guest = derivation.root_of(part);
    let structure = &derivation.instances[guest.instance].structure;
    let set_local_step = derivation.formalism == Formalism::Segmented
        && node.adjunction == Adjunction::Unmarked
        && host.links.iter().any(|link| link.from == site.at.tree)
        && structure.links.iter().any(|link| link.from == guest.at.tree)
        && derivation.parts_of(guest.instance).any(|other| derivation.site_of(other) != Some(site));
    let open = set_local_step || host.trees[site.at.tree].takes_adjunction(site.at.node);
    let names = |entry: &_| grammar.names_tree(*entry, structure, guest.at.tree);
    node.kind == NodeKind::Substitution
        || open && node.adjunction.list().is_none_or(|list| list.iter().any(names))
}

/// Whether the foot's top half dominates the target's bottom half; `None` if a tree is missing.
fn holds(derivation: &Derivation, instance: usize, link: &Link) -> Option<bool> {
    let upper = derivation.part_at(Spot { instance, at: NodeRef { tree: link.from, node: 0 } })?;
    let lower = derivation.part_at(Spot { instance, at: link.to })?;
    let foot = (upper, derivation.tree(upper).foot()?, Half::Top);
    let mut upwards =
        std::iter::successors(Some((lower, link.to.node, Half::Bottom)), |&it| above(derivation, it));
    Some(upwards.any(|half| half == foot))
}

/// The next half of a node on the way up the derived tree.
fn above(
    derivation: &Derivation,
    (part, node, half): (usize, NodeId, Half),
) -> Option<(usize, NodeId, Half)> {
    let through =
        |part: usize, node: NodeId, operation: Operation| match attached(derivation, part, node, operation) {
            Some(guest) => Some((guest, derivation.tree(guest).foot()?, Half::Bottom)),
            None => Some((part, node, Half::Top)),
        };
    if half == Half::Bottom {
        return through(part, node, Operation::Adjoin);
    }
    if let Some(parent) = derivation.tree(part).parent(node) {
        return Some((part, parent, Half::Bottom));
    }
    let site = derivation.parts[part].attachment?;
    match site.operation {
        Operation::Adjoin => through(site.parent, site.node, Operation::AdjoinAbove),
        _ => Some((site.parent, site.node, Half::Top)),
    }
}
