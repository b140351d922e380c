//! Cutting text into items, whether or not it parses.
//!
//! Keywords are also names, so a keyword begins an item only where it could not continue one.

use std::collections::VecDeque;

use logos::{Lexer, Logos};

use crate::Span;
use crate::lexer::{Kind, LINE_ENDS, Token, next_token};

/// One item's text, with the comments and space before it.
pub(crate) struct Piece<'a> {
    pub(crate) text: &'a str,
    pub(crate) tokens: Box<[Token]>,
    pub(crate) comments: Box<[Token]>,
    /// How many bytes from its start decided where it ends. Past the text if its end did.
    pub(crate) reach: usize,
}

pub(crate) struct Splitter<'a> {
    lexer: Lexer<'a, Kind>,
    /// Tokens that are lexed and not yet handed out, each with the furthest offset that it depends on.
    ahead: VecDeque<(Token, usize)>,
    comments: VecDeque<Token>,
    start: usize,
    reach: usize,
}

impl<'a> Splitter<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let (ahead, comments) = Default::default();
        Splitter { lexer: Kind::lexer(text), ahead, comments, start: 0, reach: 0 }
    }

    fn peek(&mut self, index: usize) -> Option<Token> {
        while self.ahead.len() <= index {
            match next_token(&mut self.lexer) {
                Some(token) if token.kind.is_comment() => self.comments.push_back(token),
                Some(token) => {
                    let reach = std::mem::take(&mut self.lexer.extras).max(token.span.end());
                    self.ahead.push_back((token, reach));
                }
                None => {
                    self.reach = self.reach.max(self.lexer.source().len());
                    return None;
                }
            }
        }
        let (token, reach) = self.ahead[index];
        self.reach = self.reach.max(reach);
        Some(token)
    }

    fn kind(&mut self, index: usize) -> Kind {
        self.peek(index).map_or(Kind::Unknown, |token| token.kind)
    }

    /// The comments and space before a token.
    fn gap(&self, index: usize) -> &'a str {
        &self.lexer.source()[self.ahead[index - 1].0.span.end()..self.ahead[index].0.span.start()]
    }

    /// How many tokens the next item has.
    fn measure(&mut self) -> usize {
        let first = self.kind(0);
        let mut open: Vec<Kind> = Vec::new();
        // Where a set ends if its `}` is missing.
        let mut unindented_tree = None;
        for index in 0.. {
            let in_set = first == Kind::Set && open.first() == Some(&Kind::CloseBrace);
            let Some(Token { kind, .. }) = self.peek(index) else {
                return unindented_tree.filter(|_| in_set).unwrap_or(index);
            };
            if index > 0 && self.begins_item(index, &open) {
                if !in_set {
                    return index;
                } else if kind != Kind::Tree {
                    return unindented_tree.unwrap_or(index);
                }
                open.truncate(1);
                unindented_tree = unindented_tree.or(self.gap(index).ends_with(LINE_ENDS).then_some(index));
            } else if let Some(closer) = kind.closer() {
                open.push(closer);
            } else if kind.is_closer() {
                close(&mut open, kind, |&closer| closer);
            }
        }
        0
    }

    fn begins_item(&mut self, index: usize, open: &[Kind]) -> bool {
        let kind = self.kind(index);
        if !kind.begins_item() && !open.is_empty() {
            return false;
        }
        let (first, before) = (self.kind(0), self.kind(index - 1));
        if index == 1 && first == Kind::Todo && matches!(kind, Kind::Accept | Kind::Reject) {
            return false;
        }
        let wants_name = (index == 1 && first.begins_item())
            || (before == Kind::Derives && index > 1 && matches!(first, Kind::Accept | Kind::Todo))
            || matches!(before, Kind::Equals | Kind::Comma | Kind::Hash | Kind::Plus | Kind::Colon);
        if !kind.begins_item() {
            // Stray text at the margin should not spoil the item above it.
            let stray = kind.is_closer() || kind == Kind::UnclosedComment || kind.is_name();
            return stray && !kind.is_clause() && !wants_name && self.gap(index).ends_with(LINE_ENDS);
        }
        if open.is_empty() && !wants_name {
            return true;
        }
        let starts_line = self.gap(index).contains(LINE_ENDS);
        let next = self.kind(index + 1);
        let is_label = matches!(before, Kind::OpenParen | Kind::Hash);
        let unclosed = !open.is_empty() && starts_line && !is_label;
        match kind {
            Kind::Tree | Kind::Family | Kind::Features | Kind::Default => {
                let in_features = open.last() == Some(&Kind::CloseBracket);
                next.is_name() && (starts_line || !in_features) && self.kind(index + 2) == Kind::Equals
            }
            Kind::Set => next.is_name() && self.kind(index + 2) == Kind::OpenBrace,
            Kind::Todo => {
                unclosed && matches!(next, Kind::Accept | Kind::Reject) && self.kind(index + 2).is_string()
            }
            Kind::Start | Kind::Formalism => unclosed && next == Kind::Name && before != Kind::Root,
            _ => next.is_string() && (unclosed || (open.is_empty() && !is_label)),
        }
    }
}

/// Pops the bracket that `closer` closes, and any left open inside it. A stray one closes nothing.
pub(crate) fn close<T>(open: &mut Vec<T>, closer: Kind, wanted: impl Fn(&T) -> Kind) -> Option<T> {
    let nearby = open.iter().enumerate().rev().take(crate::MAX_NESTING);
    let depth = nearby.filter(|(_, bracket)| wanted(bracket) == closer).map(|(depth, _)| depth).next()?;
    open.truncate(depth + 1);
    open.pop()
}

impl<'a> Iterator for Splitter<'a> {
    type Item = Piece<'a>;

    fn next(&mut self) -> Option<Piece<'a>> {
        let (text, start) = (self.lexer.source(), self.start);
        if start == text.len() {
            return None;
        }
        self.reach = start;
        let count = self.measure();
        self.start = count.checked_sub(1).map_or(text.len(), |last| self.ahead[last].0.span.end());
        let comments = self.comments.iter().take_while(|comment| comment.span.start() < self.start).count();
        let shift =
            |Token { kind, span }| Token { kind, span: Span::new(span.start() - start, span.end() - start) };
        Some(Piece {
            text: &text[start..self.start],
            tokens: self.ahead.drain(..count).map(|(token, _)| shift(token)).collect(),
            comments: self.comments.drain(..comments).map(shift).collect(),
            reach: self.reach + 1 - start,
        })
    }
}
