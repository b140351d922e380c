//! `sl-mctag`: items over tuples of spans.
//!
//! The chart has recognized each tree alone. Working down from the goal, this puts a set's trees
//! together as one item, and shares out the trees that attach to them among further such items.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::bits::Bits;
use crate::budget::Budget;
use crate::forest::{Edge, Forest, ItemId, NO_ITEM, Span};
use crate::model::{NodeKind, NodeRef};
use crate::options::Limit;
use crate::rules::{JOIN, Step, StepId};
use crate::shape::{Shape, ShapeId};

/// A tree of a set that stands at a site, and has yet to be grouped with the rest of its instance.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Loose {
    site: NodeRef,
    shape: ShapeId,
    tree: usize,
    /// Its root's item in the chart.
    root: ItemId,
}

/// A way to recognize part of a tree: the loose trees in it, and the new item for all the rest.
type Expansion = (Rc<[Loose]>, ItemId);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    shape: ShapeId,
    roots: SmallVec<[ItemId; 4]>,
    /// The pairs of its trees in which the first's foot dominates the second; see [`pair`].
    dominance: Bits,
}

fn pair(trees: usize, upper: usize, lower: usize) -> usize {
    upper * trees + lower
}

enum Task {
    /// A chart item for a class, cut down to its single trees.
    Singles(ItemId),
    Instance(Instance),
}

struct Grouping<'a, 'b> {
    chart: &'a Forest,
    shapes: &'a [Shape],
    steps: &'a mut Vec<Step>,
    budget: &'a mut Budget<'b>,
    forest: Forest,
    expansions: FxHashMap<ItemId, Rc<[Expansion]>>,
    singles: FxHashMap<ItemId, ItemId>,
    whole_trees: FxHashMap<ItemId, ItemId>,
    instances: FxHashMap<Instance, ItemId>,
    new_steps: FxHashMap<Step, StepId>,
    tasks: Vec<(Task, ItemId)>,
}

/// What the tables keep for a new item, roughly.
const ENTRY_BYTES: usize = 160;

pub(crate) fn group_sets(
    chart: &Forest,
    shapes: &[Shape],
    steps: &mut Vec<Step>,
    budget: &mut Budget,
) -> Result<Forest, Limit> {
    let Some(goal) = chart.root else { return Ok(Forest::default()) };
    let mut grouping = Grouping {
        chart,
        shapes,
        steps,
        budget,
        forest: Forest::default(),
        expansions: FxHashMap::default(),
        singles: FxHashMap::default(),
        whole_trees: FxHashMap::default(),
        instances: FxHashMap::default(),
        new_steps: FxHashMap::default(),
        tasks: Vec::new(),
    };
    let root = grouping.item(chart.span(goal))?;
    for edge in chart.edges(goal) {
        let start = grouping.singles(edge.guest)?;
        grouping.edge(root, edge.label, NO_ITEM, start)?;
    }
    while let Some((task, item)) = grouping.tasks.pop() {
        match task {
            Task::Singles(class) => grouping.fill_singles(class, item)?,
            Task::Instance(instance) => {
                grouping.fill_instance(&instance, item, 0, &mut Vec::new(), &mut Vec::new())?
            }
        }
    }
    grouping.forest.root = Some(root);
    Ok(grouping.forest)
}

impl Grouping<'_, '_> {
    fn item(&mut self, span: Span) -> Result<ItemId, Limit> {
        self.budget.spend(ENTRY_BYTES)?;
        self.forest.add_item(span, self.budget)
    }

    fn edge(&mut self, item: ItemId, step: StepId, host: ItemId, guest: ItemId) -> Result<(), Limit> {
        self.forest.add_edge(item, step, host, guest, self.budget)
    }

    fn step(&mut self, step: Step) -> StepId {
        *self.new_steps.entry(step).or_insert_with_key(|step| {
            self.steps.push(step.clone());
            self.steps.len() as StepId - 1
        })
    }

    /// The shape and tree that an edge of a class item finishes.
    fn exported(&self, edge: &Edge) -> Option<(ShapeId, usize, bool)> {
        let Step::Export(shape, root) = self.steps[edge.label as usize] else { return None };
        Some((shape, root.tree, self.shapes[shape as usize].pieces.len() == 1))
    }

