//! Warnings about what can never be used. Each check assumes the best of whatever it does not look
//! at, broken items included, so that a warning is always true.

mod segments;
mod unusable;
mod unused;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{Adjunction, Formalism, Grammar, Node, NodeKind, NodeRef, Structure, Symbol, TreeRef};
use tag_lsp_syntax::Kind;

use super::Names;
use crate::analysis::diagnostic::Diagnostic;
use crate::analysis::locate::Located;
use crate::analysis::lower::{Meaning, symbol};
use crate::analysis::snapshot::{Place, Snapshot, Sources};

/// The kind of piece that a site takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    label: Symbol,
    is_auxiliary: bool,
}

/// An elementary tree, or a component of a d-tree.
struct Piece<'a> {
    structure: &'a Structure,
    /// The structure's index in the grammar.
    owner: usize,
    root: NodeRef,
    slot: Slot,
    /// Its nonterminals.
    nodes: Vec<(NodeRef, &'a Node)>,
}

struct Survey<'a> {
    sources: &'a Sources,
    names: &'a Names,
    grammar: &'a Grammar,
    pieces: Vec<Piece<'a>>,
    /// Indexes in `pieces`.
    by_slot: FxHashMap<Slot, Vec<usize>>,
    /// The labels and names in broken items. Anything might hold of them once those are mended.
    doubtful: FxHashSet<Symbol>,
}

pub(super) fn check(snapshot: &Snapshot) -> Vec<Diagnostic> {
    let Snapshot { sources, names, grammar, broken, .. } = snapshot;
    let Some(doubtful) = snapshot.formalism.and_then(|_| doubtful(sources, broken)) else {
        return Vec::new();
    };
    let pieces: Vec<Piece> = grammar.items().structures.iter().enumerate().flat_map(pieces).collect();
    let mut by_slot: FxHashMap<Slot, Vec<usize>> = FxHashMap::default();
    pieces.iter().enumerate().for_each(|(index, piece)| by_slot.entry(piece.slot).or_default().push(index));
    let survey = Survey { sources, names, grammar, pieces, by_slot, doubtful };
    let mut warnings = Warnings::default();
    unusable::check(&survey, &mut warnings);
    if grammar.formalism() == Formalism::Segmented {
        segments::check(&survey, broken, &mut warnings);
    }
    unused::check(&survey, &mut warnings);
    warnings.diagnostics
}

#[derive(Default)]
struct Warnings {
    diagnostics: Vec<Diagnostic>,
    /// The structures that are already said to be of no use.
    condemned: FxHashSet<Symbol>,
}

impl Warnings {
    fn condemn(&mut self, structure: &Structure, diagnostic: Diagnostic) {
        self.condemned.insert(structure.name);
        self.diagnostics.push(diagnostic);
    }
}

/// `None` if part of the grammar cannot be seen at all.
fn doubtful(sources: &Sources, broken: &FxHashSet<Place>) -> Option<FxHashSet<Symbol>> {
    let mut names = FxHashSet::default();
    for &place in broken {
        let item = sources.locate(place).item;
        let hides_text = item.tokens().iter().any(|token| token.kind == Kind::UnclosedComment);
        match (item.keyword(), &sources.unit(place).meaning) {
            (keyword, _) if hides_text || matches!(keyword, Some(Kind::Start | Kind::Include)) => {
                return None;
            }
            (Some(Kind::Accept | Kind::Reject | Kind::Todo), _) | (_, Meaning::Form(_)) => {}
            (_, Meaning::Entry(entry)) => {
                names.extend(entry.selectors.iter().map(|selector| selector.target))
            }
            _ => {
                for token in item.tokens() {
                    match token.kind {
                        kind if kind.is_name() => drop(names.insert(symbol(item, token.span))),
                        // The rest of its line is hidden in it.
                        Kind::UnclosedString | Kind::UnclosedName => return None,
                        _ => {}
                    }
                }
            }
        }
    }
    Some(names)
}

fn pieces((owner, structure): (usize, &Arc<Structure>)) -> Vec<Piece<'_>> {
    let mut pieces = Vec::with_capacity(structure.trees.len());
    for (number, tree) in structure.trees.iter().enumerate() {
        let at = |node: usize| NodeRef { tree: number, node };
        for root in tree.components() {
            let (mut nodes, mut next) = (Vec::new(), root);
            let end = tree.subtree_end(root);
            while next < end {
                let node = &tree.nodes[next];
                nodes.extend((!matches!(node.kind, NodeKind::Terminal(_))).then_some((at(next), node)));
                next =
                    if matches!(node.kind, NodeKind::DEdge(_)) { tree.subtree_end(next) } else { next + 1 };
            }
            let slot = Slot { label: tree.nodes[root].label, is_auxiliary: tree.foot().is_some() };
            pieces.push(Piece { structure, owner, root: at(root), slot, nodes });
        }
    }
    pieces
}

impl Slot {
    fn initial(label: Symbol) -> Slot {
        Slot { label, is_auxiliary: false }
    }

    fn auxiliary(label: Symbol) -> Slot {
        Slot { label, is_auxiliary: true }
    }

    /// What must attach at a node.
    fn needed_at(node: &Node) -> Option<Slot> {
        match (&node.kind, &node.adjunction) {
            (NodeKind::Substitution | NodeKind::DEdge(_), _) => Some(Slot::initial(node.label)),
            (_, Adjunction::Obligatory(_)) => Some(Slot::auxiliary(node.label)),
            _ => None,
        }
    }
}

impl<'a> Survey<'a> {
    fn locate(&self, structure: &Structure) -> Located<'a> {
        self.sources.locate(self.names.structures[&structure.name])
    }

    fn fillers(&self, slot: Slot) -> impl Iterator<Item = &Piece<'a>> {
        self.by_slot.get(&slot).into_iter().flatten().map(|&index| &self.pieces[index])
    }

    /// Whether a name, or a member of the family that it names, is undefined or in a broken item.
    fn is_doubtful(&self, name: Symbol) -> bool {
        let is_unsure =
            |name: &Symbol| self.doubtful.contains(name) || self.grammar.structure(*name).is_none();
        let members = self.grammar.family(name).map(|family| &family.members);
        members
            .map_or_else(|| is_unsure(&name), |it| self.doubtful.contains(&name) || it.iter().any(is_unsure))
    }

    /// Whether a node's list, if it has one, may allow a tree.
    fn allows(&self, node: &Node, structure: &Structure, tree: usize) -> bool {
        let names = |entry: &TreeRef| {
            self.grammar.names_tree(*entry, structure, tree) || self.is_doubtful(entry.name)
        };
        node.adjunction.list().is_none_or(|list| list.iter().any(names))
    }

    /// Whether anything may adjoin at a node, as far as the node itself says.
    fn is_open(&self, structure: &Structure, at: NodeRef) -> bool {
        let node = structure.node(at);
        let is_upper_foot =
            || node.kind == NodeKind::Foot && structure.links.iter().any(|link| link.from == at.tree);
        match self.grammar.formalism() {
            Formalism::DTree => false,
            Formalism::Segmented if is_upper_foot() => node.adjunction != Adjunction::Null,
            _ => structure.trees[at.tree].takes_adjunction(at.node),
        }
    }
}
