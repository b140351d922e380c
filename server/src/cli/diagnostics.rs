//! A diagnostic for a person, for a script and for GitHub.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};
use itertools::Itertools;
use serde_json::{Value, json};

use super::console::{self, printable_lines};
use crate::analysis::{Diagnostic, Location, Severity, Snapshot};
use crate::render::printable;

/// The most diagnostics of one severity that are shown with their source.
pub(super) const MOST_SHOWN: usize = 200;

/// Places within this many lines of each other share a snippet.
const NEARBY_LINES: usize = 100;

/// A location with lines and columns that count from 1, columns in characters.
pub(super) struct Position {
    pub(super) file: String,
    pub(super) line: usize,
    pub(super) column: usize,
    end_line: usize,
    end_column: usize,
}

impl Position {
    pub(super) fn of(snapshot: &Snapshot, at: &Location) -> Position {
        let source = &snapshot.sources()[at.file];
        let [(line, column), (end_line, end_column)] = [at.range.start, at.range.end]
            .map(|offset| source.document().line_column(offset))
            .map(|(line, column)| (line + 1, column + 1));
        Position { file: source.name.display().to_string(), line, column, end_line, end_column }
    }

    pub(super) fn json(&self) -> Value {
        let Position { file, line, column, end_line, end_column } = self;
        json!({"file": file, "line": line, "column": column, "end_line": end_line, "end_column": end_column})
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", printable(&self.file), self.line, self.column)
    }
}

pub(super) fn json(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Value {
    let with_message = |at: &Location, message: &str| {
        let mut object = Position::of(snapshot, at).json();
        object["message"] = message.into();
        object
    };
    let mut object = with_message(&diagnostic.at, &diagnostic.message);
    object["severity"] = diagnostic.severity.name().into();
    object["code"] = diagnostic.code.name().into();
    object["help"] = diagnostic.help.clone().into();
    object["related"] = diagnostic.related.iter().map(|(at, what)| with_message(at, what)).collect();
    object
}

/// A workflow command, which GitHub Actions shows beside the line.
pub(super) fn annotation(snapshot: &Snapshot, diagnostic: &Diagnostic) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let Position { file, line, column, end_line, end_column } = Position::of(snapshot, &diagnostic.at);
    let file = data(&file.replace(std::path::MAIN_SEPARATOR, "/")).replace(':', "%3A").replace(',', "%2C");
    let level = if diagnostic.severity == Severity::Hint { "notice" } else { diagnostic.severity.name() };
    // GitHub takes columns only within one line.
    let extent = match line == end_line {
        true => format!("col={column},endColumn={end_column}"),
        false => format!("endLine={end_line}"),
    };
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(
        diagnostic.related.iter().map(|(at, what)| format!("{}: {what}", Position::of(snapshot, at))),
    );
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let message = data(&printable_lines(&lines.join("\n")));
    format!("::{level} file={file},line={line},{extent},title={}::{message}\n", diagnostic.code.name())
}

/// The diagnostic with its source lines, in colour.
pub(super) fn snippet(snapshot: &Snapshot, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let related = diagnostic.related.iter().map(|(at, what)| (at, Some(what.as_str())));
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (at, label) in [(&diagnostic.at, None)].into_iter().chain(related) {
        let Position { line, end_line, .. } = Position::of(snapshot, at);
        let is_near = |it: &&mut Excerpt| it.file == at.file && it.lines.start.abs_diff(line) <= NEARBY_LINES;
        match excerpts.iter_mut().find(is_near) {
            Some(Excerpt { lines, marks, .. }) => {
                *lines = lines.start.min(line - 1)..lines.end.max(end_line);
                marks.push((at, label));
            }
            None => {
                excerpts.push(Excerpt { file: at.file, lines: line - 1..end_line, marks: vec![(at, label)] })
            }
        }
    }
    let group = level
        .primary_title(printable(&diagnostic.message))
        .id(diagnostic.code.name())
        .elements(excerpts.iter().map(|excerpt| excerpt.snippet(snapshot)))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable_lines(help))));
    Renderer::styled().term_width(console::width().unwrap_or(140)).render(&[group]) + "\n"
}

/// Some lines of a file, counted from 0. A mark without a label is the diagnostic's own place.
struct Excerpt<'a> {
    file: usize,
    lines: Range<usize>,
    marks: Vec<(&'a Location, Option<&'a str>)>,
}

impl Excerpt<'_> {
    fn snippet(&self, snapshot: &Snapshot) -> Snippet<'static, Annotation<'static>> {
        let source = &snapshot.sources()[self.file];
        let rope = source.document().rope();
        let (start, end) = (rope.line_to_byte(self.lines.start), rope.line_to_byte(self.lines.end));
        // The renderer knows no lone CR. Each replacement keeps the length, and so the offsets.
        let text = rope.byte_slice(start..end).to_string();
        let text = text.split("\r\n").map(|run| run.replace('\r', "\n")).join("\r\n");
        let marks = self.marks.iter().map(|(at, label)| {
            let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            kind.span(at.range.start - start..at.range.end - start).label(label.map(printable))
        });
        let name = printable(&source.name.display().to_string());
        Snippet::source(text).line_start(self.lines.start + 1).path(name).annotations(marks)
    }
}
