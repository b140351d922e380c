//! Pictures of the test or the structure under the cursor, for a panel that pages through them.

use std::sync::Arc;

use tag_lsp_engines::{Count, Derivation, Formalism, Parse, Status, Structure, Symbol};
use tag_lsp_syntax::Role;

use super::{Cursor, verdicts};
use crate::analysis::explain::Report;
use crate::analysis::{Failure, Located, Location, Outcome, Snapshot};
use crate::render::{Origin, Picture};
use crate::wording::{Front, describe_count, describe_limit};

/// Paging unpacks every derivation before the one that it shows.
const LAST_PAGE: usize = 9_999;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Elementary,
    Derived,
    Derivation,
    Dependencies,
}

pub(crate) struct Figure {
    pub(crate) view: View,
    pub(crate) title: String,
    pub(crate) picture: Picture,
}

pub(crate) struct Page {
    pub(crate) is_sentence: bool,
    pub(crate) title: String,
    pub(crate) at: Location,
    pub(crate) summary: String,
    pub(crate) count: Option<Count>,
    pub(crate) index: usize,
    pub(crate) has_next: bool,
    pub(crate) figures: Vec<Figure>,
}

impl View {
    pub(super) fn of(self, derivation: &Derivation) -> Figure {
        let (title, picture) = match (self, derivation.formalism) {
            (View::Derivation, Formalism::DTree) => ("SA-tree", Picture::derivation(derivation)),
            (View::Derivation, _) => ("Derivation tree", Picture::derivation(derivation)),
            (View::Dependencies, _) => ("Dependencies", Picture::dependencies(derivation)),
            (View::Derived | View::Elementary, _) => ("Derived tree", Picture::derived(derivation, false)),
        };
        Figure { view: self, title: title.to_owned(), picture }
    }
}

/// The test whose verdict [`page`] would like to have first.
pub(crate) fn awaited_test(cursor: Cursor) -> Option<usize> {
    cursor.test().filter(|_| structure(cursor).is_none())
}

pub(crate) fn page(cursor: Cursor, index: usize) -> Option<Page> {
    let Some((located, structure)) = structure(cursor) else {
        return Some(sentence_page(cursor, cursor.test()?, index.min(LAST_PAGE)));
    };
    let title = structure.name.to_string();
    let figure =
        Figure { view: View::Elementary, title: title.clone(), picture: Picture::structure(structure, true) };
    Some(Page {
        is_sentence: false,
        title,
        at: located.at(located.item.span()),
        summary: located.item.doc().unwrap_or_default(),
        count: None,
        index: 0,
        has_next: false,
        figures: vec![figure],
    })
}

/// The structure whose name the cursor is on, or else the one that it is in.
fn structure(cursor: Cursor<'_>) -> Option<(Located<'_>, &Arc<Structure>)> {
    let snapshot = cursor.snapshot();
    let with_structure =
        |located: Located<'_>| Some((snapshot.locate(located.place), snapshot.structure_at(located.place)?));
    let name = cursor.mention().filter(|mention| mention.occurrence.role == Role::Reference);
    let named = name.and_then(|mention| snapshot.definition(Symbol::from_existing(&mention.name())?));
    named.and_then(with_structure).or_else(|| with_structure(cursor.item()?.0))
}

fn sentence_page(cursor: Cursor, test: usize, wanted: usize) -> Page {
    let (located, syntax) = cursor.snapshot().test_syntax(&cursor.snapshot().tests()[test]);
    let parse = cursor.revision.parse(test, cursor.cancel);
    let mut derivations = parse.iter().flat_map(|parse| parse.derivations());
    let shown = derivations.by_ref().take(wanted + 1).enumerate().last();
    let Summary { lines, report } = summary(cursor, test, parse.as_deref());
    let figures = match &shown {
        Some((_, it)) => [View::Derived, View::Derivation, View::Dependencies].map(|view| view.of(it)).into(),
        None => report.iter().flat_map(|report| explanation(report)).collect(),
    };
    Page {
        is_sentence: true,
        title: located.item.string(syntax.sentence).into_owned(),
        at: located.at(located.item.span()),
        summary: lines.join("\n"),
        count: parse.as_ref().and_then(|parse| parse.count().ok()),
        index: shown.as_ref().map_or(0, |(index, _)| *index),
        has_next: wanted < LAST_PAGE && derivations.next().is_some(),
        figures,
    }
}

/// The near miss or the nearest derivation, with its faults marked.
pub(super) fn explanation(report: &Report) -> impl Iterator<Item = Figure> {
    let figure = |picture| Figure { view: View::Derived, title: "Explanation".to_owned(), picture };
    report.pictures.iter().cloned().map(figure)
}

pub(super) struct Summary {
    /// Plain text: a headline with the count, then why the test fails or the sentence is rejected.
    pub(super) lines: Vec<String>,
    pub(super) report: Option<Arc<Report>>,
}

pub(super) fn summary(cursor: Cursor, index: usize, parse: Option<&Parse>) -> Summary {
    let (revision, test) = (cursor.revision, &cursor.snapshot().tests()[index]);
    let mut headline = match parse.map(|parse| (parse.status(), parse.count())) {
        Some((_, Ok(count))) => describe_count(&count),
        Some((Status::Accepted, Err(limit))) => {
            format!("accepted, but not counted: {}", describe_limit(limit, Front::Editor))
        }
        _ if revision.is_pending(index) => "still parsing…".to_owned(),
        _ if test.blocked_by.is_some() => "not judged".to_owned(),
        _ => "undecided".to_owned(),
    };
    headline[..1].make_ascii_uppercase();
    revision.make_report(index, cursor.cancel);
    let finding = revision.finding(index);
    let message = verdicts::message(revision, test, finding.as_ref());
    let outcome = finding.as_ref().map(|finding| finding.verdict.outcome);
    let report = finding.and_then(|finding| finding.report);
    // The headline has said that much.
    let message =
        message.filter(|_| report.is_none() || outcome != Some(Outcome::Failed(Failure::NoDerivation)));
    let mut lines = vec![headline];
    match (message, &report) {
        (Some(message), _) => lines.extend(message.lines().map(str::to_owned)),
        (None, Some(report)) => lines.extend([&report.message].into_iter().chain(&report.notes).cloned()),
        (None, None) => {}
    }
    Summary { lines, report }
}

/// Where a picture's node is written.
pub(crate) fn source_of(snapshot: &Snapshot, origin: Origin) -> Option<Location> {
    Some(snapshot.definition(origin.structure)?.label(origin.at))
}
