//! When nothing comes near: the largest pieces that parse, the word where it stops, and a change of one word that helps.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::lift::{Lift, Lifted};
use super::relax::{Relaxed, root_labels};
use crate::allowance::Allowance;
use crate::derivation::Derivation;
use crate::derived::Label;
use crate::generate::blank;
use crate::grammar::{Grammar, Items};
use crate::model::{Category, Features, Formalism, Node, NodeKind, Sister, Structure, Symbol, Tree};
use crate::parse::Status;
use crate::rules::Step;
use crate::select::Anchored;
use crate::shape::ShapeId;

/// A stretch of the sentence that is a complete phrase.
#[derive(Clone, Debug)]
pub struct Piece {
    pub words: Range<usize>,
    pub derivation: Derivation,
}

/// A change after which the sentence parses. Words are counted from 0, in the sentence as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    /// Moves a word to stand before another, or at the end.
    Move {
        word: usize,
        before: usize,
    },
    Remove(usize),
}

/// The labels of the trees that string pieces together, and of those that hold a word which is in no
/// piece. No grammar's label has a line break.
const GLUE: &str = "\n";
const LOOSE: &str = "\n\n";

/// What a piece, and a loose word besides, weigh against a tree.
const PIECE: u32 = 1_000;
const LOOSE_WORD: u32 = 500;

/// How much longer than the sentence those are that its beginning is tried in.
const MORE_WORDS: usize = 2;

fn with_start(grammar: &Grammar, label: Symbol, more: &[Anchored]) -> Grammar {
    let Items { structures, families, .. } = grammar.items();
    let items = Items {
        start: vec![Category { label, features: Features::default() }],
        structures: structures.iter().chain(more.iter().map(|copy| &copy.structure)).cloned().collect(),
        families: families.clone(),
        ..Items::default()
    };
    Grammar::new(grammar.formalism(), items)
}

/// The trees that string phrases and loose words together.
fn glue(formalism: Formalism, sentence: &[Symbol], selected: &[Anchored]) -> Vec<Anchored> {
    let leaf = |words: &[Symbol]| Node::new(Symbol::default(), NodeKind::Terminal(words.to_vec()));
    let site = |label: Symbol| Node::new(label, NodeKind::Substitution);
    let root = |label: &str| Node::new(label.into(), NodeKind::Inner);
    let labels = root_labels(selected).into_iter().chain([LOOSE.into()]);
    let words = BTreeSet::from_iter(sentence).into_iter();
    let mut trees: Vec<Vec<Node>> = words.map(|&word| vec![root(LOOSE), leaf(&[word])]).collect();
    if formalism == Formalism::DTree {
        // A phrase cannot be subserted if its topmost component's instance already is, further down.
        trees.push(vec![Node { right: labels.map(Sister::Root).collect(), ..root(GLUE) }, leaf(&[])]);
    } else {
        trees.push(vec![root(GLUE), leaf(&[])]);
        trees.extend(labels.map(|label| vec![root(GLUE), site(label), site(GLUE.into())]));
    }
    let copies = trees.into_iter().enumerate().map(|(number, mut nodes)| {
        nodes[0].children = (1..nodes.len()).collect();
        let name = Symbol::from(&format!("{GLUE}{number}"));
        let structure =
            Structure { name, is_set: false, trees: vec![Tree { name, nodes }], links: Vec::new() };
        Anchored::plain(Arc::new(structure))
    });
    copies.collect()
}

