//! When nothing comes near: the largest pieces that parse, and a change of one word that helps.

use std::ops::Range;
use std::sync::Arc;

use super::relax::root_labels;
use crate::allowance::Allowance;
use crate::derivation::{Derivation, Derived, Label};
use crate::grammar::{Grammar, Items};
use crate::model::{Category, Features, Node, NodeKind, Structure, Symbol, Tree};
use crate::parse::Status;
use crate::rules::Step;
use crate::select::Anchored;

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
    Insert {
        word: Symbol,
        before: usize,
    },
}

/// The label of the trees that string pieces together. No grammar's label holds a line break.
const GLUE: &str = "\n";

/// What a piece, and a word in no piece, weigh against a tree.
const PIECE: u32 = 1_000;
const LOOSE_WORD: u32 = 1_500;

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

/// A tree that puts `first` before the rest of the pieces; without it, the one that ends them.
fn glue(number: usize, first: Option<Node>) -> Anchored {
    let rest = Node::new(GLUE.into(), NodeKind::Substitution);
    let end = || vec![Node::new(Symbol::default(), NodeKind::Terminal(Vec::new()))];
    let mut nodes = first.map_or_else(end, |first| vec![first, rest]);
    nodes
        .insert(0, Node { children: (1..=nodes.len()).collect(), ..Node::new(GLUE.into(), NodeKind::Inner) });
    let name = Symbol::from(&format!("{GLUE}{number}"));
    let structure = Structure { name, is_set: false, trees: vec![Tree { name, nodes }], links: Vec::new() };
    Anchored {
        structure: Arc::new(structure),
        entry: None,
        selector: 0,
        anchors: Vec::new(),
        equations: Vec::new(),
    }
}

/// As few pieces as cover the sentence, but for words that fit in none. `None` if the search was cut.
pub(super) fn pieces(
    grammar: &Grammar,
    sentence: &[Symbol],
    selected: &[Anchored],
    allowance: &mut Allowance,
) -> Option<Vec<Piece>> {
    let mut words = sentence.to_vec();
    words.sort();
    words.dedup();
    let phrases = root_labels(selected).into_iter().map(|label| Node::new(label, NodeKind::Substitution));
    let words = words.into_iter().map(|word| Node::new(Symbol::default(), NodeKind::Terminal(vec![word])));
    let firsts = phrases.chain(words).map(Some).chain([None]);
    let glues: Vec<Anchored> = firsts.enumerate().map(|(number, first)| glue(number, first)).collect();
    let (strung, options) = (with_start(grammar, GLUE.into(), &glues), allowance.options(2));
    let parse = allowance.parse(&strung, sentence, [selected, &glues].concat(), &options)?;
    parse.search.cut.is_none().then_some(())?;
    let weight = |step: &Step, _| {
        let (Step::Export(shape, _) | Step::ExportSet(shape)) = *step else { return 0 };
        let structure = &parse.search.legend.shapes[shape as usize].structure;
        match structure.name.starts_with(GLUE) {
            true if structure.words().next().is_some() => LOOSE_WORD,
            true => PIECE,
            false => 1,
        }
    };
    let derived = parse.lightest_first(weight).next()?.derived();
    let (mut found, mut start, mut rest) = (Vec::new(), 0, &derived);
    while let [first, next] = &rest.children[..] {
        let words = start..start + length(first);
        (start, rest) = (words.end, next);
        // A set may have a tree in each of two pieces, and then neither stands alone.
        if let Label::Category(label) = first.label {
            let (alone, options) = (with_start(grammar, label, &[]), allowance.options(1));
            let parse = allowance.parse(&alone, &sentence[words.clone()], selected.to_vec(), &options)?;
            found.extend(parse.derivations().next().map(|derivation| Piece { words, derivation }));
        }
    }
    Some(found)
}

fn length(tree: &Derived) -> usize {
    usize::from(matches!(tree.label, Label::Word(_))) + tree.children.iter().map(length).sum::<usize>()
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
            Repair::Insert { word, before } => words.insert(before, word),
        }
        words
    }
}

/// The smallest change that makes the sentence parse, with no word that it does not have.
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
    let insertions =
        (0..=count).flat_map(|before| sentence.iter().map(move |&word| Repair::Insert { word, before }));
    let removals = (0..count).rev().filter(|_| count > 1).map(Repair::Remove);
    let mut tried = rustc_hash::FxHashSet::from_iter([sentence.to_vec()]);
    for repair in moves(1).chain(removals).chain((2..count).flat_map(moves)).chain(insertions) {
        let words = repair.apply(sentence);
        allowance.spend(1)?;
        if tried.insert(words.clone()) {
            let options = allowance.options(1);
            if allowance.parse(grammar, &words, grammar.select(&words), &options)?.status()
                == Status::Accepted
            {
                return Some(repair);
            }
        }
    }
    None
}
