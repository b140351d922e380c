//! Small random grammars, valid in a given formalism. Few labels and words make them very ambiguous.

mod decorate;
mod shapes;

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tag_lsp_engines::{
    Category, Entry, EntryKind, Family, Features, Filler, Formalism, Items, Selector, Spec, Structure, Symbol,
};

use crate::oracle::{Oracle, deepest};

pub(crate) const WORDS: [&str; 3] = ["a", "b", "c"];
const FAMILY: &str = "fam";

/// The generator, and the chances that give one grammar its character.
struct Dice {
    rng: ChaCha8Rng,
    formalism: Formalism,
    /// How many trees or components the largest structure has.
    pieces: usize,
    /// That a label is not `S`.
    other_label: f64,
    /// That a node is closed to adjunction.
    closed: f64,
    /// That a node has features.
    featured: f64,
    /// That a structure has no word.
    wordless: f64,
    /// That a word comes from the lexicon.
    anchored: f64,
}

/// Most draws derive next to nothing, so a seed stands for the first lively one.
pub(crate) fn grammar(formalism: Formalism, seed: u64) -> Items {
    let mut seeds = ChaCha8Rng::seed_from_u64(seed);
    let pieces = match formalism {
        Formalism::Tag => 1,
        Formalism::Segmented => 2,
        _ => *[2, 2, 2, 3, 4].choose(&mut seeds).expect("a choice"),
    };
    loop {
        let items = draw(formalism, pieces, ChaCha8Rng::from_rng(&mut seeds));
        if is_lively(formalism, pieces, &items) {
            return items;
        }
    }
}

/// Whether a small derivation has an instance of that many `pieces`. Of pairs, features must rule out another.
fn is_lively(formalism: Formalism, pieces: usize, items: &Items) -> bool {
    let oracle = Oracle::new(formalism, items);
    let (_, mut derivations) = deepest(&oracle, 250 << pieces);
    derivations.retain(|it| it.most_pieces() >= pieces && it.rules().is_ok());
    derivations.iter().any(|it| it.unifies()) && (pieces > 2 || derivations.iter().any(|it| !it.unifies()))
}

fn draw(formalism: Formalism, pieces: usize, mut rng: ChaCha8Rng) -> Items {
    let mut one_of = |chances: &[f64]| *chances.choose(&mut rng).expect("a choice");
    let mut dice = Dice {
        formalism,
        pieces,
        other_label: one_of(if pieces > 2 { &[0.0, 0.0, 0.15] } else { &[0.0, 0.15, 0.3] }),
        closed: one_of(&[0.1, 0.3, 0.5]),
        featured: one_of(if pieces > 2 { &[0.2, 0.4] } else { &[0.3, 0.5, 0.7] }),
        wordless: one_of(&[0.0, 0.0, 0.0, 0.3]),
        anchored: one_of(&[0.0, 0.2, 0.5]),
        rng,
    };
    let mut structures = dice.structures();
    let mut members: Vec<Symbol> = structures.iter().map(|it| it.name).collect();
    let kept = dice.pick(&members);
    members.retain(|&name| name == kept || dice.chance(0.5));
    dice.constrain(&mut structures);
    structures.iter_mut().for_each(|structure| dice.add_features(structure));
    let family = Family { name: FAMILY.into(), members };
    let entries = dice.entries(&structures, &family);
    Items {
        start: dice.start(),
        structures: structures.into_iter().map(Arc::new).collect(),
        families: vec![Arc::new(family)],
        entries: entries.into_iter().map(Arc::new).collect(),
        ..Items::default()
    }
}

impl Dice {
    fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.rng).expect("a choice").clone()
    }

    fn symbol(&mut self, choices: &[&str]) -> Symbol {
        self.pick(choices).into()
    }

    fn label(&mut self) -> Symbol {
        if self.chance(self.other_label) { "A" } else { "S" }.into()
    }

    fn words(&mut self) -> Vec<Symbol> {
        (0..if self.chance(0.08) { 2 } else { 1 }).map(|_| self.symbol(&WORDS)).collect()
    }

    /// Whether the formalism lets a structure of several trees or components have no word.
    fn allows_wordless_sets(&self) -> bool {
        !matches!(self.formalism, Formalism::DTree | Formalism::Vector | Formalism::SetLocal)
    }

    fn start(&mut self) -> Vec<Category> {
        let count = self.pick(&[0, 0, 1, 2, 3]);
        let category = |place| Category {
            label: if place == 0 { "S".into() } else { self.symbol(&["S", "A"]) },
            features: if self.chance(0.6) { self.features(true) } else { Features::default() },
        };
        (0..count).map(category).collect()
    }

    fn entries(&mut self, structures: &[Structure], family: &Family) -> Vec<Entry> {
        let mut entries = Vec::new();
        for structure in structures {
            let anchors = structure.anchors().count();
            for _ in 0..if anchors == 0 { 0 } else { self.pick(&[1, 1, 2]) } {
                let by_family = family.members.contains(&structure.name) && self.chance(0.3);
                let target = if by_family { family.name } else { structure.name };
                let one_piece = structure.trees.len() == 1 && structure.trees[0].components().len() == 1;
                let wordless =
                    self.chance(self.wordless) && (self.allows_wordless_sets() || one_piece && !by_family);
                let worded = self.rng.random_range(0..anchors);
                let filler = |place| {
                    let empty = wordless || place != worded && self.chance(0.4);
                    let words = if empty { Vec::new() } else { self.words() };
                    let text = words.iter().map(Symbol::as_str).collect::<Vec<_>>().join(" ");
                    Filler { text: text.as_str().into(), anchor: None }
                };
                let fillers = (0..anchors).map(filler).collect();
                let count = self.pick(&[1, 1, 1, 1, 2]);
                let selector = |_| {
                    let features =
                        (count > 1 || self.chance(0.5)).then(|| self.features(self.wordless == 0.0));
                    Selector { target, specs: Vec::from_iter(features.map(Arc::new).map(Spec::Anchor)) }
                };
                let mut selectors: Vec<Selector> = (0..count).map(selector).collect();
                selectors.dedup();
                entries.push(Entry { kind: EntryKind::Word, fillers, selectors });
            }
        }
        entries
    }
}
