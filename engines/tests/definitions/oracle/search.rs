//! Proposes every candidate up to a size, each once.
//!
//! Sites are visited in a fixed order. Each takes nothing, a piece that an instance has yet to place,
//! or a piece of a new instance. Instances are thus numbered as they appear, so no grouping repeats.

use tag_lsp_engines::{Adjunction, Attachment, Formalism, Node, NodeId, NodeKind, Operation, Part};

use super::{Candidate, Oracle};

const MAX_BOUND: usize = 9;

struct Search<'a> {
    partial: Candidate<'a>,
    /// `None` is the root of the derivation.
    sites: Vec<Option<Attachment>>,
    room: usize,
    steps: usize,
    found: Vec<Candidate<'a>>,
}

/// The greatest bound that can be searched in `steps`, and its candidates.
pub(crate) fn deepest<'a>(oracle: &'a Oracle<'a>, steps: usize) -> (usize, Vec<Candidate<'a>>) {
    let searches = (0..=MAX_BOUND).map_while(|bound| Some((bound, enumerate(oracle, bound, steps)?)));
    searches.last().expect("enough steps for the bound 0")
}

/// Every candidate in good shape whose size is at most `bound`, unless that takes more than `steps`.
fn enumerate<'a>(oracle: &'a Oracle<'a>, bound: usize, steps: usize) -> Option<Vec<Candidate<'a>>> {
    let partial = Candidate { oracle, instances: Vec::new(), parts: Vec::new() };
    let mut search = Search { partial, sites: vec![None], room: bound, steps, found: Vec::new() };
    search.visit()?;
    Some(search.found)
}

/// What must happen at a node.
pub(super) fn obligatory(node: &Node) -> Option<Operation> {
    match (&node.kind, &node.adjunction) {
        (NodeKind::Substitution, _) => Some(Operation::Substitute),
        (NodeKind::DEdge(_), _) => Some(Operation::Merge),
        (_, Adjunction::Obligatory(_)) => Some(Operation::Adjoin),
        _ => None,
    }
}

impl Search<'_> {
    fn visit(&mut self) -> Option<()> {
        self.steps = self.steps.checked_sub(1)?;
        let oracle = self.partial.oracle;
        let Some(site) = self.sites.pop() else {
            let pieces = self.partial.instances.iter().map(|&copy| oracle.copies[copy].pieces.len());
            if pieces.sum::<usize>() == self.partial.parts.len() {
                self.found.push(self.partial.clone());
            }
            return Some(());
        };
        let needed = |at: Attachment| obligatory(&self.partial.tree(at.parent).nodes[at.node]);
        if site.is_some_and(|at| needed(at) != Some(at.operation)) {
            self.visit()?;
        }
        for instance in 0..self.partial.instances.len() {
            self.place_any(instance, site)?;
        }
        for (id, copy) in oracle.copies.iter().enumerate() {
            if copy.size() <= self.room {
                self.room -= copy.size();
                self.partial.instances.push(id);
                self.place_any(self.partial.instances.len() - 1, site)?;
                self.partial.instances.pop();
                self.room += copy.size();
            }
        }
        self.sites.push(site);
        Some(())
    }

    fn place_any(&mut self, instance: usize, attachment: Option<Attachment>) -> Option<()> {
        for &(tree, root) in &self.partial.oracle.copies[self.partial.instances[instance]].pieces {
            if self.partial.piece(instance, tree, root).is_some() {
                continue;
            }
            let (part, waiting) = (self.partial.parts.len(), self.sites.len());
            self.partial.parts.push(Part { instance, tree, root, attachment });
            if self.partial.fits(part) && (root == 0 || self.partial.inserted_above(part).is_some()) {
                self.open_sites(part);
                self.visit()?;
                self.sites.truncate(waiting);
            }
            self.partial.parts.pop();
        }
        Some(())
    }

    fn open_sites(&mut self, part: usize) {
        let formalism = self.partial.oracle.formalism;
        if let Some(at) = self.partial.parts[part].attachment {
            let next = match at.operation {
                Operation::Left(place) => Some(Operation::Left(place + 1)),
                Operation::Right(place) => Some(Operation::Right(place + 1)),
                Operation::Adjoin if formalism == Formalism::Segmented => Some(Operation::AdjoinAbove),
                _ => None,
            };
            self.sites.extend(next.map(|operation| Some(Attachment { operation, ..at })));
        }
        for node in self.partial.nodes(part) {
            let operations = self.operations(part, node).into_iter();
            self.sites.extend(operations.map(|operation| Some(Attachment { parent: part, node, operation })));
        }
    }

    fn operations(&self, part: usize, node: NodeId) -> Vec<Operation> {
        let site = &self.partial.tree(part).nodes[node];
        if let Some(operation) = obligatory(site) {
            vec![operation]
        } else if self.partial.oracle.formalism == Formalism::DTree {
            let sides = [(&site.left, Operation::Left(0)), (&site.right, Operation::Right(0))];
            sides.into_iter().filter(|(list, _)| !list.is_empty()).map(|(_, operation)| operation).collect()
        } else {
            self.partial.is_open(part, node).then_some(Operation::Adjoin).into_iter().collect()
        }
    }
}
