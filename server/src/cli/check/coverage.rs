//! The structures that no passing test uses.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use tag_lsp_engines::Symbol;

use super::{Grammar, Judged};
use crate::cli::console::{STRONG, paint};
use crate::cli::diagnostics::Position;
use crate::wording::counted;

pub(super) struct Coverage {
    structures: usize,
    uncovered: Vec<(Symbol, Position)>,
}

impl Coverage {
    pub(super) fn new(grammars: &[Grammar], judged: &[Judged]) -> Coverage {
        let mut coverage = Coverage { structures: 0, uncovered: Vec::new() };
        for grammar in grammars {
            let snapshot = &grammar.snapshot;
            let used: FxHashSet<Symbol> = grammar.own(judged).flat_map(|it| &it.used).copied().collect();
            let structures = &snapshot.grammar().items().structures;
            let unused = structures.iter().map(|it| it.name).filter(|name| !used.contains(name));
            let placed = |name| Some((name, Position::of(snapshot, &snapshot.definition(name)?.heading())));
            coverage.structures += structures.len();
            coverage.uncovered.extend(unused.filter_map(placed));
        }
        coverage
    }

    pub(super) fn json(&self) -> Value {
        let entry = |(name, position): &(Symbol, Position)| {
            let mut object = position.json();
            object["name"] = name.as_str().into();
            object
        };
        json!({"structures": self.structures, "uncovered": self.uncovered.iter().map(entry).collect::<Value>()})
    }

    pub(super) fn text(&self) -> String {
        let covered = self.structures - self.uncovered.len();
        let lines = self
            .uncovered
            .iter()
            .map(|(name, at)| format!("{at}: no passing test uses {}\n", paint(STRONG, name)));
        let total = counted(self.structures, "structure");
        lines.chain([format!("coverage: passing tests use {covered} of {total}\n")]).collect()
    }
}
