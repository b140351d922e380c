//! The files that are known, from disk or from an editor, and which of them make up a grammar.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::Formalism;
use tag_lsp_syntax::Document;
use tag_lsp_syntax::ast::Ast;
use unicode_normalization::UnicodeNormalization;

use super::diagnostic::Location;
use super::file::File;
use super::limits::FileLimits;
use super::lower::Meaning;
use super::snapshot::{Gap, Snapshot, Source, Sources};
use super::text::{self, ReadError, Unreadable};
use super::validate;
use crate::threads;
use crate::wording::raise_anywhere;

/// Paths may be given in any spelling; files are known by their [`canonical`] paths.
#[derive(Default)]
pub(crate) struct Workspace {
    slots: FxHashMap<PathBuf, Slot>,
    /// Finding a canonical path takes many system calls.
    canonical: FxHashMap<PathBuf, PathBuf>,
    pub(super) limits: FileLimits,
}

struct Slot {
    /// The text in an editor, which stands in for the file.
    buffer: Option<Document>,
    /// The last version that was lowered, or why there is none.
    file: Result<Arc<File>, Unreadable>,
    is_current: bool,
    stamp: Stamp,
}

/// A file's length and the time of its last change, if it exists.
type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok()))
}

/// The one path by which a file is known, whether or not it exists.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = |folder: &Path| Some((folder.canonicalize().ok()?, absolute.strip_prefix(folder).ok()?));
    let Some((mut found, rest)) = absolute.ancestors().find_map(resolved) else { return absolute };
    for component in rest.components() {
        if component == Component::ParentDir {
            found.pop();
        } else {
            found.push(component);
        }
    }
    found
}

impl Slot {
    fn unread() -> Slot {
        Slot { buffer: None, file: Err(Unreadable::Missing), is_current: false, stamp: None }
    }

    fn update(&mut self, path: &Path, limits: FileLimits) {
        let earlier = self.file.as_deref().ok();
        let document = self.buffer.clone().map(Ok).unwrap_or_else(|| {
            self.stamp = stamp(path);
            text::read(path, limits.megabytes)
                .map(|it| revised(earlier, &it.text, limits))
                .map_err(|error| error.cause)
        });
        self.file = document.map(|document| Arc::new(File::new(document, earlier, limits)));
        self.is_current = true;
    }
}

/// A document for `text` that shares what it can with an earlier version.
fn revised(earlier: Option<&File>, text: &str, limits: FileLimits) -> Document {
    let Some(earlier) = earlier else { return Document::parse_within(text, limits.nesting) };
    let mut document = earlier.document.clone();
    document.replace(text);
    document
}

impl Workspace {
    /// Under other limits, every file is read anew.
    pub(crate) fn set_limits(&mut self, limits: FileLimits) {
        if std::mem::replace(&mut self.limits, limits) != limits {
            for slot in self.slots.values_mut() {
                let buffer = slot.buffer.take().map(|old| revised(None, &old.rope().to_string(), limits));
                *slot = Slot { buffer, ..Slot::unread() };
            }
        }
    }

    fn key(&mut self, path: &Path) -> PathBuf {
        self.canonical.entry(path.into()).or_insert_with(|| canonical(path)).clone()
    }

    /// Lets an editor's text stand in for a file, or replaces that text.
    pub(crate) fn open(&mut self, path: &Path, text: &str) {
        let key = self.key(path);
        let slot = self.slots.entry(key).or_insert_with(Slot::unread);
        slot.buffer = Some(revised(slot.file.as_deref().ok(), text, self.limits));
        slot.is_current = false;
    }

    /// Replaces a range of bytes in an open file.
    pub(crate) fn edit(&mut self, path: &Path, range: Range<usize>, text: &str) {
        let key = self.key(path);
        if let Some(Slot { buffer: Some(document), is_current, .. }) = self.slots.get_mut(&key) {
            document.edit(range, text);
            *is_current = false;
        }
    }

    /// Goes back to what is on disk.
    pub(crate) fn close(&mut self, path: &Path) {
        let key = self.key(path);
        if let Some(slot) = self.slots.get_mut(&key) {
            (slot.buffer, slot.is_current) = (None, false);
        }
    }

    /// The present text of an open file.
    pub(crate) fn buffer(&mut self, path: &Path) -> Option<&Document> {
        let key = self.key(path);
        self.slots.get(&key)?.buffer.as_ref()
    }

    /// Notes that a file has changed on disk, or has come or gone.
    pub(crate) fn reload(&mut self, path: &Path) {
        let key = self.key(path);
        self.canonical.clear();
        if let Some(slot) = self.slots.get_mut(&key).filter(|slot| slot.buffer.is_none()) {
            slot.is_current = false;
        }
    }

    /// Looks for changes on disk to the files that were read. Returns whether there are any.
    pub(crate) fn refresh(&mut self) -> bool {
        let read = self.slots.iter().filter(|(_, slot)| slot.buffer.is_none() && slot.is_current);
        let changed: Vec<PathBuf> =
            read.filter(|(path, slot)| stamp(path) != slot.stamp).map(|(path, _)| path.clone()).collect();
        changed.iter().for_each(|path| self.reload(path));
        !changed.is_empty()
    }

