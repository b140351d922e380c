//! Pictures of a derivation: its derived tree, its derivation tree and its dependencies.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{Derivation, Formalism, Label, NodeId, NodeKind, NodeRef, Operation, Symbol};

use super::picture::{Arrow, Node, Origin, Picture, Place, Role, printable};
use super::structure::{feature_lines, leaf, mark_of};
use crate::wording::tree_name;

impl Picture {
    /// The derived tree, each node in the colour of the instance that it comes from.
    pub(crate) fn derived(derivation: &Derivation, features: bool) -> Picture {
        let mut picture = Picture::default();
        let tree = derivation.derived();
        let mut stack = vec![(&tree, None)];
        while let Some((derived, parent)) = stack.pop() {
            let (part, id) = derived.origin;
            let (instance, at) = place(derivation, part, id);
            let mut node = match derived.label {
                Label::Category(label) => Node::new(&label, Role::Category),
                Label::Word(word) => leaf(&[word]),
                Label::Empty => leaf(&[]),
            };
            if matches!(derived.label, Label::Category(_)) {
                if derived.children.is_empty() {
                    node.mark = mark_of(&derivation.tree(part).nodes[id].kind);
                }
                if features {
                    // Where something adjoins, this is the site's lower half.
                    let [top, bottom] = derivation.features(instance, at);
                    let one_half = derivation.formalism == Formalism::DTree;
                    node.details = feature_lines("", if one_half { &top } else { &bottom });
                }
            }
            let added = picture.add(parent, belonging(node, derivation, (instance, at)));
            picture.places.entry((instance, at)).or_insert(added);
            stack.extend(derived.children.iter().rev().map(|child| (child, Some(added))));
        }
        picture.place_merged_nodes(derivation);
        picture
    }

    /// A site that was filled shows as the root that filled it, and a foot as the site that hangs there.
    fn place_merged_nodes(&mut self, derivation: &Derivation) {
        let mut same: FxHashMap<Place, Place> = FxHashMap::default();
        for (id, part) in derivation.parts.iter().enumerate() {
            let Some(at) = part.attachment else { continue };
            let site = place(derivation, at.parent, at.node);
            if matches!(at.operation, Operation::Substitute | Operation::Merge) {
                same.insert(site, place(derivation, id, part.root));
            } else if let Some(foot) = derivation.tree(id).foot() {
                same.insert(place(derivation, id, foot), site);
            }
        }
        for &start in same.keys() {
            let chain = std::iter::successors(Some(start), |at| same.get(at).copied());
            if let Some(shown) = chain.take(same.len() + 1).find_map(|at| self.places.get(&at).copied()) {
                self.places.insert(start, shown);
            }
        }
    }

    /// The derivation tree with Gorn addresses; in `dtg`, the SA-tree with its insertions.
    pub(crate) fn derivation(derivation: &Derivation) -> Picture {
        if derivation.formalism == Formalism::DTree {
            return sa_tree(derivation);
        }
        let names = Names::new(derivation);
        let mut attached = vec![Vec::new(); derivation.parts.len()];
        for (id, part) in derivation.parts.iter().enumerate() {
            if let Some(at) = part.attachment {
                attached[at.parent].push((at.node, at.operation, id));
            }
        }
        let mut picture = Picture::default();
        let mut stack = vec![(0, None)];
        while let Some((id, parent)) = stack.pop() {
            let part = &derivation.parts[id];
            let mut node = Node::new(&names.of(part.instance, Some(part.tree)), Role::Name);
            let address = |parent: usize, site: NodeId| derivation.tree(parent).address(site);
            node.details.extend(part.attachment.map(|at| step(at.operation, &address(at.parent, at.node))));
            let added = picture.add(parent, belonging(node, derivation, place(derivation, id, 0)));
            let nodes = 0..derivation.tree(id).nodes.len();
            picture.places.extend(nodes.map(|node| (place(derivation, id, node), added)));
            attached[id].sort_unstable();
            stack.extend(attached[id].iter().rev().map(|&(_, _, child)| (child, Some(added))));
        }
        picture
    }

    /// The sentence, with an arc from each head to each of its dependents.
    /// Instances without words follow it by name.
    pub(crate) fn dependencies(derivation: &Derivation) -> Picture {
        let mut picture = Picture::default();
        for run in derivation.words().chunk_by(|one, next| (one.1, one.2) == (next.1, next.2)) {
            let words: Vec<Symbol> = run.iter().map(|word| word.0).collect();
            let holder = place(derivation, run[0].1, run[0].2);
            let added = picture.add(None, belonging(leaf(&words), derivation, holder));
            picture.places.insert(holder, added);
        }
        let names = Names::new(derivation);
        let mut heads = Vec::new();
        for (instance, copy) in derivation.instances.iter().enumerate() {
            let places = || copy.structure.nodes().map(|(at, _)| (instance, at));
            let shown = |at: Place| picture.places.get(&at).copied();
            // Without an anchor, the head is the word that the structure is named for, or else its longest.
            let weight = |&id: &usize| {
                let label = &picture.nodes[id].label;
                (label.split(' ').any(|word| word == copy.structure.name), label.len(), Reverse(id))
            };
            let anchor = copy.anchors.iter().find_map(|anchor| shown((instance, anchor.at)));
            let word = anchor.or_else(|| places().filter_map(shown).max_by_key(weight));
            let head = word.unwrap_or_else(|| {
                let node = Node::new(&names.of(instance, None), Role::Name);
                picture.add(None, belonging(node, derivation, (instance, NodeRef { tree: 0, node: 0 })))
            });
            for at in places() {
                picture.places.entry(at).or_insert(head);
            }
            heads.push(head);
        }
        let mut seen = FxHashSet::default();
        let edges = derivation.dependencies().into_iter().filter(|it| seen.insert((it.head, it.dependent)));
        picture.arcs = edges.map(|it| Arrow { from: heads[it.head], to: heads[it.dependent] }).collect();
        picture
    }
}

