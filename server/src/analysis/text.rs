//! The one place where bytes become text.
//!
//! Line ends and Unicode normalization are left as they are, so that offsets match an editor's and a
//! file can be written back unchanged. Names and words are normalized when they are interned.

use std::fmt;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use tag_lsp_engines::Symbol;
use unicode_normalization::UnicodeNormalization;

use crate::wording::raise_anywhere;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    Utf8,
    Utf16Le,
    Utf16Be,
}

/// How a text was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    scheme: Scheme,
    has_mark: bool,
}

pub(crate) struct Decoded {
    /// Without its byte-order mark.
    pub(crate) text: String,
    pub(crate) encoding: Encoding,
}

/// Why there is no text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unreadable {
    Missing,
    Folder,
    /// With the limit, in megabytes.
    TooLarge(usize),
    /// A legacy code page, by its likely name, and the first line that shows it.
    Legacy(&'static str, usize),
    Utf32,
    /// Not valid in the encoding that it announces.
    Damaged(&'static str, usize),
    System(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ReadError {
    pub(crate) path: PathBuf,
    pub(crate) cause: Unreadable,
}

impl Encoding {
    /// The encoding that a text's first bytes show, and the length of its byte-order mark.
    fn detect(bytes: &[u8]) -> Result<(Encoding, usize), Unreadable> {
        let zeros =
            |parity: usize| bytes.iter().take(512).skip(parity).step_by(2).filter(|&&it| it == 0).count();
        let (scheme, mark) = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(Unreadable::Utf32),
            [0xef, 0xbb, 0xbf, ..] => (Scheme::Utf8, 3),
            [0xff, 0xfe, ..] => (Scheme::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Scheme::Utf16Be, 2),
            // Without a mark, UTF-16 shows in the zero bytes of its spaces and ASCII letters.
            _ if zeros(1) * 24 > bytes.len().min(512) && zeros(1) > 4 * zeros(0) => (Scheme::Utf16Le, 0),
            _ if zeros(0) * 24 > bytes.len().min(512) && zeros(0) > 4 * zeros(1) => (Scheme::Utf16Be, 0),
            _ => (Scheme::Utf8, 0),
        };
        Ok((Encoding { scheme, has_mark: mark > 0 }, mark))
    }

    /// The bytes of `text` in this encoding, with the byte-order mark if it had one.
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let marked = [if self.has_mark { "\u{feff}" } else { "" }, text].concat();
        match self.scheme {
            Scheme::Utf8 => marked.into_bytes(),
            Scheme::Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Scheme::Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }

    /// Decodes bytes that start on line `line`.
    fn decode(self, bytes: &[u8], line: usize) -> Result<String, Unreadable> {
        let line_after =
            |valid: &str| line + valid.matches(['\n', '\r']).count() - valid.matches("\r\n").count();
        if self.scheme == Scheme::Utf8 {
            return str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
                let valid = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
                // A code page spells valid UTF-8 here and there by chance, but mostly does not.
                let weigh = |chunk: std::str::Utf8Chunk| {
                    chunk.valid().chars().filter(|it| !it.is_ascii()).count() as isize
                        - chunk.invalid().len() as isize
                };
                if self.has_mark || bytes.utf8_chunks().map(weigh).sum::<isize>() > 0 {
                    return Unreadable::Damaged("UTF-8", line_after(&valid));
                }
                let mut detector = chardetng::EncodingDetector::new();
                let sample = valid.len().saturating_sub(100)..bytes.len().min(valid.len() + (1 << 16));
                detector.feed(&bytes[sample], true);
                Unreadable::Legacy(detector.guess(None, false).name(), line_after(&valid))
            });
        }
        let (pairs, odd) = bytes.as_chunks::<2>();
        let unit = if self.scheme == Scheme::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
        let mut text = String::with_capacity(pairs.len());
        for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
            text.push(character.map_err(|_| Unreadable::Damaged("UTF-16", line_after(&text)))?);
        }
        if odd.is_empty() { Ok(text) } else { Err(Unreadable::Damaged("UTF-16", line_after(&text))) }
    }
}

/// Reads UTF-8 or UTF-16. A legacy code page cannot be told for sure, so it is refused.
pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, Unreadable> {
    let (encoding, mark) = Encoding::detect(bytes)?;
    Ok(Decoded { text: encoding.decode(&bytes[mark..], 1)?, encoding })
}

