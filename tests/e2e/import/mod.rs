//! `tag-lsp import`: what each format's grammars parse afterwards, and what bad input is told.

mod agreement;
mod output;
mod tulipac;
mod xmg;
mod xtag;

use crate::support::Scratch;

const OUTPUT: &str = "out.dtg";

/// Imports to [`OUTPUT`], which must then be formatted and free of errors. Gives the report.
fn import(scratch: &Scratch, arguments: &[&str]) -> String {
    let imported = scratch.run(&[&["import"], arguments, &["-o", OUTPUT]].concat());
    assert_eq!(imported.code, 0, "{}", imported.stderr);
    for command in [&["check", OUTPUT][..], &["fmt", "--check", OUTPUT]] {
        let done = scratch.run(command);
        assert_eq!(done.code, 0, "{command:?}: {}{}", done.stdout, done.stderr);
    }
    imported.stdout + &imported.stderr
}

/// The message of an import that must fail and write nothing.
fn refusal(scratch: &Scratch, arguments: &[&str]) -> String {
    let refused = scratch.run(&[&["import"], arguments, &["-o", OUTPUT]].concat());
    assert_eq!(refused.code, 2, "{}{}", refused.stdout, refused.stderr);
    assert!(!scratch.path(OUTPUT).exists());
    refused.stderr
}

/// How many derivations each sentence has under [`OUTPUT`].
fn counts(scratch: &Scratch, sentences: &[&str]) -> Vec<u64> {
    let arguments = ["parse", OUTPUT, "--format", "json", "--max", "0", "--timeout", "600"];
    let answers = scratch.run_with_input(&arguments, sentences.join("\n").as_bytes()).json_lines();
    assert_eq!(answers.len(), sentences.len());
    let count = |answer: &serde_json::Value| answer["count"].as_str().and_then(|digits| digits.parse().ok());
    answers
        .iter()
        .map(|answer| count(answer).unwrap_or_else(|| panic!("no finite count: {answer}")))
        .collect()
}

#[track_caller]
fn assert_counts(scratch: &Scratch, expected: &[(&str, u64)]) {
    let sentences: Vec<&str> = expected.iter().map(|&(sentence, _)| sentence).collect();
    let found: Vec<_> = sentences.iter().copied().zip(counts(scratch, &sentences)).collect();
    assert_eq!(found, expected, "{}", scratch.read(OUTPUT));
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
