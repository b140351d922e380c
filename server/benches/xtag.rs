//! The XTAG English grammar against the times of its own parser, lem.
//!
//! `TAG_LSP_DATA=FOLDER cargo bench --bench xtag`, where the folder holds `xtag-english/` and
//! `xtag-corpus.tsv`. It drives the real binary on one thread. Each figure is the best of a few runs.

mod support;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use support::{BINARY, Parser, repository};

type Outcome<T> = Result<T, Box<dyn Error>>;

const RUNS: usize = 3;
const GROWTH: usize = 10;

struct Row {
    sentence: String,
    /// Whether lem accepts it with features, and in how many seconds; `None` if lem gave up.
    lem: Option<(bool, f64)>,
}

struct Run {
    /// Seconds from starting the process to its first answer.
    start_up: f64,
    /// For each row: whether it is accepted (`None` if a limit left its count unknown), and in how many seconds.
    answers: Vec<(Option<bool>, f64)>,
    /// Known where the system has `/proc`.
    peak_megabytes: Option<f64>,
}

fn main() -> Outcome<()> {
    let Some(folder) = std::env::var_os("TAG_LSP_DATA") else {
        println!("SKIPPED the XTAG benchmark: TAG_LSP_DATA is not set");
        return Ok(());
    };
    let data = repository("").join(folder);
    let rows = corpus(&data.join("xtag-corpus.tsv"))?;
    let scratch = tempfile::tempdir()?;
    let (source, grown_source) = (data.join("xtag-english"), scratch.path().join("grown"));
    let (plain, grown) = (scratch.path().join("xtag.dtg"), scratch.path().join("grown.dtg"));
    import(&source, &plain)?;
    copy_grown(&source, &grown_source)?;
    import(&grown_source, &grown)?;

    // In turns, so that a busy spell of the machine falls on both.
    let (mut ours, mut larger) = (run(&plain, &rows, &[]), run(&grown, &rows, &[]));
    for _ in 1..RUNS {
        ours.keep_best(run(&plain, &rows, &[]));
        larger.keep_best(run(&grown, &rows, &[]));
    }
    report(&rows, &ours);
    report_explanations(&plain, &rows);
    report_growth(&ours, &larger);
    let [cky, earley] = ["cky", "earley"].map(|name| run(&plain, &rows, &["--algorithm", name]).seconds());
    println!("\nOn all sentences, Earley takes {:.1} times as long as the bottom-up parser.", earley / cky);
    Ok(())
}

fn corpus(path: &Path) -> Outcome<Vec<Row>> {
    let row = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [_, sentence, _, _, "-", _] => Ok(Row { sentence: sentence.to_owned(), lem: None }),
        [_, sentence, _, _, parses, seconds] => {
            Ok(Row { sentence: sentence.to_owned(), lem: Some((parses != "0", seconds.parse()?)) })
        }
        _ => Err(format!("{}: expected six columns in {line:?}", path.display()).into()),
    };
    let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    text.lines().skip(1).map(row).collect()
}

fn import(source: &Path, output: &Path) -> Outcome<()> {
    let done = Command::new(BINARY).args(["import", "xtag"]).arg(source).arg("-o").arg(output).output()?;
    if done.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&done.stderr).into()) }
}

/// Copies a grammar, repeating its lexicon and morphology under new spellings.
fn copy_grown(from: &Path, to: &Path) -> Outcome<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let path = entry?.path();
        let copy = to.join(path.strip_prefix(from)?);
        if path.is_dir() {
            copy_grown(&path, &copy)?;
        } else if path.extension().is_some_and(|extension| extension == "flat") {
            let text = fs::read_to_string(&path)?;
            let respelt = (1..GROWTH).flat_map(|copy| text.lines().map(move |line| respell(line, copy)));
            fs::write(copy, text.clone() + &respelt.collect::<String>())?;
        } else {
            fs::write(copy, fs::read(&path)?)?;
        }
    }
    Ok(())
}

/// A line of the lexicon or the morphology, with a number before each of its words.
fn respell(line: &str, copy: usize) -> String {
    let is_lexicon = line.starts_with("<<");
    let marks: &[&str] = if is_lexicon { &["<<INDEX>>", "<<ENTRY>>"] } else { &["\t\t", "#"] };
    let line = marks.iter().fold(line.to_owned(), |line, mark| line.replace(mark, &format!("{mark}{copy}")));
    if is_lexicon { format!("{line}\n") } else { format!("{copy}{line}\n") }
}

fn run(grammar: &Path, rows: &[Row], flags: &[&str]) -> Run {
    let started = Instant::now();
    let mut parser = Parser::start(grammar, flags);
    parser.parse("he sleeps");
    let start_up = started.elapsed().as_secs_f64();
    let answer = |row: &Row| {
        let reply = parser.parse(&row.sentence);
        (reply.count.map(|_| reply.status == "accepted"), reply.millis / 1000.0)
    };
    let answers = rows.iter().map(answer).collect();
    Run { start_up, answers, peak_megabytes: parser.peak_megabytes() }
}

