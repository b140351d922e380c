//! Reading a relaxed grammar's derivations in terms of the grammar itself.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::fault::Fault;
use super::lift::Kind;
use super::relax::{Relaxed, StandIn};
use crate::derivation::{Derivation, Operation};
use crate::model::{Formalism, NodeKind, NodeRef, Symbol};
use crate::parse::Parse;
use crate::rules::{Side, Step};
use crate::select::Anchored;
use crate::shape::ShapeId;
use crate::state::Detail;

/// How many nodes a derivation may grow by to save one unit of a fault's weight.
const NODES_PER_WEIGHT: u32 = 100;

impl Relaxed<'_> {
    fn stand_in(&self, copy: &Anchored) -> &StandIn<'_> {
        &self.stand_ins[self.origins[copy.selector].0]
    }

    /// The grammar's names for some of the relaxed grammar's structures.
    pub(super) fn originals(&self, names: &[Symbol]) -> FxHashSet<Symbol> {
        let pairs = self.grammar.items().structures.iter().zip(&self.stand_ins);
        pairs.filter(|(own, _)| names.contains(&own.name)).map(|(_, it)| it.original.name).collect()
    }

    /// A parse's derivations, those that lean least on the lifted constraints first.
    pub(super) fn derivations<'a>(&'a self, parse: &'a Parse) -> impl Iterator<Item = Derivation> + 'a {
        let shapes = &parse.search.legend.shapes;
        let stand_in = move |shape: ShapeId| self.stand_in(&shapes[shape as usize].copies[0]);
        let closed = move |shape: ShapeId, site: NodeRef| {
            let StandIn { original, variant } = stand_in(shape);
            let site = variant.back(site);
            let node = original.node(site);
            let adjoins = !node.kind.must_be_filled();
            let open = original.trees[site.tree].takes_adjunction(site.node);
            if adjoins && !open { NODES_PER_WEIGHT * Kind::of_adjunction(node).weight() } else { 0 }
        };
        parse.lightest_first(move |step, detail| match (step, detail) {
            (&Step::Export(shape, piece), _) if piece != shapes[shape as usize].pieces[0] => 1,
            (&Step::Export(shape, _) | &Step::ExportSet(shape), _) => {
                let StandIn { original, variant } = stand_in(shape);
                shapes[shape as usize].size() as u32 + NODES_PER_WEIGHT * variant.weight(original)
            }
            (&Step::Attach(shape, site), _) => closed(shape, site),
            (Step::AttachSet { shape, sites, .. }, _) => sites.iter().map(|&site| closed(*shape, site)).sum(),
            (&Step::Sister(shape, site, side), Detail::Sister(head)) => {
                let StandIn { original, variant } = stand_in(shape);
                let node = original.node(variant.back(site));
                let sisters = if side == Side::Left { &node.left } else { &node.right };
                let allowed = self.source.allows_sister(sisters, stand_in(head).original);
                if allowed { 0 } else { NODES_PER_WEIGHT * Kind::of_sisters(node).weight() }
            }
            _ => 0,
        })
    }

    /// The derivation with the grammar's own copies, and the faults that it would not show. `None` if its
    /// loose components do not add up to whole d-trees.
    pub(super) fn restore(&self, relaxed: &Derivation) -> Option<(Derivation, Vec<Fault>)> {
        let variant = |instance: usize| &self.stand_in(&relaxed.instances[instance]).variant;
        let original = |instance: usize| self.origins[relaxed.instances[instance].selector].1;
        let mut derivation = Derivation {
            formalism: self.source.formalism(),
            instances: (0..relaxed.instances.len())
                .map(|it| Arc::new(variant(it).remainder(original(it))))
                .collect(),
            ..relaxed.clone()
        };
        for part in &mut derivation.parts {
            let root = variant(part.instance).back(NodeRef { tree: part.tree, node: part.root });
            (part.tree, part.root) = (root.tree, root.node);
            if let Some(at) = &mut part.attachment {
                let site = relaxed.spot(at.parent, at.node);
                let restored = variant(site.instance).back(site.at);
                at.node = restored.node;
                if matches!(original(site.instance).structure.node(restored).kind, NodeKind::DEdge(_)) {
                    at.operation = Operation::Merge;
                }
            }
        }
        let mut numbers: Vec<usize> = (0..relaxed.instances.len()).collect();
        if derivation.formalism == Formalism::DTree {
            let loose = |part: &usize| variant(relaxed.parts[*part].instance).is_component();
            numbers = regroup(&mut derivation, (0..relaxed.parts.len()).filter(loose).collect())?;
        }
        let faults = numbers.iter().enumerate().flat_map(|(old, &new)| variant(old).faults(new)).collect();
        Some((derivation, faults))
    }
}

/// Sorts loose components, each an instance so far, into whole instances. Returns each old instance's
/// new number.
fn regroup(derivation: &mut Derivation, loose: Vec<usize>) -> Option<Vec<usize>> {
    let copy = |part: usize| &derivation.instances[derivation.parts[part].instance];
    let mut owners: Vec<usize> = (0..derivation.instances.len()).collect();
    let mut copies = derivation.instances.clone();
    let mut free: Vec<usize> =
        loose.iter().copied().filter(|&part| derivation.parts[part].root > 0).collect();
    // From the bottom up, each upper end takes the lower component that is best placed.
    for &upper in loose.iter().rev() {
        let (tree, instance) = (derivation.tree(upper), derivation.parts[upper].instance);
        let component = tree.component_roots();
        for &root in &tree.components()[1..] {
            let end = tree.parent(root)?;
            if component[end] != derivation.parts[upper].root {
                continue;
            }
            let fits = |part: usize| {
                derivation.parts[part].root == root && copy(part).structure.name == copy(upper).structure.name
            };
            let remoteness = |part: usize| {
                let steps = derivation.ancestry(part).filter_map(|it| derivation.parts[it].attachment);
                let path: Vec<_> = steps.take_while(|at| (at.parent, at.node) != (upper, end)).collect();
                let sisters = path.iter().filter(|at| at.operation.is_sister());
                (path.len() + 1 == derivation.ancestry(part).count(), sisters.count(), path.len())
            };
            let place =
                (0..free.len()).filter(|&it| fits(free[it])).min_by_key(|&it| remoteness(free[it]))?;
            owners[derivation.parts[free.remove(place)].instance] = instance;
        }
    }
    free.is_empty().then_some(())?;
    let top = |mut instance: usize| {
        while owners[instance] != instance {
            instance = owners[instance];
        }
        instance
    };
    for (instance, copy) in derivation.instances.iter().enumerate().filter(|(_, copy)| copy.entry.is_some()) {
        let whole = &mut copies[top(instance)];
        (whole.entry.is_none() || top(instance) == instance || whole == copy).then_some(())?;
        *whole = Arc::clone(copy);
    }
    let kept: Vec<usize> = (0..owners.len()).filter(|&it| owners[it] == it).collect();
    let numbers: Vec<usize> =
        (0..owners.len()).map(|it| kept.partition_point(|&other| other < top(it))).collect();
    derivation.instances = kept.iter().map(|&it| Arc::clone(&copies[it])).collect();
    derivation.parts.iter_mut().for_each(|part| part.instance = numbers[part.instance]);
    Some(numbers)
}
