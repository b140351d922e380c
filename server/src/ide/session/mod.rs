//! The open files, the grammars that they belong to, and the work on those grammars' tests.

mod lane;
mod reports;
mod revision;
mod scheduler;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use ropey::Rope;
use rustc_hash::FxHashSet;
use tag_lsp_engines::Options;
use tokio::sync::Notify;

pub(crate) use revision::{Finding, Revision};
use scheduler::Scheduler;
pub(crate) use scheduler::default_memory;

use crate::analysis::{FileId, FileLimits, Workspace};

/// All paths are canonical. Changes are only noted; grammars are analysed when they are next asked for.
pub(crate) struct Session {
    workspace: Workspace,
    scheduler: Arc<Scheduler>,
    limits: Options,
    /// The folders that are searched for roots.
    projects: Vec<PathBuf>,
    /// `None` until a file's roots have been looked for.
    open: BTreeMap<PathBuf, Option<Membership>>,
    /// The grammars of the open files, by root.
    grammars: Grammars,
    /// The last grammar that was asked about with none of its files open.
    visited: Option<Arc<Revision>>,
    changed: FxHashSet<PathBuf>,
}

type Grammars = BTreeMap<PathBuf, Arc<Revision>>;

#[derive(Clone)]
struct Membership {
    roots: Vec<PathBuf>,
    /// Whether the file named a formalism when its roots were found.
    was_root: bool,
}

impl Revision {
    fn file(&self, path: &Path) -> Option<FileId> {
        self.snapshot.sources().iter().position(|source| source.path == path)
    }

    fn has_root(&self, path: &Path) -> bool {
        self.file(path).is_some_and(|file| self.snapshot.sources()[file].is_root())
    }

    fn depends_on(&self, paths: &FxHashSet<PathBuf>) -> bool {
        self.snapshot.paths().any(|path| paths.contains(path))
    }
}

impl Session {
    /// `drained` is notified whenever some background work runs out.
    pub(crate) fn start(drained: &Arc<Notify>) -> std::io::Result<Session> {
        Ok(Session {
            workspace: Workspace::default(),
            scheduler: Scheduler::start(drained)?,
            limits: Options::default(),
            projects: Vec::new(),
            open: BTreeMap::new(),
            grammars: Grammars::new(),
            visited: None,
            changed: FxHashSet::default(),
        })
    }

    pub(crate) fn set_limits(&mut self, limits: Options, files: FileLimits) {
        self.limits = limits;
        self.workspace.set_limits(files);
        self.changed.extend(self.grammars.keys().cloned());
        self.visited = None;
    }

    pub(crate) fn set_projects(&mut self, folders: Vec<PathBuf>) {
        self.projects = folders;
        self.look_again_for_roots();
    }

    /// Opens a file, or replaces its whole text.
    pub(crate) fn open(&mut self, path: &Path, text: &str) {
        self.workspace.open(path, text);
        self.open.entry(path.to_owned()).or_default();
        self.changed.insert(path.to_owned());
    }

    /// Replaces the bytes that `range` picks from the file's present text.
    pub(crate) fn edit(&mut self, path: &Path, range: impl FnOnce(&Rope) -> Range<usize>, text: &str) {
        if let Some(range) = self.workspace.buffer(path).map(|document| range(document.rope())) {
            self.workspace.edit(path, range, text);
            self.changed.insert(path.to_owned());
        }
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.workspace.close(path);
        self.open.remove(path);
        self.changed.insert(path.to_owned());
    }

    /// Notes that a file has changed on disk, or has come or gone.
    pub(crate) fn reload(&mut self, path: &Path) {
        if !self.open.contains_key(path) {
            self.workspace.reload(path);
            self.changed.insert(path.to_owned());
            self.look_again_for_roots();
        }
    }

    /// Looks for changes on disk that no watcher has reported.
    pub(crate) fn check_disk(&mut self) {
        if self.workspace.refresh() {
            self.changed.extend(self.grammars.keys().cloned());
            self.visited = None;
        }
    }

    /// For the open files that are part of no grammar but their own.
    fn look_again_for_roots(&mut self) {
        for (path, membership) in &mut self.open {
            if membership.take_if(|it| !it.was_root && it.roots.contains(path)).is_some() {
                self.changed.insert(path.clone());
            }
        }
    }

    /// The grammars of the open files.
    pub(crate) fn revisions(&mut self) -> Vec<Arc<Revision>> {
        self.update();
        self.grammars.values().cloned().collect()
    }

