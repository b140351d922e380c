//! A file that is open in the real server.

use std::path::Path;
use std::time::Instant;

use serde_json::{Value, json};

use crate::connection::{Connection, position, uri};

pub(crate) struct Buffer {
    uri: String,
    pub(crate) text: String,
    version: u64,
}

pub(crate) fn start_server() -> Connection {
    let mut server = Connection::start();
    server.initialize(
        json!({"capabilities": {}, "initializationOptions": {"timeout": 3600, "svgHovers": true}}),
    );
    server
}

pub(crate) fn millis_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1000.0
}

impl Buffer {
    pub(crate) fn open(server: &mut Connection, path: &Path, text: String) -> Buffer {
        let buffer = Buffer { uri: uri(path), text, version: 0 };
        server.open(&buffer.uri, &buffer.text);
        buffer
    }

    pub(crate) fn close(self, server: &mut Connection) {
        server.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri}}));
    }

    /// The offset just after each of `steps` has been found in turn.
    pub(crate) fn after(&self, steps: &[&str]) -> usize {
        steps.iter().fold(0, |at, step| at + self.text[at..].find(step).unwrap() + step.len())
    }

    /// Replaces `length` bytes. Returns the moment at which the edit was sent.
    pub(crate) fn edit(&mut self, server: &mut Connection, at: usize, length: usize, text: &str) -> Instant {
        let range = json!({"start": position(&self.text, at), "end": position(&self.text, at + length)});
        self.text.replace_range(at..at + length, text);
        self.version += 1;
        server.received.clear();
        let sent = Instant::now();
        server.change(&self.uri, self.version, json!({"range": range, "text": text}));
        sent
    }

    /// Waits for diagnostics of the present text that are as `wanted`.
    pub(crate) fn await_diagnostics(&self, server: &mut Connection, wanted: impl Fn(&[Value]) -> bool) {
        let is_there =
            |it: &Value| it["version"] == self.version && wanted(it["diagnostics"].as_array().unwrap());
        while !server.published.get(&self.uri).is_some_and(is_there) {
            server.receive();
        }
    }

    /// The milliseconds that a request at an offset takes. It must have an answer.
    pub(crate) fn time(&self, server: &mut Connection, method: &str, at: usize) -> f64 {
        let params = json!({"textDocument": {"uri": self.uri}, "position": position(&self.text, at)});
        let sent = Instant::now();
        let answer = server.request(method, params);
        let millis = millis_since(sent);
        assert!(answer["contents"].is_object() || answer["items"][0].is_object(), "{method}: {answer}");
        millis
    }
}