    fn singles(&mut self, class: ItemId) -> Result<ItemId, Limit> {
        if let Some(&item) = self.singles.get(&class) {
            return Ok(item);
        }
        let item = self.item(self.chart.span(class))?;
        self.singles.insert(class, item);
        self.tasks.push((Task::Singles(class), item));
        Ok(item)
    }

    fn fill_singles(&mut self, class: ItemId, item: ItemId) -> Result<(), Limit> {
        for edge in self.chart.edges(class) {
            if let Some((shape, _, true)) = self.exported(edge) {
                let instance =
                    Instance { shape, roots: smallvec::smallvec![edge.host], dominance: Bits::default() };
                self.fill_instance(&instance, item, 0, &mut Vec::new(), &mut Vec::new())?;
            }
        }
        Ok(())
    }

    fn instance(&mut self, instance: Instance) -> Result<ItemId, Limit> {
        if let Some(&item) = self.instances.get(&instance) {
            return Ok(item);
        }
        let item = self.item(Span::NONE)?;
        self.instances.insert(instance.clone(), item);
        self.tasks.push((Task::Instance(instance), item));
        Ok(item)
    }

    /// The ways to recognize a chart item inside one tree.
    fn expand(&mut self, old: ItemId) -> Result<Rc<[Expansion]>, Limit> {
        if old == NO_ITEM {
            return Ok(Rc::from([(Rc::from([]), NO_ITEM)]));
        }
        if let Some(found) = self.expansions.get(&old) {
            return Ok(Rc::clone(found));
        }
        let mut numbers: FxHashMap<Rc<[Loose]>, ItemId> = FxHashMap::default();
        let mut found: Vec<Expansion> = Vec::new();
        for edge in self.chart.edges(old) {
            let (hosts, guests) = (self.expand(edge.host)?, self.guests(edge)?);
            for (ours, host) in hosts.iter() {
                for ((theirs, guest), step) in &guests {
                    let loose: Rc<[Loose]> = ours.iter().chain(theirs.iter()).copied().collect();
                    let item = match numbers.get(&loose) {
                        Some(&item) => item,
                        None => {
                            self.budget.spend(size_of_val(&*loose))?;
                            let item =
                                self.item(if loose.is_empty() { self.chart.span(old) } else { Span::NONE })?;
                            numbers.insert(Rc::clone(&loose), item);
                            found.push((loose, item));
                            item
                        }
                    };
                    self.edge(item, *step, *host, *guest)?;
                }
            }
        }
        Ok(Rc::clone(self.expansions.entry(old).or_insert(found.into())))
    }

    /// What an edge's guest may be, each with the step that takes it.
    fn guests(&mut self, edge: &Edge) -> Result<Vec<(Expansion, StepId)>, Limit> {
        let Step::Attach(_, site) = self.steps[edge.label as usize] else {
            return Ok(self.expand(edge.guest)?.iter().map(|it| (it.clone(), edge.label)).collect());
        };
        let (mut guests, mut has_singles) = (Vec::new(), false);
        for member in self.chart.edges(edge.guest) {
            match self.exported(member) {
                Some((shape, tree, false)) => {
                    guests
                        .push(((Rc::from([Loose { site, shape, tree, root: member.host }]), NO_ITEM), JOIN));
                }
                _ => has_singles = true,
            }
        }
        if has_singles {
            guests.push(((Rc::from([]), self.singles(edge.guest)?), edge.label));
        }
        Ok(guests)
    }

    fn whole_tree(&mut self, part: ItemId) -> Result<ItemId, Limit> {
        if let Some(&item) = self.whole_trees.get(&part) {
            return Ok(item);
        }
        let (item, step) = (self.item(Span::NONE)?, self.step(Step::EndTree));
        self.whole_trees.insert(part, item);
        self.edge(item, step, part, NO_ITEM).map(|()| item)
    }

