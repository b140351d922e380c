//! Replaying a `console` block.

use super::files;
use crate::support::Scratch;

pub(super) fn replay(scratch: &Scratch, transcript: &str) -> Result<(), String> {
    for exchange in format!("\n{transcript}").split("\n$ ").skip(1) {
        let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let Some(arguments) = command.strip_prefix("tag-lsp ") else { continue };
        let arguments = words(arguments);
        let output = scratch.run(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
        let (shown, printed) = (trimmed(shown), trimmed(&(output.stdout + &output.stderr)));
        let good = if shown.is_empty() { output.code == 0 } else { matches(&shown, &printed) };
        if !good {
            return Err(format!("`{command}` exits with {} and prints:\n{printed}", output.code));
        }
    }
    Ok(())
}

/// Splits a line as a shell would, as far as quotes, a comment and `FOLDER/*.dtg` go.
fn words(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while let Some(first) = rest.chars().next().filter(|first| *first != '#') {
        let quoted = "\"'".contains(first);
        let (word, after) = if quoted {
            rest[1..].split_once(first).expect("an unclosed quote")
        } else {
            rest.split_once(' ').unwrap_or((rest, ""))
        };
        match word.split_once("/*") {
            Some((folder, extension)) if !quoted => words.extend(files(folder, extension)),
            _ => words.push(word.to_owned()),
        }
        rest = after.trim_start();
    }
    words
}

fn trimmed(text: &str) -> String {
    text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

fn matches(shown: &str, printed: &str) -> bool {
    let Some((start, more)) = shown.split_once('…') else { return shown == printed };
    let (middle, end) = more.rsplit_once('…').unwrap_or(("", more));
    let between = printed.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    let skip_past = |rest: &'_ str, piece: &str| rest.find(piece).map(|at| at + piece.len());
    between.is_some_and(|between| {
        middle.split('…').try_fold(0, |at, piece| Some(at + skip_past(&between[at..], piece)?)).is_some()
    })
}

#[test]
fn an_ellipsis_matches_anything_and_the_rest_is_exact() {
    assert!(matches("a…c\n…e…", "abc\nd\ne"));
    assert!(!matches("a…c", "abcd"));
    assert!(!matches("…b…a…", "ab"));
    assert!(!matches("ab…bc", "abc"));
    assert!(!matches("a", "ab"));
}

#[test]
fn quotes_keep_words_together() {
    assert_eq!(words(r#"parse  "it's a" 'f(2)' x # why"#), ["parse", "it's a", "f(2)", "x"]);
}
