use serde_json::json;

use super::connection::Connection;
use super::editor::{Editor, MAIN, conformance, each, list};
use crate::support::repository;

#[test]
fn a_diagnostic_comes_and_goes_with_its_cause() {
    let mut editor = Editor::on(&conformance("dtg-hotdogs"));
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    editor.replace(MAIN, "accept \"hotdogs Mary seems", "accept \"Mary seems hotdogs");
    assert_eq!(editor.codes(MAIN), ["test-failed"]);
    editor.replace(MAIN, "accept \"Mary seems hotdogs", "accept \"hotdogs Mary seems");
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn the_editor_and_check_agree_on_every_invalid_grammar() {
    for file in std::fs::read_dir(repository("tests/conformance/invalid")).unwrap() {
        let mut editor = Editor::on(&std::fs::read_to_string(file.unwrap().path()).unwrap());
        let checked = editor.disk.run(&["check", "--format", "json", MAIN]).json_lines().remove(0);
        let mut expected: Vec<_> = list(&checked["diagnostics"])
            .iter()
            .map(|it| (it["line"].as_u64(), it["code"].to_string()))
            .collect();
        let mut shown: Vec<_> = list(&editor.diagnostics(MAIN))
            .iter()
            .map(|it| (it["range"]["start"]["line"].as_u64().map(|line| line + 1), it["code"].to_string()))
            .collect();
        expected.sort();
        shown.sort();
        assert!(!shown.is_empty());
        assert_eq!(shown, expected);
    }
}

#[test]
fn the_second_place_is_related_information() {
    let mut editor = Editor::on("formalism tag\ntree a = (S \"x\")\ntree a = (S \"y\")\n");
    let diagnostic = editor.diagnostics(MAIN)[0].clone();
    assert_eq!((&diagnostic["code"], &diagnostic["severity"]), (&json!("duplicate-name"), &json!(1)));
    assert_eq!(editor.describe(&json!([diagnostic["relatedInformation"][0]["location"]])), ["main.dtg:2:a"]);
}

#[test]
fn a_burst_of_edits_applies_in_order() {
    let mut editor = Editor::on("formalism tag\r\ntree a = (S \"𝒳\")\r\n// end");
    for character in "accept \"𝒳\" parses 1 reject \"𝒳 𝒳\"".chars() {
        editor.replace(MAIN, "// end", &format!("{character}// end"));
    }
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    assert_eq!(each(&editor.server.verdicts()["tests"], "state"), ["passed", "passed"]);
}

#[test]
fn columns_count_what_the_client_asked_for() {
    for (encoding, column) in [("utf-8", 20), ("utf-16", 17), ("utf-32", 16)] {
        let mut server = Connection::start();
        let result =
            server.initialize(json!({"capabilities": {"general": {"positionEncodings": [encoding]}}}));
        assert_eq!(result["capabilities"]["positionEncoding"], encoding);
        server
            .open("untitled:a", "formalism tag\ntree a = (S \"𝒳\" NP)".replace("tree a", "tree é").as_str());
        server.verdicts();
        let start = json!({"line": 1, "character": column});
        assert_eq!(server.published["untitled:a"]["diagnostics"][0]["range"]["start"], start, "{encoding}");

        let end = json!({"line": 1, "character": column + 2});
        server.change("untitled:a", 1, json!({"range": {"start": start, "end": end}, "text": "\"b\""}));
        server.verdicts();
        assert_eq!(server.published["untitled:a"]["diagnostics"], json!([]), "{encoding}");
    }
}

#[test]
fn closing_a_grammar_clears_its_diagnostics() {
    let mut editor = Editor::on("formalism tag\ntree a = (S NP \"a\")");
    assert_eq!(editor.codes(MAIN), ["node-shape"]);
    editor.close(MAIN);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn a_byte_order_mark_in_a_buffer_shifts_nothing() {
    let mut editor = Editor::on("\u{feff}formalism tag tree a = (S NP \"a\")");
    let diagnostics = editor.diagnostics(MAIN);
    assert_eq!(each(&diagnostics, "code"), ["node-shape"]);
    assert_eq!(editor.slice(MAIN, &diagnostics[0]["range"]), "NP");
}