fn sa_tree(derivation: &Derivation) -> Picture {
    let names = Names::new(derivation);
    let edges = derivation.dependencies();
    let mut below = vec![Vec::new(); derivation.instances.len()];
    let mut above = vec![None; derivation.instances.len()];
    for edge in &edges {
        // A near miss may attach an instance twice.
        if above[edge.dependent].is_none() {
            above[edge.dependent] = Some(edge);
            below[edge.head].push(edge.dependent);
        }
    }
    let mut picture = Picture::default();
    let mut drawn = vec![false; above.len()];
    let roots = (0..above.len()).filter(|&instance| above[instance].is_none());
    for root in roots.chain(0..above.len()) {
        let mut stack = vec![(root, None)];
        while let Some((instance, parent)) = stack.pop() {
            if std::mem::replace(&mut drawn[instance], true) {
                continue;
            }
            let mut node = Node::new(&names.of(instance, None), Role::Name);
            node.details.extend(above[instance].map(|edge| {
                let tree = &derivation.instances[edge.head].structure.trees[edge.site.tree];
                step(edge.operation, &tree.address(edge.site.node)).replace("subst", "subsert")
            }));
            let root = (instance, NodeRef { tree: 0, node: 0 });
            let added = picture.add(parent, belonging(node, derivation, root));
            let nodes = derivation.instances[instance].structure.nodes();
            picture.places.extend(nodes.map(|(at, _)| ((instance, at), added)));
            stack.extend(below[instance].iter().rev().map(|&child| (child, Some(added))));
        }
    }
    picture.notes = insertions(derivation, &names);
    picture
}

/// One line for each d-edge that has components inserted in it, listing them from the top.
fn insertions(derivation: &Derivation, names: &Names) -> Vec<String> {
    let mut lines = Vec::new();
    for (id, lower) in derivation.parts.iter().enumerate() {
        let tree = derivation.tree(id);
        let Some(upper) = tree.parent(lower.root) else { continue };
        let (mut inserted, mut next) = (Vec::new(), lower.attachment);
        while let Some(at) = next {
            let above = &derivation.parts[at.parent];
            if above.instance == lower.instance && at.node == upper {
                break;
            }
            let label = derivation.tree(at.parent).nodes[above.root].label;
            inserted.push(format!("{label} of {}", names.of(above.instance, None)));
            next = above.attachment;
        }
        if next.is_some() && !inserted.is_empty() {
            inserted.reverse();
            lines.push(printable(&format!(
                "inserted in {} at {} ({} .. {}): {}",
                names.of(lower.instance, None),
                tree.address(upper),
                tree.nodes[upper].label,
                tree.nodes[lower.root].label,
                inserted.join(", ")
            )));
        }
    }
    lines
}

fn step(operation: Operation, address: &str) -> String {
    let verb = match operation {
        Operation::Substitute => "subst",
        Operation::Adjoin => "adjoin",
        Operation::AdjoinAbove => "adjoin above",
        Operation::Merge => "merge",
        Operation::Left(_) => "left",
        Operation::Right(_) => "right",
    };
    format!("{verb} {address}")
}

fn place(derivation: &Derivation, part: usize, node: NodeId) -> Place {
    let part = &derivation.parts[part];
    (part.instance, NodeRef { tree: part.tree, node })
}

fn belonging(node: Node, derivation: &Derivation, (instance, at): Place) -> Node {
    let structure = derivation.instances[instance].structure.name;
    Node { instance: Some(instance), origin: Some(Origin { structure, at }), ..node }
}

/// Names for instances. One that is in several pieces has a number, which says what belongs together.
struct Names<'a> {
    derivation: &'a Derivation,
    numbers: Vec<Option<usize>>,
}

impl Names<'_> {
    fn new(derivation: &Derivation) -> Names<'_> {
        let mut uses: FxHashMap<Symbol, usize> = FxHashMap::default();
        derivation.instances.iter().for_each(|copy| *uses.entry(copy.structure.name).or_default() += 1);
        let (mut numbers, mut count) = (vec![None; derivation.instances.len()], 0);
        for part in &derivation.parts {
            let structure = &derivation.instances[part.instance].structure;
            let has_d_edge = || structure.nodes().any(|(_, node)| matches!(node.kind, NodeKind::DEdge(_)));
            let needs_number = structure.trees.len() > 1 || (uses[&structure.name] > 1 && has_d_edge());
            if needs_number && numbers[part.instance].is_none() {
                count += 1;
                numbers[part.instance] = Some(count);
            }
        }
        Names { derivation, numbers }
    }

    /// As in `give.dative[gave]⟨1⟩`.
    fn of(&self, instance: usize, tree: Option<usize>) -> String {
        let copy = &self.derivation.instances[instance];
        let mut name =
            tree.map_or_else(|| copy.structure.name.to_string(), |tree| tree_name(&copy.structure, tree));
        if !copy.anchors.is_empty() {
            name += &format!("[{}]", copy.anchors.iter().map(|anchor| leaf(&anchor.words).label).join(" "));
        }
        if let Some(number) = self.numbers[instance] {
            name += &format!("⟨{number}⟩");
        }
        name
    }
}
