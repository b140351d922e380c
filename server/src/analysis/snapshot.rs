//! One grammar at one moment.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use tag_lsp_engines::{Formalism, Grammar};
use tag_lsp_syntax::Document;

use super::diagnostic::{Code, Diagnostic, FileId, Location};
use super::file::{File, Selection};
use super::lower::{Claim, Unit};
use super::text::Unreadable;
use super::validate::{self, Names};

#[derive(Clone)]
pub(crate) struct Source {
    /// Its path as the user would write it: the root's as given, the others' joined to that.
    pub(crate) name: PathBuf,
    /// Its canonical path.
    pub(crate) path: PathBuf,
    pub(super) file: Arc<File>,
}

/// An included file that could not be read.
#[derive(Clone)]
pub(super) struct Gap {
    pub(super) at: Location,
    pub(super) name: PathBuf,
    pub(super) path: PathBuf,
    pub(super) cause: Unreadable,
}

#[derive(Clone)]
pub(super) struct Sources {
    pub(super) files: Vec<Source>,
    pub(super) gaps: Vec<Gap>,
}

/// An item, by its index in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) file: FileId,
    pub(crate) item: usize,
}

/// A test that parses and is well formed.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub(crate) place: Place,
    pub(crate) claim: Arc<Claim>,
    /// A broken item that could affect it. Such a test is not judged.
    pub(crate) blocked_by: Option<Place>,
    pub(crate) has_unknown_word: bool,
}

pub(crate) struct Snapshot {
    pub(super) sources: Sources,
    pub(super) names: Names,
    pub(super) grammar: Arc<Grammar>,
    pub(super) formalism: Option<Formalism>,
    /// The diagnostics that must be known before any test is judged, and the items with errors.
    pub(super) faults: Vec<Diagnostic>,
    pub(super) broken: FxHashSet<Place>,
    /// Left until they are asked for, so that a survey of the whole grammar delays no verdict.
    pub(super) diagnostics: OnceLock<Vec<Diagnostic>>,
    pub(super) tests: Vec<Test>,
}

impl Source {
    pub(crate) fn document(&self) -> &Document {
        &self.file.document
    }
}

impl Sources {
    pub(super) fn unit(&self, place: Place) -> &Unit {
        &self.files[place.file].file.units[place.item]
    }

    pub(super) fn selections(&self) -> impl Iterator<Item = &Selection> {
        self.files.iter().flat_map(|source| &source.file.summary.selections)
    }

    /// Every item but the entries and forms without problems.
    pub(super) fn declarations(&self) -> impl Iterator<Item = (Place, &Unit)> {
        self.files.iter().enumerate().flat_map(|(file, source)| {
            let File { units, summary, .. } = &*source.file;
            summary.declarations.iter().map(move |&item| (Place { file, item }, &*units[item]))
        })
    }
}

impl Snapshot {
    /// The same files under another formalism. [`Snapshot::is_valid`] says whether they suit it.
    pub(crate) fn under(&self, formalism: Formalism) -> Snapshot {
        validate::run(self.sources.clone(), Some(formalism))
    }

    /// The root file, then those that it includes.
    pub(crate) fn sources(&self) -> &[Source] {
        &self.sources.files
    }

    /// The canonical paths that it depends on, those of missing includes too.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let Sources { files, gaps } = &self.sources;
        files.iter().map(|file| &*file.path).chain(gaps.iter().map(|gap| &*gap.path))
    }

    /// `None` if the root names none, or none that exists.
    pub(crate) fn formalism(&self) -> Option<Formalism> {
        self.formalism
    }

    /// The grammar, less its malformed items.
    pub(crate) fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    /// All but the verdicts of tests, by file and place.
    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| validate::diagnostics(self))
    }

    /// Whether the grammar has no errors, whatever its tests say.
    pub(crate) fn is_valid(&self) -> bool {
        !self.faults.iter().any(|it| it.is_error() && it.code != Code::UnknownWord)
    }

    /// By file and place.
    pub(crate) fn tests(&self) -> &[Test] {
        &self.tests
    }
}