/// A file's bytes, unless there are more than `megabytes`.
pub(crate) fn read_bytes(path: &Path, megabytes: usize) -> Result<Vec<u8>, Unreadable> {
    if path.is_dir() {
        return Err(Unreadable::Folder);
    }
    let file = std::fs::File::open(path)?;
    let length = file.metadata()?.len();
    if length > (megabytes << 20) as u64 {
        return Err(Unreadable::TooLarge(megabytes));
    }
    read_to_end(file, Vec::with_capacity(length as usize + 1), megabytes)
}

/// Appends a stream to `bytes`, unless it has more than `megabytes`.
pub(crate) fn read_to_end(
    input: impl Read,
    mut bytes: Vec<u8>,
    megabytes: usize,
) -> Result<Vec<u8>, Unreadable> {
    let length = input.take((megabytes << 20) as u64 + 1).read_to_end(&mut bytes)?;
    if length <= megabytes << 20 { Ok(bytes) } else { Err(Unreadable::TooLarge(megabytes)) }
}

pub(crate) fn read(path: &Path, megabytes: usize) -> Result<Decoded, ReadError> {
    read_bytes(path, megabytes)
        .and_then(|bytes| decode(&bytes))
        .map_err(|cause| ReadError { path: path.into(), cause })
}

/// The lines of a stream, each as soon as it is complete. They may end in LF, CRLF or CR.
pub(crate) fn lines(
    mut input: impl BufRead,
    megabytes: usize,
) -> impl Iterator<Item = Result<String, Unreadable>> {
    let (mut encoding, mut number, mut after_cr, mut has_failed) = (None, 0, false, false);
    let mut next = move || -> Result<Option<String>, Unreadable> {
        let encoding = match encoding {
            Some(known) => known,
            None => {
                let (detected, mark) = Encoding::detect(input.fill_buf()?)?;
                input.consume(mark);
                *encoding.insert(detected)
            }
        };
        let [cr, lf] = ["\r", "\n"].map(|end| Encoding { has_mark: false, ..encoding }.encode(end));
        let mut line = Vec::new();
        number += 1;
        for byte in input.by_ref().bytes() {
            line.push(byte?);
            if line.len() > megabytes << 20 {
                return Err(Unreadable::TooLarge(megabytes));
            } else if line.len() % lf.len() != 0 {
                continue;
            } else if std::mem::take(&mut after_cr) && line == lf {
                line.clear();
            } else if line.ends_with(&lf) || line.ends_with(&cr) {
                after_cr = line.ends_with(&cr);
                return encoding.decode(&line[..line.len() - lf.len()], number).map(Some);
            }
        }
        (!line.is_empty()).then(|| encoding.decode(&line, number)).transpose()
    };
    std::iter::from_fn(move || {
        let line = if has_failed { None } else { next().transpose() };
        has_failed = !matches!(line, Some(Ok(_)));
        line
    })
}

/// The words of a sentence, in NFC.
pub(crate) fn words(sentence: &str) -> Vec<Symbol> {
    tag_lsp_engines::words(&sentence.nfc().collect::<String>())
}

impl From<io::Error> for Unreadable {
    fn from(error: io::Error) -> Unreadable {
        match error.kind() {
            io::ErrorKind::NotFound => Unreadable::Missing,
            _ => Unreadable::System(error.to_string()),
        }
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unreadable::Missing => write!(f, "there is no such file"),
            Unreadable::Folder => write!(f, "it is a folder"),
            Unreadable::TooLarge(limit) => {
                write!(
                    f,
                    "it is larger than the limit of {limit} MiB; {}",
                    raise_anywhere("--max-file-size", "maxFileSize")
                )
            }
            Unreadable::Legacy(name, line) => {
                write!(f, "line {line} is not UTF-8 and looks like the encoding {name}; save it as UTF-8")
            }
            Unreadable::Utf32 => write!(f, "its encoding is UTF-32; save it as UTF-8"),
            Unreadable::Damaged(name, line) => {
                write!(f, "its encoding is {name}, but line {line} has bytes that are not; retype that line")
            }
            Unreadable::System(message) => f.write_str(message),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read {}: {}", self.path.display(), self.cause)
    }
}

impl std::error::Error for Unreadable {}
impl std::error::Error for ReadError {}
