//! Lexical selection: the copies of structures that a sentence's words allow.

mod copy;
mod expand;
mod index;

pub use copy::{Anchor, Anchored, Equation, Half};
pub(crate) use index::{Lexicon, WordTable, plain_structures};

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::expand::Expander;
use self::index::{first_word, lookup};
use crate::budget::Budget;
use crate::combinations::combinations;
use crate::grammar::Grammar;
use crate::model::{Entry, EntryKind, Form, NodeKind, NodeRef, Reading, Structure, Symbol, words_of};
use crate::options::{Limit, Options};

/// The words that fill an anchor, and the reading that they come from.
type Choice<'a> = (SmallVec<[Symbol; 1]>, Option<(&'a Arc<Form>, usize)>);

struct Selecting<'a, 'b> {
    grammar: &'a Grammar,
    /// `None` allows any words.
    sentence: Option<&'a [Symbol]>,
    /// The readings of the forms that occur, by lemma.
    readings: FxHashMap<Symbol, Vec<(&'a Arc<Form>, usize)>>,
    expander: Expander<'a>,
    copies: Vec<Anchored>,
    /// Members, readings and anchors multiply, so a small lexicon can make any number of copies.
    budget: &'a mut Budget<'b>,
}

impl Grammar {
    /// The copies whose words all occur in `sentence`, wordless ones included, in the grammar's order.
    #[doc(hidden)]
    pub fn select(&self, sentence: &[Symbol], options: &Options) -> Result<Vec<Anchored>, Limit> {
        self.select_within(sentence, &mut Budget::new(options))
    }

    pub(crate) fn select_within(
        &self,
        sentence: &[Symbol],
        budget: &mut Budget,
    ) -> Result<Vec<Anchored>, Limit> {
        let index = self.lexicon();
        let keys = || sentence.iter().copied().map(Some);
        let mut selecting = Selecting::new(self, Some(sentence), budget);
        let forms = selecting.read_forms(lookup(&index.forms, keys()));
        let lemmas = selecting.readings.keys().map(|&lemma| first_word(lemma));
        let entries = lookup(&index.entries, keys().chain(lemmas));
        selecting.finish(lookup(self.plain(), keys()), entries, &forms)
    }

    /// The structures and families that selecting for `sentence` may look at through the lexicon, each once.
    pub(crate) fn targets(&self, sentence: &[Symbol]) -> Vec<Symbol> {
        let (index, items) = (self.lexicon(), self.items());
        let keys = || sentence.iter().copied().map(Some);
        let forms = lookup(&index.forms, keys());
        let lemmas = forms.iter().flat_map(|&id| &items.forms[id].readings).map(|it| first_word(it.lemma));
        let defaults = index.defaults.iter().filter(|_| !forms.is_empty()).map(|&id| id as usize);
        let entries = lookup(&index.entries, keys().chain(lemmas)).into_iter().chain(defaults);
        let targets: FxHashSet<Symbol> =
            entries.flat_map(|id| &items.entries[id].selectors).map(|it| it.target).collect();
        targets.into_iter().collect()
    }

    /// Every copy that the grammar makes. On a large lexicon these are very many.
    pub(crate) fn select_all(&self, options: &Options) -> Result<Vec<Anchored>, Limit> {
        let (index, mut budget) = (self.lexicon(), Budget::new(options));
        let mut selecting = Selecting::new(self, None, &mut budget);
        let forms = selecting.read_forms((0..self.items().forms.len()).collect());
        let all = |table| lookup(table, FxHashMap::keys(table).copied());
        selecting.finish(all(self.plain()), all(&index.entries), &forms)
    }
}

impl<'a, 'b> Selecting<'a, 'b> {
    fn new(grammar: &'a Grammar, sentence: Option<&'a [Symbol]>, budget: &'a mut Budget<'b>) -> Self {
        let (readings, copies) = Default::default();
        Selecting { grammar, sentence, readings, expander: Expander::new(grammar), copies, budget }
    }

    fn occurs(&self, words: &[Symbol]) -> bool {
        let within = |sentence: &[Symbol]| sentence.windows(words.len()).any(|window| window == words);
        words.is_empty() || self.sentence.is_none_or(within)
    }

    /// Whether the terminals written in a structure all occur.
    fn is_possible(&self, structure: &Structure) -> bool {
        structure.nodes().all(|(_, node)| match &node.kind {
            NodeKind::Terminal(words) => self.occurs(words),
            _ => true,
        })
    }

    fn read_forms(&mut self, ids: Vec<usize>) -> Vec<&'a Arc<Form>> {
        let all = &self.grammar.items().forms;
        let forms: Vec<&Arc<Form>> =
            ids.into_iter().map(|id| &all[id]).filter(|form| self.occurs(&split(form.text))).collect();
        for form in &forms {
            for (number, reading) in form.readings.iter().enumerate() {
                self.readings.entry(reading.lemma).or_default().push((form, number));
            }
        }
        forms
    }