    /// Forgets the files that are neither open nor part of these grammars.
    pub(crate) fn retain<'a>(&mut self, grammars: impl IntoIterator<Item = &'a Snapshot>) {
        let kept: FxHashSet<&Path> = grammars.into_iter().flat_map(Snapshot::paths).collect();
        self.slots.retain(|path, slot| slot.buffer.is_some() || kept.contains(&**path));
        self.canonical.retain(|_, key| self.slots.contains_key(key));
    }

    /// The grammar whose root file is `root`, under its own formalism or the one given.
    pub(crate) fn analyse(
        &mut self,
        root: &Path,
        formalism: Option<Formalism>,
    ) -> Result<Arc<Snapshot>, ReadError> {
        Ok(Arc::new(validate::run(self.sources(root)?, formalism)))
    }

    pub(super) fn open_paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.slots.iter().filter(|(_, slot)| slot.buffer.is_some()).map(|(path, _)| path)
    }

    pub(super) fn source(&mut self, name: &Path) -> Result<Source, ReadError> {
        let path = self.key(name);
        self.load(std::iter::once(&path));
        match self.slots[&path].file.clone() {
            Ok(file) => Ok(Source { name: name.into(), path, file }),
            Err(cause) => Err(ReadError { path: name.into(), cause }),
        }
    }

    /// The root and all that it includes, level by level so that each level is read in parallel.
    pub(super) fn sources(&mut self, root: &Path) -> Result<Sources, ReadError> {
        let mut sources = Sources { files: vec![self.source(root)?], gaps: Vec::new() };
        let mut seen: FxHashSet<PathBuf> = FxHashSet::from_iter([sources.files[0].path.clone()]);
        let mut level = 0..1;
        for depth in 1.. {
            let mut wanted: Vec<(Location, PathBuf, PathBuf)> = Vec::new();
            for file in level.clone() {
                for (range, name) in self.includes(&sources.files[file]) {
                    let (at, path) = (Location { file, range }, self.key(&name));
                    if seen.contains(&path) {
                        continue;
                    }
                    match self.refusal(&path, depth) {
                        Some(cause) => {
                            sources.gaps.push(Gap { at, name, path, cause: Unreadable::System(cause) })
                        }
                        None => wanted.push((at, name, path)),
                    }
                }
            }
            if wanted.is_empty() {
                break;
            }
            self.load(wanted.iter().map(|(_, _, path)| path));
            for (at, name, path) in wanted {
                match self.slots[&path].file.clone() {
                    Ok(file) if seen.insert(path.clone()) => sources.files.push(Source { name, path, file }),
                    Ok(_) => {}
                    Err(cause) => sources.gaps.push(Gap { at, name, path, cause }),
                }
            }
            level = level.end..sources.files.len();
        }
        Ok(sources)
    }

    /// Why a file that `depth` includes lead to is not even tried.
    fn refusal(&self, path: &Path, depth: usize) -> Option<String> {
        if depth > self.limits.nesting {
            let raise = raise_anywhere("--max-nesting", "maxNesting");
            return Some(format!(
                "includes are nested deeper than the limit of {}; {raise}",
                self.limits.nesting
            ));
        }
        // Reading a pipe or a device might never end.
        let is_read = self.slots.get(path).is_some_and(|slot| slot.is_current);
        (!is_read && path.exists() && !path.is_file() && !path.is_dir())
            .then(|| "it is not an ordinary file".to_owned())
    }

    /// The files that a file includes, and where it names each.
    fn includes(&mut self, source: &Source) -> Vec<(Range<usize>, PathBuf)> {
        let File { document, units, summary, .. } = &*source.file;
        // A link to a grammar has the grammar's neighbours, not its own.
        let beside =
            source.name.parent().filter(|folder| Some(&*self.key(&folder.join("."))) == source.path.parent());
        let folder = beside.or(source.path.parent()).unwrap_or(Path::new(""));
        let include = |&index: &usize| {
            let item = &document.items()[index];
            let (Meaning::Include, Some(Ast::Include(span))) = (&units[index].meaning, item.ast()) else {
                return None;
            };
            let written = item.string(*span);
            let mut name: PathBuf =
                folder.join(&*written).components().filter(|&part| part != Component::CurDir).collect();
            // The string is in NFC, while some systems save names decomposed.
            if !written.is_ascii() && !name.exists() {
                let decomposed = folder.join(written.nfd().collect::<String>());
                name = if decomposed.exists() { decomposed } else { name };
            }
            Some((span.at(document.offset(index)), name))
        };
        summary.declarations.iter().filter_map(include).collect()
    }

    /// Brings these files up to date.
    fn load<'a>(&mut self, paths: impl Iterator<Item = &'a PathBuf>) {
        let stale: FxHashSet<&PathBuf> =
            paths.filter(|&path| self.slots.get(path).is_none_or(|slot| !slot.is_current)).collect();
        let mut work: Vec<(&PathBuf, Slot)> = stale
            .into_iter()
            .map(|path| (path, self.slots.remove(path).unwrap_or_else(Slot::unread)))
            .collect();
        let threads = if work.len() > 1 { threads::cores().min(work.len()) } else { 1 };
        threads::for_each(threads, work.iter_mut(), |(path, slot)| slot.update(path, self.limits));
        self.slots.extend(work.into_iter().map(|(path, slot)| (path.clone(), slot)));
    }
}
