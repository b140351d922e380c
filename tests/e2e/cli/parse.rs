//! `parse`

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use super::{grammar, small};
use crate::support::{BINARY, Output, Scratch};

fn field(output: &Output, name: &str) -> Value {
    output.json_lines().iter().map(|line| line[name].clone()).collect()
}

fn ambiguous(phrases: usize) -> String {
    format!("Mary sees them{}", " with Mary".repeat(phrases))
}

fn start(scratch: &Scratch, arguments: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command.args(arguments).current_dir(scratch.path(""));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn json_has_a_line_for_each_sentence_in_order() {
    let sentences = ["Mary sleeps", "Mary sees they", "Mary snores", &ambiguous(20)];
    let output = grammar("tag-english").run(&[&["parse", "g.dtg", "--format=json"], &sentences[..]].concat());
    assert_eq!(output.code, 1);
    assert_eq!(field(&output, "sentence"), json!(sentences));
    assert_eq!(field(&output, "status"), json!(["accepted", "rejected", "rejected", "accepted"]));
    assert_eq!(field(&output, "count"), json!(["1", "0", "0", "24466267020"]));
    let lines = output.json_lines();
    assert_eq!(lines[0]["derivations"][0]["derived"], "(S (NP (N Mary)) (VP (V sleeps)))");
    assert_eq!(lines[1]["derivations"], json!([]));
    assert!(lines[3]["millis"].as_f64().unwrap() > 0.0);
}

#[test]
fn max_bounds_the_derivations_but_not_the_count() {
    for (max, shown) in [("0", 0), ("4", 4), ("99", 5)] {
        let output =
            grammar("tag-english").run(&["parse", "g.dtg", &ambiguous(2), "--format=json", "--max", max]);
        let line = &output.json_lines()[0];
        assert_eq!((output.code, &line["count"]), (0, &json!("5")));
        assert_eq!(line["derivations"].as_array().unwrap().len(), shown);
    }
}

#[test]
fn a_cycle_of_wordless_trees_counts_as_infinite() {
    let output = small("tree again = (S S*)\n").run(&["parse", "g.dtg", "Mary sleeps", "--format=json"]);
    assert_eq!(field(&output, "count"), json!(["infinite"]));
}

#[test]
fn features_can_be_ignored() {
    assert_eq!(
        grammar("tag-english").run(&["parse", "g.dtg", "Mary sees they", "--ignore-features"]).code,
        0
    );
}

#[test]
fn a_sic_goes_by_the_features_written_in_the_tree_and_not_by_the_lexicon() {
    let count = |written: &str, from_lexicon: &str| {
        let text = format!(
            r#"formalism dtg
            tree host = (S A!)
            tree guest = (S "x" (A .. @sic{{A[k=p]}} (A "z")))
            tree middle = (A#n{written} Y<> A!)
            word "y" = middle {from_lexicon}"#
        );
        field(&Scratch::with(&[("g.dtg", &text)]).run(&["parse", "g.dtg", "x y z", "--format=json"]), "count")
    };
    assert_eq!([count("[k=p]", ""), count("", "#n[k=p]")], [json!(["0"]), json!(["1"])]);
}

#[test]
fn a_search_cut_by_max_links_is_undecided() {
    let sentence = "daß den Kühlschrank niemand dem Kunden zu reparieren versprochen hat";
    let output = grammar("vtag-german").run(&["parse", "g.dtg", sentence, "--max-links=1", "--format=json"]);
    let line = &output.json_lines()[0];
    assert_eq!(
        json!([line["status"], line["count"], line["limit"]]),
        json!(["undecided", null, "max-links"])
    );
    assert_eq!(output.code, 1);
}

#[test]
fn a_sentence_past_a_limit_leaves_the_others_their_verdicts() {
    let hard = ambiguous(200);
    let output = grammar("tag-english").run(&[
        "parse",
        "g.dtg",
        &hard,
        "Mary sleeps",
        "--max-memory=1",
        "--format=json",
    ]);
    assert_eq!(field(&output, "status"), json!(["undecided", "accepted"]));
    assert_eq!(field(&output, "limit"), json!(["max-memory", null]));
}

#[test]
fn an_invalid_grammar_exits_with_2_but_a_failing_test_does_not_matter() {
    let output = small("tree bad = (S VP*)\n").run(&["parse", "g.dtg", "Mary sleeps", "--format=json"]);
    assert_eq!((output.code, &*output.stdout), (2, ""));
    assert!(output.stderr.contains("error[foot]"), "{}", output.stderr);
    let scratch = small("accept \"sleeps Mary\"\naccept \"unheard of\"\n");
    assert_eq!(scratch.run(&["parse", "g.dtg", "Mary sleeps"]).code, 0);
}

#[test]
fn standard_input_is_read_however_it_was_saved() {
    let scratch = small("tree zoe = (NP \"Zo\u{eb}\")\n");
    let text = "Zoe\u{308}\u{a0}sleeps\r\n\r\nMary\toften sleeps";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    let inputs: [Vec<u8>; 5] = [
        text.into(),
        format!("\u{feff}{text}\n").into(),
        text.replace("\r\n", "\r").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for input in inputs {
        let output = scratch.run_with_input(&["parse", "g.dtg", "--format=json"], &input);
        assert_eq!(field(&output, "count"), json!(["1", "0", "1"]), "{input:?}");
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_typed() {
    let scratch = small("");
    let mut child = start(&scratch, &["parse", "g.dtg", "--format=json"]);
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines();
    for (sentence, status) in [("Mary sleeps", "accepted"), ("sleeps", "rejected")] {
        writeln!(child.stdin.as_ref().unwrap(), "{sentence}").unwrap();
        assert!(replies.next().unwrap().unwrap().contains(status));
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let scratch = small("");
    let mut child = start(&scratch, &["parse", "g.dtg"]);
    drop(child.stdout.take());
    let mut still_open = child.stdin.take().unwrap();
    writeln!(still_open, "Mary sleeps").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn d_trees_are_drawn_with_their_insertions() {
    let sentence = "small hotdogs he claims Mary seems to adore";
    let show = "--show=derived,derivation,dependencies,elementary";
    insta::assert_snapshot!(grammar("dtg-hotdogs").run(&["parse", "g.dtg", sentence, show]).stdout);
}

#[test]
fn sets_are_drawn_with_their_instances() {
    insta::assert_snapshot!(grammar("sl-mctag-copy").run(&["parse", "g.dtg", "a a a a"]).stdout);
}

#[test]
fn features_are_drawn_after_unification() {
    let arguments = ["parse", "g.dtg", "the dogs sleep", "--show=derived", "--show-features"];
    insta::assert_snapshot!(grammar("tag-english").run(&arguments).stdout);
}

#[test]
fn svg_and_latex_are_one_document_in_which_words_stay_text() {
    let scratch = small("tree odd = (NP \"<script> ] \\\\input $\")\n");
    let run = |format| {
        scratch.run(&["parse", "g.dtg", "<script> ] \\input $ sleeps", "Mary sleeps", "Mary", format])
    };
    let svg = run("--format=svg");
    let document = roxmltree::Document::parse(&svg.stdout).unwrap();
    for word in ["<script>", "Mary"] {
        assert!(document.descendants().any(|node| node.text() == Some(word)));
    }
    assert!(svg.code == 1 && svg.stderr.contains("rejected"), "{}", svg.stderr);
    let latex = run("--format=latex").stdout;
    assert_eq!(latex.matches("\\begin{document}").count(), 1);
    assert_eq!(latex.matches("\\begin{forest}").count(), 4);
    assert!(latex.lines().all(|line| line.starts_with('%') || !line.contains("\\input")), "{latex}");
}

#[test]
fn a_rejection_is_explained_unless_only_counts_are_wanted() {
    let scratch = grammar("tag-english");
    let run = |flags: &[&str]| scratch.run(&[&["parse", "g.dtg", "Mary sees they"], flags].concat());
    let message =
        run(&["--format=json"]).json_lines()[0]["explanation"]["message"].as_str().unwrap().to_owned();
    assert!(["case", "nom", "acc", "declarative"].iter().all(|part| message.contains(part)), "{message}");
    let human = run(&[]).stdout;
    assert!(human.contains(&message) && human.contains("g.dtg:27:") && human.contains('✗'), "{human}");
    assert_eq!(run(&["--max=0"]).stdout, "rejected: Mary sees they\n");
}

#[test]
fn an_ambiguous_sentence_comes_with_its_choices() {
    let output = grammar("tag-english").run(&[
        "parse",
        "g.dtg",
        "Mary sees them with Mary with Mary",
        "--format=json",
    ]);
    let choice = &output.json_lines()[0]["ambiguity"]["choices"][0];
    let expected = json!([
        {"count": "3", "message": "noun-pp adjoins at NP (0) in name, the tree of \"them\""},
        {"count": "2", "message": "verb-pp adjoins at VP (2) in declarative, the tree of \"sees\""},
    ]);
    assert_eq!((&choice["word"], &choice["alternatives"]), (&json!(4), &expected));
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_memory_gives_undecided_and_no_crash() {
    let scratch = grammar("tag-english");
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -v 400000 && exec "$@""#, "sh", BINARY, "parse", "g.dtg", &ambiguous(450)]);
    let output = command.arg("--timeout=600").current_dir(scratch.path("")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("`--max-memory`"), "{output:?}");
}
