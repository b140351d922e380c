//! Unifies all of a candidate's features in one graph, and then looks for cycles.

use std::collections::BTreeMap;

use tag_lsp_engines::{Category, Features, NodeId, NodeRef, Operation, Symbol, Value};

use super::{Candidate, foot_of};

#[derive(Clone)]
enum Cell {
    Unknown,
    Same(usize),
    Atoms(Vec<Symbol>),
    Structure(Vec<(Symbol, usize)>),
}

#[derive(Default)]
struct Graph {
    cells: Vec<Cell>,
    /// By scope and name.
    variables: BTreeMap<(usize, Symbol), usize>,
    clashed: bool,
}

impl Graph {
    fn add(&mut self, cell: Cell) -> usize {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    fn features(&mut self, features: &Features, scope: usize) -> usize {
        let arcs = features.0.iter().map(|(name, value)| (*name, self.value(value, scope))).collect();
        self.add(Cell::Structure(arcs))
    }

    fn value(&mut self, value: &Value, scope: usize) -> usize {
        match value {
            Value::Atoms(atoms) => self.add(Cell::Atoms(atoms.clone())),
            Value::Structure(features) => self.features(features, scope),
            Value::Variable(name, value) => {
                let here = match value {
                    Some(value) => self.value(value, scope),
                    None => self.add(Cell::Unknown),
                };
                let shared = *self.variables.entry((scope, *name)).or_insert(here);
                self.unify(shared, here);
                here
            }
        }
    }

    fn resolve(&self, cell: usize) -> usize {
        if let Cell::Same(other) = self.cells[cell] { self.resolve(other) } else { cell }
    }

    fn unify(&mut self, one: usize, other: usize) {
        let (one, other) = (self.resolve(one), self.resolve(other));
        if one == other {
            return;
        }
        let ours = std::mem::replace(&mut self.cells[one], Cell::Same(other));
        let mut pending = Vec::new();
        match (ours, &mut self.cells[other]) {
            (Cell::Unknown, _) => {}
            (ours, theirs @ Cell::Unknown) => *theirs = ours,
            (Cell::Atoms(ours), Cell::Atoms(theirs)) => {
                theirs.retain(|atom| ours.contains(atom));
                self.clashed |= theirs.is_empty();
            }
            (Cell::Structure(ours), Cell::Structure(theirs)) => {
                for (name, value) in ours {
                    match theirs.iter().find(|(feature, _)| *feature == name) {
                        Some(&(_, known)) => pending.push((value, known)),
                        None => theirs.push((name, value)),
                    }
                }
            }
            _ => self.clashed = true,
        }
        pending.into_iter().for_each(|(one, other)| self.unify(one, other));
    }

    fn has_cycle(&self, cell: usize, above: &mut Vec<usize>) -> bool {
        let cell = self.resolve(cell);
        let Cell::Structure(arcs) = &self.cells[cell] else { return false };
        if above.contains(&cell) {
            return true;
        }
        above.push(cell);
        let found = arcs.iter().any(|&(_, value)| self.has_cycle(value, above));
        above.pop();
        found
    }
}

impl Candidate<'_> {
    pub(crate) fn unifies(&self) -> bool {
        self.oracle.start.iter().any(|start| start.label == self.root(0).label && self.unifies_with(start))
    }

    fn unifies_with(&self, start: &Category) -> bool {
        let mut graph = Graph::default();
        let mut halves: BTreeMap<(usize, NodeId), (usize, usize)> = BTreeMap::new();
        for (id, part) in self.parts.iter().enumerate() {
            for node in self.nodes(id) {
                let written = &self.tree(id).nodes[node];
                let top = graph.features(&written.top, part.instance);
                let bottom = graph.features(&written.bottom, part.instance);
                for features in self.copy(id).added(NodeRef { tree: part.tree, node }) {
                    let added = graph.features(features, part.instance);
                    graph.unify(bottom, added);
                }
                halves.insert((id, node), (top, bottom));
            }
        }
        let root_top = |part: usize| halves[&(part, self.parts[part].root)].0;
        for (&(part, node), &(top, bottom)) in &halves {
            let mut above = top;
            for operation in [Operation::AdjoinAbove, Operation::Adjoin] {
                if let Some(adjoined) = self.attached(part, node, operation) {
                    graph.unify(above, root_top(adjoined));
                    above = halves[&(adjoined, foot_of(self.tree(adjoined)).expect("an auxiliary tree"))].1;
                }
            }
            graph.unify(above, bottom);
            for operation in [Operation::Substitute, Operation::Merge] {
                if let Some(merged) = self.attached(part, node, operation) {
                    graph.unify(top, root_top(merged));
                }
            }
        }
        let start = graph.features(&start.features, self.instances.len());
        graph.unify(start, root_top(0));
        !graph.clashed && !(0..graph.cells.len()).any(|cell| graph.has_cycle(cell, &mut Vec::new()))
    }
}
