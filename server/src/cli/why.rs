//! What is said after a verdict: why a sentence fails, or why it has so many readings.

use std::time::Duration;

use serde_json::Value;
use tag_lsp_engines::{Options, Parse, Symbol};

use super::console::{self, FAINT, indented, paint, printable_lines};
use super::diagnostics::Position;
use crate::analysis::explain::{self, Readings, Report};
use crate::analysis::{Diagnostic, Failure, Outcome, Snapshot, Test, Verdict};
use crate::render::printable;

/// The readings are an extra, and are left out if working them out takes longer.
const TIME_FOR_READINGS: Duration = Duration::from_secs(5);

pub(super) enum Why {
    Failure(Report),
    Ambiguity(Readings),
}

impl Why {
    pub(super) fn of_test(
        snapshot: &Snapshot,
        test: &Test,
        verdict: &Verdict,
        options: &Options,
    ) -> Option<Why> {
        let words = &test.claim.words;
        match verdict.outcome {
            Outcome::Failed(Failure::Count) => {
                Why::of_readings(&snapshot.grammar().parse(words, options), words, options)
            }
            _ => explain::test(snapshot, test, verdict, options).map(Why::Failure),
        }
    }

    pub(super) fn of_rejection(snapshot: &Snapshot, words: &[Symbol], options: &Options) -> Option<Why> {
        explain::sentence(snapshot, words, options).map(Why::Failure)
    }

    pub(super) fn of_readings(parse: &Parse, words: &[Symbol], options: &Options) -> Option<Why> {
        let timeout = options.timeout.map(|timeout| timeout.min(TIME_FOR_READINGS));
        Readings::of(parse, words, &Options { timeout, ..options.clone() }).map(Why::Ambiguity)
    }

    pub(super) fn amend(&self, snapshot: &Snapshot, diagnostic: &mut Diagnostic) {
        if let Why::Failure(report) = self {
            report.amend(snapshot, diagnostic);
        }
    }

    /// What [`Why::amend`] would add, where there is no diagnostic.
    pub(super) fn cause(&self, snapshot: &Snapshot) -> String {
        let Why::Failure(report) = self else { return String::new() };
        let mut lines = printable(&report.message) + "\n";
        for (at, label) in report.places(snapshot) {
            let position = paint(FAINT, &format!("{}:", Position::of(snapshot, &at)));
            lines += &format!("{position} {}\n", printable(&label));
        }
        lines.extend(report.notes.iter().map(|note| format!("help: {}\n", printable_lines(note))));
        indented(&lines)
    }

    /// The pictures or the choices, each after a blank line.
    pub(super) fn details(&self) -> String {
        let blocks = match self {
            Why::Failure(report) => report.pictures.iter().map(|it| it.text(console::text_style())).collect(),
            Why::Ambiguity(readings) => vec![readings.to_string()],
        };
        blocks.iter().map(|block| format!("\n{}", indented(block))).collect()
    }

    /// The name and value of its field.
    pub(super) fn json(&self, snapshot: &Snapshot) -> (&'static str, Value) {
        match self {
            Why::Failure(report) => ("explanation", report.json(snapshot)),
            Why::Ambiguity(readings) => ("ambiguity", readings.json()),
        }
    }
}
