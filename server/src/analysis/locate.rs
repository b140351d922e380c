//! From the engine's model back to the text.

use std::sync::Arc;

use tag_lsp_engines::{Entry, Form, NodeRef, Structure, Symbol};
use tag_lsp_syntax::ast::{self, Ast};
use tag_lsp_syntax::{Item, Span};

use super::diagnostic::{Diagnostic, Location, Problem};
use super::file::Summary;
use super::lower::Meaning;
use super::snapshot::{Place, Snapshot, Source, Sources, Test};

/// An item in its file. Its syntax runs parallel to the model: trees, nodes in preorder, links,
/// constraints' entries, selectors, readings and specs all have the same indexes in both.
#[derive(Clone, Copy)]
pub(crate) struct Located<'a> {
    pub(crate) place: Place,
    pub(crate) item: &'a Item,
    source: &'a Source,
}

impl<'a> Located<'a> {
    fn offset(&self) -> usize {
        self.source.document().offset(self.place.item)
    }

    pub(crate) fn at(&self, span: Span) -> Location {
        Location { file: self.place.file, range: span.at(self.offset()) }
    }

    /// The name that it defines, or else all of it.
    pub(crate) fn heading(&self) -> Location {
        self.at(self.item.defined_name().unwrap_or(self.item.span()))
    }

    pub(crate) fn node(&self, at: NodeRef) -> Option<&'a ast::Node> {
        self.item.ast()?.trees().get(at.tree)?.root.preorder().nth(at.node)
    }

    /// Where a node's label is.
    pub(crate) fn label(&self, at: NodeRef) -> Location {
        self.node(at).map_or_else(|| self.heading(), |node| self.at(node.label_span()))
    }

    pub(super) fn diagnostic(&self, problem: Problem) -> Diagnostic {
        problem.placed(self.place.file, self.offset(), self.source.document().line_end())
    }
}

impl Sources {
    pub(super) fn locate(&self, place: Place) -> Located<'_> {
        let source = &self.files[place.file];
        Located { place, item: &source.document().items()[place.item], source }
    }

    fn find<T>(&self, wanted: &Arc<T>, list: impl Fn(&Summary) -> &[(usize, Arc<T>)]) -> Option<Located<'_>> {
        self.files.iter().enumerate().find_map(|(file, source)| {
            let (item, _) = list(&source.file.summary).iter().find(|(_, it)| Arc::ptr_eq(it, wanted))?;
            Some(self.locate(Place { file, item: *item }))
        })
    }
}

impl Snapshot {
    pub(crate) fn locate(&self, place: Place) -> Located<'_> {
        self.sources.locate(place)
    }

    /// The tree, set or family with this name, even if it is broken.
    pub(crate) fn definition(&self, name: Symbol) -> Option<Located<'_>> {
        self.names.structures.get(&name).map(|&place| self.locate(place))
    }

    pub(crate) fn template(&self, name: Symbol) -> Option<Located<'_>> {
        self.names.templates.get(&name).map(|&place| self.locate(place))
    }

    /// Where an entry of this snapshot's grammar is.
    pub(crate) fn entry(&self, entry: &Arc<Entry>) -> Option<Located<'_>> {
        self.sources.find(entry, |summary| &summary.entries)
    }

    /// Where a form of this snapshot's grammar is.
    pub(crate) fn form(&self, form: &Arc<Form>) -> Option<Located<'_>> {
        self.sources.find(form, |summary| &summary.forms)
    }

    /// The structure that an item defines, if it parses. It may be malformed: draw it, but do not parse with it.
    pub(crate) fn structure_at(&self, place: Place) -> Option<&Arc<Structure>> {
        match &self.sources.unit(place).meaning {
            Meaning::Structure(structure, _) => Some(structure),
            _ => None,
        }
    }

    /// A test's item, and its syntax.
    pub(crate) fn test_syntax(&self, test: &Test) -> (Located<'_>, &ast::Test) {
        let located = self.locate(test.place);
        let Some(Ast::Test(syntax)) = located.item.ast() else { unreachable!("a test of another snapshot") };
        (located, syntax)
    }
}