    /// Tries every way to recognize the trees from `tree` on; `parts` and `loose` come from those before.
    fn fill_instance(
        &mut self,
        instance: &Instance,
        item: ItemId,
        tree: usize,
        parts: &mut Vec<ItemId>,
        loose: &mut Vec<Loose>,
    ) -> Result<(), Limit> {
        let Some(&root) = instance.roots.get(tree) else {
            let mut groupings = Vec::new();
            self.group(instance, loose, &mut Vec::new(), &mut groupings)?;
            return groupings.into_iter().try_for_each(|groups| self.finish(instance, item, parts, groups));
        };
        let before = loose.len();
        for (more, part) in self.expand(root)?.iter() {
            parts.push(if instance.roots.len() > 1 { self.whole_tree(*part)? } else { *part });
            loose.extend(more.iter());
            self.fill_instance(instance, item, tree + 1, parts, loose)?;
            loose.truncate(before);
            parts.pop();
        }
        Ok(())
    }

    /// Finds every way to sort `loose` into whole instances whose links hold. `placed` lists the trees
    /// sorted so far, instance by instance.
    fn group(
        &mut self,
        host: &Instance,
        loose: &[Loose],
        placed: &mut Vec<Loose>,
        found: &mut Vec<Vec<Loose>>,
    ) -> Result<(), Limit> {
        self.budget.spend(0)?;
        let trees = |it: &Loose| self.shapes[it.shape as usize].pieces.len();
        let unfinished = placed.last().filter(|&last| last.tree + 1 < trees(last));
        let (shape, tree) = match unfinished {
            Some(last) => (last.shape, last.tree + 1),
            None => {
                let newest = placed.last().map(|last| &placed[placed.len() - trees(last)..]);
                if newest.is_some_and(|group| self.guest(host, group).is_none()) {
                    return Ok(());
                }
                let Some(first) = loose.first() else {
                    found.push(placed.clone());
                    return self.budget.spend(size_of_val(&placed[..]));
                };
                (first.shape, 0)
            }
        };
        let candidates = (0..loose.len()).filter(|&it| (loose[it].shape, loose[it].tree) == (shape, tree));
        // Instances are taken in the order of their first trees, so that each grouping is found once.
        for chosen in candidates.take(if tree == 0 { 1 } else { usize::MAX }) {
            let mut rest = loose.to_vec();
            placed.push(rest.remove(chosen));
            self.group(host, &rest, placed, found)?;
            placed.pop();
        }
        Ok(())
    }

    /// The instance that `group` makes, if its links hold.
    fn guest(&self, host: &Instance, group: &[Loose]) -> Option<Instance> {
        let shape = &self.shapes[host.shape as usize];
        let dominates = |upper: NodeRef, lower: NodeRef| {
            if shape.structure.node(upper).kind == NodeKind::Substitution || upper == lower {
                false
            } else if upper.tree == lower.tree {
                shape.structure.trees[upper.tree].dominates(upper.node, lower.node)
            } else {
                shape.dominates_foot(upper)
                    && host.dominance.contains(pair(host.roots.len(), upper.tree, lower.tree))
            }
        };
        let mut dominance = Bits::default();
        for upper in group {
            for lower in group.iter().filter(|lower| dominates(upper.site, lower.site)) {
                dominance.insert(pair(group.len(), upper.tree, lower.tree));
            }
        }
        let links = &self.shapes[group[0].shape as usize].structure.links;
        let holds = links.iter().all(|link| dominance.contains(pair(group.len(), link.from, link.to.tree)));
        holds.then(|| Instance {
            shape: group[0].shape,
            roots: group.iter().map(|it| it.root).collect(),
            dominance,
        })
    }

    /// Adds the edges that join an instance's trees, attach its guests and finish it.
    fn finish(
        &mut self,
        host: &Instance,
        item: ItemId,
        parts: &[ItemId],
        groups: Vec<Loose>,
    ) -> Result<(), Limit> {
        let mut additions: Vec<(StepId, ItemId)> = parts[1..].iter().map(|&part| (JOIN, part)).collect();
        for group in groups.chunk_by(|_, next| next.tree > 0) {
            if let Some(guest) = self.guest(host, group) {
                let sites = group.iter().map(|it| it.site).collect();
                additions.push((
                    self.step(Step::AttachSet { shape: host.shape, sites, pop: false }),
                    self.instance(guest)?,
                ));
            }
        }
        let mut done = parts[0];
        for (step, guest) in additions {
            let next = self.item(Span::NONE)?;
            self.edge(next, step, done, guest)?;
            done = next;
        }
        let export = self.step(Step::ExportSet(host.shape));
        self.edge(item, export, done, NO_ITEM)
    }
}
