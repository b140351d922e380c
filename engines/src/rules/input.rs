//! What the chart reads: a sentence, or a derived tree written out with brackets.

use rustc_hash::FxHashSet;

use super::{Position, Window};
use crate::derived::{Derived, Label};
use crate::model::{NodeKind, NodeRef, Symbol};
use crate::options::{Limit, Options};
use crate::shape::Shape;

pub(crate) struct Input {
    pub(crate) tokens: Vec<Symbol>,
    /// Whether each node's brackets and each `ε` are tokens too, so that only one derived tree parses.
    pub(crate) bracketed: bool,
    words: usize,
}

// These tokens hold white space, which no word does.
pub(super) fn opening(label: Symbol) -> Symbol {
    Symbol::from(&format!("( {label}"))
}

pub(super) fn closing() -> Symbol {
    Symbol::from(" )")
}

pub(super) fn empty_leaf() -> Symbol {
    Symbol::from(" ")
}

impl Input {
    pub(crate) fn sentence(words: &[Symbol]) -> Input {
        Input { tokens: words.to_vec(), bracketed: false, words: words.len() }
    }

    /// `None` if the tree's words are not `sentence`.
    pub(crate) fn tree(tree: &Derived, sentence: &[Symbol]) -> Option<Input> {
        let (mut tokens, mut words) = (Vec::new(), Vec::new());
        let mut stack = vec![Some(tree)];
        while let Some(next) = stack.pop() {
            tokens.push(match next.map(|node| (node.label, &node.children)) {
                None => closing(),
                Some((Label::Empty, _)) => empty_leaf(),
                Some((Label::Word(word), _)) => {
                    words.push(word);
                    word
                }
                Some((Label::Category(label), children)) => {
                    stack.push(None);
                    stack.extend(children.iter().rev().map(Some));
                    opening(label)
                }
            });
        }
        (words == sentence).then_some(Input { tokens, bracketed: true, words: words.len() })
    }

    pub(crate) fn check_length(&self, options: &Options) -> Result<(), Limit> {
        let can_be_numbered = self.tokens.len() <= usize::from(Position::MAX / 2);
        if self.words <= options.max_words && can_be_numbered { Ok(()) } else { Err(Limit::Length) }
    }

    pub(crate) fn len(&self) -> Position {
        self.tokens.len() as Position
    }

    /// A window for each node of each tree, or `None` if some tree's leaves do not fit in order.
    /// A substitution node takes a word at least, unless its label is among `silent`.
    pub(super) fn windows(&self, shape: &Shape, silent: &FxHashSet<Symbol>) -> Option<Vec<Window>> {
        let mut windows: Vec<Window> = Vec::with_capacity(shape.size());
        let mut latest: Vec<usize> = Vec::new();
        for (tree, data) in shape.structure.trees.iter().enumerate() {
            let leaf = |node: usize| {
                let site = &data.nodes[node];
                let width = usize::from(site.kind == NodeKind::Substitution && !silent.contains(&site.label));
                (shape.words_at(NodeRef { tree, node }), width)
            };
            latest.clear();
            latest.resize(data.nodes.len() + 1, self.tokens.len());
            for node in (0..data.nodes.len()).rev() {
                latest[node] = match leaf(node) {
                    ([], width) => latest[node + 1].checked_sub(width)?,
                    (words, _) => {
                        self.tokens[..latest[node + 1]].windows(words.len()).rposition(|it| it == words)?
                    }
                };
            }
            let mut earliest = 0;
            for node in 0..data.nodes.len() {
                let end = latest[data.subtree_end(node)];
                windows.push(Window { start: earliest as Position, end: end as Position });
                earliest += match leaf(node) {
                    ([], width) => width,
                    (words, _) => {
                        self.tokens[earliest..].windows(words.len()).position(|it| it == words)? + words.len()
                    }
                };
            }
        }
        Some(windows)
    }
}
