//! Structures that stand in for one of the grammar's with something left out.

use super::fault::{Fault, Spot};
use super::lift::{Kind, Lift, Lifted};
use crate::generate::blank;
use crate::model::{Adjunction, Link, NodeId, NodeKind, NodeRef, Structure, Symbol};
use crate::select::{Anchor, Anchored, Equation};

/// A set with more trees than this is tried only with one tree, and with all but one.
const MAX_SUBSET_TREES: usize = 5;

/// A structure with more possible edits than this gets one at a time.
const MAX_PAIRED_EDITS: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    DropLink(usize),
    Silence(NodeRef),
    /// Makes blanks of the words of this leaf, and of later ones in its tree.
    BlankFrom(NodeRef),
    LeaveUnfilled(NodeRef),
    Relabel(NodeRef, Symbol),
    /// Keeps only these trees of a set.
    Trees(Vec<usize>),
    /// Keeps only these nodes of a d-tree, a component, as a tree of its own.
    Component(Vec<NodeId>),
}

/// The edits that make one stand-in. Only the last may renumber nodes.
#[derive(Clone, Debug, Default)]
pub(super) struct Variant(Vec<Edit>);

/// The stand-ins for a structure, itself first. `labels` are those that a site might take instead.
pub(super) fn variants(structure: &Structure, lifted: Lifted, labels: &[Symbol]) -> Vec<Variant> {
    if lifted.0.contains(&Lift::Endings) {
        return endings(structure);
    }
    let name = structure.name;
    let links = (0..structure.links.len()).filter(|&link| lifted.has(Kind::Link, &Lift::Link(name, link)));
    let links: Vec<Edit> = links.map(Edit::DropLink).collect();
    let mut edits = links.clone();
    let worded = worded_leaves(structure);
    for (at, node) in structure.nodes() {
        if worded.len() > 1 && worded.contains(&at) && lifted.at(Kind::Words, name, at) {
            edits.push(Edit::Silence(at));
        }
        if node.kind == NodeKind::Substitution && lifted.at(Kind::Unfilled, name, at) {
            edits.push(Edit::LeaveUnfilled(at));
        }
        if node.kind.must_be_filled() && lifted.at(Kind::Label, name, at) {
            edits.extend(
                labels.iter().filter(|&&it| are_akin(it, node.label)).map(|&label| Edit::Relabel(at, label)),
            );
        }
    }
    if lifted.has(Kind::Trees, &Lift::Whole(name)) {
        // Nothing bounds the search for several trees without a word.
        let bounded = |kept: &Vec<usize>| kept.len() == 1 || worded.iter().any(|at| kept.contains(&at.tree));
        edits.extend(subsets(structure.trees.len()).into_iter().filter(bounded).map(Edit::Trees));
    }
    let mut found = vec![Variant::default()];
    found.extend(edits.iter().map(|edit| Variant(vec![edit.clone()])));
    if edits.len() <= MAX_PAIRED_EDITS {
        for (place, first) in edits.iter().enumerate().filter(|(_, edit)| !matches!(edit, Edit::Trees(_))) {
            let others = edits[place + 1..]
                .iter()
                .filter(|other| first.node().is_none_or(|at| other.node() != Some(at)));
            found.extend(others.map(|other| Variant(vec![first.clone(), other.clone()])));
        }
    }
    if links.len() > 2 {
        found.push(Variant(links));
    }
    let silences_all = |variant: &Variant| worded.iter().all(|&at| variant.0.contains(&Edit::Silence(at)));
    found.retain(|variant| worded.is_empty() || !silences_all(variant));
    let (tree, roots) = (&structure.trees[0], structure.trees[0].components());
    if roots.len() > 1 && lifted.has(Kind::Components, &Lift::Whole(name)) {
        let component = tree.component_roots();
        let nodes = |root: NodeId| (root..tree.nodes.len()).filter(|&node| component[node] == root).collect();
        found.extend(roots.iter().map(|&root| Variant(vec![Edit::Component(nodes(root))])));
    }
    found
}

/// Every way to blank out the ends of a structure's trees, up to a number that few sets reach.
fn endings(structure: &Structure) -> Vec<Variant> {
    let mut found = vec![Variant::default()];
    for leaves in worded_leaves(structure).chunk_by(|one, next| one.tree == next.tree) {
        for place in 0..found.len().min(1 << MAX_SUBSET_TREES) {
            let before = found[place].0.clone();
            found.extend(leaves.iter().map(|&at| Variant([&before[..], &[Edit::BlankFrom(at)]].concat())));
        }
    }
    found
}

/// Whether one label might be written for the other: two projections of a category, or two phrases.
fn are_akin(first: Symbol, second: Symbol) -> bool {
    let phrases = [first, second].iter().all(|label| label.len() > 1 && label.ends_with('P'));
    first != second && (phrases || first.chars().next() == second.chars().next())
}

pub(super) fn worded_leaves(structure: &Structure) -> Vec<NodeRef> {
    let worded = structure.nodes().filter(|(_, node)| match &node.kind {
        NodeKind::Terminal(words) => !words.is_empty(),
        kind => *kind == NodeKind::Anchor,
    });
    worded.map(|(at, _)| at).collect()
}

/// Proper subsets of `0..count`, none empty.
fn subsets(count: usize) -> Vec<Vec<usize>> {
    if count > MAX_SUBSET_TREES {
        return (0..count)
            .flat_map(|one| [vec![one], (0..count).filter(|&it| it != one).collect()])
            .collect();
    }
    (1..(1 << count) - 1).map(|mask: u32| (0..count).filter(|tree| mask >> tree & 1 == 1).collect()).collect()
}

