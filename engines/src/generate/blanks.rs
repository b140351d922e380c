//! Stand-ins for a grammar's copies, in which every word is a blank.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::Derivation;
use crate::grammar::{Grammar, Items};
use crate::model::{NodeKind, NodeRef, Structure, Symbol};
use crate::select::Anchored;

/// It holds white space, which no word does.
pub(crate) fn blank() -> Symbol {
    Symbol::from("_ _")
}

/// A grammar whose only word is the blank.
pub(super) struct Blanked {
    pub(super) grammar: Grammar,
    pub(super) copies: Vec<Anchored>,
    /// The copies that each blank one stands for, by its `selector`. They differ only in their words.
    originals: Vec<Vec<Anchored>>,
}

impl Blanked {
    pub(super) fn new(source: &Grammar, all: Vec<Anchored>) -> Blanked {
        let mut structures: FxHashMap<Symbol, Arc<Structure>> = FxHashMap::default();
        let mut numbers = FxHashMap::default();
        let (mut copies, mut originals): (Vec<Anchored>, Vec<Vec<Anchored>>) = (Vec::new(), Vec::new());
        for copy in all {
            let structure =
                structures.entry(copy.structure.name).or_insert_with(|| blank_out(&copy.structure));
            let mut anchors = copy.anchors.clone();
            for anchor in &mut anchors {
                anchor.words.fill(blank());
                anchor.form = None;
            }
            let key = (structure.name, anchors.clone(), copy.equations.clone());
            let selector = *numbers.entry(key).or_insert(copies.len());
            if selector == copies.len() {
                let (structure, equations) = (Arc::clone(structure), copy.equations.clone());
                copies.push(Anchored { structure, entry: None, selector, anchors, equations });
                originals.push(Vec::new());
            }
            originals[selector].push(copy);
        }
        let Items { start, families, .. } = source.items();
        let structures =
            source.items().structures.iter().filter_map(|it| structures.remove(&it.name)).collect();
        let items =
            Items { start: start.clone(), structures, families: families.clone(), ..Items::default() };
        Blanked { grammar: Grammar::new(source.formalism(), items), copies, originals }
    }

    pub(super) fn vocabulary(&self) -> Vec<Symbol> {
        let words: FxHashSet<Symbol> = self.originals.iter().flatten().flat_map(Anchored::words).collect();
        words.into_iter().collect()
    }

    /// For each instance of a derivation, the number of ways to give it words.
    pub(super) fn choices(&self, derivation: &Derivation) -> Vec<u64> {
        derivation.instances.iter().map(|copy| self.originals[copy.selector].len() as u64).collect()
    }

    /// Choices that give instances of one copy different words, where it has them.
    pub(super) fn varied(&self, derivation: &Derivation) -> Vec<u64> {
        let instances = &derivation.instances;
        let earlier = |place: usize| {
            instances[..place].iter().filter(|it| it.selector == instances[place].selector).count()
        };
        self.choices(derivation)
            .into_iter()
            .enumerate()
            .map(|(place, choices)| earlier(place) as u64 % choices)
            .collect()
    }

    /// The sentence of a derivation, with one of its choices picked for each instance.
    pub(super) fn fill(&self, derivation: &Derivation, picks: impl IntoIterator<Item = u64>) -> Vec<Symbol> {
        let copies: Vec<&Anchored> = derivation
            .instances
            .iter()
            .zip(picks)
            .map(|(copy, pick)| &self.originals[copy.selector][pick as usize])
            .collect();
        let mut leaves: Vec<(usize, usize)> =
            derivation.words().into_iter().map(|(_, part, node)| (part, node)).collect();
        leaves.dedup();
        let words = leaves.into_iter().flat_map(|(part, node)| {
            let part = &derivation.parts[part];
            copies[part.instance].words_at(NodeRef { tree: part.tree, node })
        });
        words.copied().collect()
    }
}

fn blank_out(structure: &Structure) -> Arc<Structure> {
    let mut blanked = structure.clone();
    for node in blanked.trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
        if let NodeKind::Terminal(words) = &mut node.kind {
            words.fill(blank());
        }
    }
    Arc::new(blanked)
}
