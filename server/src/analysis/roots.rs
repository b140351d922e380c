//! Finding the grammars that an included file belongs to.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use tag_lsp_syntax::Kind;

use super::snapshot::Source;
use super::text;
use super::workspace::{Workspace, canonical};

/// How many folders above a file are searched.
const LEVELS_UP: usize = 4;
/// How many names in a project's folders are looked at, so that a home folder does not stall the search.
const MAX_VISITS: usize = 20_000;

impl Source {
    /// Whether it names a formalism, as only a root does.
    pub(crate) fn is_root(&self) -> bool {
        let items = self.document().items();
        self.file.summary.declarations.iter().any(|&index| items[index].keyword() == Some(Kind::Formalism))
    }
}

impl Workspace {
    /// The root files that include `path`: among the open files, in the folders above it, or anywhere in
    /// `projects`. It is its own root if it names a formalism, or if nothing includes it.
    pub(crate) fn roots_of(&mut self, path: &Path, projects: &[PathBuf]) -> Vec<PathBuf> {
        let path = canonical(path);
        if self.source(&path).is_ok_and(|source| source.is_root()) {
            return vec![path];
        }
        let above = path.ancestors().skip(1).take(LEVELS_UP + 1).map(|folder| (folder.to_owned(), false));
        let on_disk =
            grammar_files(above.chain(projects.iter().map(|folder| (folder.clone(), true))).collect());
        let may_be_root = |file: &PathBuf| {
            text::read(file, self.limits.megabytes)
                .is_ok_and(|it| it.text.contains("formalism") && it.text.contains("include"))
        };
        let mut candidates: BTreeSet<PathBuf> = on_disk.into_iter().filter(may_be_root).collect();
        candidates.extend(self.open_paths().cloned());
        candidates.retain(|root| {
            self.source(root).is_ok_and(|source| source.is_root())
                && self.sources(root).is_ok_and(|sources| sources.files.iter().any(|file| file.path == path))
        });
        if candidates.is_empty() { vec![path] } else { candidates.into_iter().collect() }
    }
}

/// The `.dtg` files in some folders, each with whether to search below it too.
fn grammar_files(mut folders: VecDeque<(PathBuf, bool)>) -> BTreeSet<PathBuf> {
    let (mut files, mut visits) = (BTreeSet::new(), 0);
    while let Some((folder, descend)) = folders.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(MAX_VISITS - visits) {
            visits += 1;
            let (path, name) = (entry.path(), entry.file_name());
            let is_skipped =
                name.as_encoded_bytes().starts_with(b".") || name == "node_modules" || name == "target";
            if path.extension().is_some_and(|extension| extension == "dtg") && path.is_file() {
                files.insert(canonical(&path));
            } else if descend && !is_skipped && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push_back((path, true));
            }
        }
    }
    files
}