    fn finish(
        mut self,
        plain: Vec<usize>,
        entries: Vec<usize>,
        forms: &[&'a Arc<Form>],
    ) -> Result<Vec<Anchored>, Limit> {
        let items = self.grammar.items();
        for structure in plain.into_iter().map(|id| &items.structures[id]) {
            if self.is_possible(structure) {
                self.keep(Anchored::plain(Arc::clone(structure)))?;
            }
        }
        for entry in entries.into_iter().map(|id| &items.entries[id]) {
            let choices: Option<Vec<Vec<Choice>>> =
                entry.fillers.iter().map(|filler| self.choices(entry.kind, filler.text)).collect();
            if let Some(choices) = choices {
                self.copy_entry(entry, &choices)?;
            }
        }
        for form in forms {
            for (number, reading) in form.readings.iter().enumerate() {
                for entry in self.defaults_for(reading) {
                    self.copy_entry(entry, &[vec![(split(form.text), Some((form, number)))]])?;
                }
            }
        }
        Ok(self.copies)
    }

    /// The ways in which the sentence can supply one string of an entry; `None` if there are none.
    fn choices(&self, kind: EntryKind, text: Symbol) -> Option<Vec<Choice<'a>>> {
        if kind == EntryKind::Lemma && self.grammar.lexicon().inflected.contains(&text) {
            let readings = self.readings.get(&text)?;
            return Some(readings.iter().map(|&reading| (split(reading.0.text), Some(reading))).collect());
        }
        let words = split(text);
        self.occurs(&words).then(|| vec![(words, None)])
    }

    fn defaults_for(&self, reading: &Reading) -> Vec<&'a Arc<Entry>> {
        let (grammar, index) = (self.grammar, self.grammar.lexicon());
        let Some(label) = reading.label else { return Vec::new() };
        let entry = |id: &u32| &grammar.items().entries[*id as usize];
        let mut defaults: Vec<&Arc<Entry>> = index.defaults.iter().map(entry).collect();
        defaults.retain(|default| default.kind == EntryKind::Default(label));
        let serves = |entry: &Arc<Entry>| {
            let mut structures = entry.selectors.iter().flat_map(|selector| grammar.members(selector.target));
            entry.kind == EntryKind::Lemma
                && entry.fillers.first().is_some_and(|filler| filler.text == reading.lemma)
                && structures
                    .any(|it| entry.fit(it).is_some_and(|anchors| it.node(anchors[0]).label == label))
        };
        let own = index.entries.get(&first_word(reading.lemma)).into_iter().flatten();
        if !defaults.is_empty() && own.map(entry).any(serves) { Vec::new() } else { defaults }
    }

    fn copy_entry(&mut self, entry: &'a Arc<Entry>, choices: &[Vec<Choice<'a>>]) -> Result<(), Limit> {
        for (selector, written) in entry.selectors.iter().enumerate() {
            for structure in self.grammar.members(written.target) {
                self.budget.spend(0)?;
                let Some(places) = entry.fit(structure).filter(|_| self.is_possible(structure)) else {
                    continue;
                };
                for filling in fillings(structure, &places, choices) {
                    let anchors = places.iter().zip(&filling).map(|(&at, (words, reading))| Anchor {
                        at,
                        words: words.clone(),
                        form: reading.map(|(form, number)| (Arc::clone(form), number)),
                    });
                    let (entry, plain) = (Some(Arc::clone(entry)), Anchored::plain(Arc::clone(structure)));
                    let mut copy = Anchored { entry, selector, anchors: anchors.collect(), ..plain };
                    self.expander.add_entry(&mut copy, &written.specs, self.budget)?;
                    for (anchor, (_, reading)) in filling.into_iter().enumerate() {
                        if let Some((form, number)) = *reading {
                            self.expander.add_reading(
                                &mut copy,
                                &form.readings[number].specs,
                                anchor,
                                self.budget,
                            )?;
                        }
                    }
                    self.keep(copy)?;
                }
            }
        }
        Ok(())
    }

    fn keep(&mut self, copy: Anchored) -> Result<(), Limit> {
        // The list of copies grows by doubling, and shapes then hold them.
        let bytes = 3 * size_of::<Anchored>()
            + size_of_val(&*copy.anchors)
            + copy.equations.capacity() * size_of::<Equation>();
        self.copies.push(copy);
        self.budget.spend(bytes)
    }
}

fn split(text: Symbol) -> SmallVec<[Symbol; 1]> {
    words_of(text).collect()
}

/// Every way to give each anchor one of the choices that its label allows, one at a time.
fn fillings<'c, 'a>(
    structure: &Structure,
    places: &[NodeRef],
    choices: &'c [Vec<Choice<'a>>],
) -> impl Iterator<Item = SmallVec<[&'c Choice<'a>; 2]>> + use<'c, 'a> {
    let allowed = places.iter().zip(choices).map(|(&at, choices)| {
        let label = |(form, number): (&Arc<Form>, usize)| form.readings[number].label;
        let fits =
            |choice: &&Choice| choice.1.and_then(label).is_none_or(|own| own == structure.node(at).label);
        choices.iter().filter(fits).collect()
    });
    let allowed: SmallVec<[SmallVec<[&Choice; 4]>; 2]> = allowed.collect();
    combinations(allowed.iter().map(|all| all.len() as u64).collect())
        .map(move |picks| picks.iter().zip(&allowed).map(|(&pick, all)| all[pick as usize]).collect())
}
