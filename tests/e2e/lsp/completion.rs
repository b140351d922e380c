use serde_json::Value;

use super::editor::{Editor, MAIN, each, list};

const GRAMMAR: &str = r#"
tree noun = NP<>[case=nom|acc, agr=[num=sg]]
tree `odd one` = (S#top[mood=?m] NP! V#head<>)
set pair { tree high = (S "so" S*) tree low = (S#site "too") link high > low }
family nouns = noun
features plural = [agr=[num=pl]]
word "Mary" = noun  word "ice cream" = noun
lemma "dog" = noun  form "dogs" = "dog"
"#;

/// The editor, with `typed` after the grammar, and the completions at its `‸`.
fn complete_in(formalism: &str, typed: &str) -> (Editor, Value) {
    let mut editor = Editor::on(&format!("formalism {formalism}{GRAMMAR}// end\n{}", typed.replace('‸', "")));
    let items = editor.at("textDocument/completion", MAIN, &format!("// end\n{typed}"))["items"].take();
    (editor, items)
}

fn labels(formalism: &str, typed: &str) -> String {
    let (_, items) = complete_in(formalism, typed);
    let mut labels = each(&items, "label");
    labels.sort_unstable();
    labels.join(" ")
}

#[test]
fn completions_fit_their_context() {
    for (typed, expected) in [
        ("tree t = (‸", "NP S V"),
        ("tree t = (S N‸ \"x\")", "NP"),
        ("start ‸", "NP S V"),
        ("default ‸", "NP S V"),
        ("tree t = (S[‸", "agr case mood"),
        ("tree t = (S[case=nom, ‸] \"x\")", "agr mood"),
        ("tree t = (S[agr=[‸", "num"),
        ("tree t = (S[agr=[num=‸", "pl sg"),
        ("tree t = (S[case=nom|‸", "acc nom"),
        ("tree t = (S[case=?c] NP![case=?‸", "c"),
        ("tree t = (S @‸", "@NA @OA @SA"),
        ("tree t = (S @SA{‸", "noun nouns odd one pair t"),
        ("tree t = (S @OA{noun, pair.‸} \"x\")", "high low"),
        ("set s { tree a = (S S*) tree b = (S#n \"x\") link ‸", "a b"),
        ("set s { link a > b.‸ tree a = (S#m S*) tree b = (S#n \"x\") }", "n"),
        ("family f = noun, ‸", "noun odd one pair"),
        ("word \"x\" = ‸", "noun nouns odd one pair"),
        ("word \"x\" = noun +‸", "plural"),
        ("word \"x\" = noun [c‸", "case"),
        ("lemma \"x\" = `odd one` #‸", "NP head top"),
        ("lemma \"x\"#‸ = `odd one`", "head"),
        ("form \"x\" = \"‸\"", "dog"),
        ("form \"x\" = \"dog\":‸", "NP S V"),
        ("accept \"Mary ‸\"", "Mary dogs ice cream so too"),
        ("reject \"Mary do‸", "dogs"),
        ("accept \"Mary so\" deps(\"‸", "Mary so"),
        ("formalism v‸", "vtag restricted-vtag"),
        ("tree ‸", ""),
        ("accept \"Mary\"‸", ""),
        ("tree t = (S[a=+‸", ""),
        ("// tree t = (‸", ""),
    ] {
        let mut expected: Vec<&str> = expected.split(' ').collect();
        let found = labels("vtag", typed);
        let mut found: Vec<&str> = found.split(' ').collect();
        expected.sort_unstable();
        found.sort_unstable();
        assert_eq!(found, expected, "{typed}");
    }
}

#[test]
fn constraints_and_snippets_follow_the_formalism() {
    assert_eq!(labels("dtg", "tree t = (S @‸"), "@left @right");
    assert_eq!(labels("dtg", "tree t = (S .. @‸"), "@only @sic");
    assert_eq!(labels("dtg", "tree t = (S @left{root ‸"), "NP S V");
    assert_eq!(labels("dtg", "tree t = (S .. @sic{`odd one`.‸"), "head top");
    let (tag, vtag, dtg) = (labels("tag", "‸"), labels("vtag", "‸"), labels("dtg", "‸"));
    assert!(tag.contains("auxiliary") && !tag.contains("set") && !tag.contains("formalism"), "{tag}");
    assert!(vtag.contains("set") && dtg.contains("d-edge") && !dtg.contains("auxiliary"));
    let after_test = labels("tag", "accept \"Mary\" parses 1 ‸");
    assert!(after_test.contains("deps") && !after_test.contains("parses"), "{after_test}");
}

#[test]
fn a_completion_replaces_what_was_typed_and_quotes_its_name() {
    for (typed, label, expected) in [
        ("word \"x\" = od‸", "odd one", "word \"x\" = `odd one`"),
        ("accept \"Mary ic‸ so\"", "ice cream", "accept \"Mary ice cream so\""),
        ("tree t = (S @N‸ \"x\")", "@NA", "tree t = (S @NA \"x\")"),
    ] {
        let (mut editor, items) = complete_in("vtag", typed);
        let item = list(&items).iter().find(|item| item["label"] == label).unwrap();
        editor.apply_edits(MAIN, &[item["textEdit"].clone()]);
        assert!(editor.text(MAIN).ends_with(expected), "{}", editor.text(MAIN));
    }
}

#[test]
fn a_long_list_is_cut_to_the_best_and_marked_incomplete() {
    let words: String = (0..1000).map(|number| format!("word \"w{number}\" = t\n")).collect();
    let mut editor = Editor::on(&format!("formalism tag tree t = S<>\n{words}accept \"w w999\""));
    assert_eq!(editor.at("textDocument/completion", MAIN, "\"w‸ w999")["isIncomplete"], true);
    assert_eq!(each(&editor.at("textDocument/completion", MAIN, "w w999‸")["items"], "label"), ["w999"]);
}
