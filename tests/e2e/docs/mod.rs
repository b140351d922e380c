//! The manual is run: its grammars are checked, its commands give the output shown, and its links lead somewhere.
//!
//! A `dtg` block is a whole grammar that passes `check`. Words after `dtg` change that:
//!
//! - `file=NAME` keeps it for the rest of the page, and `append=NAME` adds it to such a file;
//! - `code=CODE` expects that diagnostic instead;
//! - `fragment` asks only for good syntax.
//!
//! In a `console` block, each line `$ tag-lsp …` is run beside a copy of the repository's grammars. It must print
//! the lines under it, where `…` matches anything. With none under it, it must succeed.

mod markdown;
mod session;

use std::path::{Path, PathBuf};

use serde_json::Value;

use self::markdown::{Block, Page};
use crate::support::{Scratch, repository};

const GRAMMAR_FOLDERS: [&str; 2] = ["examples", "tests/conformance"];

/// The files of a folder with that extension, as sorted paths from the root of the repository.
fn files(folder: &str, extension: &str) -> Vec<String> {
    let entries = std::fs::read_dir(repository(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut paths: Vec<_> =
        names.filter(|name| name.ends_with(extension)).map(|name| format!("{folder}/{name}")).collect();
    paths.sort();
    paths
}

fn pages() -> Vec<(String, Page)> {
    let paths = [".", "docs", "examples"].into_iter().flat_map(|folder| files(folder, ".md"));
    paths.map(|path| (path.clone(), Page::read(&repository(&path)))).collect()
}

fn with_grammars() -> Scratch {
    let scratch = Scratch::with(&[]);
    for path in GRAMMAR_FOLDERS.iter().flat_map(|folder| files(folder, ".dtg")) {
        scratch.write(&path, std::fs::read(repository(&path)).unwrap());
    }
    scratch
}

fn check(scratch: &Scratch, file: &str) -> (Vec<Value>, Value) {
    let report = scratch.run(&["check", "--format", "json", "--timeout", "120", file]).json_lines().remove(0);
    (report["diagnostics"].as_array().unwrap().clone(), report["tests"].clone())
}

fn check_block(scratch: &Scratch, block: &Block) -> Result<(), String> {
    let file = block.option("file").or(block.option("append")).unwrap_or("block.dtg");
    let before = block.option("append").map(|file| scratch.read(file) + "\n").unwrap_or_default();
    scratch.write(file, before + &block.text);
    let (diagnostics, _) = check(scratch, file);
    let has = |field: &str, value: &str| diagnostics.iter().any(|diagnostic| diagnostic[field] == value);
    let good = match block.option("code") {
        Some(code) => has("code", code),
        None if block.option("fragment").is_some() => !has("code", "syntax"),
        None => !has("severity", "error"),
    };
    if good { Ok(()) } else { Err(format!("check says {diagnostics:#?}")) }
}

fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
}

#[test]
fn grammars_and_commands_do_what_the_manual_shows() {
    let mut faults = Vec::new();
    let mut blocks_run = 0;
    for (path, page) in pages() {
        let scratch = with_grammars();
        for block in &page.blocks {
            let outcome = match block.language() {
                "dtg" => check_block(&scratch, block),
                "console" => session::replay(&scratch, &block.text),
                _ => continue,
            };
            blocks_run += 1;
            faults.extend(outcome.err().map(|fault| format!("{path}:{}: {fault}", block.line)));
        }
    }
    assert!(blocks_run > 0);
    assert_none(&faults);
}

#[test]
fn links_lead_somewhere() {
    let mut faults = Vec::new();
    for (path, page) in pages() {
        for link in page.links.iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').map_or((&link[..], None), |(f, a)| (f, Some(a)));
            let target: PathBuf =
                if file.is_empty() { repository(&path) } else { repository(&path).with_file_name(file) };
            let has_anchor = |anchor| Page::read(&target).anchors.iter().any(|known| known == anchor);
            if !target.exists() || !anchor.is_none_or(has_anchor) {
                faults.push(format!("{path}: {link}"));
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn every_page_and_example_is_listed() {
    for (index, folder, extension) in
        [("README.md", "docs", ".md"), ("examples/README.md", "examples", ".dtg")]
    {
        let links = Page::read(&repository(index)).links;
        for path in files(folder, extension) {
            assert!(links.iter().any(|link| Path::new(&path).ends_with(link)), "{index} lacks {path}");
        }
    }
}

#[test]
fn examples_pass_without_warnings() {
    let scratch = with_grammars();
    for path in files("examples", ".dtg") {
        let (diagnostics, tests) = check(&scratch, &path);
        let serious: Vec<_> =
            diagnostics.iter().filter(|diagnostic| diagnostic["severity"] != "hint").collect();
        assert!(serious.is_empty(), "{path}: {serious:#?}");
        assert!(tests["passed"].as_u64() > Some(0), "{path} has no tests");
    }
}
