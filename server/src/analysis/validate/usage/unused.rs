//! Structures that no complete derivation can reach, going by labels and lists.

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{Formalism, Sister, Symbol};

use super::{Member, Piece, Slot, Survey, Warnings};
use crate::analysis::diagnostic::{Code, Diagnostic};
use crate::analysis::file::{Shape, shape};
use crate::analysis::outline::PieceOutline;

pub(super) fn check(survey: &Survey, warnings: &mut Warnings) {
    let has_words = with_words(survey);
    let complete = completable(survey, &has_words);
    let mut is_whole = has_words.clone();
    for piece in &survey.pieces {
        is_whole[piece.owner] &= piece.outline.needs.iter().all(|slot| complete.contains(slot));
    }
    let is_reached = reachable(survey, &is_whole);
    for (owner, Member { structure, pieces, .. }) in survey.members.iter().enumerate() {
        let Some(stranded) = pieces.clone().find(|&piece| !is_reached[piece]) else { continue };
        let stranded = &survey.pieces[stranded];
        if warnings.condemned.contains(&structure.name) || survey.doubtful.contains(&structure.name) {
            continue;
        }
        let located = survey.locate(structure);
        let warning = |cause: String| {
            Diagnostic::new(
                Code::Unused,
                located.heading(),
                format!("`{}` is never used: {cause}", structure.name),
            )
        };
        let mut nodes = survey.pieces[pieces.clone()].iter().flat_map(Piece::nonterminals);
        let unfilled =
            nodes.find(|(_, node)| Slot::needed_at(node).is_some_and(|slot| !complete.contains(&slot)));
        warnings.diagnostics.push(if !has_words[owner] {
            let strings = vec!["\"…\""; structure.anchors().count()].join(" ");
            warning("no entry fills its anchors".to_owned())
                .help(format!("add `word {strings} = {}`", structure.name))
        } else if let Some((at, node)) = unfilled {
            warning(format!("no tree that could attach at its `{}` can be completed", node.label))
                .related(located.label(at), "this node must take a tree")
                .help(format!(
                    "give an `{}` tree its words, or add one that needs nothing further",
                    node.label
                ))
        } else {
            let (cause, help) = unreached(survey, stranded);
            warning(cause)
                .related(located.label(stranded.outline.root), "this root has nowhere to go")
                .help(help)
        });
    }
}

fn unreached(survey: &Survey, piece: &Piece) -> (String, &'static str) {
    let label = piece.outline.slot.label;
    if piece.outline.slot.is_auxiliary {
        let cause = format!("no usable tree has a node `{label}` that lets it adjoin");
        return (cause, "check its label, and the `@NA`, `@SA` and `@OA` on such nodes");
    }
    let sisters =
        if survey.grammar.formalism() == Formalism::DTree { " or lets it sister-adjoin" } else { "" };
    let cause = format!("`{label}` is not a start label, and no usable tree has a node `{label}!`{sisters}");
    (cause, "check its label, add it to `start`, or add a tree that takes it")
}

/// For each structure, whether it has no anchors or an entry that fits.
fn with_words(survey: &Survey) -> Vec<bool> {
    let mut filled: Vec<bool> = survey.members.iter().map(|member| member.outline.anchors == 0).collect();
    survey.doubtful.iter().flat_map(|&name| survey.named(name)).for_each(|member| filled[member] = true);
    let mut tried: FxHashSet<(Shape, Symbol)> = FxHashSet::default();
    for selection in survey.sources.selections() {
        let (entry, target) = (&selection.entry, selection.entry.selectors[selection.selector].target);
        // Most entries go by the number of anchors alone.
        let is_plain =
            !entry.fillers.is_empty() && entry.fillers.iter().all(|filler| filler.anchor.is_none());
        let fits = |it: &Member| {
            if is_plain {
                it.outline.anchors == entry.fillers.len()
            } else {
                entry.fit(it.structure).is_some()
            }
        };
        if tried.insert((shape(entry), target)) {
            survey
                .named(target)
                .for_each(|member| filled[member] = filled[member] || fits(&survey.members[member]));
        }
    }
    filled
}

