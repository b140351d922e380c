//! A small editor: buffers, a cursor drawn as `‸`, and edits that it can apply.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::connection::{Connection, position, uri};
use crate::support::{Scratch, repository};

/// The file that [`Editor::on`] opens.
pub(super) const MAIN: &str = "main.dtg";

/// Counting the derivations of this sentence takes far longer than any test waits.
pub(super) fn endless_test() -> String {
    let trees = "tree z = (S \"z\")\ntree zl = (S (S \"z\") (S (S S* (S \"z\"))))\ntree zr = (S (S (S (S \"z\") S*)) \"z\")";
    format!("{trees}\naccept \"{}\" parses 1\n", ["z"; 301].join(" "))
}

pub(super) fn conformance(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("tests/conformance/{name}.dtg"))).unwrap()
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// One string field of each element.
pub(super) fn each<'a>(value: &'a Value, field: &str) -> Vec<&'a str> {
    list(value).iter().map(|element| element[field].as_str().unwrap()).collect()
}

pub(super) struct Editor {
    pub(super) server: Connection,
    pub(super) disk: Scratch,
    buffers: BTreeMap<String, String>,
    version: u64,
}

impl Editor {
    pub(super) fn on(text: &str) -> Editor {
        Editor::on_with(text, json!({}))
    }

    pub(super) fn on_with(text: &str, settings: Value) -> Editor {
        let mut editor = Editor::start(&[(MAIN, text)], settings);
        editor.open(MAIN);
        editor
    }

    /// With the files on disk and none open.
    pub(super) fn start(files: &[(&str, &str)], settings: Value) -> Editor {
        let (mut server, disk) = (Connection::start(), Scratch::with(files));
        let capabilities = json!({
            "window": {"workDoneProgress": true},
            "workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}, "inlayHint": {"refreshSupport": true}},
            "textDocument": {
                "completion": {"completionItem": {"snippetSupport": true}},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            },
        });
        let root = uri(&disk.path(""));
        server.initialize(
            json!({"capabilities": capabilities, "rootUri": root, "initializationOptions": settings}),
        );
        Editor { server, disk, buffers: BTreeMap::new(), version: 0 }
    }

    pub(super) fn uri(&self, name: &str) -> String {
        uri(&self.disk.path(name))
    }

    fn name(&self, uri: &str) -> String {
        let path = Url::parse(uri).unwrap().to_file_path().unwrap();
        path.strip_prefix(self.disk.path("")).unwrap().to_str().unwrap().replace('\\', "/")
    }

    pub(super) fn text(&self, name: &str) -> String {
        self.buffers.get(name).cloned().unwrap_or_else(|| self.disk.read(name))
    }

    pub(super) fn open(&mut self, name: &str) {
        let text = self.disk.read(name);
        self.server.open(&self.uri(name), &text);
        self.buffers.insert(name.to_owned(), text);
    }

    pub(super) fn close(&mut self, name: &str) {
        self.server.notify("textDocument/didClose", self.document(name));
        self.buffers.remove(name);
    }

    pub(super) fn set_text(&mut self, name: &str, text: &str) {
        self.version += 1;
        self.server.change(&self.uri(name), self.version, json!({"text": text}));
        self.buffers.insert(name.to_owned(), text.to_owned());
    }

    /// Types `new` over the first `old`.
    pub(super) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let text = self.text(name);
        let start = text.find(old).unwrap_or_else(|| panic!("no {old:?} in {text}"));
        let range = json!({"start": position(&text, start), "end": position(&text, start + old.len())});
        self.edit(name, &range, new);
    }

    fn edit(&mut self, name: &str, range: &Value, new: &str) {
        self.version += 1;
        self.server.change(&self.uri(name), self.version, json!({"range": range, "text": new}));
        let text = self.buffers.get_mut(name).unwrap();
        text.replace_range(offset(text, &range["start"])..offset(text, &range["end"]), new);
    }

    pub(super) fn apply_edits(&mut self, name: &str, edits: &[Value]) {
        if !self.buffers.contains_key(name) {
            self.open(name);
        }
        let (text, mut edits) = (self.text(name), edits.to_vec());
        edits.sort_by_key(|edit| offset(&text, &edit["range"]["start"]));
        for edit in edits.iter().rev() {
            self.edit(name, &edit["range"], edit["newText"].as_str().unwrap());
        }
    }

    pub(super) fn apply(&mut self, workspace_edit: &Value) {
        for (uri, edits) in workspace_edit["changes"].as_object().unwrap() {
            self.apply_edits(&self.name(uri), list(edits));
        }
    }

    /// Writes a file, or deletes it, behind the editor's back. The editor's watcher reports it.
    pub(super) fn change_on_disk(&mut self, name: &str, text: Option<&str>) {
        match text {
            Some(text) => self.disk.write(name, text),
            None => std::fs::remove_file(self.disk.path(name)).unwrap(),
        }
        let change = json!({"uri": self.uri(name), "type": if text.is_some() { 2 } else { 3 }});
        self.server.notify("workspace/didChangeWatchedFiles", json!({"changes": [change]}));
    }

    pub(super) fn configure(&mut self, settings: Value) {
        self.server.notify("workspace/didChangeConfiguration", json!({"settings": {"tag-lsp": settings}}));
    }

    pub(super) fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// The parameters of any request at the `‸` in the first match of `place`.
    pub(super) fn cursor(&self, name: &str, place: &str) -> Value {
        let text = self.text(name);
        let start = text.find(&place.replace('‸', "")).unwrap_or_else(|| panic!("no {place:?} in {text}"));
        self.cursor_at(name, position(&text, start + place.find('‸').unwrap()))
    }

    pub(super) fn cursor_at(&self, name: &str, position: Value) -> Value {
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
            "options": {"tabSize": 2, "insertSpaces": true},
            "newName": "renamed",
        })
    }

    pub(super) fn at(&mut self, method: &str, name: &str, place: &str) -> Value {
        self.server.request(method, self.cursor(name, place))
    }

    /// The hover, once the verdicts are in.
    pub(super) fn hover(&mut self, place: &str) -> String {
        self.server.verdicts();
        self.at("textDocument/hover", MAIN, place)["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    /// A file's diagnostics, once the verdicts are in.
    pub(super) fn diagnostics(&mut self, name: &str) -> Value {
        self.server.verdicts();
        self.server.published.get(&self.uri(name)).map_or(json!([]), |params| params["diagnostics"].clone())
    }

    pub(super) fn codes(&mut self, name: &str) -> Vec<String> {
        each(&self.diagnostics(name), "code").into_iter().map(str::to_owned).collect()
    }

    /// The first diagnostic that is `wanted`, as soon as it is published.
    pub(super) fn await_diagnostic(&mut self, name: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let published = self.server.published.get(&self.uri(name));
            if let Some(found) =
                published.and_then(|it| list(&it["diagnostics"]).iter().find(|it| wanted(it)))
            {
                return found.clone();
            }
            self.server.receive();
        }
    }

    pub(super) fn slice(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    /// Each location as `file:line:text`, with lines from 1.
    pub(super) fn describe(&self, locations: &Value) -> Vec<String> {
        let describe = |location: &Value| {
            let name = self.name(location["uri"].as_str().unwrap());
            let line = location["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{name}:{line}:{}", self.slice(&name, &location["range"]))
        };
        list(locations).iter().map(describe).collect()
    }
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(column).collect();
    start + String::from_utf16(&units).unwrap().len()
}
