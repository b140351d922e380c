//! Places in a grammar, by what is written there.

use std::sync::Arc;

use tag_lsp_engines::{Entry, Form, NodeRef, Symbol};
use tag_lsp_syntax::ast::Ast;

use crate::analysis::{Located, Location, Snapshot};

#[derive(Clone, Debug)]
pub(super) enum Cite {
    /// A node's label with its features and constraints.
    Node(Symbol, NodeRef),
    /// The d-edge below a node, with its SIC.
    Edge(Symbol, NodeRef),
    Link(Symbol, usize),
    /// An entry, and which of its selectors.
    Entry(Arc<Entry>, usize),
    /// A form, and which of its readings.
    Form(Arc<Form>, usize),
    /// The name of a tree or set.
    Structure(Symbol),
    Template(Symbol),
    /// A start category.
    Start(usize),
    Formalism,
}

/// The snapshot's own item: after an edit it may be an equal one.
fn current<'a, T: PartialEq>(all: &'a [Arc<T>], wanted: &Arc<T>) -> Option<&'a Arc<T>> {
    all.iter().find(|it| Arc::ptr_eq(it, wanted)).or_else(|| all.iter().find(|it| *it == wanted))
}

fn declarations(snapshot: &Snapshot) -> impl Iterator<Item = (Located<'_>, &Ast)> {
    let located = snapshot.sources.declarations().map(|(place, _)| snapshot.locate(place));
    located.filter_map(|it| Some((it, it.item.ast()?)))
}

impl Cite {
    pub(super) fn locate(&self, snapshot: &Snapshot) -> Option<Location> {
        let items = snapshot.grammar().items();
        let (located, span) = match *self {
            Cite::Node(name, at) => {
                let located = snapshot.definition(name)?;
                let node = located.node(at)?;
                (located, node.head.as_ref().map_or(node.span, |head| head.span))
            }
            Cite::Edge(name, at) => {
                let located = snapshot.definition(name)?;
                let edge = located.node(at)?.edge.as_ref()?;
                (located, edge.sics.last().map_or(edge.dots, |sic| edge.dots.to(sic.span)))
            }
            Cite::Link(name, link) => {
                let located = snapshot.definition(name)?;
                let Ast::Set(set) = located.item.ast()? else { return None };
                (located, set.links.get(link)?.span)
            }
            Cite::Entry(ref entry, selector) => {
                let located = snapshot.entry(current(&items.entries, entry)?)?;
                let Ast::Entry(entry) = located.item.ast()? else { return None };
                (located, entry.selectors.get(selector)?.span)
            }
            Cite::Form(ref form, reading) => {
                let located = snapshot.form(current(&items.forms, form)?)?;
                let Ast::Form { readings, .. } = located.item.ast()? else { return None };
                (located, readings.get(reading)?.span)
            }
            Cite::Structure(name) => return Some(snapshot.definition(name)?.heading()),
            Cite::Template(name) => return Some(snapshot.template(name)?.heading()),
            Cite::Start(number) => {
                let mut categories = declarations(snapshot).flat_map(|(located, ast)| {
                    let categories = if let Ast::Start(categories) = ast { &categories[..] } else { &[] };
                    categories.iter().map(move |category| {
                        (
                            located,
                            category
                                .features
                                .as_ref()
                                .map_or(category.label, |it| category.label.to(it.span)),
                        )
                    })
                });
                categories.nth(number)?
            }
            Cite::Formalism => {
                let (located, _) =
                    declarations(snapshot).find(|(_, ast)| matches!(ast, Ast::Formalism { .. }))?;
                (located, located.item.span())
            }
        };
        Some(located.at(span))
    }
}
