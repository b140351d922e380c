//! Definitions and references.

use tag_lsp_engines::{Anchored, NodeKind, Symbol};
use tag_lsp_syntax::ast::Ast;
use tag_lsp_syntax::{Kind, Role, Span};

use super::names::{Mention, Namesakes, Space, defines, may_hold};
use super::{Cursor, items, items_in};
use crate::analysis::{Located, Location, Snapshot, canonical};

pub(crate) struct Reference {
    pub(crate) at: Location,
    pub(crate) is_definition: bool,
}

impl<'a> Cursor<'a> {
    pub(super) fn mention(&self) -> Option<Mention<'a>> {
        self.occurrence().and_then(|(located, occurrence)| Mention::new(located, occurrence))
    }

    /// The word of a string that the cursor is on: its number in the string, its span and its text.
    pub(super) fn word(&self) -> Option<(usize, Span, String)> {
        let ((located, occurrence), (_, local)) = (self.occurrence()?, self.item()?);
        let mut words =
            located.item.words(Some(occurrence).filter(|it| holds_words(it.role))?.span).enumerate();
        words
            .find(|(_, (span, _))| span.touches(local))
            .map(|(number, (span, word))| (number, span, word.into_owned()))
    }
}

fn holds_words(role: Role) -> bool {
    matches!(role, Role::Terminal | Role::Word | Role::Lemma | Role::Sentence | Role::Dependency)
}

pub(crate) fn definitions(cursor: Cursor) -> Vec<Location> {
    let snapshot = cursor.snapshot();
    if let Some(mention) = cursor.mention() {
        return name_definitions(snapshot, &mention);
    }
    let Some((located, occurrence)) = cursor.occurrence() else { return Vec::new() };
    if occurrence.role == Role::Path {
        let path =
            snapshot.sources()[cursor.file].path.with_file_name(&*located.item.string(occurrence.span));
        let path = canonical(&path);
        let file = snapshot.sources().iter().position(|source| source.path == path);
        return file.map(|file| Location { file, range: 0..0 }).into_iter().collect();
    }
    let Some((_, _, word)) = cursor.word() else { return Vec::new() };
    let sentence = cursor.test().map(|test| &snapshot.tests()[test].claim.words);
    let copies = sentence.map(|words| cursor.copies(words)).unwrap_or_default();
    let mut found: Vec<Location> = copies.iter().flat_map(|copy| sources_of(snapshot, copy, &word)).collect();
    if found.is_empty() {
        found.extend(word_references(items(snapshot), &word).filter(|it| it.is_definition).map(|it| it.at));
        // From a reading, its own form is no news; from an entry, nor is the entry.
        let here = located.at(located.item.span());
        if found.len() > 1 {
            found.retain(|at| at.file != here.file || !here.range.contains(&at.range.start));
        }
    }
    found.sort_by_key(|at| (at.file, at.range.start));
    found.dedup();
    found
}

fn name_definitions(snapshot: &Snapshot, mention: &Mention) -> Vec<Location> {
    let namesakes = Namesakes::among(snapshot, items(snapshot), &mention.name());
    if mention.occurrence.role == Role::LexiconNode {
        return namesakes.nodes_meant(&mention.scope).into_iter().map(Mention::location).collect();
    }
    let same =
        || namesakes.mentions.iter().filter(|it| it.space == mention.space && it.scope == mention.scope);
    let is_root = |it: &Mention| {
        it.located
            .item
            .ast()
            .is_some_and(|ast| ast.trees().iter().any(|tree| tree.root.label_span() == it.occurrence.span))
    };
    // A label is defined by the trees that have it at their root; the rest of what has no definition, by its first use.
    let is_definition =
        |it: &&Mention| defines(it.occurrence.role) || (it.space == Space::Label && is_root(it));
    let found: Vec<Location> = same().filter(is_definition).map(Mention::location).collect();
    let is_undeclared =
        matches!(mention.space, Space::Label | Space::Feature | Space::Value | Space::Variable);
    if found.is_empty() && is_undeclared { same().take(1).map(Mention::location).collect() } else { found }
}

/// Where a copy gets a word from: a terminal, or an entry and the form that it takes.
fn sources_of(snapshot: &Snapshot, copy: &Anchored, word: &str) -> Vec<Location> {
    let holds = |words: &[Symbol]| words.iter().any(|it| it == word);
    let narrow = |located: Located, text: Span| {
        let mut words = located.item.words(text);
        let first = located.item.words(text).next();
        located.at(words.find(|(_, it)| it == word).or(first).map_or(text, |(span, _)| span))
    };
    let mut found = Vec::new();
    for (at, _) in copy
        .structure
        .nodes()
        .filter(|(_, node)| matches!(&node.kind, NodeKind::Terminal(words) if holds(words)))
    {
        let located = snapshot.definition(copy.structure.name);
        found.extend(located.and_then(|located| Some(narrow(located, located.node(at)?.span))));
    }
    for (number, anchor) in copy.anchors.iter().enumerate().filter(|(_, anchor)| holds(&anchor.words)) {
        let entry = copy.entry.as_ref().and_then(|entry| snapshot.entry(entry));
        let form = anchor.form.as_ref().and_then(|(form, _)| snapshot.form(form));
        found.extend(entry.into_iter().chain(form).filter_map(|located| match located.item.ast()? {
            Ast::Form { text, .. } => Some(narrow(located, *text)),
            Ast::Entry(entry) => match entry.fillers.get(number) {
                Some(filler) => Some(narrow(located, filler.text)),
                None => entry.label.map(|label| located.at(label)),
            },
            _ => None,
        }));
    }
    found
}

fn word_references<'a>(
    items: impl Iterator<Item = Located<'a>>,
    word: &str,
) -> impl Iterator<Item = Reference> {
    let is_escaped = word.contains(['"', '\\']);
    items.filter(move |located| is_escaped || may_hold(located, word)).flat_map(move |located| {
        let item = located.item;
        item.occurrences().filter(|it| holds_words(it.role)).flat_map(move |string| {
            let is_definition = match item.keyword() {
                Some(Kind::Accept | Kind::Reject | Kind::Todo) => false,
                Some(Kind::Form) => string.role == Role::Word,
                _ => true,
            };
            let same = item.words(string.span).filter(move |(_, it)| it == word);
            same.map(move |(span, _)| Reference { at: located.at(span), is_definition })
        })
    })
}

pub(crate) fn references(cursor: Cursor) -> Vec<Reference> {
    references_among(cursor, items(cursor.snapshot()))
}

/// The references in the cursor's own file.
pub(crate) fn highlights(cursor: Cursor) -> Vec<Reference> {
    references_among(cursor, items_in(cursor.snapshot(), cursor.file))
}

fn references_among<'a>(cursor: Cursor<'a>, items: impl Iterator<Item = Located<'a>>) -> Vec<Reference> {
    let Some(mention) = cursor.mention() else {
        return cursor.word().map(|(_, _, word)| word_references(items, &word).collect()).unwrap_or_default();
    };
    let namesakes = Namesakes::among(cursor.snapshot(), items, &mention.name());
    let reference =
        |it: &Mention| Reference { at: it.location(), is_definition: defines(it.occurrence.role) };
    namesakes.bound_to(&mention).into_iter().map(reference).collect()
}