fn doubtful_slots(survey: &Survey) -> impl Iterator<Item = Slot> {
    survey.doubtful.iter().flat_map(|&label| [Slot::initial(label), Slot::auxiliary(label)])
}

/// The slots that a piece can fill with all its own needs met.
fn completable(survey: &Survey, has_words: &[bool]) -> FxHashSet<Slot> {
    let mut waiting: FxHashMap<Slot, Vec<usize>> = FxHashMap::default();
    let mut lacking = vec![0; survey.pieces.len()];
    let mut found: Vec<Slot> = doubtful_slots(survey).collect();
    for (index, piece) in survey.pieces.iter().enumerate().filter(|(_, piece)| has_words[piece.owner]) {
        for &slot in &piece.outline.needs {
            waiting.entry(slot).or_default().push(index);
            lacking[index] += 1;
        }
        found.extend((lacking[index] == 0).then_some(piece.outline.slot));
    }
    let mut complete = FxHashSet::default();
    while let Some(slot) = found.pop() {
        complete.insert(slot);
        for index in waiting.remove(&slot).unwrap_or_default() {
            lacking[index] -= 1;
            found.extend((lacking[index] == 0).then_some(survey.pieces[index].outline.slot));
        }
    }
    complete
}

/// A way into some pieces.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Opening {
    Any(Slot),
    /// The auxiliary trees with a label that an entry of a list names.
    Listed(Symbol, tag_lsp_engines::TreeRef),
    /// All the pieces of a structure, or of a family's members.
    Named(Symbol),
}

/// For each piece, whether sites lead to it from a start label, through whole structures.
fn reachable(survey: &Survey, is_whole: &[bool]) -> Vec<bool> {
    let grammar = survey.grammar;
    let named = |name: Symbol| survey.named(name).flat_map(|member| survey.members[member].pieces.clone());
    let starts = grammar.items().start.iter().map(|category| Slot::initial(category.label));
    let mut open: Vec<Opening> = starts.chain(doubtful_slots(survey)).map(Opening::Any).collect();
    open.extend(survey.doubtful.iter().copied().map(Opening::Named));
    let mut seen: FxHashSet<Opening> = open.iter().copied().collect();
    let mut is_reached = vec![false; survey.pieces.len()];
    while let Some(opening) = open.pop() {
        let entered: Vec<usize> = match opening {
            Opening::Any(slot) => survey.by_slot.get(&slot).cloned().unwrap_or_default(),
            Opening::Named(name) => named(name).collect(),
            Opening::Listed(label, entry) => {
                let is_named = |it: &Piece| {
                    entry.tree.is_none_or(|name| it.structure.trees[it.outline.root.tree].name == name)
                };
                let fits = |it: &Piece| it.outline.slot == Slot::auxiliary(label) && is_named(it);
                named(entry.name).filter(|&index| fits(&survey.pieces[index])).collect()
            }
        };
        for index in entered {
            let piece = &survey.pieces[index];
            if is_whole[piece.owner] && !std::mem::replace(&mut is_reached[index], true) {
                openings(survey, piece, |opening| open.extend(seen.insert(opening).then_some(opening)));
            }
        }
    }
    is_reached
}

fn openings(survey: &Survey, piece: &Piece, mut add: impl FnMut(Opening)) {
    let PieceOutline { needs, open_labels, special, .. } = piece.outline;
    if survey.grammar.formalism() == Formalism::DTree {
        // The other components go into d-edges, or on top of a region.
        add(Opening::Named(piece.structure.name));
    } else {
        open_labels.iter().for_each(|&label| add(Opening::Any(Slot::auxiliary(label))));
    }
    needs.iter().filter(|slot| !slot.is_auxiliary).for_each(|&slot| add(Opening::Any(slot)));
    for (at, node) in special.iter().map(|&id| piece.at(id)) {
        match node.adjunction.list() {
            Some(list) => list.iter().for_each(|&entry| add(Opening::Listed(node.label, entry))),
            None if survey.is_open(piece.structure, at) => add(Opening::Any(Slot::auxiliary(node.label))),
            None => {}
        }
        for sister in node.left.iter().chain(&node.right) {
            add(match *sister {
                Sister::Named(name) => Opening::Named(name),
                Sister::Root(label) => Opening::Any(Slot::initial(label)),
            });
        }
    }
}
