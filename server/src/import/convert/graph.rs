//! Solves a source's equations, and reads the solution back as feature structures with variables.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{Features, Symbol, Value};

use super::MAX_DEPTH;
use super::names::Names;

/// The most values that one structure or template may describe.
const MAX_CELLS: usize = 20_000;

pub(super) type CellId = usize;

#[derive(Clone)]
enum Content {
    Unknown,
    Same(CellId),
    Atoms(Vec<Symbol>),
    Structure(Vec<(Symbol, CellId)>),
}

#[derive(Clone, Default)]
pub(super) struct Graph {
    cells: Vec<Content>,
    /// The cells that unification has changed.
    changed: FxHashSet<CellId>,
}

/// Why equations have no solution that can be written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unsolved {
    Clash,
    Unwieldy,
}

impl std::fmt::Display for Unsolved {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Unsolved::Clash => f.write_str("the features contradict each other"),
            Unsolved::Unwieldy => write!(
                f,
                "the features contain themselves, nest over {MAX_DEPTH} deep or hold over {MAX_CELLS} values"
            ),
        }
    }
}

impl Graph {
    fn add(&mut self, content: Content) -> Result<CellId, Unsolved> {
        self.cells.push(content);
        if self.cells.len() > MAX_CELLS { Err(Unsolved::Unwieldy) } else { Ok(self.cells.len() - 1) }
    }

    pub(super) fn unknown(&mut self) -> Result<CellId, Unsolved> {
        self.add(Content::Unknown)
    }

    /// A choice among `atoms`, of which there must be one at least.
    pub(super) fn atoms(&mut self, atoms: impl IntoIterator<Item = Symbol>) -> Result<CellId, Unsolved> {
        self.add(Content::Atoms(atoms.into_iter().unique().collect()))
    }

    pub(super) fn resolve(&self, mut cell: CellId) -> CellId {
        while let Content::Same(other) = self.cells[cell] {
            cell = other;
        }
        cell
    }

    pub(super) fn atoms_of(&self, cell: CellId) -> Option<&[Symbol]> {
        match &self.cells[self.resolve(cell)] {
            Content::Atoms(atoms) => Some(atoms),
            _ => None,
        }
    }

    pub(super) fn arcs(&self, cell: CellId) -> &[(Symbol, CellId)] {
        match &self.cells[self.resolve(cell)] {
            Content::Structure(arcs) => arcs,
            _ => &[],
        }
    }

    /// The value of a feature, which is added if it is new.
    pub(super) fn feature(&mut self, cell: CellId, name: Symbol) -> Result<CellId, Unsolved> {
        if let Some(&(_, value)) = self.arcs(cell).iter().find(|(feature, _)| *feature == name) {
            return Ok(value);
        }
        let (cell, value) = (self.resolve(cell), self.unknown()?);
        match &mut self.cells[cell] {
            Content::Structure(arcs) => arcs.push((name, value)),
            unknown @ Content::Unknown => *unknown = Content::Structure(vec![(name, value)]),
            _ => return Err(Unsolved::Clash),
        }
        Ok(value)
    }

    /// A clash leaves the graph as it was.
    pub(super) fn unify(&mut self, one: CellId, other: CellId) -> Result<(), Unsolved> {
        let (mut trail, mut pending) = (Vec::new(), vec![(one, other)]);
        while let Some((one, other)) = pending.pop() {
            let (one, other) = (self.resolve(one), self.resolve(other));
            let (kept, gone) = (one.min(other), one.max(other));
            if kept == gone {
                continue;
            }
            let Some(merged) = merge(&self.cells[kept], &self.cells[gone], &mut pending) else {
                trail.into_iter().rev().for_each(|(cell, content)| self.cells[cell] = content);
                return Err(Unsolved::Clash);
            };
            for (cell, content) in [(kept, merged), (gone, Content::Same(kept))] {
                trail.push((cell, std::mem::replace(&mut self.cells[cell], content)));
            }
        }
        self.changed.extend(trail.into_iter().map(|(cell, _)| cell));
        Ok(())
    }

    pub(super) fn forget_changes(&mut self) {
        self.changed.clear();
    }

