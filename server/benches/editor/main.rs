//! How long the editor waits for the real server, over standard input and output.
//!
//! `cargo bench --bench editor [-- typing|memory|xtag]`. The XTAG part needs `TAG_LSP_DATA`.

mod buffer;
#[path = "../../../tests/e2e/lsp/connection.rs"]
mod connection;
mod grammar;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

use buffer::{Buffer, millis_since, start_server};
use connection::Connection;

const SAMPLES: usize = 200;
const COLD_OPENS: usize = 5;
const EDITS_FOR_MEMORY: usize = 10_000;
const EDITS_PER_XTAG_FILE: usize = 20;

fn main() {
    let parts: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let scratch = tempfile::tempdir().unwrap();
    let all = [("typing", typing as fn(&Path)), ("memory", memory), ("xtag", xtag)];
    for (_, run) in all.iter().filter(|(name, _)| parts.is_empty() || parts.iter().any(|part| part == name)) {
        run(&scratch.path().join("grammar.dtg"));
    }
}

fn percentile(millis: &[f64], percent: usize) -> f64 {
    let mut sorted = millis.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() * percent).div_ceil(100) - 1]
}

fn heading(title: &str) {
    println!("\n| {title} | Median (ms) | p95 (ms) | Target (p95) | |\n|---|---|---|---|---|");
}

fn row(what: &str, millis: &[f64], target: f64) {
    let (median, p95) = (percentile(millis, 50), percentile(millis, 95));
    println!(
        "| {what} | {median:.1} | {p95:.1} | {target:.0} | {} |",
        if p95 <= target { "met" } else { "MISSED" }
    );
}

fn count(diagnostics: &[Value], code: &str) -> usize {
    diagnostics.iter().filter(|diagnostic| diagnostic["code"] == code).count()
}

/// A server with the grammar open and judged, and the milliseconds from opening it to the last verdict.
fn cold_open(path: &Path) -> (Connection, Buffer, f64) {
    let (mut server, text) = (start_server(), grammar::text());
    let opened = Instant::now();
    let buffer = Buffer::open(&mut server, path, text);
    let verdicts = server.verdicts();
    let millis = millis_since(opened);
    let passed = verdicts["tests"].as_array().unwrap().iter().filter(|test| test["state"] == "passed");
    assert_eq!(passed.count(), grammar::TESTS);
    (server, buffer, millis)
}

fn tree(buffer: &Buffer, sample: usize, then: &str) -> usize {
    buffer.after(&[&format!("tree transitive-{} ", sample * 7 % grammar::TESTS), then])
}

/// Types `text` and deletes it again, and times each edit until `code` has come or gone `times` times.
fn come_and_go(
    server: &mut Connection,
    buffer: &mut Buffer,
    at: usize,
    text: &str,
    (code, times): (&str, usize),
) -> [f64; 2] {
    [(0, text, times), (text.len(), "", 0)].map(|(length, text, expected)| {
        let sent = buffer.edit(server, at, length, text);
        buffer.await_diagnostics(server, |diagnostics| count(diagnostics, code) == expected);
        millis_since(sent)
    })
}

fn typing(path: &Path) {
    let cold = percentile(&[(); COLD_OPENS].map(|()| cold_open(path).2), 50);
    let (mut server, mut buffer, _) = cold_open(path);
    println!("\nA cold open, to the last of 300 verdicts, takes {cold:.0} ms.");
    heading("2,000 trees, 300 tests");
    let mut sample = |place: &dyn Fn(&Buffer, usize) -> usize, text: &dyn Fn(usize) -> String, expected| {
        let times = (0..SAMPLES).map(|sample| {
            let at = place(&buffer, sample);
            come_and_go(&mut server, &mut buffer, at, &text(sample), expected)
        });
        times.collect::<Vec<_>>()
    };
    let syntax = sample(&|buffer, sample| tree(buffer, sample, "= "), &|_| "(".into(), ("syntax", 1));
    row("edit to syntax diagnostics", syntax.as_flattened(), 16.0);
    let validation =
        sample(&|buffer, sample| tree(buffer, sample, "mode=?m] "), &|_| "X ".into(), ("node-shape", 1));
    row("edit to validation diagnostics", validation.as_flattened(), 16.0);
    // Only the first edit of each pair is new; the second finds its verdict remembered.
    let fresh = |times: Vec<[f64; 2]>| times.iter().map(|pair| pair[0]).collect::<Vec<f64>>();
    let subject = |buffer: &Buffer, sample| tree(buffer, sample, "mode=?m] ");
    let verdict = fresh(sample(&subject, &|sample| format!("\"w{sample}\" "), ("test-failed", 1)));
    row("edit to one tree, to its verdict", &verdict, 50.0);
    row("the same, against a tenth of a cold open", &verdict, cold / 10.0);
    let noun = |buffer: &Buffer, _| buffer.after(&["tree noun = (NP[agr=?a] "]);
    let all =
        fresh(sample(&noun, &|sample| format!("(E{sample} ε) \"with\" "), ("test-failed", grammar::TESTS)));
    row("edit to a tree that all 300 tests use, to their verdicts", &all, 50.0);
    while_slow(server, buffer);
}