/// As few pieces as cover the sentence, but for words that fit in none. `None` if the search was cut.
pub(super) fn pieces(
    grammar: &Grammar,
    sentence: &[Symbol],
    selected: &[Anchored],
    allowance: &mut Allowance,
) -> Option<Vec<Piece>> {
    let glue = glue(grammar.formalism(), sentence, selected);
    let (strung, options) = (with_start(grammar, GLUE.into(), &glue), allowance.options(2));
    let parse = allowance.parse(&strung, sentence, [selected, &glue].concat(), &options)?;
    parse.search.cut.is_none().then_some(())?;
    let label = |shape: ShapeId| parse.search.legend.shapes[shape as usize].structure.trees[0].root().label;
    let weight = |step: &Step, _| match *step {
        Step::Export(shape, _) | Step::Sister(shape, ..) if label(shape) == GLUE => PIECE,
        Step::Export(shape, _) if label(shape) == LOOSE => LOOSE_WORD,
        Step::Export(..) | Step::ExportSet(_) => 1,
        _ => 0,
    };
    let derived = parse.lightest_first(weight).next()?.derived();
    let (mut found, mut start, mut pending) = (Vec::new(), 0, vec![&derived]);
    while let Some(tree) = pending.pop() {
        match tree.label {
            Label::Category(label) if label == GLUE || label == LOOSE => {
                pending.extend(tree.children.iter().rev())
            }
            Label::Category(label) => {
                let words = start..start + tree.words().count();
                start = words.end;
                // A set may have a tree in each of two pieces, and then neither stands alone.
                let (alone, options) = (with_start(grammar, label, &[]), allowance.options(1));
                let parse = allowance.parse(&alone, &sentence[words.clone()], selected.to_vec(), &options)?;
                found.extend(parse.derivations().next().map(|derivation| Piece { words, derivation }));
            }
            Label::Word(_) | Label::Empty => start += tree.words().count(),
        }
    }
    Some(found)
}

/// The first word that cannot go on from those before it, in a sentence with the same structures that
/// is at most a little longer. `None` if there is no such sentence, or the search was cut.
pub(super) fn stop(
    grammar: &Grammar,
    sentence: &[Symbol],
    selected: &[Anchored],
    allowance: &mut Allowance,
) -> Option<usize> {
    let pool: Vec<&Anchored> = selected.iter().collect();
    let (relaxed, copies) = Relaxed::new(grammar, &pool, Lifted(&[Lift::Endings]))?;
    for kept in (0..=sentence.len()).rev() {
        for length in kept..=sentence.len() + MORE_WORDS {
            let mut words = sentence[..kept].to_vec();
            words.resize(length, blank());
            let options = allowance.options(1);
            match allowance.parse(&relaxed.grammar, &words, copies.clone(), &options)?.status() {
                Status::Accepted => return Some(kept),
                Status::Rejected => {}
                Status::Undecided(_) => return None,
            }
        }
    }
    None
}

impl Repair {
    pub fn apply(self, sentence: &[Symbol]) -> Vec<Symbol> {
        let mut words = sentence.to_vec();
        match self {
            Repair::Move { word, before } => {
                words.insert(before, sentence[word]);
                words.remove(word + usize::from(before <= word));
            }
            Repair::Remove(word) => _ = words.remove(word),
        }
        words
    }
}

/// The smallest change that makes the sentence parse.
pub(super) fn repair(grammar: &Grammar, sentence: &[Symbol], allowance: &mut Allowance) -> Option<Repair> {
    let count = sentence.len();
    let moves = |step: usize| {
        (step..count).flat_map(move |late| {
            [
                Repair::Move { word: late, before: late - step },
                Repair::Move { word: late - step, before: late + 1 },
            ]
        })
    };
    let removals = (0..count).rev().filter(|_| count > 1).map(Repair::Remove);
    let mut tried = BTreeSet::from_iter([sentence.to_vec()]);
    for repair in moves(1).chain(removals).chain((2..count).flat_map(moves)) {
        let words = repair.apply(sentence);
        allowance.spend(1)?;
        if tried.insert(words.clone()) {
            let (copies, options) = (allowance.select(grammar, &words)?, allowance.options(1));
            if allowance.parse(grammar, &words, copies, &options)?.status() == Status::Accepted {
                return Some(repair);
            }
        }
    }
    None
}
