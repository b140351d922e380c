//! Puts a conversion on disk. Every file is written aside first, and then all are moved into place.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::convert::{Conversion, Error, part_heading};
use crate::analysis::{FileLimits, text};

pub(super) fn write(
    conversion: &Conversion,
    output: &Path,
    force: bool,
    sources: &[PathBuf],
) -> Result<(), Error> {
    let stem = output.file_stem().and_then(|stem| stem.to_str());
    let stem = stem.ok_or_else(|| Error::in_file(output, "the output needs a file name, in Unicode"))?;
    let folder = format!("{stem}-parts");
    let (root, parts) = conversion.split(&folder);
    let place =
        |path: &str| path.split('/').fold(output.with_file_name(&folder), |so_far, step| so_far.join(step));
    let mut files: Vec<(PathBuf, String)> = vec![(output.to_owned(), root)];
    files.extend(parts.into_iter().map(|(path, text)| (place(&path), text)));

    for (path, _) in files.iter().filter(|(path, _)| path.symlink_metadata().is_ok()) {
        if path.canonicalize().is_ok_and(|path| sources.contains(&path)) {
            return Err(Error::in_file(path, "this file is being imported; choose another output"));
        } else if !path.is_file() && !path.is_symlink() {
            return Err(Error::in_file(path, "this is not a plain file; give one, such as grammar.dtg"));
        } else if !force {
            return Err(Error::in_file(path, "this file exists; pass --force to replace it"));
        }
    }
    let mut journal = Journal::default();
    let outcome = journal.install(&files);
    if outcome.is_err() {
        journal.undo();
    } else if force {
        let written: Vec<&Path> = files.iter().map(|(path, _)| path.as_path()).collect();
        remove_stale(&output.with_file_name(&folder), "", &written);
    }
    outcome
}

/// Removes what an earlier import wrote in `folder` and this one did not. `within` is its path so far.
fn remove_stale(folder: &Path, within: &str, written: &[&Path]) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), format!("{within}{}", entry.file_name().to_string_lossy()));
        let is_ours = || {
            text::read(&path, FileLimits::default().megabytes)
                .is_ok_and(|file| file.text.starts_with(&part_heading(&name)))
        };
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => remove_stale(&path, &format!("{name}/"), written),
            Ok(kind) if kind.is_file() && !written.contains(&path.as_path()) && is_ours() => {
                fs::remove_file(&path).ok();
            }
            _ => {}
        }
    }
}

/// What has been changed so far.
#[derive(Default)]
struct Journal {
    folders: Vec<PathBuf>,
    moves: Vec<(PathBuf, PathBuf)>,
    /// Holds the new files until they are moved in, and then those that they replace.
    staging: Option<tempfile::TempDir>,
}

impl Journal {
    /// The first file, which includes the rest, is moved last.
    fn install(&mut self, files: &[(PathBuf, String)]) -> Result<(), Error> {
        let failed =
            |path: &Path, error: io::Error| Error::in_file(path, format!("cannot be written: {error}"));
        let root = &files[0].0;
        let staging = self.stage(files).map_err(|error| failed(root, error))?;
        for (number, (path, _)) in files.iter().enumerate().rev() {
            let staged = staging.join(number.to_string());
            self.replace(path, &staged).map_err(|error| failed(path, error))?;
        }
        Ok(())
    }

    fn stage(&mut self, files: &[(PathBuf, String)]) -> io::Result<PathBuf> {
        let folder = self.make_parent(&files[0].0)?;
        let staging = tempfile::Builder::new().prefix(".tag-lsp-import").tempdir_in(folder)?;
        for (number, (_, text)) in files.iter().enumerate() {
            fs::write(staging.path().join(number.to_string()), text)?;
        }
        Ok(self.staging.insert(staging).path().to_owned())
    }

    fn make_parent<'a>(&mut self, path: &'a Path) -> io::Result<&'a Path> {
        let Some(parent) = path.parent().filter(|it| !it.as_os_str().is_empty()) else {
            return Ok(Path::new("."));
        };
        if !parent.exists() {
            self.make_parent(parent)?;
            fs::create_dir(parent)?;
            self.folders.push(parent.to_owned());
        }
        Ok(parent)
    }

    fn replace(&mut self, path: &Path, staged: &Path) -> io::Result<()> {
        self.make_parent(path)?;
        if path.symlink_metadata().is_ok() {
            self.rename(path, &staged.with_extension("old"))?;
        }
        self.rename(staged, path)
    }

    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)?;
        self.moves.push((from.to_owned(), to.to_owned()));
        Ok(())
    }

    fn undo(self) {
        let stuck = self.moves.iter().rev().filter(|(from, to)| fs::rename(to, from).is_err()).count();
        if let Some(staging) = self.staging.filter(|_| stuck > 0) {
            // It may hold the only copy of a file that was replaced.
            drop(staging.keep());
        }
        for folder in self.folders.iter().rev() {
            fs::remove_dir(folder).ok();
        }
    }
}
