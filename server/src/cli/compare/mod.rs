//! `compare`: how much power an analysis needs.

mod search;

use anstyle::Style;
use itertools::Itertools;
use serde_json::{Value, json};
use tag_lsp_engines::{Count, Formalism, Symbol};

use self::search::{Cell, Comparison, HIGHEST_GUESS};
use super::arguments::{Compare, Format};
use super::console::{self, BAD, Console, DOUBTFUL, FAINT, Failure, GOOD, STRONG, paint};
use super::{files, jobs};
use crate::analysis::{Workspace, text};
use crate::render::printable;
use crate::wording::{Front, describe_limit, joined};

struct Row {
    words: Vec<Symbol>,
    /// Whether its test accepts it, if it has one.
    expected: Option<bool>,
    cells: Vec<Cell>,
}

pub(super) fn run(console: &Console, workspace: &mut Workspace, arguments: &Compare) -> Result<(), Failure> {
    let mut snapshot = workspace.analyse(&arguments.file, None)?;
    let comparison = Comparison::new(&snapshot, arguments.limits.options());
    let formalisms = &comparison.formalisms;
    let Some(&first) = formalisms.first() else { return Err(files::refuse(console, &snapshot)) };
    if !snapshot.is_valid() {
        snapshot = snapshot.under(first).into();
    }
    let sentences: Vec<(Vec<Symbol>, Option<bool>)> = match &arguments.sentences[..] {
        [] => {
            snapshot.tests().iter().map(|test| (test.claim.words.clone(), Some(test.claim.accepts))).collect()
        }
        given => given.iter().map(|sentence| (text::words(sentence), None)).collect(),
    };
    let sentences: Vec<_> = sentences.into_iter().unique().collect();
    if sentences.is_empty() {
        return Err(Failure(format!("{} has no tests; give sentences after it", arguments.file.display())));
    }
    let rows = jobs::map(console, arguments.limits.jobs(), &sentences, |(words, expected)| Row {
        words: words.clone(),
        expected: *expected,
        cells: comparison.row(words),
    });
    match arguments.format {
        Format::Json => rows.iter().for_each(|row| console.print_json(&row.json(formalisms))),
        Format::Human => console.print(&(table(formalisms, &rows) + &legend(formalisms, &rows))),
    }
    Ok(())
}

impl Row {
    fn json(&self, formalisms: &[Formalism]) -> Value {
        let entry = |(formalism, cell): (&Formalism, &Cell)| {
            let (status, bound, count) = match cell {
                Cell::Accepted(bound, count) => ("accepted", *bound, count.as_ref().map(Count::to_string)),
                Cell::Rejected => ("rejected", None, Some("0".to_owned())),
                Cell::Beyond | Cell::Undecided(_) => ("undecided", None, None),
            };
            (formalism.name(), json!({"status": status, "d": bound, "count": count}))
        };
        json!({
            "sentence": joined(&self.words),
            "test": self.expected.map(|accepts| if accepts { "accept" } else { "reject" }),
            "formalisms": formalisms.iter().zip(&self.cells).map(entry).collect::<Value>(),
        })
    }

    /// A cell's text, which is all one column wide, and its colour.
    fn show(&self, cell: &Cell) -> (String, Style) {
        let count = |count: &Option<Count>| match count {
            Some(Count::Infinite) => "∞".to_owned(),
            Some(count) => count.to_string(),
            None => "1+".to_owned(),
        };
        let accepted = if self.expected == Some(false) { BAD } else { GOOD };
        match cell {
            Cell::Accepted(None, found) => (count(found), accepted),
            Cell::Accepted(Some(bound), found) => (format!("{} at d={bound}", count(found)), accepted),
            Cell::Rejected => ("-".to_owned(), if self.expected == Some(true) { BAD } else { FAINT }),
            Cell::Beyond => (format!("not by d={HIGHEST_GUESS}"), DOUBTFUL),
            Cell::Undecided(_) => ("?".to_owned(), DOUBTFUL),
        }
    }
}

/// The sentences come last, where their length and script upset no column.
fn table(formalisms: &[Formalism], rows: &[Row]) -> String {
    let header = formalisms.iter().map(|formalism| (formalism.name().to_owned(), STRONG)).collect();
    let mut lines: Vec<(Vec<(String, Style)>, String)> = vec![(header, paint(STRONG, " sentence"))];
    lines.extend(rows.iter().map(|row| {
        let star = if row.expected == Some(false) { '*' } else { ' ' };
        let sentence = format!("{star}{}", printable(&console::sentence(&row.words)));
        (row.cells.iter().map(|cell| row.show(cell)).collect(), sentence)
    }));
    let width =
        |column: usize| lines.iter().map(|(cells, _)| cells[column].0.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..formalisms.len()).map(width).collect();
    let line = |(cells, sentence): &(Vec<(String, Style)>, String)| {
        let mut padded =
            cells.iter().zip(&widths).map(|((text, style), width)| paint(*style, &format!("{text:width$}")));
        format!("{} {sentence}\n", padded.join("  "))
    };
    lines.iter().map(line).collect()
}

fn legend(formalisms: &[Formalism], rows: &[Row]) -> String {
    let mut text = "\nCells count derivations, at the least d that gives any.\n".to_owned();
    let limit = |cell: &Cell| if let Cell::Undecided(limit) = cell { Some(*limit) } else { None };
    if let Some(limit) = rows.iter().flat_map(|row| &row.cells).find_map(limit) {
        text += &format!("? is undecided: {}.\n", describe_limit(limit, Front::CommandLine));
    }
    if rows.iter().any(|row| row.expected.is_some()) {
        let fitting = formalisms.iter().enumerate().filter_map(|(column, it)| fit(*it, column, rows));
        let fitting: Vec<String> = fitting.map(|formalism| formalism.to_string()).collect();
        let names = if fitting.is_empty() { "none of them".to_owned() } else { fitting.join(", ") };
        text += &format!("Fits every accept and reject: {}\n", paint(STRONG, &names));
    }
    text
}

/// The formalism at the least bound that gives every sentence its test's verdict.
fn fit(formalism: Formalism, column: usize, rows: &[Row]) -> Option<Formalism> {
    let (mut least, mut most) = (1, u32::MAX);
    for row in rows {
        match (row.expected?, &row.cells[column]) {
            (true, Cell::Accepted(bound, _)) => least = least.max(bound.unwrap_or(1)),
            (false, Cell::Accepted(bound, _)) => most = most.min(bound.unwrap_or(1) - 1),
            (false, Cell::Beyond) => most = most.min(HIGHEST_GUESS),
            (false, Cell::Rejected) => {}
            _ => return None,
        }
    }
    (least <= most).then(|| formalism.with_bound(least))
}
