//! Path equations, as in `S_r.b:<agr num> = NP_0:<agr num>` and `<mode> = ind/imp`.

use tag_lsp_engines::Half;

use super::super::graph::{CellId, Graph, Unsolved};
use super::super::input::{Error, Input, excerpt};
use super::super::names::symbol;

/// A half of a named node. An equation with no node is about the anchor or, in the start condition, the root.
pub(super) type Place<'a> = Option<(&'a str, Half)>;

#[derive(Clone)]
pub(super) struct Path<'a> {
    pub(super) place: Place<'a>,
    features: &'a str,
}

#[derive(Clone)]
pub(super) enum Side<'a> {
    Path(Path<'a>),
    Atoms(&'a str),
    /// `@name`, in a template.
    Template(&'a str),
}

#[derive(Clone)]
pub(super) struct Equation<'a> {
    pub(super) text: &'a str,
    pub(super) left: Path<'a>,
    pub(super) right: Side<'a>,
}

/// The path at the start of `text`, and what follows it.
fn path(text: &str) -> Option<(Path<'_>, &str)> {
    let (node, rest) = text.split_once('<').filter(|(node, _)| !node.contains('='))?;
    let place = match node.trim() {
        "" => None,
        node => {
            let node =
                node.strip_suffix(':').filter(|it| !it.trim_end().contains(char::is_whitespace))?.trim_end();
            Some(match node.rsplit_once('.') {
                Some((node, "b" | "B")) => (node, Half::Bottom),
                Some((node, "t" | "T")) => (node, Half::Top),
                _ => (node, Half::Top),
            })
        }
    };
    let (features, rest) =
        rest.split_once('>').filter(|(it, _)| !it.trim().is_empty() && !it.contains('<'))?;
    Some((Path { place, features }, rest))
}

fn equation(text: &str) -> Option<(Equation<'_>, &str)> {
    let (left, rest) = path(text)?;
    let value = rest.trim_start().strip_prefix('=')?.trim_start();
    let (word, after) = value.split_at(value.find(char::is_whitespace).unwrap_or(value.len()));
    let (right, rest) = if word.contains(['<', ':']) {
        path(value).map(|(path, rest)| (Side::Path(path), rest))?
    } else if word.split('/').any(str::is_empty) {
        return None;
    } else {
        (word.strip_prefix('@').map_or(Side::Atoms(word), Side::Template), after)
    };
    Some((Equation { text: &text[..text.len() - rest.len()], left, right }, rest))
}

/// Reads equations that only white space separates. `text` is a slice of the input.
pub(super) fn read<'a>(mut text: &'a str, input: &Input) -> Result<Vec<Equation<'a>>, Error> {
    let mut equations = Vec::new();
    loop {
        text = text.trim_start();
        if text.is_empty() {
            return Ok(equations);
        }
        let (next, rest) = equation(text).ok_or_else(|| {
            let found = excerpt(text.lines().next().unwrap_or_default());
            input
                .error_at(text, format!("expected an equation such as `S_r.t:<mode> = ind`, found `{found}`"))
        })?;
        equations.push(next);
        text = rest;
    }
}

/// Equations solved so far.
#[derive(Default)]
pub(super) struct Solver<'a> {
    pub(super) graph: Graph,
    /// In the order in which equations named them.
    pub(super) places: Vec<(Place<'a>, CellId)>,
}

impl<'a> Solver<'a> {
    pub(super) fn cell(&mut self, place: Place<'a>) -> Result<CellId, Unsolved> {
        if let Some(&(_, cell)) = self.places.iter().find(|(known, _)| *known == place) {
            return Ok(cell);
        }
        let cell = self.graph.unknown()?;
        self.places.push((place, cell));
        Ok(cell)
    }

    fn follow(&mut self, path: &Path<'a>) -> Result<CellId, Unsolved> {
        let root = self.cell(path.place)?;
        path.features.split_whitespace().try_fold(root, |cell, name| self.graph.feature(cell, symbol(name)))
    }

    pub(super) fn solve(&mut self, equation: &Equation<'a>) -> Result<(), Unsolved> {
        let left = self.follow(&equation.left)?;
        let right = match &equation.right {
            Side::Path(path) => self.follow(path)?,
            Side::Atoms(atoms) | Side::Template(atoms) => self.graph.atoms(atoms.split('/').map(symbol))?,
        };
        self.graph.unify(left, right)
    }
}

impl<'a> Equation<'a> {
    pub(super) fn places(&self) -> impl Iterator<Item = Place<'a>> {
        let right = if let Side::Path(path) = &self.right { Some(path.place) } else { None };
        std::iter::once(self.left.place).chain(right)
    }
}
