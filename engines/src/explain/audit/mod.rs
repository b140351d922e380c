//! Holding one derivation to the grammar's constraints.

mod dtree;
mod features;
mod locality;
mod tag;

pub(super) use locality::restack;

use super::fault::Fault;
use crate::derivation::{Derivation, Operation};
use crate::grammar::Grammar;
use crate::model::{Formalism, NodeKind};

/// What the parser has not already seen to.
#[derive(Clone, Copy)]
pub(super) struct Checks {
    pub(super) features: bool,
    pub(super) locality: bool,
}

pub(super) fn audit(grammar: &Grammar, derivation: &Derivation, checks: Checks) -> Vec<Fault> {
    let mut faults = Vec::new();
    if checks.locality {
        faults.extend(locality::audit(derivation));
    }
    match derivation.formalism {
        Formalism::DTree => dtree::audit(grammar, derivation, &mut faults),
        _ => tag::audit(grammar, derivation, &mut faults),
    }
    audit_sites(derivation, &mut faults);
    let label = derivation.node(derivation.root_of(0)).label;
    if grammar.items().start.iter().all(|start| start.label != label) {
        faults.push(Fault::Start);
    }
    if checks.features {
        faults.extend(features::audit(&grammar.items().start, derivation));
    }
    faults
}

fn audit_sites(derivation: &Derivation, faults: &mut Vec<Fault>) {
    let mut filled = Vec::new();
    for (part, data) in derivation.parts.iter().enumerate() {
        if let Some(at) =
            data.attachment.filter(|at| matches!(at.operation, Operation::Substitute | Operation::Merge))
        {
            let site = derivation.spot(at.parent, at.node);
            filled.push(site);
            if derivation.node(site).label != derivation.node(derivation.root_of(part)).label {
                faults.push(Fault::Label { part, site });
            }
        }
    }
    for part in (0..derivation.parts.len()).filter(|&part| derivation.parts[part].root == 0) {
        let nodes = (0..derivation.tree(part).nodes.len()).map(|node| derivation.spot(part, node));
        let open = nodes
            .filter(|site| derivation.node(*site).kind == NodeKind::Substitution && !filled.contains(site));
        faults.extend(open.map(Fault::Unfilled));
    }
}