fn while_slow(mut server: Connection, mut buffer: Buffer) {
    buffer.edit(&mut server, buffer.text.len(), 0, &grammar::slow_test());
    buffer.await_diagnostics(&mut server, |_| true);
    let test = |sample: usize| buffer.after(&[&format!("accept \"Mary v{} ", sample * 7 % grammar::TESTS)]);
    let name: &dyn Fn(usize) -> usize = &|sample| tree(&buffer, sample, "") - 2;
    let places = [
        ("hover on a tree's name", "hover", name),
        ("hover on a word of a sentence", "hover", &test),
        ("hover on the slow sentence", "hover", &|_| buffer.after(&["accept \"z "])),
        ("completion of a label", "completion", &|sample| tree(&buffer, sample, "(")),
        ("completion of a feature's value", "completion", &|sample| tree(&buffer, sample, "case=")),
        ("completion of a word", "completion", &test),
    ];
    for (what, method, place) in places {
        let time = |sample| buffer.time(&mut server, &format!("textDocument/{method}"), place(sample));
        row(
            &format!("{what}, while a slow sentence runs"),
            &(0..SAMPLES).map(time).collect::<Vec<_>>(),
            16.0,
        );
    }
    let tests = server.request("tag-lsp/tests", serde_json::json!({}));
    assert_eq!(tests["tests"][grammar::TESTS]["state"], "pending", "the slow sentence ran throughout");
}

/// Known where the system has `/proc`.
fn resident_megabytes(server: &Connection) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.process.id())).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

/// Every other edit makes a tree that the server has never seen, and a test fail.
fn memory(path: &Path) {
    let (mut server, mut buffer, _) = cold_open(path);
    println!("\n| Edits | Resident memory (MB) |\n|---|---|");
    for pair in 1..=EDITS_FOR_MEMORY / 2 {
        let at = tree(&buffer, pair, "mode=?m] ");
        come_and_go(&mut server, &mut buffer, at, &format!("\"w{pair}\" "), ("test-failed", 1));
        if pair % 500 == 0 {
            let megabytes = resident_megabytes(&server).map_or("unknown".to_owned(), |it| format!("{it:.1}"));
            println!("| {} | {megabytes} |", 2 * pair);
        }
    }
}

fn grammar_files(folder: &Path) -> Vec<std::path::PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { grammar_files(&path) } else { vec![path] }).collect()
}

/// Breaks and mends items all through each file of the import.
fn xtag(root: &Path) {
    let Some(data) = std::env::var_os("TAG_LSP_DATA") else {
        return println!("\nSKIPPED the XTAG part: TAG_LSP_DATA is not set");
    };
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(data).join("xtag-english");
    let mut import = Command::new(env!("CARGO_BIN_EXE_tag-lsp"));
    let imported = import.args(["import", "xtag"]).arg(source).arg("-o").arg(root).output().unwrap();
    assert!(imported.status.success(), "{}", String::from_utf8_lossy(&imported.stderr));
    let open = |server: &mut Connection, path: &Path| {
        let buffer = Buffer::open(server, path, std::fs::read_to_string(path).unwrap());
        buffer.await_diagnostics(server, |_| true);
        buffer
    };
    let (mut server, opened) = (start_server(), Instant::now());
    let mut root_buffer = open(&mut server, root);
    println!("\nOpening XTAG, to its diagnostics, takes {:.0} ms.", millis_since(opened));

    let mut files = vec![(root.to_owned(), edit_throughout(&mut server, &mut root_buffer))];
    for path in grammar_files(root.parent().unwrap()).into_iter().filter(|path| path != root) {
        let mut buffer = open(&mut server, &path);
        files.push((path, edit_throughout(&mut server, &mut buffer)));
        buffer.close(&mut server);
    }
    heading("XTAG, edit to diagnostics");
    row(
        &format!("all {} files", files.len()),
        &files.iter().flat_map(|it| it.1.clone()).collect::<Vec<_>>(),
        50.0,
    );
    files.sort_by(|one, other| percentile(&other.1, 95).total_cmp(&percentile(&one.1, 95)));
    for (path, millis) in &files[..3] {
        row(&format!("among the slowest: {}", path.file_name().unwrap().display()), millis, 50.0);
    }
}

fn edit_throughout(server: &mut Connection, buffer: &mut Buffer) -> Vec<f64> {
    let keywords = ["tree", "lemma", "form", "features", "default", "start", "family", "word"];
    let starts = keywords.iter().flat_map(|keyword| {
        buffer
            .text
            .match_indices(&format!("\n{keyword} "))
            .map(|(at, found)| at + found.len())
            .collect::<Vec<_>>()
    });
    let places: Vec<usize> = starts.collect();
    let pairs = EDITS_PER_XTAG_FILE / 2;
    let pair =
        |number| come_and_go(server, buffer, places[number * places.len() / pairs], "| ", ("syntax", 1));
    (0..pairs).flat_map(pair).collect()
}
