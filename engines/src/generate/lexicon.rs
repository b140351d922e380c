//! The copies to generate with, and their stand-ins in which every word is a blank.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::Derivation;
use crate::grammar::{Grammar, Items};
use crate::model::{self, Entry, EntryKind, Form, NodeKind, NodeRef, Structure, Symbol};
use crate::select::Anchored;

/// A lexicon that makes no more copies than this, roughly, is used whole.
const MAX_COPIES: usize = 20_000;

/// Of a large lexicon, how many entries are tried for a structure, and how many of its copies are kept.
const ENTRIES_PER_STRUCTURE: usize = 2;
const COPIES_PER_STRUCTURE: usize = 6;

const NEVER: usize = usize::MAX;

pub(super) fn blank() -> Symbol {
    Symbol::from("_")
}

pub(super) fn is_small(grammar: &Grammar) -> bool {
    let Items { entries, forms, .. } = grammar.items();
    let selectors = entries.iter().flat_map(|entry| &entry.selectors);
    let copies = selectors.map(|it| grammar.family(it.target).map_or(1, |family| family.members.len()));
    let readings: usize = forms.iter().map(|form| form.readings.len()).sum();
    entries.len() + readings <= MAX_COPIES
        && copies.sum::<usize>() * readings.div_ceil(entries.len().max(1)).max(1) <= MAX_COPIES
}

/// A few copies each of `count` structures: the `wanted` ones, and of the others the small ones by
/// preference, for they make short sentences. Without any wanted, the choice varies more.
pub(super) fn some_copies(
    grammar: &Grammar,
    count: usize,
    wanted: Option<&[Symbol]>,
    rng: &mut impl Rng,
) -> Vec<Anchored> {
    let items = grammar.items();
    let mut entries: FxHashMap<Symbol, Vec<&Entry>> = FxHashMap::default();
    for entry in &items.entries {
        entry.selectors.iter().for_each(|selector| entries.entry(selector.target).or_default().push(entry));
    }
    let mut targets: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
    for family in &items.families {
        family.members.iter().for_each(|&member| targets.entry(member).or_default().push(family.name));
    }
    let mut structures: Vec<(&Structure, Vec<&[&Entry]>)> = Vec::new();
    for structure in &items.structures {
        let names = targets.get(&structure.name).into_iter().flatten().chain([&structure.name]);
        let lists: Vec<&[&Entry]> = names.filter_map(|name| entries.get(name)).map(Vec::as_slice).collect();
        if !lists.is_empty() || structure.anchors().next().is_none() {
            structures.push((structure, lists));
        }
    }
    structures.shuffle(rng);
    let spread = if wanted.is_some() { 1 } else { 12 };
    structures.sort_by_cached_key(|(structure, _)| {
        let is_wanted = wanted.is_some_and(|wanted| wanted.contains(&structure.name));
        // A sentence needs initial trees, and only some need others.
        let optional = structure.trees.iter().all(|tree| tree.foot().is_some());
        (!is_wanted, structure.nodes().count() + 3 * usize::from(optional) + rng.random_range(0..spread))
    });
    structures.truncate(count);

    let mut chosen: Vec<&Entry> = Vec::new();
    for (structure, lists) in &structures {
        let fitting = lists.iter().flat_map(|list| list.choose_multiple(rng, 8 * ENTRIES_PER_STRUCTURE));
        chosen.extend(fitting.filter(|entry| entry.fit(structure).is_some()).take(ENTRIES_PER_STRUCTURE));
    }
    let mut words = spellings(&chosen, &items.forms, rng);
    words.extend(structures.iter().flat_map(|(structure, _)| structure.words()));
    let mut room: FxHashMap<Symbol, usize> =
        structures.iter().map(|(it, _)| (it.name, COPIES_PER_STRUCTURE)).collect();
    let mut copies = grammar.select(&words);
    copies.shuffle(rng);
    copies.retain(|copy| {
        room.get_mut(&copy.structure.name)
            .is_some_and(|room| std::mem::replace(room, room.saturating_sub(1)) > 0)
    });
    copies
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
    texts.iter().flat_map(|text| model::words(text)).collect()
}

/// A grammar whose only word is the blank.
pub(super) struct Blanked {
    pub(super) grammar: Grammar,
    copies: Vec<Anchored>,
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

    /// The blank copies that are not too long for a sentence of `length` words.
    pub(super) fn copies_within(&self, length: usize, lengths: Option<&Lengths>) -> Vec<Anchored> {
        let fits = |copy: &&Anchored| lengths.map_or(0, |it| it.copies[copy.selector]) <= length;
        self.copies.iter().filter(fits).cloned().collect()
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

    /// Lower bounds on the length of a sentence, which must use one of `wanted` if that is given.
    pub(super) fn lengths(&self, wanted: Option<&[Symbol]>) -> Lengths {
        // The fewest words that an initial piece with each root label can cover.
        let mut least: FxHashMap<Symbol, usize> = FxHashMap::default();
        let cover = |copy: &Anchored, tree: usize, root: usize, least: &FxHashMap<Symbol, usize>| {
            let nodes = root..copy.structure.trees[tree].subtree_end(root);
            let leaves = nodes.map(|node| NodeRef { tree, node }).map(|at| match copy.structure.node(at) {
                site if site.kind == NodeKind::Substitution => {
                    least.get(&site.label).copied().unwrap_or(NEVER)
                }
                _ => copy.words_at(at).len(),
            });
            leaves.fold(0, usize::saturating_add)
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for copy in &self.copies {
                for (tree, data) in
                    copy.structure.trees.iter().enumerate().filter(|(_, it)| it.foot().is_none())
                {
                    for root in data.components() {
                        let covered = cover(copy, tree, root, &least);
                        let known = least.entry(data.nodes[root].label).or_insert(NEVER);
                        changed |= covered < *known;
                        *known = covered.min(*known);
                    }
                }
            }
        }
        // One tree of a set may fill a substitution node of another, so their lengths do not add up.
        let longest_tree = |copy: &Anchored| {
            let trees = (0..copy.structure.trees.len()).map(|tree| cover(copy, tree, 0, &least));
            trees.fold(copy.words().count(), usize::max)
        };
        let is_d_tree = self.grammar.formalism() == model::Formalism::DTree;
        let copies: Vec<usize> = self
            .copies
            .iter()
            .map(|copy| if is_d_tree { copy.words().count() } else { longest_tree(copy) })
            .collect();
        let used =
            self.copies.iter().filter(|copy| wanted.is_none_or(|it| it.contains(&copy.structure.name)));
        Lengths { shortest: used.map(|copy| copies[copy.selector]).min().unwrap_or(NEVER), copies }
    }
}

pub(super) struct Lengths {
    shortest: usize,
    /// For a sentence that uses each blank copy.
    copies: Vec<usize>,
}

impl Lengths {
    pub(super) fn shortest(&self) -> usize {
        self.shortest
    }

    pub(super) fn up_to(&self, max_words: usize) -> impl Iterator<Item = usize> + use<> {
        self.shortest..=max_words.min(crate::options::MAX_WORDS + 1)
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
