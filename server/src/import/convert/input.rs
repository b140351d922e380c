//! Source files, and errors that point into them.

use std::fmt;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// Where an importer's text comes from. An error is a reason, without the path.
pub(crate) trait Files {
    fn read(&self, path: &Path) -> Result<String, String>;

    /// The files in a folder, in a fixed order; none if there is no such folder.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;

    /// A path that is the same for every name of one file.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

#[derive(Debug)]
pub(crate) struct Error {
    path: PathBuf,
    /// Line and column, from 1.
    place: Option<(usize, usize)>,
    message: String,
}

impl Error {
    pub(crate) fn in_file(path: &Path, message: impl fmt::Display) -> Error {
        Error { path: path.to_owned(), place: None, message: message.to_string() }
    }

    pub(super) fn at(path: &Path, line: usize, column: usize, message: impl fmt::Display) -> Error {
        Error { place: Some((line, column)), ..Error::in_file(path, message) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some((line, column)) = self.place {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

/// A file's text in NFC, with LF line ends.
pub(super) struct Input {
    pub(super) path: PathBuf,
    pub(super) text: String,
}

impl Input {
    pub(super) fn read(path: &Path, files: &dyn Files) -> Result<Input, Error> {
        let mut text = files.read(path).map_err(|reason| Error::in_file(path, reason))?;
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if !text.is_ascii() {
            text = text.nfc().collect();
        }
        Ok(Input { path: path.to_owned(), text })
    }

    pub(super) fn error(&self, offset: usize, message: impl fmt::Display) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Error::at(&self.path, before.matches('\n').count() + 1, line.chars().count() + 1, message)
    }

    /// An error at `part`, which is a slice of this text.
    pub(super) fn error_at(&self, part: &str, message: impl fmt::Display) -> Error {
        self.error(part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()), message)
    }

    /// The lines that are not blank, trimmed.
    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }
}

/// The start of some source text, fit to stand in a message.
pub(super) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 80;
    let shown: String = text.chars().take(LENGTH).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("{}{}", shown.trim(), if text.chars().nth(LENGTH).is_some() { "…" } else { "" })
}
