//! Completion. The syntax says what role a name or string would have at the cursor, even in broken
//! text, and the grammar says which are known.

mod names;
mod snippets;
mod strings;

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;
use tag_lsp_engines::Formalism;
use tag_lsp_syntax::{Context, Kind, Role, Token, quote_atom, quote_name, quote_string};

use super::matching::{Query, Rank};
use super::{Cursor, glossary};
use crate::analysis::{Located, Place};
use crate::wording::describe_formalism;

/// Past this the list is cut, and the editor asks again as more is typed.
const MOST: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Keyword,
    Structure,
    Label,
    Node,
    Template,
    Feature,
    Value,
    Variable,
    Word,
    File,
}

pub(crate) struct Completion {
    pub(crate) label: String,
    pub(crate) sort: Sort,
    /// What to insert; `snippet` is better, where the editor has snippets.
    pub(crate) text: String,
    pub(crate) snippet: Option<&'static str>,
    /// In Markdown.
    pub(crate) documentation: Option<String>,
}

pub(crate) struct Completions {
    /// What has been typed of it, which each completion replaces.
    pub(crate) range: Range<usize>,
    /// The best first.
    pub(crate) items: Vec<Completion>,
    pub(crate) is_cut: bool,
}

/// The candidates that match what has been typed, each once.
struct Collector<'a> {
    cursor: Cursor<'a>,
    context: Context,
    /// The item that the context is in, unless the file is empty.
    here: Option<Located<'a>>,
    query: Query,
    seen: FxHashSet<Cow<'a, str>>,
    found: Vec<(Rank, Cow<'a, str>, Sort, Option<&'static str>)>,
    /// Once the list has been cut, the rank and length that a candidate must beat.
    worst: Option<(Rank, usize)>,
}

impl<'a> Collector<'a> {
    fn offer(&mut self, sort: Sort, name: impl Into<Cow<'a, str>>) {
        self.offer_snippet(sort, name.into(), None);
    }

    fn offer_snippet(&mut self, sort: Sort, name: Cow<'a, str>, snippet: Option<&'static str>) {
        let Some(rank) = self.query.rank(&name) else { return };
        if self.worst.is_none_or(|worst| (rank, name.len()) < worst) && self.seen.insert(name.clone()) {
            self.found.push((rank, name, sort, snippet));
            if self.found.len() == 2 * MOST {
                self.cut();
            }
        }
    }

    /// Keeps the best matches, and among equals the shortest.
    fn cut(&mut self) {
        if self.found.len() > MOST {
            let (_, (rank, name, ..), _) =
                self.found.select_nth_unstable_by_key(MOST, |it| (it.0, it.1.len()));
            self.worst = Some((*rank, name.len()));
            self.found.truncate(MOST);
        }
    }

    fn keywords(&mut self) {
        let Context { bracket, previous, .. } = self.context;
        let tokens = self.here.map_or(&[][..], |here| here.item.tokens());
        let mut offered: Vec<snippets::Snippet> = match (bracket, previous) {
            (Some(_), _) => snippets::MEMBERS.into(),
            (_, Some(Kind::Todo)) => snippets::TESTS.into(),
            _ => snippets::items(self.cursor.snapshot().formalism()).collect(),
        };
        if previous.is_some_and(|it| it != Kind::Todo)
            && tokens.iter().take(2).any(|it| it.kind == Kind::Accept)
        {
            let has = |keyword: &str| {
                self.here.is_some_and(|here| {
                    here.item
                        .occurrences()
                        .any(|it| it.role == Role::Keyword && here.item.written(it.span) == keyword)
                })
            };
            offered.extend(snippets::CLAUSES.into_iter().filter(|(keyword, _)| !has(keyword)));
        }
        offered
            .into_iter()
            .for_each(|(label, snippet)| self.offer_snippet(Sort::Keyword, label.into(), Some(snippet)));
    }

    fn constraints(&mut self) {
        let tokens = self.here.map_or(&[][..], |here| here.item.tokens());
        let before = tokens
            .iter()
            .rev()
            .filter(|token| self.here.is_some_and(|it| it.at(token.span).range.end < self.cursor.offset));
        let is_on_edge =
            before.map(|token| token.kind).find(|it| matches!(it, Kind::DEdge | Kind::OpenParen))
                == Some(Kind::DEdge);
        let offered: &[(&str, Option<&str>)] = match self.cursor.snapshot().formalism() {
            _ if is_on_edge => &[("@sic", Some("@sic{$1}")), ("@only", Some("@only{$1}"))],
            Some(Formalism::DTree) => &[("@left", Some("@left{$1}")), ("@right", Some("@right{$1}"))],
            _ => &[("@NA", None), ("@OA", None), ("@SA", Some("@SA{$1}"))],
        };
        offered.iter().for_each(|&(name, snippet)| self.offer_snippet(Sort::Keyword, name.into(), snippet));
    }

