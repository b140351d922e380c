//! The features of one derivation's nodes, after all its unifications.

use super::heap::{Address, Heap, STRUCTURE, Scope, UNBOUND, resolve, tag, values};
use crate::derivation::{Derivation, Operation};
use crate::model::{Features, NodeRef, Symbol, Value};
use crate::select::Anchored;

/// Shared structures are written out at each place, so their number needs a bound.
const MAX_SHOWN: usize = 2000;

/// The top and bottom of each node of each tree of each instance.
type Halves = Vec<Vec<Vec<[Address; 2]>>>;

impl Derivation {
    /// The top and bottom features of a node of an instance, after all the derivation's unifications.
    /// Features without a value are left out. Where features clash (the sentence was parsed without
    /// them), one of the values is shown.
    pub fn features(&self, instance: usize, at: NodeRef) -> [Features; 2] {
        let mut heap = Heap::default();
        let halves: Halves = self.instances.iter().map(|copy| heap.build_instance(copy).0).collect();
        for part in 0..self.parts.len() {
            self.unify_sites(part, &halves, &mut heap);
        }
        halves[instance][at.tree][at.node].map(|half| heap.read(half, &mut Vec::new(), &mut 0))
    }

    fn unify_sites(&self, part: usize, halves: &Halves, heap: &mut Heap) {
        let nodes = |part: usize| &halves[self.parts[part].instance][self.parts[part].tree];
        let attached = self.attached(part);
        for (node, &[top, bottom]) in nodes(part).iter().enumerate() {
            // What adjoins stacks upwards from the bottom half.
            let mut below = bottom;
            for &(at, guest) in attached.iter().filter(|(at, _)| at.node == node) {
                let [root, _] = nodes(guest)[self.parts[guest].root];
                match (at.operation, self.tree(guest).foot()) {
                    (Operation::Adjoin | Operation::AdjoinAbove, Some(foot)) => {
                        heap.unify(below, nodes(guest)[foot][1]);
                        below = root;
                    }
                    (Operation::Substitute | Operation::Merge, _) => _ = heap.unify(top, root),
                    _ => {}
                }
            }
            heap.unify(top, below);
        }
    }
}

impl Heap {
    /// Whether a copy's lexical equations agree with its structure's.
    pub(crate) fn is_consistent(&mut self, copy: &Anchored) -> bool {
        self.clear();
        self.build_instance(copy).1
    }

    /// The halves of a new instance's nodes, and whether all its equations hold.
    fn build_instance(&mut self, copy: &Anchored) -> (Vec<Vec<[Address; 2]>>, bool) {
        let (mut scope, mut consistent) = (Scope::default(), true);
        let mut build = |features| {
            let built = self.build(features, &mut scope);
            consistent &= built.is_some();
            built.unwrap_or_else(|| self.unbound())
        };
        let trees: Vec<Vec<[Address; 2]>> = (copy.structure.trees.iter())
            .map(|tree| tree.nodes.iter().map(|node| [build(&node.top), build(&node.bottom)]).collect())
            .collect();
        consistent &=
            self.add_equations(&copy.equations, scope, |at, half| trees[at.tree][at.node][half as usize]);
        (trees, consistent)
    }
    fn read(&self, at: Address, path: &mut Vec<Address>, shown: &mut usize) -> Features {
        let at = resolve(&self.cells, at);
        let mut features = Features::default();
        *shown += 1;
        if tag(self.cells[at as usize]) != STRUCTURE || path.contains(&at) || *shown > MAX_SHOWN {
            return features;
        }
        path.push(at);
        for value in values(&self.cells, at) {
            let name = self.names[self.cells[value as usize - 1] as usize];
            let cell = self.cells[resolve(&self.cells, value) as usize];
            match tag(cell) {
                UNBOUND => {}
                STRUCTURE => features.0.push((name, Value::Structure(self.read(value, path, shown)))),
                _ => {
                    let mut atoms: Vec<Symbol> =
                        self.atoms(cell).iter().map(|&it| self.names[it as usize]).collect();
                    atoms.sort();
                    features.0.push((name, Value::Atoms(atoms)));
                }
            }
        }
        path.pop();
        features.0.sort_by_key(|&(name, _)| name);
        features
    }
}
