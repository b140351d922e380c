use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::connection::{Connection, position};
use super::editor::{Editor, MAIN, conformance, endless_test};
use crate::support::{BINARY, repository};

const AT_A_POSITION: [&str; 9] = [
    "textDocument/hover",
    "textDocument/completion",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/codeAction",
    "tag-lsp/pictures",
];

const ON_A_DOCUMENT: [&str; 7] = [
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/semanticTokens/full",
    "textDocument/semanticTokens/range",
    "textDocument/inlayHint",
    "textDocument/formatting",
    "tag-lsp/tests",
];

/// Every construct, with wide characters and faults.
const EVERYTHING: &str = r##"formalism ns-mctag(2) start S[m=i], `a b` include "none.dtg"
/// Doc 𝒳
set p { tree u = (S#r[f=?x:a|b][g=[h=+]] @OA{p.l, f} N↓ S*) tree l = (S V◇ "é\"木" ε) link u > l.r }
tree d = (S .. @sic{N[f=a], d.n} @only{N} (S#n @left{root A, d} "x")) /* c */
tree t = (S V<> P#p<>) family f = t, p
features k = [f=a] #r[][g=b] +k
lemma "go"#V "up"#p = f +k, t [f=?y] word "w" = p form "went" = "go":V +k default V = t
todo accept "went up" parses 2 derives (S (V "went") (P "up")) deps("went" > "up") reject "“x”""##;

/// Every request gets a result, or for a rename a refusal. None fails inside the server.
fn ask_all(editor: &mut Editor, methods: &[&str], position: Value) {
    let params = editor.cursor_at(MAIN, position);
    let ids: Vec<u64> = methods.iter().map(|method| editor.server.ask(method, params.clone())).collect();
    for (id, method) in ids.into_iter().zip(methods) {
        let response = editor.server.response(id);
        let refused = *method == "textDocument/rename" && response["error"]["code"] == -32803;
        assert!(
            refused || response.get("result").is_some(),
            "{method} {params}: {response}\n{}",
            editor.text(MAIN)
        );
    }
    assert!(
        !editor.server.received.iter().any(|it| it["method"] == "window/showMessage"),
        "{}",
        editor.text(MAIN)
    );
    editor.server.received.clear();
}

fn boundaries(text: &str) -> impl Iterator<Item = usize> {
    (0..=text.len()).filter(|&offset| text.is_char_boundary(offset))
}

#[test]
fn every_request_at_every_position_gets_an_answer() {
    for text in [EVERYTHING.to_owned(), conformance("dtg-hotdogs"), conformance("vtag-shared-features")] {
        let mut editor = Editor::on(&text);
        editor.server.verdicts();
        boundaries(&text).for_each(|offset| ask_all(&mut editor, &AT_A_POSITION, position(&text, offset)));
    }
}

#[test]
fn every_request_on_every_prefix_gets_an_answer() {
    let mut editor = Editor::on("");
    for text in [EVERYTHING.to_owned(), conformance("dtg-hotdogs")] {
        for end in boundaries(&text) {
            editor.set_text(MAIN, &text[..end]);
            ask_all(&mut editor, &[AT_A_POSITION.as_slice(), &ON_A_DOCUMENT].concat(), position(&text, end));
        }
    }
}

/// After each character of a short example there is a request, and so an analysis. A long one gets
/// a few hundred, unless `TAG_LSP_EXHAUSTIVE` is set.
#[test]
fn every_example_can_be_typed_character_by_character() {
    let files = std::fs::read_dir(repository("examples")).unwrap().map(|file| file.unwrap().path());
    let mut typed = 0;
    for path in files.filter(|path| path.extension().is_some_and(|it| it == "dtg")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let is_sampled = text.len() > 4000 && std::env::var_os("TAG_LSP_EXHAUSTIVE").is_none();
        let mut editor = Editor::on("");
        for (version, (offset, character)) in (1..).zip(text.char_indices()) {
            let at = position(&text, offset);
            let change = json!({"range": {"start": at, "end": at}, "text": character.to_string()});
            editor.server.change(&editor.uri(MAIN), version, change);
            if !is_sampled || version % 101 == 0 {
                ask_all(&mut editor, &["textDocument/definition"], at);
            }
        }
        let errors =
            editor.diagnostics(MAIN).as_array().unwrap().iter().filter(|it| it["severity"] == 1).count();
        assert_eq!(errors, 0, "{}", path.display());
        typed += 1;
    }
    assert!(typed > 0);
}

#[test]
fn positions_out_of_range_are_clamped() {
    let mut editor = Editor::on(EVERYTHING);
    for (line, character) in [(0, u32::MAX), (u32::MAX, 0), (8, 0), (1, 9)] {
        let position = json!({"line": line, "character": character});
        ask_all(&mut editor, &[AT_A_POSITION.as_slice(), &ON_A_DOCUMENT].concat(), position);
    }
    let backwards = json!({"start": {"line": 999, "character": 9}, "end": {"line": 0, "character": 0}});
    editor.server.change(
        &editor.uri(MAIN),
        1,
        json!({"range": backwards, "text": "formalism tag tree t = (S \"a\" NP)"}),
    );
    assert_eq!(editor.codes(MAIN), ["node-shape"]);
}

#[test]
fn a_file_that_is_not_open_or_is_deleted_gets_answers() {
    let mut editor = Editor::on(EVERYTHING);
    let origin = json!({"line": 0, "character": 0});
    editor.change_on_disk(MAIN, None);
    ask_all(&mut editor, &AT_A_POSITION, origin.clone());
    editor.close(MAIN);
    editor.server.change(&editor.uri(MAIN), 7, json!({"text": "tree"}));
    for method in [AT_A_POSITION.as_slice(), &ON_A_DOCUMENT].concat() {
        editor.server.request(method, editor.cursor_at(MAIN, origin.clone()));
    }
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn malformed_messages_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::on(&conformance("dtg-hotdogs"));
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 8] = [
        (b"{\"jsonrpc\":", -32700),
        (b"", -32700),
        (b"\xff\xfe", -32700),
        (deep.as_bytes(), -32700),
        (b"[1, 2]", -32600),
        (br#"{"jsonrpc":"1.0","id":"a","method":"x"}"#, -32600),
        (br#"{"jsonrpc":"2.0","id":"b","method":"$/unknown"}"#, -32601),
        (br#"{"jsonrpc":"2.0","id":"c","method":"textDocument/hover","params":{"position":-1}}"#, -32602),
    ];
    for (body, code) in bodies {
        editor.server.frame(body);
        assert_eq!(editor.server.take(|it| it.get("error").is_some())["error"]["code"], code);
    }
    for header in ["Content-Length: many\r\n\r\n{}", "noise\r\n\r\nContent-Length: 99999999999999999\r\n\r\n"]
    {
        editor.server.write(header.as_bytes());
        assert_eq!(editor.server.take(|it| it.get("error").is_some())["error"]["code"], -32700);
    }
    editor.server.frame(br#"{"jsonrpc":"2.0","id":12345,"result":null}"#);
    editor.server.notify("textDocument/didChange", json!({"textDocument": 3}));
    assert!(editor.hover("tree ‸claims").contains("claims"));
}

#[test]
fn an_edit_with_half_a_surrogate_pair_is_not_lost() {
    let mut editor = Editor::on("formalism tag");
    let params = json!({"textDocument": {"uri": editor.uri(MAIN), "version": 1}, "contentChanges": [{"text": "TEXT"}]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}).to_string();
    editor.server.frame(
        message
            .replace("TEXT", r"formalism tag /*\ud835\\ud835\ud835\udcb3*/ tree t = (S NP V<>)")
            .as_bytes(),
    );
    assert_eq!(editor.diagnostics(MAIN)[0]["range"]["start"]["character"], 40);
}

/// Only a debug build has the request that panics.
#[cfg(debug_assertions)]
#[test]
fn a_panic_costs_one_request() {
    let mut editor = Editor::on(&conformance("dtg-hotdogs"));
    for holding_state in [false, true] {
        let id = editor.server.ask("tag-lsp/panic", json!([holding_state]));
        assert_eq!(editor.server.response(id)["error"]["code"], -32603);
    }
    editor.replace(MAIN, "reject", "accept");
    assert_eq!(editor.codes(MAIN), ["test-failed"]);
}

fn busy_editor() -> Editor {
    let mut editor = Editor::on_with(&format!("formalism tag\n{}", endless_test()), json!({"timeout": 3600}));
    editor.server.ask("tag-lsp/pictures", editor.cursor(MAIN, "acc‸ept"));
    editor.server.take(|message| message["method"] == "$/progress");
    editor
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_cap_on_memory_a_hard_sentence_is_undecided_and_the_server_goes_on() {
    for cap in ["-v 700000", "-d 500000"] {
        let script = format!(r#"ulimit {cap} && exec "$@""#);
        let mut server = Connection::through(Command::new("sh").args(["-c", &script, "sh", BINARY]));
        server.initialize(json!({"capabilities": {}, "initializationOptions": {"timeout": 3600}}));
        server.open("untitled:1", &format!("formalism tag\n{}accept \"z z z\"", endless_test()));
        let tests = &server.verdicts()["tests"];
        assert_eq!([&tests[0]["state"], &tests[1]["state"]], ["undecided", "passed"], "{cap}");
        assert!(tests[0]["message"].as_str().unwrap().contains("`tag-lsp.maxMemory`"), "{tests}");
    }
}

/// `Child::wait` would close the server's input.
fn exit_code(server: &mut Connection) -> Option<i32> {
    let _held_open = server.process.stdin.take();
    server.process.wait().unwrap().code()
}

#[test]
fn exit_gives_0_after_shutdown_and_1_without() {
    for (params, code) in [(Some(Value::Null), 0), (Some(json!({})), 0), (None, 1)] {
        let mut editor = busy_editor();
        if let Some(params) = params {
            editor.server.request("shutdown", params);
        }
        editor.server.notify("exit", Value::Null);
        assert_eq!(exit_code(&mut editor.server), Some(code));
    }
}

#[test]
fn the_server_leaves_when_its_input_closes() {
    assert_eq!(busy_editor().server.process.wait().unwrap().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn the_server_leaves_when_its_clients_process_does() {
    let mut client = Command::new(BINARY).stdin(Stdio::piped()).spawn().unwrap();
    let mut server = Connection::start();
    server.initialize(json!({"capabilities": {}, "processId": client.id()}));
    client.wait().unwrap();
    assert_eq!(exit_code(&mut server), Some(1));
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut server = Connection::start();
    let id = server.ask("tag-lsp/tests", json!({}));
    assert_eq!(server.response(id)["error"]["code"], -32002);
}
