//! The client's URIs to and from canonical paths.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use crate::analysis::canonical;

/// One file has many URIs, and an editor knows it by only one, so the client's spellings are kept.
#[derive(Clone, Default)]
pub(super) struct Uris {
    open: FxHashMap<Url, PathBuf>,
    /// The project folders: each canonical path, and the client's.
    folders: Vec<(PathBuf, PathBuf)>,
}

pub(super) fn file_path(uri: &Url) -> Option<PathBuf> {
    Some(uri).filter(|uri| uri.scheme() == "file")?.to_file_path().ok()
}

impl Uris {
    pub(super) fn open(&mut self, uri: &Url) -> PathBuf {
        let path =
            self.path(uri).filter(|path| self.open.contains_key(uri) || self.opened_as(path).is_none());
        // A buffer that is not a file, or is a second buffer of one, goes by a name that no file has.
        let path = path.unwrap_or_else(|| {
            let mut hasher = DefaultHasher::new();
            uri.hash(&mut hasher);
            let name = format!("unsaved-{:x}", hasher.finish());
            canonical(&file_path(uri).unwrap_or_default().with_file_name(name))
        });
        self.open.insert(uri.clone(), path.clone());
        path
    }

    pub(super) fn close(&mut self, uri: &Url) -> Option<PathBuf> {
        self.open.remove(uri)
    }

    pub(super) fn open_path(&self, uri: &Url) -> Option<&Path> {
        self.open.get(uri).map(PathBuf::as_path)
    }

    pub(super) fn path(&self, uri: &Url) -> Option<PathBuf> {
        self.open.get(uri).cloned().or_else(|| Some(canonical(&file_path(uri)?)))
    }

    fn opened_as(&self, path: &Path) -> Option<&Url> {
        self.open.iter().find(|(_, open)| *open == path).map(|(uri, _)| uri)
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Url> {
        self.opened_as(path).cloned().or_else(|| {
            let spelt =
                self.folders.iter().find_map(|(real, spelt)| Some(spelt.join(path.strip_prefix(real).ok()?)));
            Url::from_file_path(spelt.as_deref().unwrap_or(path)).ok()
        })
    }

    /// Returns the canonical paths of all the project folders.
    pub(super) fn change_folders(&mut self, added: &[Url], removed: &[Url]) -> Vec<PathBuf> {
        self.folders.retain(|(_, spelt)| !removed.iter().any(|uri| file_path(uri).as_ref() == Some(spelt)));
        self.folders.extend(added.iter().filter_map(file_path).map(|spelt| (canonical(&spelt), spelt)));
        self.folders.iter().map(|(real, _)| real.clone()).collect()
    }
}
