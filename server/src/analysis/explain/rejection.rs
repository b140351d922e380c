//! Why a sentence has no derivation.

use std::time::Instant;

use tag_lsp_engines::internal::{Clash, Explanation, Fault, NearMiss, Repair};
use tag_lsp_engines::{Formalism, Grammar, Limit, Options, Symbol};

use super::Report;
use super::cause::Cause;
use super::clash::likewise;
use super::names::{Names, gap, quoted, stretch};
use super::pieces::in_pieces;
use crate::analysis::Snapshot;
use crate::render::Picture;
use crate::wording::listed;

/// How many faults the message names.
const MAX_FAULTS: usize = 3;

pub(super) fn report(snapshot: &Snapshot, words: &[Symbol], options: &Options) -> Option<Report> {
    let began = Instant::now();
    let Explanation { misses, pieces, stop, repair, cut } = snapshot.grammar().explain(words, options)?;
    let repair = repair.map(|repair| format!("it parses {}", describe(repair, words)));
    let mut report = match (misses.first(), pieces) {
        (Some(miss), _) => near_miss(snapshot.grammar(), miss),
        (None, None) if stop.is_none() => {
            let message = "the search for the cause was cut short".to_owned();
            return Some(Report { message, notes: Vec::from_iter(repair), ..Report::default() });
        }
        (None, pieces) => {
            let copies = snapshot.grammar().select(words, options).unwrap_or_default();
            in_pieces(&copies, &pieces.unwrap_or_default(), stop, words)
        }
    };
    if let Some([Fault::Locality { .. }]) = misses.first().map(|miss| &miss.faults[..]) {
        let timeout = options.timeout.map(|all| all.saturating_sub(began.elapsed()));
        let accepting = accepting(snapshot, words, &Options { timeout, ..options.clone() });
        if !accepting.is_empty() {
            report.message +=
                &format!("; it parses under {}", listed(accepting.iter().map(|it| format!("`{it}`"))));
        }
    }
    for other in misses.iter().skip(1) {
        let other = near_miss(snapshot.grammar(), other);
        report.notes.push(format!("another analysis comes about as near: {}", other.message));
    }
    match repair {
        Some(repair) if misses.is_empty() => report.message += &format!("; {repair}"),
        repair => report.notes.extend(repair),
    }
    // No miss has fewer faults than one.
    if cut
        .is_some_and(|limit| limit == Limit::Time || misses.first().is_none_or(|miss| miss.faults.len() > 1))
    {
        report.notes.push("the search was cut short, so there may be a nearer miss".to_owned());
    }
    Some(report)
}

/// The other formalisms that the grammar is valid in and that accept the sentence.
fn accepting(snapshot: &Snapshot, words: &[Symbol], options: &Options) -> Vec<Formalism> {
    let suits =
        |formalism: &Formalism| *formalism != Formalism::DTree && snapshot.under(*formalism).is_valid();
    let formalisms: Vec<Formalism> = Formalism::all(1).into_iter().filter(suits).collect();
    snapshot.grammar().accepting(words, &formalisms, options)
}

pub(super) fn near_miss(grammar: &Grammar, NearMiss { derivation, faults }: &NearMiss) -> Report {
    let names = Names::new(derivation, faults);
    let mut causes: Vec<Cause> = Vec::new();
    for (place, fault) in faults.iter().enumerate() {
        let follows = |clash: &Clash| {
            faults[..place].iter().any(|it| matches!(it, Fault::Clash(it) if clash.goes_with(it)))
        };
        match (fault, causes.last_mut()) {
            (Fault::Clash(clash), Some(last)) if follows(clash) => last.notes.push(likewise(clash)),
            _ => causes.push(names.cause(grammar, fault)),
        }
    }
    let mut pictures = vec![Picture::derived(derivation, false).titled("Near miss")];
    // Locality is a matter of the derivation tree.
    if faults.iter().any(|fault| matches!(fault, Fault::Locality { .. })) {
        pictures.push(Picture::derivation(derivation).titled("Its derivation tree"));
    }
    for (spot, note) in causes.iter().flat_map(|cause| &cause.marks) {
        pictures.iter_mut().for_each(|picture| picture.mark(spot.instance, spot.at, note));
    }
    let texts: Vec<&str> = causes.iter().take(MAX_FAULTS).map(|cause| &*cause.text).collect();
    let mut report = Report {
        causes: causes.iter().map(|cause| cause.kind).collect(),
        message: texts.join("; and "),
        pictures,
        derived: Some(derivation.derived().to_string()),
        ..Report::default()
    };
    if causes.len() > MAX_FAULTS {
        report.message += &format!("; and {} more", causes.len() - MAX_FAULTS);
    }
    for (number, cause) in causes.into_iter().enumerate() {
        report.notes.extend(if number < MAX_FAULTS { cause.notes } else { vec![cause.text] });
        report.cites.extend(cause.cites);
    }
    report
}

fn describe(repair: Repair, words: &[Symbol]) -> String {
    let word = |at: usize| stretch(words, at..at + 1);
    match repair {
        Repair::Move { word: moved, before } if moved == before + 1 => {
            format!("with {} and {} swapped", word(before), quoted(&[words[moved]]))
        }
        Repair::Move { word: moved, before } => {
            format!("with {} {} instead", word(moved), gap(words, before))
        }
        Repair::Remove(removed) => format!("without {}", word(removed)),
    }
}
