use serde_json::json;

use super::editor::{Editor, MAIN, each};

const ROOT: &str = "formalism tag\ninclude \"parts é/words.dtg\"\ntree verb = (S V<>)\naccept \"go\"\n";
const WORDS: &str = "parts é/words.dtg";

fn project() -> Editor {
    Editor::start(&[(MAIN, ROOT), (WORDS, "word \"go\" = verb\n")], json!({}))
}

#[test]
fn an_included_file_opened_alone_is_analysed_with_its_root() {
    let mut editor = project();
    editor.open(WORDS);
    assert_eq!(editor.diagnostics(WORDS), json!([]));
    let definition = editor.at("textDocument/definition", WORDS, "ve‸rb");
    assert_eq!(editor.describe(&definition), ["main.dtg:3:verb"]);
}

#[test]
fn a_root_is_found_through_other_includes_and_in_other_folders() {
    let files = [
        ("a/root.dtg", "formalism tag include \"../b/middle.dtg\" tree verb = (S V<>)"),
        ("b/middle.dtg", "include \"c/leaf.dtg\" include \"middle.dtg\""),
        ("b/c/leaf.dtg", "word \"go\" = verb accept \"go\""),
    ];
    let mut editor = Editor::start(&files, json!({}));
    editor.open("b/c/leaf.dtg");
    assert_eq!(each(&editor.server.verdicts()["tests"], "state"), ["passed"]);
}

#[test]
fn an_unsaved_buffer_counts_until_it_is_closed() {
    let mut editor = project();
    editor.open(MAIN);
    editor.open(WORDS);
    editor.replace(WORDS, "go", "went");
    assert_eq!(editor.codes(MAIN), ["unknown-word"]);
    editor.change_on_disk(WORDS, Some("word \"go\" = verb // saved elsewhere\n"));
    assert_eq!(editor.codes(MAIN), ["unknown-word"]);
    editor.close(WORDS);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn changes_on_disk_count_and_so_does_deletion() {
    let mut editor = project();
    editor.open(MAIN);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    editor.server.take(|message| message["method"] == "client/registerCapability");
    editor.change_on_disk(WORDS, Some("word \"go\" = verb, nothing\n"));
    assert_eq!(editor.codes(WORDS), ["undefined-name"]);
    editor.change_on_disk(WORDS, None);
    assert!(editor.codes(MAIN).contains(&"undefined-name".to_owned()));
    assert_eq!(editor.diagnostics(WORDS), json!([]));
    editor.change_on_disk(WORDS, Some("word \"go\" = verb\n"));
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn a_change_on_disk_is_seen_without_a_watcher() {
    let mut editor = project();
    editor.open(MAIN);
    assert_eq!(editor.diagnostics(WORDS), json!([]));
    editor.disk.write(WORDS, "word \"go\" = verb, nothing\n");
    editor.await_diagnostic(WORDS, |it| it["code"] == "undefined-name");
}

#[test]
fn a_file_joins_and_leaves_a_grammar_with_its_include() {
    let mut editor = project();
    editor.open(MAIN);
    editor.open(WORDS);
    editor.replace(MAIN, "include", "// include");
    assert!(editor.codes(WORDS).contains(&"formalism".to_owned()));
    editor.replace(MAIN, "// include", "include");
    assert_eq!(editor.diagnostics(WORDS), json!([]));
}

#[test]
fn a_file_in_two_grammars_shows_a_shared_fault_once() {
    let root = "formalism tag include \"shared.dtg\"";
    let files = [("a.dtg", root), ("b.dtg", root), ("shared.dtg", "tree t = (S \"x\" NP)")];
    let mut editor = Editor::start(&files, json!({}));
    editor.open("a.dtg");
    editor.open("b.dtg");
    assert_eq!(editor.codes("shared.dtg"), ["node-shape"]);
}

#[test]
fn diagnostics_use_the_clients_spelling_of_a_uri() {
    let mut editor = project();
    let spelt = editor.uri(MAIN).replace("main", "m%61in");
    editor.server.open(&spelt, "formalism tag tree t = (S NP \"a\")");
    editor.server.verdicts();
    assert_eq!(each(&editor.server.published[&spelt]["diagnostics"], "code"), ["node-shape"]);
}

#[cfg(unix)]
#[test]
fn a_buffer_opened_through_a_symbolic_link_is_the_same_file() {
    let mut editor = project();
    std::os::unix::fs::symlink(editor.disk.path("parts é"), editor.disk.path("link")).unwrap();
    editor.open(MAIN);
    editor.open("link/words.dtg");
    editor.replace("link/words.dtg", "verb", "verb, nothing");
    assert_eq!(editor.codes("link/words.dtg"), ["undefined-name"]);
}
