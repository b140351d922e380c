use serde_json::{Value, json};

use super::editor::{Editor, MAIN, conformance, each, endless_test, list};
use crate::cli::limits::{exploding_lexicon, large_comment, past_each_limit};

const TWO: &str =
    "formalism tag\ntree a = (S \"a\")\ntree b = (S \"b\")\naccept \"a\"\nreject \"a a\"\naccept \"b\"\n";

fn parses(editor: &mut Editor) -> u64 {
    editor.server.verdicts()["parses"].as_u64().unwrap()
}

/// Waits until the tests are in these states.
fn await_states(editor: &mut Editor, states: &[&str]) {
    while each(&editor.server.request("tag-lsp/tests", json!({}))["tests"], "state") != states {
        editor.server.take(|message| message["method"] == "tag-lsp/testsChanged");
    }
}

fn hints(editor: &mut Editor) -> Value {
    editor.server.verdicts();
    let mut params = editor.document(MAIN);
    params["range"] = json!({"start": {"line": 0, "character": 0}, "end": {"line": 999, "character": 0}});
    editor.server.request("textDocument/inlayHint", params)
}

#[test]
fn only_the_sentences_that_an_edit_can_affect_are_parsed_again() {
    let mut editor = Editor::on(TWO);
    assert_eq!(parses(&mut editor), 3);
    editor.replace(MAIN, "tree a", "// A comment moves everything.\ntree  a");
    assert_eq!(parses(&mut editor), 3);
    editor.replace(MAIN, "(S \"b\")", "(S (B \"b\"))");
    assert_eq!(parses(&mut editor), 4);
    editor.replace(MAIN, "(S \"a\")", "(S (A \"a\"))");
    assert_eq!(parses(&mut editor), 6);
    editor.replace(MAIN, "accept \"b\"", "tree c = (S \"c\") accept \"b\"");
    assert_eq!(parses(&mut editor), 6);
    editor.replace(MAIN, "(S (A \"a\"))", "(S \"a\")");
    assert_eq!(parses(&mut editor), 6, "an undo finds its verdicts");
}

#[test]
fn tests_are_listed_with_their_states() {
    let more = "accept \"a\" parses 2\ntodo accept \"b b\"\ntree c = (S \"c\" NP)\naccept \"c\"";
    let mut editor = Editor::on(&format!("{TWO}{more}"));
    let tests = editor.server.verdicts()["tests"].clone();
    assert_eq!(each(&tests, "state"), ["passed", "passed", "passed", "failed", "todo", "blocked"]);
    assert_eq!((&tests[0]["label"], &tests[0]["count"]), (&json!("accept \"a\""), &json!("1")));
    assert_eq!(editor.describe(&json!([tests[3]["location"]])), ["main.dtg:7:accept \"a\" parses 2"]);
    assert!(tests[3]["message"].as_str().unwrap().contains('2'));
    assert_ne!(tests[0]["id"], tests[3]["id"]);
    editor.replace(MAIN, "tree a", "\n\ntree a");
    assert_eq!(each(&editor.server.verdicts()["tests"], "id"), each(&tests, "id"));
}

#[test]
fn the_tests_of_a_closed_file_can_be_run() {
    let mut editor = Editor::start(&[(MAIN, TWO)], json!({}));
    let mut params = editor.document(MAIN);
    params["wait"] = json!(true);
    assert_eq!(each(&editor.server.request("tag-lsp/tests", params)["tests"], "state"), ["passed"; 3]);
    assert_eq!(editor.server.verdicts()["tests"], json!([]));
}

#[test]
fn hints_give_each_verdict_and_count_and_can_be_turned_off() {
    let mut editor = Editor::on(&format!("{TWO}reject \"b\""));
    assert_eq!(
        each(&hints(&mut editor), "label"),
        ["✓ 1 derivation", "✓ no derivation", "✓ 1 derivation", "✗ 1 derivation"]
    );
    assert_eq!(hints(&mut editor)[0]["position"], json!({"line": 3, "character": 10}));
    editor.server.take(|message| message["method"] == "workspace/inlayHint/refresh");
    editor.configure(json!({"hints": false}));
    assert_eq!(hints(&mut editor), json!([]));
}

#[test]
fn hard_sentences_hold_up_nothing_and_stop_when_out_of_date() {
    let hard = endless_test();
    let longer =
        |n: usize| hard.lines().last().unwrap().replacen('z', &["z"].repeat(2 * n + 3).join(" "), 1) + "\n";
    let cores = std::thread::available_parallelism().unwrap().get();
    let more: String = (0..cores).map(longer).collect();
    let text = format!("{hard}{more}{TWO}");
    let mut editor = Editor::on_with(&text, json!({"timeout": 3600}));
    await_states(&mut editor, &[vec!["pending"; cores + 1], vec!["passed"; 3]].concat());
    let begun = editor.server.take(|message| message["params"]["value"]["kind"] == "begin");

    assert!(editor.at("textDocument/hover", MAIN, "tree ‸a").is_object());
    assert!(editor.at("textDocument/hover", MAIN, "\"z ‸z").to_string().contains("Still parsing"));
    editor.replace(MAIN, "(S \"b\")", "(S \"b\" NP)");
    editor.await_diagnostic(MAIN, |it| it["code"] == "node-shape");

    editor.set_text(MAIN, TWO);
    assert_eq!(each(&editor.server.verdicts()["tests"], "state"), ["passed"; 3]);
    let ended = editor.server.take(|message| message["params"]["value"]["kind"] == "end");
    assert_eq!(ended["params"]["token"], begun["params"]["token"]);
}

