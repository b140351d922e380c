//! What `check` finds in grammars, and in the files that hold them.

mod broken;
mod errors;
mod files;
mod warnings;

use serde_json::Value;

use crate::support::Scratch;

fn report(scratch: &Scratch) -> Value {
    scratch.run(&["check", "g.dtg", "--format=json"]).json_lines().remove(0)
}

fn diagnostics(report: &Value) -> &[Value] {
    report["diagnostics"].as_array().unwrap()
}

/// A line that ends in `//~ code`, or `//~ code: words of the message`, gets just that diagnostic.
/// No other line gets any.
fn assert_marked(text: &str) {
    let report = report(&Scratch::with(&[("g.dtg", text)]));
    for (line, number) in text.lines().zip(1..) {
        let here: Vec<&Value> = diagnostics(&report).iter().filter(|it| it["line"] == number).collect();
        let holds = match line.split_once("//~ ").map(|(_, mark)| mark.split_once(": ").unwrap_or((mark, "")))
        {
            Some((code, words)) => {
                matches!(here[..], [it] if it["code"] == code && it["message"].as_str().unwrap().contains(words))
            }
            None => here.is_empty(),
        };
        assert!(holds, "line {number}: {line}\ngot {here:#?}");
    }
}
