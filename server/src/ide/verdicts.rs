//! What the editor shows of a grammar's tests: diagnostics, hints, and the list for a test explorer.

use tag_lsp_engines::Count;

use super::Revision;
use super::session::Finding;
use crate::analysis::{Code, Diagnostic, FileId, Location, Outcome, Test};
use crate::wording::{Front, describe_count};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Pending,
    Passed,
    Failed,
    Undecided,
    /// A known failure that still fails.
    Todo,
    Blocked,
}

pub(crate) struct Listed {
    pub(crate) label: String,
    pub(crate) at: Location,
    pub(crate) state: State,
    pub(crate) count: Option<Count>,
    pub(crate) message: Option<String>,
}

impl State {
    fn of(test: &Test, finding: Option<&Finding>) -> State {
        match finding.map(|finding| finding.verdict.outcome) {
            _ if test.blocked_by.is_some() => State::Blocked,
            None => State::Pending,
            Some(Outcome::Passed) => State::Passed,
            Some(_) if test.claim.is_todo => State::Todo,
            Some(Outcome::Failed(_)) => State::Failed,
            Some(Outcome::Undecided(_)) => State::Undecided,
        }
    }
}

fn diagnostic(revision: &Revision, test: &Test, finding: &Finding) -> Option<Diagnostic> {
    let mut diagnostic = revision.snapshot().verdict_diagnostic(test, &finding.verdict, Front::Editor)?;
    if let (Outcome::Failed(_), Some(report)) = (finding.verdict.outcome, &finding.report) {
        report.amend(revision.snapshot(), &mut diagnostic);
    }
    Some(diagnostic)
}

/// The grammar's own diagnostics, then those of its tests.
pub(crate) fn diagnostics(revision: &Revision) -> impl Iterator<Item = Diagnostic> {
    let tests = revision.snapshot().tests().iter().enumerate();
    let verdicts = tests.filter_map(|(index, test)| diagnostic(revision, test, &revision.shown(index)?));
    revision.snapshot().diagnostics().iter().cloned().chain(verdicts)
}

/// Why a test did not pass, in plain text.
pub(super) fn message(revision: &Revision, test: &Test, finding: Option<&Finding>) -> Option<String> {
    let snapshot = revision.snapshot();
    if let Some(place) = test.blocked_by {
        let (source, at) = (&snapshot.sources()[place.file], snapshot.locate(place).heading());
        let (name, (line, _)) =
            (source.name.file_name()?.display(), source.document().line_column(at.range.start));
        return Some(format!("not judged until the item on line {} of {name} is mended", line + 1));
    }
    let unknown_word = || {
        let (located, syntax) = snapshot.test_syntax(test);
        let sentence = located.at(syntax.sentence);
        let is_inside = |at: &Location| at.file == sentence.file && sentence.range.contains(&at.range.start);
        snapshot.diagnostics().iter().find(|it| it.code == Code::UnknownWord && is_inside(&it.at)).cloned()
    };
    let found =
        diagnostic(revision, test, finding?).or_else(|| test.has_unknown_word.then(unknown_word)?)?;
    Some(with_help(&found))
}

/// A diagnostic's message and, on further lines, how to mend it.
pub(crate) fn with_help(diagnostic: &Diagnostic) -> String {
    let lines = diagnostic.help.iter().flat_map(|help| help.lines());
    lines.fold(diagnostic.message.clone(), |message, line| message + "\nhelp: " + line)
}

pub(crate) fn list(revision: &Revision, file: Option<FileId>) -> Vec<Listed> {
    let snapshot = revision.snapshot();
    let listed = tests_in(revision, file).map(|(index, test)| {
        let (located, syntax) = snapshot.test_syntax(test);
        let finding = revision.finding(index);
        Listed {
            label: [syntax.keyword.span, syntax.sentence].map(|span| located.item.written(span)).join(" "),
            at: located.at(located.item.span()),
            state: State::of(test, finding.as_ref()),
            message: message(revision, test, finding.as_ref()),
            count: finding.and_then(|finding| finding.verdict.count),
        }
    });
    listed.collect()
}

/// How many tests await their verdicts, and how many there are.
pub(crate) fn progress(revision: &Revision, file: Option<FileId>) -> (usize, usize) {
    (
        tests_in(revision, file).filter(|&(test, _)| revision.is_pending(test)).count(),
        tests_in(revision, file).count(),
    )
}

/// The tests of one file, or of all, with their indexes.
fn tests_in(revision: &Revision, file: Option<FileId>) -> impl Iterator<Item = (usize, &Test)> {
    let tests = revision.snapshot().tests().iter().enumerate();
    tests.filter(move |(_, test)| file.is_none_or(|file| file == test.place.file))
}

/// Each test's verdict and count, with the offset of the end of its sentence.
pub(crate) fn hints(revision: &Revision, file: FileId) -> impl Iterator<Item = (usize, String)> {
    let snapshot = revision.snapshot();
    tests_in(revision, Some(file)).map(|(index, test)| {
        let (located, syntax) = snapshot.test_syntax(test);
        let finding = revision.shown(index);
        let count = finding.as_ref().and_then(|finding| finding.verdict.count.as_ref()).map(describe_count);
        let is_undecided =
            finding.as_ref().is_some_and(|it| matches!(it.verdict.outcome, Outcome::Undecided(_)));
        let label = match (State::of(test, finding.as_ref()), count) {
            (State::Pending, _) => "…".to_owned(),
            (State::Blocked, _) => "not judged".to_owned(),
            (State::Undecided, _) => "? undecided".to_owned(),
            (State::Todo, _) if is_undecided => "? undecided".to_owned(),
            (State::Passed, count) => format!("✓ {}", count.as_deref().unwrap_or("count unknown")),
            (State::Failed | State::Todo, count) => {
                format!("✗ {}", count.as_deref().unwrap_or("count unknown"))
            }
        };
        (located.at(syntax.sentence).range.end, label)
    })
}
