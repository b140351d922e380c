//! Driving `tag-lsp parse` one sentence at a time.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_tag-lsp");

/// A path from the root of the repository.
pub(crate) fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// A running `tag-lsp parse`, on one thread.
pub(crate) struct Parser {
    child: Child,
    replies: BufReader<ChildStdout>,
}

pub(crate) struct Reply {
    pub(crate) status: String,
    pub(crate) count: Option<String>,
    pub(crate) millis: f64,
}

impl Parser {
    /// One that only counts.
    pub(crate) fn start(grammar: &Path, flags: &[&str]) -> Parser {
        Parser::with(grammar, &[&["--max", "0"], flags].concat())
    }

    /// One that shows derivations and explains, unless `flags` say otherwise.
    pub(crate) fn with(grammar: &Path, flags: &[&str]) -> Parser {
        let mut command = Command::new(BINARY);
        command.arg("parse").arg(grammar).args(["--format", "json", "--jobs", "1"]).args(flags);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("tag-lsp starts");
        let replies = BufReader::new(child.stdout.take().expect("a pipe"));
        Parser { child, replies }
    }

    pub(crate) fn parse(&mut self, sentence: &str) -> Reply {
        writeln!(self.child.stdin.as_mut().expect("a pipe"), "{sentence}").expect("tag-lsp reads");
        let mut line = String::new();
        self.replies.read_line(&mut line).expect("tag-lsp answers");
        let reply: Value = serde_json::from_str(&line).expect("a line of JSON");
        Reply {
            status: reply["status"].as_str().expect("a status").to_owned(),
            count: reply["count"].as_str().map(str::to_owned),
            millis: reply["millis"].as_f64().expect("a time"),
        }
    }

    /// The most memory that the process has held so far, where the system tells (Linux).
    pub(crate) fn peak_megabytes(&self) -> Option<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(peak.trim().trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0)
    }
}

impl Drop for Parser {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        self.child.wait().expect("tag-lsp ends");
    }
}
