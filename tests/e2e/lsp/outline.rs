use serde_json::json;

use super::editor::{Editor, MAIN, conformance, each, list};

#[test]
fn document_symbols_nest_a_sets_trees() {
    let mut editor = Editor::on(&conformance("vtag-german"));
    let symbols = editor.server.request("textDocument/documentSymbol", editor.document(MAIN));
    let names = each(&symbols, "name");
    assert_eq!(names[..2], ["geben", "versucht"]);
    assert!(names.contains(&"\"niemand\"") && names.iter().any(|name| name.starts_with("reject \"daß")));
    assert_eq!(each(&symbols[0]["children"], "name"), ["dative", "verb"]);
    assert_eq!(editor.slice(MAIN, &symbols[0]["selectionRange"]), "geben");
}

#[test]
fn workspace_symbols_come_from_included_files_best_first() {
    let files = [
        (MAIN, "formalism tag include \"b.dtg\" tree intransitive = S<>"),
        ("b.dtg", "tree Trans = S<> tree x = S<>"),
    ];
    let mut editor = Editor::start(&files, json!({}));
    editor.open(MAIN);
    let symbols = editor.server.request("workspace/symbol", json!({"query": "trans"}));
    assert_eq!(each(&symbols, "name"), ["Trans", "intransitive"]);
    assert_eq!(symbols[0]["location"]["uri"], editor.uri("b.dtg"));
}

#[test]
fn items_subtrees_and_comments_fold() {
    let text =
        "// a\n// b\nformalism vtag\nset s {\n  tree t = (S\n    (A\n      \"a\"))\n}\n/* c\n*/ tree u = S<>";
    let mut editor = Editor::on(text);
    let folds = editor.server.request("textDocument/foldingRange", editor.document(MAIN));
    let lines: Vec<_> =
        list(&folds).iter().map(|it| json!([it["startLine"], it["endLine"], it["kind"]])).collect();
    assert_eq!(
        json!(lines),
        json!([[0, 1, "comment"], [3, 7, null], [4, 6, null], [5, 6, null], [8, 9, "comment"]])
    );
}

#[test]
fn semantic_tokens_tell_names_apart_by_their_role() {
    let mut server = super::connection::Connection::start();
    let capabilities = server.initialize(json!({"capabilities": {}}))["capabilities"].clone();
    let types = &capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let text = "/* 𝒳\n*/ tree tree = (word#n[f=?x:a] @NA \"s\")\nword \"w\" = tree +t";
    server.open("untitled:a", text);
    let tokens =
        server.request("textDocument/semanticTokens/full", json!({"textDocument": {"uri": "untitled:a"}}));
    let lines: Vec<Vec<u16>> = text.lines().map(|line| line.encode_utf16().collect()).collect();
    let (mut line, mut column, mut found) = (0, 0, Vec::new());
    for token in list(&tokens["data"]).chunks(5) {
        let [down, right, length, kind] = [0, 1, 2, 3].map(|at| token[at].as_u64().unwrap() as usize);
        (line, column) = (line + down, if down == 0 { column + right } else { right });
        let spelling = String::from_utf16(&lines[line][column..column + length]).unwrap();
        found.push(format!("{spelling}:{}", types[kind].as_str().unwrap()));
    }
    let expected = "/* 𝒳:comment */:comment tree:keyword tree:function word:type n:parameter f:property \
        x:variable a:enumMember @NA:decorator \"s\":string word:keyword \"w\":string tree:function t:macro";
    assert_eq!(found.join(" "), expected);
}
