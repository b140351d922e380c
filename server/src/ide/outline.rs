//! The symbols of a file, and the search for one by name.

use std::ops::Range;

use itertools::Itertools;
use tag_lsp_syntax::{Document, Item, Kind, Role, Span};

use super::matching::Query;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    Tree,
    Set,
    Family,
    Template,
    Entry,
    Test,
}

pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) kind: SymbolKind,
    /// The keyword, where the name does not show it.
    pub(crate) detail: Option<String>,
    pub(crate) range: Range<usize>,
    pub(crate) name_range: Range<usize>,
    pub(crate) children: Vec<Symbol>,
}

/// Enough to choose from, and quick to send.
const MAX_MATCHES: usize = 200;

pub(crate) fn outline(document: &Document) -> Vec<Symbol> {
    document.iter().filter_map(|(offset, item)| symbol(offset, item)).collect()
}

/// The symbols that match best, tests aside, each with the key of its file.
pub(crate) fn search<'a, K: Copy>(
    files: impl Iterator<Item = (K, &'a Document)>,
    query: &str,
) -> Vec<(K, Symbol)> {
    let query = Query::new(query);
    let mut found = Vec::new();
    for (file, document) in files {
        for mut symbol in outline(document).into_iter().filter(|symbol| symbol.kind != SymbolKind::Test) {
            for symbol in std::mem::take(&mut symbol.children).into_iter().chain([symbol]) {
                found.extend(query.rank(symbol.name.trim_matches('"')).map(|rank| (rank, file, symbol)));
            }
        }
    }
    found.sort_by_key(|(rank, _, symbol)| (*rank, symbol.kind == SymbolKind::Entry, symbol.name.len()));
    found.into_iter().take(MAX_MATCHES).map(|(_, file, symbol)| (file, symbol)).collect()
}

fn symbol(offset: usize, item: &Item) -> Option<Symbol> {
    let tokens = item.tokens();
    let head = tokens.get(1..)?.split(|token| token.kind == Kind::Equals).next()?;
    let (kind, name) = match item.keyword()? {
        Kind::Tree => (SymbolKind::Tree, item.defined_name()?),
        Kind::Set => (SymbolKind::Set, item.defined_name()?),
        Kind::Family => (SymbolKind::Family, item.defined_name()?),
        Kind::Features => (SymbolKind::Template, item.defined_name()?),
        Kind::Word | Kind::Lemma | Kind::Form | Kind::Default => {
            (SymbolKind::Entry, head.first()?.span.to(head.last()?.span))
        }
        Kind::Todo | Kind::Accept | Kind::Reject => {
            (SymbolKind::Test, tokens[0].span.to(tokens.iter().find(|token| token.kind.is_string())?.span))
        }
        _ => return None,
    };
    let new = |kind, name: Span, whole: Span| Symbol {
        name: item.written(name).split_whitespace().join(" "),
        kind,
        detail: None,
        range: whole.at(offset),
        name_range: name.at(offset),
        children: Vec::new(),
    };
    let member = |name: Span| {
        let trees = item.ast().map_or(&[][..], |ast| ast.trees());
        new(
            SymbolKind::Tree,
            name,
            trees.iter().find(|tree| tree.name == name).map_or(name, |tree| tree.span),
        )
    };
    let mut symbol = new(kind, name, item.span());
    symbol.detail = (kind != SymbolKind::Test).then(|| item.written(tokens[0].span).to_owned());
    if kind == SymbolKind::Set {
        let members = item.occurrences().filter(|it| it.role == Role::MemberDefinition);
        symbol.children = members.map(|it| member(it.span)).collect();
    }
    Some(symbol)
}
