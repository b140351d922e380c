//! What an editor can ask about a grammar, in plain offsets and strings.
//!
//! A [`Session`] follows the open files and has their tests judged in the background. It hands out
//! [`Revision`]s, which any thread may query. Each other module is one feature.

pub(crate) mod actions;
pub(crate) mod colouring;
pub(crate) mod completion;
pub(crate) mod folding;
pub(crate) mod formatting;
mod glossary;
pub(crate) mod hover;
mod matching;
mod names;
pub(crate) mod navigation;
pub(crate) mod outline;
pub(crate) mod pictures;
pub(crate) mod rename;
mod session;
pub(crate) mod verdicts;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use tag_lsp_engines::{Anchored, Options, Symbol};
use tag_lsp_syntax::{Document, Occurrence};

pub(crate) use session::{Revision, Session, default_memory};

use crate::analysis::{FileId, Located, Place, Snapshot};

const SELECTION_TIME: Duration = Duration::from_millis(250);

/// The place that a request is about.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub(crate) revision: &'a Revision,
    pub(crate) file: FileId,
    pub(crate) offset: usize,
    /// Set when the answer is no longer wanted.
    pub(crate) cancel: &'a Arc<AtomicBool>,
}

impl<'a> Cursor<'a> {
    fn snapshot(&self) -> &'a Snapshot {
        self.revision.snapshot()
    }

    fn document(&self) -> &'a Document {
        self.snapshot().sources()[self.file].document()
    }

    /// The item whose tokens the cursor is among, and the offset within it.
    fn item(&self) -> Option<(Located<'a>, usize)> {
        let document = self.document();
        // Where two items touch, the cursor is on the first letter of the second.
        let candidates = [self.offset + 1, self.offset].into_iter().filter_map(|at| document.item_at(at));
        let mut candidates = candidates.map(|item| (item, self.offset - document.offset(item)));
        let (item, local) = candidates.find(|&(item, local)| document.items()[item].span().touches(local))?;
        Some((self.snapshot().locate(Place { file: self.file, item }), local))
    }

    fn occurrence(&self) -> Option<(Located<'a>, Occurrence)> {
        let (located, local) = self.item()?;
        Some((located, located.item.occurrence_at(local)?))
    }

    /// The copies that some words select; none if they are too many to look through.
    fn copies(&self, words: &[Symbol]) -> Vec<Anchored> {
        let options = Options { timeout: Some(SELECTION_TIME), ..self.revision.options(self.cancel) };
        self.snapshot().grammar().prepare();
        self.snapshot().grammar().select(words, &options).unwrap_or_default()
    }

    /// The index of the test that the cursor is in.
    fn test(&self) -> Option<usize> {
        let place = self.item()?.0.place;
        self.snapshot().tests().binary_search_by_key(&place, |test| test.place).ok()
    }
}

/// Every item of a grammar.
fn items(snapshot: &Snapshot) -> impl Iterator<Item = Located<'_>> {
    (0..snapshot.sources().len()).flat_map(|file| items_in(snapshot, file))
}

fn items_in(snapshot: &Snapshot, file: FileId) -> impl Iterator<Item = Located<'_>> {
    (0..snapshot.sources()[file].document().items().len())
        .map(move |item| snapshot.locate(Place { file, item }))
}
