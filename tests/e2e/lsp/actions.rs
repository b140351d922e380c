use serde_json::json;

use super::editor::{Editor, MAIN, conformance, each, list};

/// Applies the first action at `place` whose title holds `title`.
fn act(editor: &mut Editor, place: &str, title: &str) {
    editor.server.verdicts();
    let actions = editor.at("textDocument/codeAction", MAIN, place);
    let action = list(&actions).iter().find(|action| action["title"].as_str().unwrap().contains(title));
    editor.apply(&action.unwrap_or_else(|| panic!("no {title:?} in {actions}"))["edit"]);
}

#[test]
fn quick_fixes_mend_their_diagnostics() {
    let chain = "restricted-vtag(2) tree s = (S \"s\")
        set ‸c { tree a = (S \"a\" S*) tree b = (S \"b\" S*) }";
    for (text, title) in [
        ("tag tree n = NP<> word \"a\" = n tree s = (S N‸P \"b\")", "!"),
        ("tag tree noun = S<> word \"a\" = nu‸on", "noun"),
        ("tag tree noun = S<> word \"a\" = noun accept \"ze‸bra\"", "entry"),
        ("tag tree s = (S \"it\" \"rains\") accept \"I‸t rains\"", "it"),
        (chain, "link"),
    ] {
        let mut editor = Editor::on(&format!("formalism {}", text.replace('‸', "")));
        assert_ne!(editor.diagnostics(MAIN), json!([]));
        act(&mut editor, text, title);
        assert_eq!(editor.diagnostics(MAIN), json!([]), "{}", editor.text(MAIN));
    }
}

#[test]
fn pinned_expectations_pass() {
    for name in ["tag-english", "dtg-hotdogs", "vtag-german"] {
        let text = conformance(name);
        let sentence =
            text.split("\naccept ").nth(1).unwrap().split_inclusive('"').take(2).collect::<String>();
        let grammar = text.split("\naccept ").next().unwrap();
        let mut editor = Editor::on(&format!("{grammar}\naccept {sentence} // kept\n"));
        for title in ["dependencies", "tree", "count"] {
            act(&mut editor, "\nacc‸ept", title);
        }
        let text = editor.text(MAIN);
        assert!(["parses 1", "derives (", "deps(\"", "// kept"].iter().all(|it| text.contains(it)), "{text}");
        assert_eq!(each(&editor.server.verdicts()["tests"], "state"), ["passed"], "{text}");
        assert_eq!(
            editor.at("textDocument/codeAction", MAIN, "\nacc‸ept"),
            json!([]),
            "nothing is left to pin"
        );
    }
}

#[test]
fn pinning_replaces_an_expectation_that_fails() {
    let mut editor = Editor::on(
        "formalism tag start `a b` tree t = (`a b` \"x\\\"\" ε)\naccept \"x\\\"\" parses 7 derives (T \"x\")",
    );
    act(&mut editor, "acc‸ept", "count");
    act(&mut editor, "acc‸ept", "tree");
    assert!(editor.text(MAIN).ends_with("parses 1 derives (`a b` \"x\\\"\" ε)"), "{}", editor.text(MAIN));
}

#[test]
fn pinned_dependencies_agree_with_the_pinned_tree() {
    let tests = "accept \"Mary sees them with Mary\" deps(\"them\" > \"with\")\naccept \"they see them with Mary\" deps(\"see\" > \"with\")";
    let mut editor = Editor::on(&format!("{}{tests}", conformance("tag-english")));
    act(&mut editor, "deps(\"th‸em", "tree");
    act(&mut editor, "they see them wi‸th", "tree");
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn formatting_agrees_with_fmt_and_settles() {
    for line_end in ["\n", "\r\n"] {
        let text = "formalism   tag // 𝒳\ntree a=( S  \"a\" )\n\ntree b = (S \"b\")\naccept  \"a\""
            .replace('\n', line_end);
        let mut editor = Editor::on(&text);
        let edits = editor.at("textDocument/formatting", MAIN, "‸formalism");
        editor.apply_edits(MAIN, list(&edits));
        editor.disk.run(&["fmt", MAIN]);
        assert_ne!(editor.text(MAIN), text);
        assert_eq!(editor.text(MAIN), editor.disk.read(MAIN));
        assert_eq!(editor.at("textDocument/formatting", MAIN, "‸formalism"), json!([]));
    }
}
