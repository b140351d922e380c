//! Why a sentence has no derivation.

use std::time::Instant;

use tag_lsp_engines::{
    Explanation, Fault, Formalism, Grammar, Limit, NearMiss, NodeKind, Options, Piece, Repair, Symbol,
};

use super::cause::Cause;
use super::names::{Names, gap, listed, quoted, stretch};
use super::{Cite, Report};
use crate::analysis::Snapshot;
use crate::render::Picture;

/// How many faults the message names, and how many pieces.
const MAX_FAULTS: usize = 3;
const MAX_PIECES: usize = 6;

/// The frames of a word that has more than these are not listed.
const MAX_FRAMES: usize = 3;

pub(super) fn report(snapshot: &Snapshot, words: &[Symbol], options: &Options) -> Option<Report> {
    let began = Instant::now();
    let Explanation { misses, pieces, repair, cut } = snapshot.grammar().explain(words, options)?;
    let repair = repair.map(|repair| format!("it parses {}", describe(repair, words)));
    let mut report = match (misses.first(), pieces) {
        (Some(miss), _) => near_miss(snapshot, miss),
        (None, Some(pieces)) => in_pieces(snapshot.grammar(), &pieces, words),
        (None, None) => return repair.map(|message| Report { message, ..Report::default() }),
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
        let other = near_miss(snapshot, other);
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

fn near_miss(snapshot: &Snapshot, NearMiss { derivation, faults }: &NearMiss) -> Report {
    let names = Names::new(derivation, faults);
    let causes: Vec<Cause> = faults.iter().map(|fault| names.cause(snapshot.grammar(), fault)).collect();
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

fn in_pieces(grammar: &Grammar, pieces: &[Piece], words: &[Symbol]) -> Report {
    let mut report = Report { causes: vec!["pieces"], ..Report::default() };
    let Some(largest) = pieces.iter().rev().max_by_key(|piece| piece.words.len()) else {
        report.message = match words {
            [] => "no structure derives the empty sentence".to_owned(),
            _ => "no stretch of its words is a complete phrase".to_owned(),
        };
        return report;
    };
    let mut shown: Vec<&Piece> = pieces.iter().collect();
    shown.sort_by_key(|piece| std::cmp::Reverse(piece.words.len()));
    shown.truncate(MAX_PIECES);
    shown.sort_by_key(|piece| piece.words.start);
    let mut phrases = Vec::new();
    for Piece { words: range, derivation } in shown {
        let root = derivation.root_of(0);
        let phrase = format!("{} {}", derivation.node(root).label, quoted(&words[range.clone()]));
        report.pictures.push(Picture::derived(derivation, false).titled(&format!("Piece: {phrase}")));
        if *range == largest.words {
            let name = derivation.instances[root.instance].structure.name;
            report.cites.push((Cite::Structure(name), format!("this makes the largest piece, {phrase}")));
        }
        phrases.push(phrase);
    }
    report.message = match phrases.len() {
        1 => format!("the largest piece that parses is {}", listed(phrases)),
        _ => format!("the largest pieces that parse are {}", listed(phrases)),
    };
    let loose = (0..words.len()).find(|word| pieces.iter().all(|piece| !piece.words.contains(word)));
    let next = if largest.words.end < words.len() { largest.words.end } else { largest.words.start };
    let word = |at: usize| stretch(words, at..at + 1);
    report.message += &match loose {
        Some(loose) => format!(", and parsing stops at {}, which is in none", word(loose)),
        None if pieces.len() > 1 => {
            format!(", and parsing stops at {}, where nothing joins them", word(next))
        }
        None => ", which is not a sentence".to_owned(),
    };
    let frames = loose.map(|loose| frames(grammar, words, words[loose])).unwrap_or_default();
    for (name, frame) in frames.iter().filter(|_| frames.len() <= MAX_FRAMES) {
        report.notes.push(format!("`{name}` would have it in the frame {frame}"));
        report.cites.push((Cite::Structure(*name), "the pieces do not fit into this".to_owned()));
    }
    report
}

/// The different rows of leaves that a word's structures put it in, each with the first that does.
fn frames(grammar: &Grammar, sentence: &[Symbol], word: Symbol) -> Vec<(Symbol, String)> {
    let mut frames: Vec<(Symbol, String)> = Vec::new();
    for copy in grammar.select(sentence).iter().filter(|copy| copy.holds(&[word])) {
        let leaves = copy.structure.nodes().filter_map(|(at, node)| match (&node.kind, copy.words_at(at)) {
            (NodeKind::Substitution, _) => Some(format!("{}↓", node.label)),
            (NodeKind::Foot, _) => Some(format!("{}*", node.label)),
            (_, words) => (!words.is_empty()).then(|| quoted(words)),
        });
        let frame = leaves.collect::<Vec<String>>().join(" ");
        if frames.iter().all(|(_, other)| *other != frame) {
            frames.push((copy.structure.name, frame));
        }
    }
    frames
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
        Repair::Insert { word, before } => format!("with another {} {}", quoted(&[word]), gap(words, before)),
    }
}