impl Edit {
    fn node(&self) -> Option<NodeRef> {
        match *self {
            Edit::Silence(at) | Edit::BlankFrom(at) | Edit::LeaveUnfilled(at) | Edit::Relabel(at, _) => {
                Some(at)
            }
            Edit::DropLink(_) | Edit::Trees(_) | Edit::Component(_) => None,
        }
    }

    fn kind(&self) -> Kind {
        match self {
            Edit::DropLink(_) => Kind::Link,
            Edit::Silence(_) | Edit::BlankFrom(_) => Kind::Words,
            Edit::LeaveUnfilled(_) => Kind::Unfilled,
            Edit::Relabel(..) => Kind::Label,
            Edit::Trees(_) => Kind::Trees,
            Edit::Component(_) => Kind::Components,
        }
    }
}

impl Variant {
    pub(super) fn weight(&self, structure: &Structure) -> u32 {
        // A one-node component only passes a wrong label up, to a site that pays for it.
        let passes_on = |edit: &Edit| matches!(*edit, Edit::Relabel(at, _) if structure.trees[at.tree].components().contains(&at.node));
        self.0.iter().map(|edit| if passes_on(edit) { 1 } else { edit.kind().weight() }).sum()
    }

    pub(super) fn is_component(&self) -> bool {
        matches!(self.0.last(), Some(Edit::Component(_)))
    }

    /// The stand-in's node for one of the structure's.
    pub(super) fn forward(&self, at: NodeRef) -> Option<NodeRef> {
        match self.0.last() {
            Some(Edit::Trees(kept)) => kept.binary_search(&at.tree).ok().map(|tree| NodeRef { tree, ..at }),
            Some(Edit::Component(kept)) => {
                kept.binary_search(&at.node).ok().map(|node| NodeRef { node, ..at })
            }
            _ => Some(at),
        }
    }

    /// The structure's node for one of the stand-in's.
    pub(super) fn back(&self, at: NodeRef) -> NodeRef {
        match self.0.last() {
            Some(Edit::Trees(kept)) => NodeRef { tree: kept[at.tree], ..at },
            Some(Edit::Component(kept)) => NodeRef { node: kept[at.node], ..at },
            _ => at,
        }
    }

    pub(super) fn apply(&self, structure: &mut Structure) {
        let links =
            structure.links.iter().enumerate().filter(|&(link, _)| !self.0.contains(&Edit::DropLink(link)));
        let links = links.filter_map(|(_, link)| {
            let from = self.forward(NodeRef { tree: link.from, node: 0 })?.tree;
            Some(Link { from, to: self.forward(link.to)? })
        });
        structure.links = links.collect();
        for edit in &self.0 {
            let NodeRef { tree, node } = edit.node().unwrap_or(NodeRef { tree: 0, node: 0 });
            let node = &mut structure.trees[tree].nodes[node];
            match edit {
                Edit::DropLink(_) => {}
                Edit::BlankFrom(at) => {
                    for later in &mut structure.trees[at.tree].nodes[at.node..] {
                        if let NodeKind::Terminal(words) = &mut later.kind {
                            words.fill(blank());
                        }
                    }
                }
                Edit::Silence(_) => {
                    if let NodeKind::Terminal(words) = &mut node.kind {
                        words.clear();
                    }
                }
                Edit::LeaveUnfilled(_) => (node.kind, node.adjunction) = (NodeKind::Inner, Adjunction::Null),
                Edit::Relabel(_, label) => node.label = *label,
                Edit::Trees(kept) => {
                    structure.trees = kept.iter().map(|&it| structure.trees[it].clone()).collect()
                }
                Edit::Component(kept) => {
                    let nodes = &mut structure.trees[0].nodes;
                    *nodes = kept.iter().map(|&it| nodes[it].clone()).collect();
                    for node in nodes {
                        node.children =
                            node.children.iter().filter_map(|it| kept.binary_search(it).ok()).collect();
                        if matches!(node.kind, NodeKind::DEdge(_)) {
                            node.kind = NodeKind::Substitution;
                        }
                    }
                }
            }
        }
    }

    /// A copy's anchors, as the stand-in has them.
    pub(super) fn anchors(&self, copy: &Anchored) -> Vec<Anchor> {
        let moved = copy.anchors.iter().filter_map(|anchor| {
            let silent = self.0.contains(&Edit::Silence(anchor.at));
            let mut words = if silent { Default::default() } else { anchor.words.clone() };
let blanks = |edit: &Edit| matches!(*edit, Edit::BlankFrom(at) if at.tree == anchor.at.tree && at <= anchor.at);
if self.0.iter().any(blanks) { words.fill(blank()); }
            Some(Anchor { at: self.forward(anchor.at)?, words, form: None })
        });
        moved.collect()
    }

    /// Whether the stand-in keeps an anchor, without which the lexicon says nothing about it.
    pub(super) fn is_anchored(&self, copy: &Anchored) -> bool {
        copy.anchors.iter().any(|anchor| self.forward(anchor.at).is_some())
    }

    /// What is left of a copy, in the structure's own numbering.
    pub(super) fn remainder(&self, copy: &Anchored) -> Anchored {
        let mut left = copy.clone();
        if !self.is_anchored(copy) {
            (left.entry, left.anchors, left.equations) = (None, Vec::new(), Vec::new());
        } else if !self.is_component() {
            left.equations.retain(|equation: &Equation| self.forward(equation.at).is_some());
        }
        left
    }

    /// The faults of using the stand-in that leave no trace in the derivation.
    pub(super) fn faults(&self, instance: usize) -> impl Iterator<Item = Fault> {
        self.0.iter().filter_map(move |edit| match *edit {
            Edit::Silence(at) => self.forward(at).map(|_| Fault::MissingWords(Spot { instance, at })),
            _ => None,
        })
    }
}
