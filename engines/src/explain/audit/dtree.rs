//! The rules of D-Tree Grammar: d-edges and their SICs, regions and their SACs, and subsertion.

use crate::derivation::{Attachment, Derivation, Operation};
use crate::explain::fault::{Fault, Spot};
use crate::grammar::Grammar;
use crate::model::{NodeKind, Pattern, Sic};

pub(super) fn audit(grammar: &Grammar, derivation: &Derivation, faults: &mut Vec<Fault>) {
    for lower in 0..derivation.parts.len() {
        if let Some(end) = derivation.tree(lower).parent(derivation.parts[lower].root) {
            faults.extend(d_edge(derivation, derivation.spot(lower, end), lower));
        }
    }
    for instance in 0..derivation.instances.len() {
        if let [first, second, ..] = subsertions(derivation, instance)[..] {
            faults.push(Fault::SubsertedTwice { instance, sites: [first, second] });
        }
    }
    // Heads cannot be told where instances have come apart.
    let intact = faults.iter().all(|fault| matches!(fault, Fault::Sic { .. }));
    for region in (0..derivation.parts.len()).filter(|&part| region_of(derivation, part) == part) {
        let mut heads: Vec<usize> = (0..derivation.instances.len()).collect();
        heads.retain(|&instance| {
            derivation.parts_of(instance).any(|part| region_of(derivation, part) == region)
                && subsertions(derivation, instance).is_empty()
        });
        let allows =
            |sisters, head: usize| grammar.allows_sister(sisters, &derivation.instances[head].structure);
        if let Some(at) = derivation.parts[region].attachment {
            let site = derivation.spot(at.parent, at.node);
            let node = derivation.node(site);
            let sisters = if matches!(at.operation, Operation::Left(_)) { &node.left } else { &node.right };
            let candidates =
                if heads.is_empty() { vec![derivation.parts[region].instance] } else { heads.clone() };
            if !candidates.iter().any(|&head| allows(sisters, head)) {
                faults.push(Fault::Sac { part: region, head: candidates[0], site });
            }
        }
        if intact && heads.len() != 1 {
            faults.push(Fault::Heads { region, heads });
        }
    }
}

/// The topmost part of a part's region.
fn region_of(derivation: &Derivation, part: usize) -> usize {
    derivation
        .ancestry(part)
        .find(|&it| derivation.parts[it].attachment.is_some_and(|at| at.operation.is_sister()))
        .unwrap_or(0)
}

fn subsertions(derivation: &Derivation, instance: usize) -> Vec<Spot> {
    let sites = derivation.parts_of(instance).filter_map(|part| derivation.parts[part].attachment);
    sites
        .filter(|at| at.operation == Operation::Substitute)
        .map(|at| derivation.spot(at.parent, at.node))
        .collect()
}

/// What is wrong with the path from the component `lower` up to `edge`, the upper end of its d-edge.
fn d_edge(derivation: &Derivation, edge: Spot, lower: usize) -> Option<Fault> {
    let path: Vec<(usize, Attachment)> = derivation
        .ancestry(lower)
        .filter_map(|part| Some((part, derivation.parts[part].attachment?)))
        .collect();
    let Some(length) = path.iter().position(|(_, at)| derivation.spot(at.parent, at.node) == edge) else {
        return Some(Fault::Dominance(edge));
    };
    if let Some(&(region, at)) = path[..length].iter().find(|(_, at)| at.operation.is_sister()) {
        return Some(Fault::Island { edge, site: derivation.spot(at.parent, at.node), region });
    }
    let NodeKind::DEdge(sic) = &derivation.node(edge).kind else { return None };
    path[..length].iter().rev().find_map(|(_, exit)| insertion(derivation, edge, sic, exit))
}

/// What the SIC has against the component that the path leaves by `exit`.
fn insertion(derivation: &Derivation, edge: Spot, sic: &Sic, exit: &Attachment) -> Option<Fault> {
    let (tree, root) = (derivation.tree(exit.parent), derivation.root_of(exit.parent));
    (root.at.node != exit.node).then_some(())?;
    let matching = |patterns: &[Pattern], node: Spot| {
        patterns
            .iter()
            .position(|pattern| pattern.matches(&derivation.instances[node.instance].structure, node.at))
    };
    let path = (root.at.node..=exit.node).filter(|&node| tree.dominates(node, exit.node));
    let forbidden = path.map(|node| derivation.spot(exit.parent, node)).find_map(|node| {
        matching(&sic.forbidden, node).map(|pattern| Fault::Sic { edge, node, pattern: Some(pattern) })
    });
    let unlisted = sic.only.as_ref().is_some_and(|only| matching(only, root).is_none());
    forbidden.or(unlisted.then_some(Fault::Sic { edge, node: root, pattern: None }))
}
