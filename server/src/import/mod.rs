//! `tag-lsp import`: reads another tool's grammar from disk, and writes it as `.dtg` files.

mod convert;
mod output;

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};

use crate::analysis::text;
pub(crate) use convert::Source;
use convert::{Error, Files, Report};

pub(crate) struct Imported {
    /// The grammar, if there was no file to write it to.
    pub(crate) text: Option<String>,
    pub(crate) report: Report,
}

/// Writes `output` and, for a large grammar, the files that it includes: all of them or none.
pub(crate) fn run(
    source: &Source,
    start: Option<&str>,
    output: Option<&Path>,
    force: bool,
    megabytes: usize,
) -> Result<Imported, Error> {
    let disk = Disk { sources: RefCell::default(), megabytes };
    let conversion = convert::convert(source, start, &disk)?;
    if let Some(output) = output {
        output::write(&conversion, output, force, &disk.sources.borrow())?;
    }
    Ok(Imported { text: output.is_none().then(|| conversion.text()), report: conversion.report })
}

struct Disk {
    /// The files read so far.
    sources: RefCell<Vec<PathBuf>>,
    megabytes: usize,
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.sources.borrow_mut().push(self.identity(path));
        let bytes = text::read_bytes(path, self.megabytes).map_err(|cause| cause.to_string())?;
        // XMG has been known to write UTF-8 under another declaration, so that is tried first.
        let decoded = text::decode(&bytes).map(|decoded| decoded.text);
        decoded.or_else(|cause| decode_as_declared(&bytes).ok_or_else(|| cause.to_string()))
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
        paths.sort();
        paths
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// An XML file's text, if it is valid in the encoding that its declaration names.
fn decode_as_declared(bytes: &[u8]) -> Option<String> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    let encoding =
        encoding_rs::Encoding::for_label(label.as_bytes()).filter(|it| it.is_ascii_compatible())?;
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}
