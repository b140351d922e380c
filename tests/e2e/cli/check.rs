//! `check`

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::json;

use super::{SMALL, grammar, small};
use crate::support::{BINARY, Scratch};

#[test]
fn a_sound_grammar_gets_only_a_summary() {
    let output = small("").run(&["check", "g.dtg"]);
    assert_eq!((output.code, &*output.stdout), (0, "ok: 1 test passed\n"));
}

#[test]
fn faults_are_shown_in_their_source() {
    let output = small("tree mary = (NP \"Marie\")\ntree island = (Z \"z\")\n").run(&["check", "g.dtg"]);
    assert_eq!(output.code, 1);
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn json_is_one_object_for_all_files_with_columns_in_characters() {
    let scratch = small("reject \"Mary sleeps\"\n");
    scratch.write("h.dtg", "formalism tag\r\n/* é😀 */ include \"nowhere.dtg\"\r\n");
    let output = scratch.run(&["check", "g.dtg", "h.dtg", "--format", "json"]);
    let [report] = &output.json_lines()[..] else { panic!("{}", output.stdout) };
    assert_eq!(output.code, 1);
    assert_eq!(["passed", "failed", "undecided"].map(|key| &report["tests"][key]), [1, 1, 0]);
    let last = report["diagnostics"].as_array().unwrap().last().unwrap();
    let fields = ["file", "line", "column", "severity", "code"].map(|key| last[key].clone());
    assert_eq!(json!(fields), json!(["h.dtg", 2, 18, "error", "undefined-name"]));
    assert_eq!(report["diagnostics"][0]["code"], "test-failed");
}

#[test]
fn bad_usage_and_unreadable_files_exit_with_2() {
    let scratch = grammar("sl-mctag-copy");
    for (arguments, cause) in [
        (&["check"][..], "FILE"),
        (&["check", "g.dtg", "missing.dtg"], "missing.dtg"),
        (&["check", "g.dtg", "--algorithm", "earley"], "sl-mctag"),
        (&["check", "g.dtg", "--formalism", "ns-mctag"], "needs a bound"),
        (&["check", "g.dtg", "--timeout", "NaN"], "seconds"),
        (&["check", "g.dtg", "--jobs", "0"], "--jobs"),
    ] {
        let output = scratch.run(arguments);
        assert_eq!(output.code, 2, "{arguments:?}");
        assert!(output.stderr.contains(cause), "{}", output.stderr);
    }
}

#[test]
fn the_formalism_flag_overrides_the_file() {
    let output =
        grammar("sl-mctag-copy").run(&["check", "g.dtg", "--formalism", "ns-mctag(2)", "--format=json"]);
    assert_eq!(output.json_lines()[0]["tests"]["failed"], 2, "{}", output.stdout);
}

#[test]
fn a_test_out_of_time_is_undecided_and_names_the_flag() {
    let scratch = grammar("tag-english");
    let hard = format!("reject \"Mary sees them{} with\"\n", " with Mary".repeat(150));
    scratch.write("g.dtg", scratch.read("g.dtg") + &hard);
    let output = scratch.run(&["check", "g.dtg", "--timeout", "0.001", "--format=json"]);
    let report = &output.json_lines()[0];
    let last = report["diagnostics"].as_array().unwrap().last().unwrap();
    assert_eq!((output.code, &report["tests"]["failed"], &last["code"]), (1, &json!(0), &json!("undecided")));
    assert!(last.to_string().contains("--timeout"), "{last}");
}

#[test]
fn warnings_fail_only_when_denied() {
    let scratch = small("tree island = (Z \"z\")\n");
    assert_eq!(scratch.run(&["check", "g.dtg"]).code, 0);
    assert_eq!(scratch.run(&["check", "g.dtg", "--deny-warnings"]).code, 1);
    assert_eq!(small("todo accept \"sleeps Mary\"\n").run(&["check", "g.dtg", "--deny-warnings"]).code, 0);
}

#[test]
fn github_annotations_escape_their_fields() {
    let scratch = Scratch::with(&[("a,b.dtg", &format!("{SMALL}accept \"100%\"\n"))]);
    let output = scratch.run(&["check", "a,b.dtg", "--format", "github"]);
    let line = output.stdout.lines().next().unwrap();
    assert!(line.starts_with("::error file=a%2Cb.dtg,line=6,col=9,"), "{line}");
    assert!(line.contains("title=unknown-word::") && line.contains("100%25"), "{line}");
}

#[test]
fn coverage_counts_only_passing_tests() {
    let uncovered = |more: &str| {
        let output = small(more).run(&["check", "g.dtg", "--coverage", "--format=json"]);
        let structures = output.json_lines()[0]["coverage"]["uncovered"].as_array().unwrap().clone();
        structures
            .iter()
            .map(|it| format!("{}:{}", it["name"].as_str().unwrap(), it["line"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(uncovered(""), ["often:4"]);
    assert_eq!(uncovered("accept \"Mary often sleeps\" parses 2\n"), ["often:4"]);
    assert!(uncovered("accept \"Mary often sleeps\"\n").is_empty());
    insta::assert_snapshot!(small("").run(&["check", "g.dtg", "--coverage"]).stdout);
}

#[test]
fn an_included_file_is_checked_once_as_part_of_its_root() {
    let scratch = small("include \"parts/more.dtg\"\n");
    scratch.write("parts/more.dtg", "accept \"Mary often sleeps\"\n");
    for arguments in [&["check", "."][..], &["check", "parts/more.dtg", "g.dtg", "g.dtg"]] {
        assert_eq!(scratch.run(arguments).stdout, "ok: 2 tests passed\n", "{arguments:?}");
    }
}

#[test]
fn a_folder_may_hold_a_root_and_its_parts_side_by_side() {
    let root = format!("{SMALL}include \"../parts/more.dtg\"\n");
    let scratch =
        Scratch::with(&[("main/g.dtg", &root), ("parts/more.dtg", "accept \"Mary often sleeps\"\n")]);
    assert_eq!(scratch.run(&["check", "."]).stdout, "ok: 2 tests passed\n");
}

#[test]
fn watch_runs_again_when_an_included_file_is_saved() {
    let scratch = small("include \"more.dtg\"\n");
    let mut command = Command::new(BINARY);
    command.args(["check", "g.dtg", "--watch", "--format=json"]).current_dir(scratch.path(""));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (sender, lines) = mpsc::channel();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let shows = |text: &str| {
        std::iter::from_fn(|| lines.recv_timeout(Duration::from_secs(60)).ok())
            .any(|line| line.contains(text))
    };
    let mut seen = vec![shows("undefined-name")];
    scratch.write("more.dtg", "accept \"Mary often sleeps\"\n");
    seen.push(shows(r#""passed":2"#));
    scratch.write("more.dtg", "reject \"Mary often sleeps\"\n");
    seen.push(shows(r#""failed":1"#));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(seen, [true; 3]);
}

#[test]
fn failing_tests_say_why() {
    let scratch = grammar("tag-english");
    let more =
        "accept \"Mary sees they\"\nreject \"Mary sleeps\"\naccept \"they see them with Mary\" parses 1\n";
    scratch.write("g.dtg", scratch.read("g.dtg") + more);
    let found = &scratch.run(&["check", "g.dtg", "--format=json"]).json_lines()[0]["diagnostics"];
    assert!(found[0]["message"].as_str().unwrap().contains("`case`"), "{found}");
    assert!(found[0]["related"].as_array().unwrap().iter().any(|it| it["line"] == 27), "{found}");
    assert_eq!(found[1]["explanation"]["derived"], "(S (NP (N Mary)) (VP (V sleeps)))");
    assert_eq!(found[2]["ambiguity"]["choices"][0]["word"], 4);
    let human = scratch.run(&["check", "g.dtg"]).stdout;
    assert!(human.contains('✗') && human.contains("the derivations differ"), "{human}");
}
