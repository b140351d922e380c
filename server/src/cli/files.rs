//! From arguments to files and grammars.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tag_lsp_engines::Formalism;

use super::console::{Console, Failure};
use super::diagnostics;
use crate::analysis::{Code, Snapshot, Workspace, canonical};
use crate::wording::counted;

/// The file itself, or the `.dtg` files in and below a folder, in order. Hidden names are passed over.
pub(super) fn expand(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (mut files, mut folders) = (Vec::new(), vec![path.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = folder
            .read_dir()
            .map_err(|error| Failure(format!("cannot read {}: {error}", folder.display())))?;
        for entry in entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "dtg") && path.is_file() {
                files.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
            }
        }
    }
    files.sort();
    if files.is_empty() {
        Err(Failure(format!("there are no .dtg files in {}", path.display())))
    } else {
        Ok(files)
    }
}

/// A canonical path as the user would write it: as in `given`, or from the current folder.
pub(super) fn spelling(path: &Path, given: &[PathBuf]) -> PathBuf {
    let named = given.iter().find(|name| canonical(name) == path);
    named.cloned().unwrap_or_else(|| path.strip_prefix(canonical(Path::new("."))).unwrap_or(path).to_owned())
}

/// A grammar to parse with. Its tests and warnings do not matter.
pub(super) fn valid_grammar(
    console: &Console,
    workspace: &mut Workspace,
    file: &Path,
    formalism: Option<Formalism>,
) -> Result<Arc<Snapshot>, Failure> {
    let snapshot = workspace.analyse(file, formalism)?;
    if snapshot.is_valid() { Ok(snapshot) } else { Err(refuse(console, &snapshot)) }
}

/// Shows what makes a grammar invalid.
pub(super) fn refuse(console: &Console, snapshot: &Snapshot) -> Failure {
    let errors = || snapshot.diagnostics().iter().filter(|it| it.is_error() && it.code != Code::UnknownWord);
    for error in errors().take(diagnostics::MOST_SHOWN) {
        console.remark(&(diagnostics::snippet(snapshot, error) + "\n"));
    }
    Failure(format!("{} has {}", snapshot.sources()[0].name.display(), counted(errors().count(), "error")))
}
