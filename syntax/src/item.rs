//! One top-level item.

use std::borrow::Cow;

use crate::ast::Ast;
use crate::quote::{inside, unescape, unquote_name};
use crate::{Kind, Span, SyntaxError, Token};

/// An item with the comments and space before it. Between its tokens and comments lies only white
/// space. What follows a file's last item is an item without tokens.
#[derive(Debug, PartialEq, Eq)]
pub struct Item {
    pub(crate) text: Box<str>,
    pub(crate) tokens: Box<[Token]>,
    pub(crate) comments: Box<[Token]>,
    pub(crate) ast: Option<Ast>,
    pub(crate) errors: Box<[SyntaxError]>,
}

impl Item {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its tokens, less comments.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    pub fn comments(&self) -> &[Token] {
        &self.comments
    }

    /// What it says, as far as it parses. It may have errors as well.
    pub fn ast(&self) -> Option<&Ast> {
        self.ast.as_ref()
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    pub fn is_broken(&self) -> bool {
        !self.errors.is_empty()
    }

    /// From its first token to its last.
    pub fn span(&self) -> Span {
        let end = self.text.len();
        Span::new(self.tokens.first().map_or(end, |first| first.span.start()), end)
    }

    /// The keyword that begins it, even if it is broken.
    pub fn keyword(&self) -> Option<Kind> {
        self.tokens.first().map(|first| first.kind).filter(|kind| kind.begins_item())
    }

    /// The name of a tree, set, family or template, even if it is broken.
    pub fn defined_name(&self) -> Option<Span> {
        let defines = matches!(self.keyword()?, Kind::Tree | Kind::Set | Kind::Family | Kind::Features);
        self.tokens.get(1).filter(|name| defines && name.kind.is_name()).map(|name| name.span)
    }

    /// The text of a span, as written.
    pub fn written(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// What a name means: without backticks, in NFC.
    pub fn name(&self, span: Span) -> Cow<'_, str> {
        unquote_name(self.written(span))
    }

    /// What a string means: without quotes and escapes, in NFC. `ε` means the empty string.
    pub fn string(&self, span: Span) -> Cow<'_, str> {
        unescape(self.inside(span).1)
    }

    /// The words of a string, and where each is written.
    pub fn words(&self, span: Span) -> impl Iterator<Item = (Span, Cow<'_, str>)> {
        let (offset, text) = self.inside(span);
        text.split_whitespace().map(move |word| {
            let start = span.start() + offset + (word.as_ptr().addr() - text.as_ptr().addr());
            (Span::new(start, start + word.len()), unescape(word))
        })
    }

    fn inside(&self, span: Span) -> (usize, &str) {
        let is_open = self.is_broken()
            && self.token_at(span.start() + 1).is_some_and(|token| token.kind == Kind::UnclosedString);
        inside(self.written(span), !is_open)
    }

    /// The token that holds `offset` or ends at it. Where two meet, a name or string wins.
    pub fn token_at(&self, offset: usize) -> Option<Token> {
        let first = self.tokens.partition_point(|token| token.span.end() < offset);
        let touching = self.tokens[first..].iter().take(2).filter(|token| token.span.touches(offset));
        touching.min_by_key(|token| !token.kind.is_name() && !token.kind.is_string()).copied()
    }

    /// The `///` lines before it.
    pub fn doc(&self) -> Option<String> {
        self.doc_before(self.span())
    }

    /// The `///` lines just before a part of it, such as a tree of a set.
    pub fn doc_before(&self, part: Span) -> Option<String> {
        let earlier = self.tokens.partition_point(|token| token.span.start() < part.start());
        let floor = self.tokens[..earlier].last().map_or(0, |token| token.span.end());
        let between = self.comments.iter().filter(|it| (floor..part.start()).contains(&it.span.start()));
        let lines = between.filter_map(|comment| self.written(comment.span).strip_prefix("///"));
        let lines = lines.filter(|line| !line.starts_with('/'));
        let lines: Vec<&str> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