    /// Whether unification has changed a value, or any inside it, since [`Self::forget_changes`].
    pub(super) fn has_changed(&self, cell: CellId) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![cell]);
        while let Some(cell) = pending.pop() {
            if seen.insert(self.resolve(cell)) {
                pending.extend(self.arcs(cell).iter().map(|&(_, value)| value));
            }
        }
        !seen.is_disjoint(&self.changed)
    }

    /// The feature structures at `roots`, which share one set of variables.
    pub(super) fn read(&self, roots: &[CellId], prefix: &str) -> Result<Vec<Features>, Unsolved> {
        self.read_arcs(&roots.iter().map(|&root| self.arcs(root).to_vec()).collect::<Vec<_>>(), prefix)
    }

    /// A value that occurs twice becomes a variable, named by `prefix` and its feature.
    pub(super) fn read_arcs(
        &self,
        roots: &[Vec<(Symbol, CellId)>],
        prefix: &str,
    ) -> Result<Vec<Features>, Unsolved> {
        let mut reader = Reader {
            graph: self,
            prefix,
            uses: FxHashMap::default(),
            variables: FxHashMap::default(),
            names: Names::default(),
        };
        roots.iter().try_for_each(|arcs| reader.count(arcs, &mut Vec::new()))?;
        Ok(roots.iter().map(|arcs| reader.features(arcs)).collect())
    }
}

fn merge(one: &Content, other: &Content, pending: &mut Vec<(CellId, CellId)>) -> Option<Content> {
    match (one, other) {
        (Content::Unknown, known) | (known, Content::Unknown) => Some(known.clone()),
        (Content::Atoms(ours), Content::Atoms(theirs)) => {
            let theirs: FxHashSet<Symbol> = theirs.iter().copied().collect();
            let both: Vec<Symbol> = ours.iter().copied().filter(|atom| theirs.contains(atom)).collect();
            (!both.is_empty()).then_some(Content::Atoms(both))
        }
        (Content::Structure(ours), Content::Structure(theirs)) => {
            let mut arcs = ours.clone();
            for &(name, value) in theirs {
                match ours.iter().find(|(feature, _)| *feature == name) {
                    Some(&(_, known)) => pending.push((known, value)),
                    None => arcs.push((name, value)),
                }
            }
            Some(Content::Structure(arcs))
        }
        _ => None,
    }
}

struct Reader<'a> {
    graph: &'a Graph,
    prefix: &'a str,
    uses: FxHashMap<CellId, usize>,
    variables: FxHashMap<CellId, Symbol>,
    names: Names,
}

/// Features in alphabetical order, so that they are easy to compare from node to node.
fn sorted(arcs: &[(Symbol, CellId)]) -> Vec<(Symbol, CellId)> {
    let mut arcs = arcs.to_vec();
    arcs.sort_unstable();
    arcs
}

impl Reader<'_> {
    fn count(&mut self, arcs: &[(Symbol, CellId)], above: &mut Vec<CellId>) -> Result<(), Unsolved> {
        for (_, value) in sorted(arcs) {
            let cell = self.graph.resolve(value);
            if above.contains(&cell) || above.len() >= MAX_DEPTH {
                return Err(Unsolved::Unwieldy);
            }
            let uses = self.uses.entry(cell).or_default();
            *uses += 1;
            if *uses == 1 {
                above.push(cell);
                self.count(self.graph.arcs(cell), above)?;
                above.pop();
            }
        }
        Ok(())
    }

    fn features(&mut self, arcs: &[(Symbol, CellId)]) -> Features {
        Features(
            sorted(arcs)
                .into_iter()
                .filter_map(|(name, cell)| Some((name, self.value(name, cell)?)))
                .collect(),
        )
    }

    /// `None` if the value says nothing.
    fn value(&mut self, feature: Symbol, cell: CellId) -> Option<Value> {
        let cell = self.graph.resolve(cell);
        if let Some(&name) = self.variables.get(&cell) {
            return Some(Value::Variable(name, None));
        }
        let known = match &self.graph.cells[cell] {
            Content::Atoms(atoms) => Some(Value::Atoms(atoms.clone())),
            Content::Structure(arcs) => {
                Some(self.features(arcs)).filter(|it| !it.is_empty()).map(Value::Structure)
            }
            _ => None,
        };
        if self.uses[&cell] == 1 {
            return known;
        }
        let name = self.names.fresh(&format!("{}{feature}", self.prefix));
        self.variables.insert(cell, name);
        Some(Value::Variable(name, known.map(Box::new)))
    }
}
