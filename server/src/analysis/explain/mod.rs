//! Why a test fails, in a linguist's words.
//!
//! Explaining takes many parses, so it is a second pass, after the verdicts are out. A [`Report`] holds
//! no places: like a verdict, it outlives edits that do not bear on it.

mod ambiguity;
mod cause;
mod cite;
mod clash;
mod names;
mod pieces;
mod reading;
mod rejection;
#[cfg(test)]
mod tests;

pub(crate) use ambiguity::Readings;

use std::sync::atomic::Ordering;

use serde_json::{Value, json};
use tag_lsp_engines::{Options, Symbol};

use self::cite::Cite;
use super::{Diagnostic, Failure, Location, Outcome, Snapshot, Test, Verdict};
use crate::render::Picture;

#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    /// The kinds of fault, as JSON names them.
    causes: Vec<&'static str>,
    /// A clause that can follow a colon.
    pub(crate) message: String,
    pub(crate) notes: Vec<String>,
    /// The derivation in question with its faults marked, or the pieces. Each has a title.
    pub(crate) pictures: Vec<Picture>,
    /// The bracketed derived tree of that derivation.
    derived: Option<String>,
    cites: Vec<(Cite, String)>,
}

/// Why a sentence is rejected; `None` if it is not.
pub(crate) fn sentence(snapshot: &Snapshot, words: &[Symbol], options: &Options) -> Option<Report> {
    rejection::report(snapshot, words, options).filter(|_| !is_cancelled(options))
}

/// Why a test fails, unless it is for its count or for an unknown word.
pub(crate) fn test(snapshot: &Snapshot, test: &Test, verdict: &Verdict, options: &Options) -> Option<Report> {
    let Outcome::Failed(failure) = verdict.outcome else { return None };
    let (grammar, claim) = (snapshot.grammar(), &*test.claim);
    let report = match failure {
        Failure::UnknownWord | Failure::Count => None,
        Failure::NoDerivation => rejection::report(snapshot, &claim.words, options),
        Failure::Accepted => reading::unwanted(grammar, &claim.words, options),
        Failure::Tree | Failure::Dependencies | Failure::TreeAndDependencies => {
            reading::nearest(grammar, &claim.words, &claim.expectation, options)
        }
    };
    report.filter(|_| !is_cancelled(options))
}

fn is_cancelled(options: &Options) -> bool {
    options.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
}

impl Report {
    /// The lines of the grammar that are responsible, the foremost first, each with what it does.
    pub(crate) fn places(&self, snapshot: &Snapshot) -> Vec<(Location, String)> {
        let mut places: Vec<(Location, String)> = Vec::new();
        for (cite, label) in &self.cites {
            let place = cite.locate(snapshot).map(|at| (at, label.clone()));
            places.extend(place.filter(|place| !places.contains(place)));
        }
        places
    }

    /// Puts the cause into a `test-failed` diagnostic. The notes become its help, one on each line.
    pub(crate) fn amend(&self, snapshot: &Snapshot, diagnostic: &mut Diagnostic) {
        diagnostic.message = format!("{}: {}", diagnostic.message, self.message);
        diagnostic.related.extend(self.places(snapshot));
        let lines: Vec<String> =
            diagnostic.help.take().into_iter().chain(self.notes.iter().cloned()).collect();
        diagnostic.help = (!lines.is_empty()).then(|| lines.join("\n"));
    }

    pub(crate) fn json(&self, snapshot: &Snapshot) -> Value {
        let places = self.places(snapshot).into_iter().map(|(at, message)| {
            let source = &snapshot.sources()[at.file];
            let (line, column) = source.document().line_column(at.range.start);
            json!({"file": source.name.to_string_lossy(), "line": line + 1, "column": column + 1, "message": message})
        });
        json!({
            "causes": self.causes,
            "message": self.message,
            "notes": self.notes,
            "places": places.collect::<Vec<Value>>(),
            "derived": self.derived,
        })
    }
}
