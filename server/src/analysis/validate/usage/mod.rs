//! Warnings about what can never be used. Each check assumes the best of whatever it does not look
//! at, broken items included, so that a warning is always true.

mod segments;
mod unusable;
mod unused;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{
    Adjunction, Formalism, Grammar, Node, NodeId, NodeKind, NodeRef, Structure, Symbol, TreeRef,
};
use tag_lsp_syntax::Kind;

use crate::analysis::diagnostic::Diagnostic;
use crate::analysis::locate::Located;
use crate::analysis::lower::{Meaning, symbol};
use crate::analysis::outline::{Outline, PieceOutline, Slot, nonterminals};
use crate::analysis::snapshot::{Place, Snapshot, Sources};

/// A structure of the grammar, in its item.
struct Member<'a> {
    structure: &'a Structure,
    outline: &'a Outline,
    place: Place,
    /// Indexes in the survey's `pieces`.
    pieces: Range<usize>,
}

struct Piece<'a> {
    structure: &'a Structure,
    /// The structure's index in the grammar.
    owner: usize,
    outline: &'a PieceOutline,
}

struct Survey<'a> {
    sources: &'a Sources,
    grammar: &'a Grammar,
    /// In the grammar's order.
    members: Vec<Member<'a>>,
    pieces: Vec<Piece<'a>>,
    /// Indexes in `pieces`.
    by_slot: FxHashMap<Slot, Vec<usize>>,
    /// The labels and names in broken items. Anything might hold of them once those are mended.
    doubtful: FxHashSet<Symbol>,
}

pub(super) fn check(snapshot: &Snapshot) -> Vec<Diagnostic> {
    let Snapshot { sources, grammar, broken, .. } = snapshot;
    let Some(doubtful) = snapshot.formalism.and_then(|_| doubtful(sources, broken)) else {
        return Vec::new();
    };
    let (members, pieces) = members(sources, grammar);
    let mut by_slot: FxHashMap<Slot, Vec<usize>> = FxHashMap::default();
    pieces
        .iter()
        .enumerate()
        .for_each(|(index, piece)| by_slot.entry(piece.outline.slot).or_default().push(index));
    let survey = Survey { sources, grammar, members, pieces, by_slot, doubtful };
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

fn members<'a>(sources: &'a Sources, grammar: &Grammar) -> (Vec<Member<'a>>, Vec<Piece<'a>>) {
    let count = grammar.items().structures.len();
    let (mut members, mut pieces) = (Vec::with_capacity(count), Vec::with_capacity(count));
    for (place, unit) in sources.declarations() {
        let (owner, start) = (members.len(), pieces.len());
        if let Meaning::Structure(structure, outline) = &unit.meaning
            && grammar.items().structures.get(owner).is_some_and(|next| Arc::ptr_eq(next, structure))
        {
            pieces.extend(outline.pieces.iter().map(|outline| Piece { structure, owner, outline }));
            members.push(Member { structure, outline, place, pieces: start..pieces.len() });
        }
    }
    (members, pieces)
}

impl<'a> Piece<'a> {
    fn at(&self, node: NodeId) -> (NodeRef, &'a Node) {
        let at = NodeRef { node, ..self.outline.root };
        (at, self.structure.node(at))
    }

    fn nonterminals(&self) -> impl Iterator<Item = (NodeRef, &'a Node)> + use<'a> {
        let root = self.outline.root;
        nonterminals(&self.structure.trees[root.tree], root.node)
            .map(move |(node, it)| (NodeRef { node, ..root }, it))
    }
}

impl<'a> Survey<'a> {
    /// What a name stands for, by indexes in `members`.
    fn named(&self, name: Symbol) -> impl Iterator<Item = usize> {
        self.grammar.member_ids(name)
    }

    fn locate(&self, structure: &Structure) -> Located<'a> {
        let own = self.named(structure.name).next().expect("a structure of this grammar");
        self.sources.locate(self.members[own].place)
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