    /// The grammar that a file belongs to, whether or not it is open.
    pub(crate) fn revision_of(&mut self, path: &Path) -> Option<(Arc<Revision>, FileId)> {
        self.update();
        let found = |revision: &Arc<Revision>| Some((Arc::clone(revision), revision.file(path)?));
        let own = self.grammars.get(path).into_iter();
        if let Some(found) = own.chain(self.grammars.values()).chain(&self.visited).find_map(found) {
            return Some(found);
        }
        self.workspace.refresh();
        let root = self.workspace.roots_of(path, &self.projects).into_iter().next()?;
        let snapshot = self.workspace.analyse(&root, None).ok()?;
        found(self.visited.insert(Revision::start(snapshot, &self.limits, &self.scheduler, None)))
    }

    /// Whether anything has changed since this was last asked.
    pub(crate) fn take_news(&mut self) -> bool {
        self.update();
        self.scheduler.has_news.swap(false, Ordering::Acquire)
    }

    /// Asks for what the editor shows to be sent again.
    pub(crate) fn make_news(&self) {
        self.scheduler.announce();
    }

    /// Has failed tests explained, unless easy verdicts are still to come. After a pause, old
    /// explanations are renewed too.
    pub(crate) fn explain_failures(&self, after_pause: bool) {
        if !self.scheduler.has_easy_work() {
            self.grammars.values().chain(&self.visited).for_each(|it| it.queue_reports(after_pause));
        }
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.scheduler.is_busy()
    }

    /// How many times a sentence has been judged.
    pub(crate) fn parses(&self) -> usize {
        self.scheduler.parses.load(Ordering::Relaxed)
    }

    fn update(&mut self) {
        if self.changed.is_empty() {
            return;
        }
        self.make_news();
        let changed = std::mem::take(&mut self.changed);
        let visited = self.visited.take_if(|revision| revision.depends_on(&changed));
        let stale: Grammars =
            self.grammars.extract_if(.., |_, revision| revision.depends_on(&changed)).collect();
        stale.values().chain(&visited).for_each(|revision| revision.retire());
        for (path, membership) in self.open.clone() {
            let membership = membership.filter(|it| self.still_holds(&path, it, &stale));
            let membership = membership.unwrap_or_else(|| self.find_roots(&path, &stale));
            self.open.insert(path, Some(membership));
        }
        // An open grammar may have come to include a file that stood alone.
        for (path, membership) in &mut self.open {
            let Some(Membership { roots, was_root: false }) = membership else { continue };
            let includers =
                self.grammars.iter().filter(|(root, it)| it.has_root(root) && it.file(path).is_some());
            let includers: Vec<PathBuf> = includers.map(|(root, _)| root.clone()).collect();
            if roots.contains(path) && !includers.is_empty() {
                *roots = includers;
            }
        }
        let wanted: FxHashSet<&PathBuf> = self.open.values().flatten().flat_map(|it| &it.roots).collect();
        self.grammars.retain(|root, _| wanted.contains(root));
        self.workspace
            .retain(self.grammars.values().chain(&self.visited).map(|revision| revision.snapshot()));
    }

    /// Looking for roots reads many files, so it is done only when a file has left its grammar, or has
    /// gained or lost its `formalism`.
    fn still_holds(&mut self, path: &Path, membership: &Membership, stale: &Grammars) -> bool {
        let holds = |it: &Revision| it.file(path).is_some() && it.has_root(path) == membership.was_root;
        membership.roots.iter().all(|root| self.analyse(root, stale).is_some_and(holds))
    }

    fn find_roots(&mut self, path: &Path, stale: &Grammars) -> Membership {
        let roots = self.workspace.roots_of(path, &self.projects);
        let mut was_root = false;
        for root in &roots {
            was_root |= self.analyse(root, stale).is_some_and(|revision| revision.has_root(path));
        }
        Membership { roots, was_root }
    }

    fn analyse(&mut self, root: &Path, stale: &Grammars) -> Option<&Revision> {
        if !self.grammars.contains_key(root) {
            let snapshot = self.workspace.analyse(root, None).ok()?;
            let revision =
                Revision::start(snapshot, &self.limits, &self.scheduler, stale.get(root).map(|it| &**it));
            self.grammars.insert(root.to_owned(), revision);
        }
        self.grammars.get(root).map(|revision| &**revision)
    }
}
