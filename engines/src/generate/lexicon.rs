//! Choosing part of a lexicon that is too large to generate with whole.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, Items};
use crate::model::{self, Entry, EntryKind, Form, Spec, Structure, Symbol};
use crate::options::{Limit, Options};
use crate::select::Anchored;

/// A lexicon that makes no more copies than this, roughly, is used whole.
const MAX_COPIES: usize = 20_000;

/// How many structures of a large grammar are used together.
const STRUCTURES: usize = 240;

/// Structures with so few nodes serve function words, and a sentence may need a particular one.
const FEW_NODES: usize = 3;

/// How many entries with different features are drawn for a structure, and how many copies are kept.
fn quota(structure: &Structure) -> (usize, usize) {
    if structure.nodes().count() <= FEW_NODES { (40, 60) } else { (2, 10) }
}

pub(super) fn is_small(grammar: &Grammar) -> bool {
    let Items { entries, forms, .. } = grammar.items();
    let selectors = entries.iter().flat_map(|entry| &entry.selectors);
    let copies = selectors.map(|it| grammar.family(it.target).map_or(1, |family| family.members.len()));
    let readings: usize = forms.iter().map(|form| form.readings.len()).sum();
    entries.len() + readings <= MAX_COPIES
        && copies.sum::<usize>() * readings.div_ceil(entries.len().max(1)).max(1) <= MAX_COPIES
}

/// Some copies each of some structures: the `wanted` ones and the smallest others, for they make short
/// sentences. Without any wanted, the choice varies more. Small structures come first.
pub(super) fn some_copies(
    grammar: &Grammar,
    wanted: &[Symbol],
    rng: &mut impl Rng,
    options: &Options,
) -> Result<Vec<Anchored>, Limit> {
    let items = grammar.items();
    let mut uses: FxHashMap<Symbol, Vec<(&Entry, &[Spec])>> = FxHashMap::default();
    for entry in &items.entries {
        entry.selectors.iter().for_each(|it| uses.entry(it.target).or_default().push((entry, &it.specs)));
    }
    let mut targets: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
    for (name, list) in &mut uses {
        list.shuffle(rng);
        let mut seen = FxHashSet::default();
        list.retain(|&(entry, specs)| seen.insert((entry.fillers.len(), specs)));
        grammar.members(*name).for_each(|member| targets.entry(member.name).or_default().push(*name));
    }
    let mut structures: Vec<&Structure> = items.structures.iter().map(|it| &**it).collect();
    structures.retain(|it| targets.contains_key(&it.name) || it.anchors().next().is_none());
    let spread = if wanted.is_empty() { 3 } else { 1 };
    structures.sort_by_cached_key(|it| {
        (!wanted.contains(&it.name), it.nodes().count() * rng.random_range(1..=spread))
    });
    structures.truncate(STRUCTURES);

    let mut chosen: Vec<&Entry> = Vec::new();
    for structure in &structures {
        let entries = targets.get(&structure.name).into_iter().flatten().flat_map(|name| &uses[name]);
        let fitting = entries.map(|&(entry, _)| entry).filter(|entry| entry.fit(structure).is_some());
        chosen.extend(fitting.take(quota(structure).0));
    }
    let mut words = spellings(&chosen, &items.forms, rng);
    words.extend(structures.iter().flat_map(|structure| structure.words()));
    let mut copies = grammar.select(&words, options)?;
    let places: FxHashMap<Symbol, usize> =
        structures.iter().zip(0..).map(|(it, place)| (it.name, place)).collect();
    copies.retain(|copy| places.contains_key(&copy.structure.name) && copy.words().next().is_some());
    copies.shuffle(rng);
    let (mut seen, mut kept) = (FxHashSet::default(), vec![0; structures.len()]);
    copies.retain(|copy| {
        let place = places[&copy.structure.name];
        let features: Vec<_> = copy.equations.iter().map(|it| Arc::clone(&it.features)).collect();
        let keep = kept[place] < quota(&copy.structure).1 && seen.insert((place, features));
        kept[place] += usize::from(keep);
        keep
    });
    copies.sort_by_key(|copy| places[&copy.structure.name]);
    Ok(copies)
}

/// Words that select `entries`.
fn spellings(entries: &[&Entry], forms: &[Arc<Form>], rng: &mut impl Rng) -> Vec<Symbol> {
    let mut texts: Vec<Symbol> = entries.iter().flat_map(|entry| &entry.fillers).map(|it| it.text).collect();
    let lemmas: FxHashSet<Symbol> = texts.iter().copied().collect();
    let inflects = |form: &&Arc<Form>| form.readings.iter().any(|reading| lemmas.contains(&reading.lemma));
    texts.extend(forms.iter().filter(inflects).map(|form| form.text));
    for entry in entries {
        if let EntryKind::Default(label) = entry.kind {
            let mut drawn = forms.choose_multiple(rng, 200);
            texts.extend(
                drawn.find(|form| form.readings.iter().any(|it| it.label == Some(label))).map(|it| it.text),
            );
        }
    }
    let mut seen = FxHashSet::default();
    texts.iter().filter(|&&text| seen.insert(text)).flat_map(|text| model::words(text)).collect()
}
