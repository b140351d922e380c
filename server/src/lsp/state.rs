//! All that the protocol thread keeps, and the views of it that other threads answer from.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;
use tag_lsp_syntax::Document;
use tower_lsp::lsp_types::{
    self as lsp, Position, TextDocumentContentChangeEvent, TextEdit, Url, WorkspaceEdit,
};

use super::settings::{Abilities, Settings};
use super::uris::Uris;
use crate::analysis::{FileId, Location};
use crate::ide::{Cursor, Revision, Session};

pub(super) struct State {
    pub(super) session: Session,
    pub(super) settings: Settings,
    pub(super) abilities: Abilities,
    pub(super) uris: Arc<Uris>,
    pub(super) versions: FxHashMap<Url, i32>,
}

/// One file of one revision, and how to speak of it to the client.
#[derive(Clone)]
pub(super) struct View {
    pub(super) revision: Arc<Revision>,
    pub(super) file: FileId,
    pub(super) settings: Settings,
    pub(super) abilities: Abilities,
    pub(super) cancel: Arc<AtomicBool>,
    uris: Arc<Uris>,
}

impl State {
    pub(super) fn new(mut session: Session) -> State {
        let (settings, abilities, uris, versions): (Settings, _, _, _) = Default::default();
        session.set_limits(settings.limits.options(), settings.limits.files);
        State { session, settings, abilities, uris, versions }
    }

    pub(super) fn open(&mut self, uri: Url, version: i32, text: &str) {
        self.session.open(&Arc::make_mut(&mut self.uris).open(&uri), text);
        self.versions.insert(uri, version);
    }

    pub(super) fn change(&mut self, uri: Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        let Some(path) = self.uris.open_path(&uri) else { return };
        for change in changes {
            match change.range {
                Some(range) => {
                    self.session.edit(path, |text| self.abilities.encoding.span(text, range), &change.text)
                }
                None => self.session.open(path, &change.text),
            }
        }
        self.versions.insert(uri, version);
    }

    pub(super) fn close(&mut self, uri: &Url) {
        if let Some(path) = Arc::make_mut(&mut self.uris).close(uri) {
            self.session.close(&path);
        }
        self.versions.remove(uri);
    }

    pub(super) fn change_folders(&mut self, added: &[Url], removed: &[Url]) {
        self.session.set_projects(Arc::make_mut(&mut self.uris).change_folders(added, removed));
    }

    pub(super) fn view(&mut self, uri: &Url) -> Option<View> {
        let (revision, file) = self.session.revision_of(&self.uris.path(uri)?)?;
        Some(self.view_of(revision, file))
    }

    /// The root of each open grammar.
    pub(super) fn views(&mut self) -> Vec<View> {
        self.session.revisions().into_iter().map(|revision| self.view_of(revision, 0)).collect()
    }

    fn view_of(&self, revision: Arc<Revision>, file: FileId) -> View {
        let (cancel, uris) = (revision.cancel_flag(), Arc::clone(&self.uris));
        View { revision, file, settings: self.settings, abilities: self.abilities, cancel, uris }
    }
}

impl View {
    pub(super) fn document(&self) -> &Document {
        self.revision.snapshot().sources()[self.file].document()
    }

    pub(super) fn span(&self, range: lsp::Range) -> Range<usize> {
        self.abilities.encoding.span(self.document().rope(), range)
    }

    pub(super) fn cursor(&self, position: Position) -> Cursor<'_> {
        let offset = self.abilities.encoding.offset(self.document().rope(), position);
        Cursor { revision: &self.revision, file: self.file, offset, cancel: &self.cancel }
    }

    pub(super) fn range(&self, span: &Range<usize>) -> lsp::Range {
        self.abilities.encoding.range(self.document().rope(), span)
    }

    pub(super) fn range_of(&self, at: &Location) -> lsp::Range {
        self.abilities
            .encoding
            .range(self.revision.snapshot().sources()[at.file].document().rope(), &at.range)
    }

    pub(super) fn uri(&self, file: FileId) -> Option<Url> {
        self.uris.uri(&self.revision.snapshot().sources()[file].path)
    }

    pub(super) fn location(&self, at: &Location) -> Option<lsp::Location> {
        Some(lsp::Location::new(self.uri(at.file)?, self.range_of(at)))
    }

    pub(super) fn edit(&self, edits: impl IntoIterator<Item = (Location, String)>) -> WorkspaceEdit {
        let mut files: FxHashMap<FileId, Vec<TextEdit>> = FxHashMap::default();
        for (at, text) in edits {
            files.entry(at.file).or_default().push(TextEdit::new(self.range_of(&at), text));
        }
        let changes = files.into_iter().filter_map(|(file, edits)| Some((self.uri(file)?, edits)));
        WorkspaceEdit::new(changes.collect::<HashMap<_, _>>())
    }
}
