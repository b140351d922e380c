//! Messages as bytes. tower-lsp's own reader stops for good at the first malformed message.

use std::io::{self, BufRead, Read, Write};

use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

const LENGTH_HEADER: &str = "content-length:";
const MAX_HEADER_LINE: u64 = 1 << 16;
/// Holds the largest grammar file, escaped as JSON.
const MAX_MESSAGE: u64 = 1 << 30;

pub(super) enum Incoming {
    Request(Request),
    Response(Response),
    /// The error to answer with.
    Malformed(Response),
}

/// The next message, or `None` at the end of the input. Bytes outside any message are skipped.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length: Option<Option<u64>> = None;
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // The remains of a malformed message may come before the header, on the same line.
        if let Some((_, digits)) = line.rsplit_once(LENGTH_HEADER) {
            length = Some(digits.trim().parse().ok().filter(|&bytes| bytes <= MAX_MESSAGE));
        } else if line.trim().is_empty() {
            match length {
                None => {}
                Some(None) => return Some(malformed(Id::Null, Error::parse_error())),
                Some(Some(bytes)) => {
                    let mut body = Vec::new();
                    input.take(bytes).read_to_end(&mut body).ok().filter(|&count| count as u64 == bytes)?;
                    return Some(decode(&body));
                }
            }
        }
    }
}

fn malformed(id: Id, error: Error) -> Incoming {
    Incoming::Malformed(Response::from_error(id, error))
}

fn decode(body: &[u8]) -> Incoming {
    // An edit that is dropped leaves the server with another text than the editor's, so mend what can be.
    let mended = || serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)));
    let Ok(mut message) = serde_json::from_slice::<Value>(body).or_else(|_| mended()) else {
        return malformed(Id::Null, Error::parse_error());
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let decoded = match message.as_object_mut() {
        Some(fields) if fields.contains_key("method") => {
            // tower-lsp refuses any parameters here, even the `null` and `{}` that clients send.
            if fields["method"] == "shutdown" {
                fields.remove("params");
            }
            serde_json::from_value(message).map(Incoming::Request)
        }
        _ => serde_json::from_value(message).map(Incoming::Response),
    };
    decoded.unwrap_or_else(|_| malformed(id, Error::invalid_request()))
}

/// Replaces each `\ud800` that has no partner. JavaScript writes them, and Rust's strings cannot hold them.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (kept, skipped) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (&rest[..12], 12),
            (Some(0xD800..=0xDFFF), _) => ("\u{FFFD}", 6),
            _ if rest.starts_with("\\\\") => (&rest[..2], 2),
            _ => (&rest[..1], 1),
        };
        mended.push_str(kept);
        rest = &rest[skipped..];
    }
    mended + rest
}

pub(super) fn write(output: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let body = serde_json::to_string(message)?;
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
