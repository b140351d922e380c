//! XML documents, and the feature structures in them.

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashMap;

use super::super::MAX_DEPTH;
use super::super::graph::{CellId, Graph, Unsolved};
use super::super::input::{Error, Input};
use super::super::names::symbol;

pub(super) type Element<'a> = Node<'a, 'a>;

pub(super) fn parse(input: &Input) -> Result<Document<'_>, Error> {
    check_limits(input)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(&input.text, options).map_err(|error| {
        use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        let place = error.pos();
        let message = format!("this is not well-formed XML: {error}").replace(&format!(" at {place}"), "");
        match error {
            NoRootNode | UnclosedRootNode | UnexpectedEndOfStream => input.error(input.text.len(), message),
            _ => Error::at(&input.path, place.row as usize, place.col as usize, message),
        }
    })
}

/// The XML parser recurses, and expands entities to any size.
fn check_limits(input: &Input) -> Result<(), Error> {
    if let Some(at) = input.text.find("<!ENTITY") {
        return Err(
            input.error(at, "entities are not expanded; write the file without them (`xmllint --noent`)")
        );
    }
    let (mut rest, mut depth) = (input.text.as_str(), 0_usize);
    while let Some(at) = rest.find('<') {
        let tag = &rest[at..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .into_iter()
            .find(|it| tag.starts_with(it.0));
        let mut quote = None;
        let closes = |c| {
            if quote == Some(c) {
                quote = None;
            } else if quote.is_none() && (c == '"' || c == '\'') {
                quote = Some(c);
            }
            quote.is_none() && c == '>'
        };
        let end = match skipped {
            Some((open, close)) => tag[open.len()..].find(close).map(|end| end + open.len()),
            None => tag.find(closes),
        };
        let Some(end) = end else {
            return Err(input.error_at(tag, "this is not well-formed XML: the tag never ends"));
        };
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with("<!") && !tag.starts_with("<?") && !tag[..end].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Err(input.error_at(tag, format!("elements nest more than {MAX_DEPTH} deep")));
        }
        rest = &tag[end..];
    }
    Ok(())
}

pub(super) fn children<'a>(element: Element<'a>, name: &'static str) -> impl Iterator<Item = Element<'a>> {
    element.children().filter(move |child| child.has_tag_name(name))
}

/// The element at the end of a path of names.
pub(super) fn descend<'a>(element: Element<'a>, path: &[&'static str]) -> Option<Element<'a>> {
    path.iter().try_fold(element, |element, name| children(element, name).next())
}

pub(super) fn text(element: Element<'_>) -> &str {
    element.text().unwrap_or_default().trim()
}

pub(super) fn error(input: &Input, element: Element, message: impl std::fmt::Display) -> Error {
    input.error(element.range().start, message)
}

pub(super) fn required<'a>(input: &Input, element: Element<'a>, name: &str) -> Result<&'a str, Error> {
    let missing =
        || error(input, element, format!("<{}> needs the attribute `{name}`", element.tag_name().name()));
    element.attribute(name).filter(|value| !value.trim().is_empty()).ok_or_else(missing)
}

/// The top and bottom of a node, and its category.
#[derive(Clone, Copy)]
pub(super) struct Halves {
    pub(super) top: CellId,
    pub(super) bottom: CellId,
    pub(super) category: CellId,
}

/// Reads values into a graph. Variables and `coref`s are shared among all that it reads.
#[derive(Default)]
pub(super) struct Values<'a> {
    pub(super) graph: Graph,
    shared: FxHashMap<&'a str, CellId>,
}

impl<'a> Values<'a> {
    /// Variables of its own, over an existing graph.
    pub(super) fn over(graph: Graph) -> Values<'a> {
        Values { graph, shared: FxHashMap::default() }
    }

    /// The cell that an element's variable or `coref` stands for, or else a new one.
    fn cell(&mut self, element: Element<'a>) -> Result<CellId, Unsolved> {
        let fresh = self.graph.unknown()?;
        let name = element.attribute("varname").or(element.attribute("coref"));
        Ok(name.map_or(fresh, |name| *self.shared.entry(name).or_insert(fresh)))
    }

    /// An `fs`, `sym` or `vAlt`.
    pub(super) fn value(&mut self, element: Element<'a>) -> Result<CellId, Unsolved> {
        let cell = self.cell(element)?;
        let written = children(element, "sym").chain([element]).filter_map(|sym| sym.attribute("value"));
        let atoms: Vec<_> = written.map(symbol).collect();
        if !atoms.is_empty() {
            let atoms = self.graph.atoms(atoms)?;
            self.graph.unify(cell, atoms)?;
        }
        for (name, value) in features(element) {
            self.put(cell, name, value)?;
        }
        Ok(cell)
    }

    fn put(&mut self, structure: CellId, name: &str, value: Element<'a>) -> Result<(), Unsolved> {
        let (feature, value) = (self.graph.feature(structure, symbol(name))?, self.value(value)?);
        self.graph.unify(feature, value)
    }

    pub(super) fn halves(&mut self) -> Result<Halves, Unsolved> {
        Ok(Halves {
            top: self.graph.unknown()?,
            bottom: self.graph.unknown()?,
            category: self.graph.unknown()?,
        })
    }

    /// Reads a node's `fs`. Features outside `top` and `bot` belong to both, and `cat` to neither.
    pub(super) fn describe(&mut self, node: Halves, fs: Element<'a>) -> Result<(), Unsolved> {
        for (name, value) in features(fs) {
            match name {
                "top" | "bot" => {
                    let half = if name == "top" { node.top } else { node.bottom };
                    let shared = self.cell(value)?;
                    self.graph.unify(half, shared)?;
                    self.describe(Halves { top: half, bottom: half, ..node }, value)?;
                }
                "cat" => {
                    let category = self.value(value)?;
                    self.graph.unify(node.category, category)?;
                }
                _ => {
                    self.put(node.top, name, value)?;
                    let top = self.graph.feature(node.top, symbol(name))?;
                    let bottom = self.graph.feature(node.bottom, symbol(name))?;
                    self.graph.unify(top, bottom)?;
                }
            }
        }
        Ok(())
    }
}

/// The names and values of an `fs`.
pub(super) fn features(fs: Element<'_>) -> impl Iterator<Item = (&str, Element<'_>)> {
    children(fs, "f").filter_map(|f| Some((f.attribute("name")?, f.first_element_child()?)))
}