    fn formalisms(&mut self) {
        Formalism::all(2).iter().for_each(|formalism| self.offer(Sort::Keyword, formalism.name()));
    }

    fn completion(&self, name: &str, sort: Sort, snippet: Option<&'static str>) -> Completion {
        let formalism = Formalism::all(2).into_iter().find(|it| sort == Sort::Keyword && it.name() == name);
        let keyword = name.split(' ').next().unwrap_or(name);
        let text = match sort {
            Sort::Keyword => formalism.map_or_else(|| keyword.to_owned(), |it| it.to_string()),
            Sort::Value => quote_atom(name).into_owned(),
            Sort::Word | Sort::File => {
                let quoted = quote_string(name);
                quoted[1..quoted.len() - 1].to_owned()
            }
            _ => quote_name(name).into_owned(),
        };
        let documentation = match sort {
            Sort::Keyword => {
                formalism.map(describe_formalism).or(glossary::explain(keyword)).map(str::to_owned)
            }
            _ => self.doc_comment(name, sort),
        };
        Completion { label: name.to_owned(), sort, text, snippet, documentation }
    }
}

/// The name, constraint or string that the cursor is in or has just typed, and its text up to the cursor.
fn typed_token(cursor: Cursor<'_>) -> Option<(Token, &str)> {
    let index = cursor.document().item_at(cursor.offset)?;
    let (item, offset) = (&cursor.document().items()[index], cursor.document().offset(index));
    let local = cursor.offset - offset;
    let token = *item.tokens().iter().find(|it| it.span.start() < local && local <= it.span.end())?;
    let typed = item.text().get(token.span.start()..local)?;
    let is_open = match token.kind {
        Kind::UnclosedString | Kind::UnclosedName => true,
        kind if kind.is_string() => local < token.span.end(),
        kind => kind.is_name() || typed.starts_with('@'),
    };
    is_open.then_some((token, typed))
}

/// Whether a name may begin at the cursor. A list that pops up after a closing quote would take the next Enter.
fn has_room(cursor: Cursor, context: Context) -> bool {
    let text = cursor.document().rope();
    match text.chars_at(text.byte_to_char(cursor.offset)).prev() {
        Some('=') => context.name == Some(Role::Value),
        Some('+') => context.name == Some(Role::TemplateReference),
        Some('.') => context.previous == Some(Kind::Dot),
        Some(before) => before.is_whitespace() || "([{,|?#:>".contains(before),
        None => true,
    }
}

pub(crate) fn complete(cursor: Cursor) -> Option<Completions> {
    let (index, context) = cursor.document().context_at(cursor.offset)?;
    let here = cursor
        .document()
        .items()
        .get(index)
        .map(|_| cursor.snapshot().locate(Place { file: cursor.file, item: index }));
    let token = typed_token(cursor);
    let is_string = token.is_some_and(|(token, ..)| token.kind.is_string());
    let typed = token.map_or("", |(_, typed)| typed);
    let typed = match context.string {
        _ if !is_string => typed,
        Some(Role::Path) => typed[typed.ceil_char_boundary(1)..].rsplit('/').next()?,
        _ => typed[typed.ceil_char_boundary(1)..].rsplit(char::is_whitespace).next()?,
    };
    if token.is_none() && !has_room(cursor, context) {
        return None;
    }
    let query = Query::new(typed.trim_matches('`'));
    let mut collector = Collector {
        cursor,
        context,
        here,
        query,
        seen: FxHashSet::default(),
        found: Vec::new(),
        worst: None,
    };
    match context.name {
        _ if is_string => collector.strings(context.string?, token?.1),
        _ if typed.starts_with('@') => collector.constraints(),
        Some(Role::Keyword) => collector.keywords(),
        Some(Role::Formalism) => collector.formalisms(),
        role => collector.names(role?),
    }

    collector.cut();
    let (mut found, is_cut) = (std::mem::take(&mut collector.found), collector.worst.is_some());
    found.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    let items =
        found.iter().map(|(_, name, sort, snippet)| collector.completion(name, *sort, *snippet)).collect();
    Some(Completions { range: cursor.offset - typed.len()..cursor.offset, items, is_cut })
}