#[test]
fn a_limit_gives_undecided_and_names_its_setting() {
    for (setting, value) in [("timeout", 0.05), ("maxMemory", 1.0)] {
        let text = format!("formalism tag\n{}", endless_test());
        let mut editor = Editor::on_with(&text, json!({"timeout": 3600, setting: value}));
        let diagnostics = editor.diagnostics(MAIN);
        assert_eq!(each(&diagnostics, "code"), ["undecided"]);
        assert!(each(&diagnostics, "message")[0].contains(setting), "{diagnostics}");
    }
}

#[test]
fn raising_a_limit_judges_undecided_tests_again() {
    let mut editor =
        Editor::on_with(&conformance("tag-english"), json!({"timeout": 1e-9, "maxMemory": 1e-5}));
    assert!(editor.codes(MAIN).contains(&"undecided".to_owned()));
    editor.configure(json!({"timeout": 60, "maxMemory": 500}));
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn a_failure_does_not_flicker_while_it_is_judged_again() {
    let mut editor = Editor::on(&format!("{TWO}reject \"b\"\n"));
    assert_eq!(editor.codes(MAIN), ["test-failed"]);
    editor.server.received.clear();
    for number in 0..20 {
        editor.replace(MAIN, "tree b = (S ", &format!("\ntree b = (S (E{number} ε) "));
        editor.server.verdicts();
    }
    let published =
        editor.server.received.iter().filter(|it| it["method"] == "textDocument/publishDiagnostics");
    let codes: Vec<_> = published.map(|it| each(&it["params"]["diagnostics"], "code")).collect();
    assert!(codes.len() >= 20 && codes.iter().all(|codes| codes == &["test-failed"]), "{codes:?}");
}

#[test]
fn a_request_that_waits_for_a_sentence_can_be_cancelled() {
    let mut editor = Editor::on_with(&format!("formalism tag\n{}", endless_test()), json!({"timeout": 3600}));
    let id = editor.server.ask("tag-lsp/pictures", editor.cursor(MAIN, "acc‸ept"));
    editor.server.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(editor.server.response(id)["error"]["code"], -32800);
}

#[test]
fn a_bad_setting_gets_a_warning_and_keeps_its_value() {
    let mut editor = Editor::on_with(TWO, json!({"timeout": -1, "hints": "no"}));
    let warning = editor.server.take(|message| message["params"]["message"].to_string().contains("timeout"));
    assert_eq!(warning["method"], "window/showMessage");
    assert_eq!(list(&hints(&mut editor)).len(), 3);
}

#[test]
fn a_sentence_that_selects_too_much_costs_only_its_own_verdict() {
    let text = exploding_lexicon().replace("accept \"a", "todo accept \"a");
    let mut editor = Editor::on_with(&text, json!({"maxMemory": 20}));
    assert_eq!(each(&hints(&mut editor), "label"), ["? undecided", "✓ 1 derivation"]);
    assert!(editor.hover("accept \"‸a a").contains("memory limit"));
    editor.replace(MAIN, "\"a\" [f=v0], \"a\" [f=v1], \"a\" [f=v2], \"a\" [f=v3], \"a\" [f=v4], ", "");
    assert_eq!(each(&hints(&mut editor), "label"), ["✓ 1 derivation"; 2]);
}

#[test]
fn input_past_a_limit_names_the_setting_that_raises_it() {
    for (text, _, setting, value) in past_each_limit() {
        let files = [(MAIN, &*text), ("large.dtg", &large_comment())];
        let mut editor = Editor::start(&files, json!({"maxFileSize": 1, "timeout": 600}));
        editor.open(MAIN);
        let diagnostics = editor.diagnostics(MAIN);
        assert!(each(&diagnostics, "message")[0].contains(&format!("`tag-lsp.{setting}`")), "{diagnostics}");
        editor.configure(json!({setting: value}));
        assert_eq!(each(&editor.server.verdicts()["tests"], "state"), ["passed"], "{setting}");
        assert!(editor.hover("acc‸ept").contains("1 derivation"), "{setting}");
        assert!(editor.hover("tree ‸t").contains("tree t"), "{setting}");
        editor.configure(json!({setting: null}));
        let passes = each(&editor.server.verdicts()["tests"], "state") == ["passed"];
        assert_eq!(passes, setting == "maxFileSize", "only that limit was below its default");
    }
}
