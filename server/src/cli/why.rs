//! What is said after a verdict: why a sentence fails, or why it has so many readings.

use std::time::Duration;

use serde_json::Value;
use tag_lsp_engines::{Options, Parse, Symbol};

use super::console::{self, indented};
use crate::analysis::{Diagnostic, Failure, Outcome, Snapshot, Test, Verdict};
use crate::render::Readings;

/// The readings are an extra, and are left out if working them out takes longer.
const TIME_FOR_READINGS: Duration = Duration::from_secs(5);

#[derive(Default)]
pub(super) struct Why {
    readings: Option<Readings>,
}

impl Why {
    pub(super) fn of_test(snapshot: &Snapshot, test: &Test, verdict: &Verdict, options: &Options) -> Why {
        let words = &test.claim.words;
        match verdict.outcome {
            Outcome::Failed(Failure::Count) => {
                Why::of_readings(&snapshot.grammar().parse(words, options), words, options)
            }
            _ => Why::default(),
        }
    }

    pub(super) fn of_readings(parse: &Parse, words: &[Symbol], options: &Options) -> Why {
        let timeout = options.timeout.map(|timeout| timeout.min(TIME_FOR_READINGS));
        Why { readings: Readings::of(parse, words, &Options { timeout, ..options.clone() }) }
    }

    pub(super) fn amend(&self, _snapshot: &Snapshot, _diagnostic: &mut Diagnostic) {}

    pub(super) fn details(&self) -> String {
        let _ = console::width;
        self.readings.iter().map(|readings| format!("\n{}", indented(&readings.to_string()))).collect()
    }

    pub(super) fn add_to(&self, object: &mut Value, _snapshot: &Snapshot) {
        if let Some(readings) = &self.readings {
            object["ambiguity"] = readings.json();
        }
    }
}
