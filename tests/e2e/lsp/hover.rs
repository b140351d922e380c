use base64::Engine;
use serde_json::{Value, json};

use super::editor::{Editor, MAIN, conformance, each, list};

fn assert_holds(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text}"));
}

fn svg_in(hover: &str) -> String {
    let encoded = hover.split("base64,").nth(1).unwrap().split(')').next().unwrap();
    String::from_utf8(base64::engine::general_purpose::STANDARD.decode(encoded).unwrap()).unwrap()
}

fn pictures(editor: &mut Editor, place: &str, index: u64, format: &str) -> Value {
    let mut params = editor.cursor(MAIN, place);
    (params["index"], params["format"]) = (json!(index), json!(format));
    editor.server.request("tag-lsp/pictures", params)
}

#[test]
fn a_sentence_shows_its_count_and_derivations() {
    let mut editor = Editor::on(&conformance("dtg-hotdogs"));
    assert_holds(
        &editor.hover("accept ‸\"hotdogs Mary"),
        &["1 derivation", "SA-tree", "Derived tree", "adore"],
    );
    assert_holds(&editor.hover("\nacc‸ept \"hotdogs Mary"), &["SA-tree", "must have a derivation"]);
    assert_holds(&editor.hover("reject \"hot‸dogs Mary to"), &["No derivation"]);
    let mut editor = Editor::on(&conformance("tag-english"));
    assert_holds(
        &editor.hover("with Mary‸ with them"),
        &["5 derivations", "Derivation 1 of 5", "Derivation 2 of 5", "derivations differ in"],
    );
}

#[test]
fn a_word_shows_its_tree_after_unification_and_then_the_sentence() {
    let mut editor = Editor::on(&conformance("tag-english"));
    let hover = editor.hover("accept \"t‸he dogs sleep");
    assert_holds(&hover, &["`the` anchors `det`", "num=pl", "pers=3", "1 derivation", "Derived tree"]);
    assert!(!hover.contains("sg|pl"), "{hover}");
    assert_holds(&editor.hover("reject \"a d‸ogs"), &["`dogs` can anchor `noun`", "No derivation"]);
}