impl Run {
    fn keep_best(&mut self, other: Run) {
        self.start_up = self.start_up.min(other.start_up);
        self.answers.iter_mut().zip(other.answers).for_each(|(ours, theirs)| ours.1 = ours.1.min(theirs.1));
    }

    fn seconds(&self) -> f64 {
        self.answers.iter().map(|(_, seconds)| seconds).sum()
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

fn line(what: &str, baseline: &str, measured: &str, target: &str, met: bool) {
    println!("| {what} | {baseline} | {measured} | {target}{} |", if met { "" } else { " (MISSED)" });
}

fn report(rows: &[Row], run: &Run) {
    let paired = || rows.iter().zip(&run.answers);
    let finished = || paired().filter_map(|(row, answer)| Some((row, row.lem?, *answer)));
    let (all, by_lem) = (rows.len(), finished().count());
    println!("| XTAG, with features | lem | tag-lsp | Target |\n|---|---|---|---|");

    let decided = run.answers.iter().filter(|(accepted, _)| accepted.is_some()).count();
    line("Sentences decided", &by_lem.to_string(), &decided.to_string(), &all.to_string(), decided == all);
    let slowest = run.answers.iter().map(|&(_, seconds)| seconds).fold(0.0, f64::max);
    line("Slowest sentence", "over 10 s", &format!("{slowest:.3} s"), "1 s", slowest <= 1.0);
    let (theirs, ours) = finished().fold((0.0, 0.0), |sums, (_, lem, own)| (sums.0 + lem.1, sums.1 + own.1));
    line(
        &format!("Time on lem's {by_lem}"),
        &format!("{theirs:.0} s"),
        &format!("{ours:.2} s"),
        "3.5 s",
        ours <= 3.5,
    );

    let is_long = |row: &Row| (10..=12).contains(&row.sentence.split_whitespace().count());
    let theirs = median(finished().filter(|it| is_long(it.0)).map(|(_, lem, _)| lem.1).collect());
    let ours = 1000.0 * median(paired().filter(|it| is_long(it.0)).map(|(_, answer)| answer.1).collect());
    line(
        "Median at 10-12 tokens",
        &format!("{theirs:.1} s"),
        &format!("{ours:.1} ms"),
        "20 ms",
        ours <= 20.0,
    );
    line("Start-up", "0.5 s", &format!("{:.2} s", run.start_up), "0.5 s", run.start_up <= 0.5);
    if let Some(peak) = run.peak_megabytes {
        line("Peak memory", "over 2 GB", &format!("{peak:.0} MB"), "500 MB", peak <= 500.0);
    }
    let agreed = finished().filter(|(_, lem, own)| own.0 == Some(lem.0)).count();
    line(
        "Verdicts that agree with lem's",
        "",
        &format!("{agreed} of {by_lem}"),
        "95%",
        agreed * 100 >= by_lem * 95,
    );
}

/// Spoils each sentence of ten words, by a pronoun in the wrong case and by swapping words, and times the
/// whole answer to those that then fail.
fn report_explanations(grammar: &Path, rows: &[Row]) {
    let mut parser = Parser::with(grammar, &[]);
    parser.parse("he sleeps");
    let mut seconds = Vec::new();
    let sentences = rows.iter().map(|row| row.sentence.split_whitespace().collect::<Vec<_>>());
    for words in sentences.filter(|words| (10..=11).contains(&words.len())) {
        let swapped =
            |place: usize| [&words[..place], &[words[place + 1], words[place]], &words[place + 2..]].concat();
        for spoilt in [[&["him"], &words[1..]].concat(), swapped(1), swapped(6)] {
            let started = Instant::now();
            if parser.parse(&spoilt.join(" ")).status == "rejected" {
                seconds.push(started.elapsed().as_secs_f64());
            }
        }
    }
    let (count, slowest) = (seconds.len(), seconds.iter().copied().fold(0.0, f64::max));
    let measured = format!("{slowest:.2} s (median {:.2} s)", median(seconds));
    line(&format!("Slowest of {count} explanations at ten words"), "", &measured, "1 s", slowest <= 1.0);
}

fn report_growth(plain: &Run, grown: &Run) {
    /// The difference in time that two runs of one grammar may show.
    const NOISE: f64 = 1.1;
    println!("\n| At {GROWTH} times the lexicon | Plain | Grown | Target |\n|---|---|---|---|");
    let compare = |what: &str, unit: &str, before: f64, after: f64, most: f64| {
        let measured = format!("{after:.2} {unit} (×{:.2})", after / before);
        line(what, &format!("{before:.2} {unit}"), &measured, &format!("×{most}"), after <= before * most);
    };
    compare("Start-up", "s", plain.start_up, grown.start_up, GROWTH as f64);
    if let Some((before, after)) = plain.peak_megabytes.zip(grown.peak_megabytes) {
        compare("Peak memory", "MB", before, after, GROWTH as f64);
    }
    compare("Time on all sentences", "s", plain.seconds(), grown.seconds(), NOISE);
}
