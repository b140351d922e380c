use serde_json::{Value, json};

use super::editor::{Editor, MAIN, conformance, each, list};

const ROOT: &str = r#"formalism tl-mctag
include "lexicon.dtg"
tree noun = NP<>[num=?n]
tree verb = (S#top NP![num=?n] (VP @SA{pair.low, pair} V<>[num=?n] P#particle<>))
set pair {
  tree high = (S "so" S*[mood=?m])
  tree low = (VP#top[mood=?m] VP* "too")
  link high > low.top
}
accept "dogs give up" derives (S (NP "dogs") (VP (V "give") (P "up"))) deps("give" > "dogs")
"#;
const LEXICON: &str = r##"family verbs = verb
features plural = [num=pl] #NP[num=pl]
lemma "giving"#V "up"#particle = verbs #top[mood=ind]
form "give" = "giving":V +plural
form "dogs" = "dog":NP +plural
default NP = noun
"##;

fn project() -> Editor {
    let mut editor = Editor::start(&[(MAIN, ROOT), ("lexicon.dtg", LEXICON)], json!({}));
    editor.open(MAIN);
    editor
}

fn find(editor: &mut Editor, what: &str, file: &str, place: &str) -> String {
    let locations = editor.at(&format!("textDocument/{what}"), file, place);
    editor.describe(&locations).join(" ").replace(".dtg", "")
}

fn rename(editor: &mut Editor, file: &str, place: &str, name: &str) -> Value {
    let mut params = editor.cursor(file, place);
    params["newName"] = json!(name);
    let id = editor.server.ask("textDocument/rename", params);
    editor.server.response(id)
}

#[test]
fn definitions_are_found_across_files() {
    let mut editor = project();
    for (file, place, expected) in [
        ("lexicon.dtg", "= ve‸rb\n", "main:4:verb"),
        ("lexicon.dtg", "= verbs‸", "lexicon:1:verbs"),
        ("lexicon.dtg", "+‸plural", "lexicon:2:plural"),
        ("lexicon.dtg", "#‸top", "main:4:top"),
        ("lexicon.dtg", "#‸particle", "main:4:particle"),
        ("lexicon.dtg", "\"gi‸ving\":V", "lexicon:3:giving"),
        (MAIN, "pair.l‸ow", "main:7:low"),
        (MAIN, "link h‸igh", "main:6:high"),
        (MAIN, "low.t‸op", "main:7:top"),
        (MAIN, "VP#top[mood=?‸m", "main:6:m"),
        (MAIN, "N‸P!", "main:3:NP"),
        (MAIN, "\"lex‸icon", "lexicon:1:"),
    ] {
        assert_eq!(find(&mut editor, "definition", file, place), expected, "{place}");
    }
}

#[test]
fn a_word_in_a_sentence_leads_to_its_entries() {
    let mut editor = project();
    assert_eq!(find(&mut editor, "definition", MAIN, "dogs gi‸ve"), "lexicon:3:giving lexicon:4:give");
    assert_eq!(find(&mut editor, "definition", MAIN, "give u‸p"), "lexicon:3:up");
    let mut editor = Editor::on(&conformance("dtg-hotdogs"));
    assert_eq!(find(&mut editor, "definition", MAIN, "small sp‸icy"), "main:17:spicy");
    assert_eq!(find(&mut editor, "definition", MAIN, "seems to ad‸ore"), "main:7:adore");
}

#[test]
fn references_respect_scopes() {
    let mut editor = project();
    assert_eq!(find(&mut editor, "references", MAIN, "NP![num=?‸n"), "main:4:n main:4:n");
    assert_eq!(find(&mut editor, "references", MAIN, "S#t‸op"), "main:4:top lexicon:3:top");
    assert_eq!(find(&mut editor, "references", MAIN, "VP#t‸op"), "main:7:top main:8:top");
    assert_eq!(find(&mut editor, "references", MAIN, "[mo‸od"), "main:6:mood main:7:mood lexicon:3:mood");
    let highlights = editor.at("textDocument/documentHighlight", MAIN, "set p‸air");
    let kinds: Vec<_> = list(&highlights).iter().map(|it| it["kind"].as_u64().unwrap()).collect();
    assert_eq!(kinds, [2, 2, 3]);
}

#[test]
fn renaming_anything_keeps_the_grammar_working() {
    let places = [
        "tree ve‸rb",
        "set pa‸ir",
        "tree lo‸w",
        "S#t‸op",
        "VP#t‸op",
        "#par‸ticle",
        "N‸P!",
        "‸V<>",
        "[nu‸m",
        "?‸m",
        "‸S#top",
    ];
    let in_lexicon = ["ver‸bs", "plu‸ral", "=p‸l"].map(|place| ("lexicon.dtg", place));
    for (file, place) in places.map(|place| (MAIN, place)).into_iter().chain(in_lexicon) {
        let mut editor = project();
        let before = editor.codes(MAIN);
        let old = editor.at("textDocument/prepareRename", file, place)["placeholder"].clone();
        let response = rename(&mut editor, file, place, "new name");
        editor.apply(&response["result"]);
        assert!(editor.text(file).contains("`new name`"), "{old} at {place}");
        assert_eq!((editor.codes(MAIN), editor.codes("lexicon.dtg")), (before, vec![]), "{place}");
        assert_eq!(each(&editor.server.verdicts()["tests"], "state"), ["passed"], "{place}");
    }
}

#[test]
fn a_rename_that_would_merge_two_things_is_refused() {
    let mut editor = project();
    for (place, name) in
        [("tree ve‸rb", "verbs"), ("tree lo‸w", "high"), ("[nu‸m", "mood"), ("S#t‸op", "NP"), ("?‸m", "")]
    {
        let response = rename(&mut editor, MAIN, place, name);
        assert!(response["error"]["message"].as_str().unwrap().contains(name), "{response}");
    }
    assert!(
        rename(&mut editor, MAIN, "?‸m", "n")["result"].is_object(),
        "another tree's variable is no clash"
    );
}

#[test]
fn a_node_name_that_an_entry_shares_is_renamed_in_all_its_structures() {
    let text = "formalism tag tree a = (S#r V<>) tree b = (S#r \"b\" V<>) tree c = (S#r \"c\")
        family f = a, b word \"w\" = f #r[x=y]";
    let mut editor = Editor::on(text);
    let response = rename(&mut editor, MAIN, "a = (S#‸r", "q");
    editor.apply(&response["result"]);
    assert_eq!(editor.text(MAIN), text.replace("#r", "#q").replace("#q \"c\"", "#r \"c\""));
}

#[test]
fn names_match_however_they_are_quoted_or_composed() {
    let mut editor = Editor::on("formalism tag\ntree é = (S V<>)\nword \"w\" = `e\u{301}`");
    assert_eq!(find(&mut editor, "references", MAIN, "tree ‸é"), "main:2:é main:3:`e\u{301}`");
}