#[test]
fn a_name_shows_its_picture_and_doc_comment_wherever_it_stands() {
    let text = "formalism vtag\n/// Takes *one* object.\ntree verb = (S V<> NP!)\n/// All `verbs` here.\nfamily verbs = verb
        word \"see\" = verbs +finite\n/// Tensed.\nfeatures finite = [fin=+]
        set s {\n/// The upper.\ntree up = (S \"so\" S*) tree down = (NP \"it\") link up > down }";
    let mut editor = Editor::on(text);
    for place in ["tree ve‸rb", "verbs = ve‸rb"] {
        assert_holds(&editor.hover(place), &["tree verb", "Takes \\*one\\* object.", "V◇", "NP↓"]);
    }
    assert_holds(&editor.hover("= verb‸s"), &["family verbs = verb", "All `verbs` here."]);
    assert_holds(&editor.hover("+fin‸ite"), &["features finite = [fin=+]", "Tensed."]);
    assert_holds(&editor.hover("link u‸p"), &["The upper.", "S*"]);
    assert_holds(&editor.hover("[f‸in="), &["`fin`", "`+`"]);
    assert_holds(&editor.hover("N‸P!"), &["`s.down`"]);
}

#[test]
fn keywords_constraints_and_marks_are_explained_but_names_spelt_like_them_are_not() {
    let mut editor = Editor::on(&format!("{}tree start = (word \"w\")", conformance("dtg-hotdogs")));
    for (place, part) in [
        ("\nform‸alism", "combine"),
        ("formalism d‸tg", "subsertion"),
        ("@s‸ic", "inserted"),
        ("@left{ro‸ot", "sister-adjoin"),
        (".‸. (S", "D-edge"),
        ("N<‸>", "Anchor"),
        ("par‸ses", "exactly"),
    ] {
        assert_holds(&editor.hover(place), &[part]);
    }
    assert!(!editor.hover("(wo‸rd").contains("lexicon"));
}

#[test]
fn svg_follows_the_theme_and_gives_way_to_text_past_the_size_limit() {
    let wide = format!("tree wide = (S {})", "(A \"a\") ".repeat(600));
    let mut editor =
        Editor::on_with(&format!("{}{wide}", conformance("dtg-hotdogs")), json!({"svgHovers": true}));
    let light = svg_in(&editor.hover("tree cl‸aims"));
    assert_holds(&light, &["<svg", "claims", "stroke-dasharray"]);
    editor.configure(json!({"theme": "dark"}));
    assert_ne!(svg_in(&editor.hover("tree cl‸aims")), light);
    let hover = editor.hover("tree wi‸de");
    assert!(!hover.contains("base64") && hover.contains("```text") && hover.len() < 100_000);
}

#[test]
fn images_of_a_sentence_stand_side_by_side_under_its_count() {
    let text = format!("{}tree bar = (S \"a|b\") accept \"a|b\"", conformance("dtg-hotdogs"));
    let mut editor = Editor::on_with(&text, json!({"svgHovers": true}));
    let hover = editor.hover("accept \"hot‸dogs Mary");
    let lines: Vec<&str> = hover.lines().collect();
    assert_eq!(lines[0], "**1 derivation**");
    assert_holds(lines[2], &["anchors", "SA-tree", "Derived tree"]);
    assert_eq!(lines[4].matches("base64,").count(), 3);
    // A word with a bar in it stays out of the table.
    assert!(editor.hover("accept \"a‸|b").starts_with("`a|b` is in"));
}

#[test]
fn words_stay_text() {
    let text = "formalism tag\n/// <img src=x> [a](command:b)\ntree t = (S \"<script> ``` $x$\")\naccept \"<script> ``` $x$\"";
    let mut editor = Editor::on(text);
    assert_holds(&editor.hover("tree ‸t"), &["\\<img src=x\\> \\[a\\]", "````text"]);
    assert_holds(&editor.hover("accept \"<script> `‸``"), &["```` ``` ```` is in"]);
    editor.configure(json!({"svgHovers": true}));
    assert_holds(&svg_in(&editor.hover("tree ‸t")), &["&lt;script&gt;"]);
}

#[test]
fn pictures_page_through_derivations() {
    let mut editor = Editor::on(&conformance("tag-english"));
    let pages: Vec<Value> =
        [0, 1, 9].map(|index| pictures(&mut editor, "with Mary\" par‸ses 2", index, "text")).into();
    let fields = |page: &Value| json!([page["kind"], page["count"], page["index"], page["hasNext"]]);
    assert_eq!(fields(&pages[0]), json!(["sentence", "2", 0, true]));
    assert_eq!(fields(&pages[1]), json!(["sentence", "2", 1, false]));
    assert_eq!(pages[2], pages[1]);
    assert_eq!(each(&pages[0]["pictures"], "kind"), ["derived", "derivation", "dependencies"]);
    assert_ne!(pages[0]["pictures"], pages[1]["pictures"]);
    assert_holds(
        &pictures(&mut editor, "tree d‸et", 0, "latex").to_string(),
        &["structure", "begin{forest}"],
    );
    assert_eq!(pictures(&mut editor, "\nform‸alism", 0, "text"), Value::Null);
}

#[test]
fn the_nodes_of_an_svg_lead_to_their_source() {
    let mut editor =
        Editor::on("formalism tag\ntree a = (S NP! \"go\")\ntree b = (NP \"we\")\naccept \"we go\"");
    let picture = pictures(&mut editor, "acc‸ept", 0, "svg")["pictures"][0].take();
    let nodes = editor.describe(&picture["nodes"]);
    assert_eq!(nodes, ["main.dtg:2:S", "main.dtg:3:NP", "main.dtg:3:\"we\"", "main.dtg:2:\"go\""]);
    assert_eq!(
        picture["content"].as_str().unwrap().matches("data-node=").count(),
        list(&picture["nodes"]).len()
    );
}

#[test]
fn a_failure_is_explained_after_its_verdict_with_the_lines_responsible() {
    let mut editor = Editor::on(&conformance("tag-english"));
    editor.replace(MAIN, "reject \"Mary sees they", "accept \"Mary sees they");
    let is_explained = |it: &Value| it["relatedInformation"].is_array();
    let diagnostic = editor.await_diagnostic(MAIN, is_explained);
    assert_holds(diagnostic["message"].as_str().unwrap(), &["case", "nom", "acc", "declarative"]);
    let places: Value =
        list(&diagnostic["relatedInformation"]).iter().map(|it| it["location"].clone()).collect();
    assert_holds(&editor.describe(&places).join(" "), &["case=nom", "case=acc"]);

    editor.replace(MAIN, "\ntree name", "\n\ntree name");
    assert!(is_explained(&editor.diagnostics(MAIN)[0]), "an edit elsewhere keeps the explanation");
    assert_holds(&editor.hover("accept ‸\"Mary sees they"), &["No derivation", "declarative", "✗"]);
    assert_holds(&pictures(&mut editor, "Mary sees th‸ey", 0, "text")["pictures"].to_string(), &["✗"]);
    assert_holds(&editor.hover("reject ‸\"them sleep"), &["No derivation", "case", "✗"]);
}

#[test]
fn a_name_shows_the_shortest_sentence_that_uses_it() {
    let mut editor = Editor::on("formalism tag tree a = (S \"we\" (V \"go\")) tree b = (V V* \"on\")");
    let is_known = |hover: &String| !hover.contains("Still looking");
    let hover = std::iter::repeat_with(|| editor.hover("tree ‸b")).find(is_known).unwrap();
    assert_holds(&hover, &["Shortest sentence: `\"we go on\"`"]);
}
