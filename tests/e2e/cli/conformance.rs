//! The grammars of `tests/conformance`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::support::{Scratch, repository};

fn grammars(folder: &str) -> Vec<(PathBuf, String)> {
    let entries = std::fs::read_dir(repository("tests/conformance").join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let paths: BTreeSet<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "dtg")).collect();
    assert!(!paths.is_empty());
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn all_pass(folder: &str, algorithm: &str) {
    let scratch = Scratch::with(&[]);
    let mut failures = String::new();
    for (path, text) in grammars(folder) {
        let formalism = text.lines().find_map(|line| line.strip_prefix("formalism ")).unwrap();
        if algorithm == "earley" && !["tag", "vtag", "dtg"].contains(&formalism) {
            continue;
        }
        let path = path.to_str().unwrap();
        let output =
            scratch.run(&["check", path, "--algorithm", algorithm, "--timeout=600", "--format=json"]);
        let tests =
            text.lines().filter(|line| line.starts_with("accept ") || line.starts_with("reject ")).count();
        if output.code != 0 || output.json_lines()[0]["tests"]["passed"] != tests {
            failures += &format!("{path}: {}{}\n", output.stdout, output.stderr);
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn written_grammars_pass_bottom_up() {
    all_pass("", "cky");
}

#[test]
fn written_grammars_pass_with_earley() {
    all_pass("", "earley");
}

#[test]
fn generated_grammars_pass_bottom_up() {
    all_pass("generated", "cky");
}

#[test]
fn generated_grammars_pass_with_earley() {
    all_pass("generated", "earley");
}

#[test]
fn invalid_grammars_get_the_marked_diagnostics_and_no_other_errors() {
    for (path, text) in grammars("invalid") {
        let output = Scratch::with(&[]).run(&["check", path.to_str().unwrap(), "--format=json"]);
        assert_eq!(output.code, 1, "{path:?}");
        let diagnostics = output.json_lines()[0]["diagnostics"].as_array().unwrap().clone();
        for (line, number) in text.lines().zip(1..) {
            let here: Vec<_> = diagnostics.iter().filter(|it| it["line"] == number).collect();
            let holds = match line.split_once("//~") {
                Some((_, code)) => here.iter().any(|it| it["code"] == code.trim()),
                None => here.iter().all(|it| it["severity"] != "error"),
            };
            assert!(holds, "{path:?}:{number}: {line}\ngot {here:#?}");
        }
    }
}
