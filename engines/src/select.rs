//! Lexical selection: the copies of structures that a sentence's words allow.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::grammar::Grammar;
use crate::model::{self, Entry, EntryKind, Features, Form, NodeRef, Reading, Spec, Structure, Symbol};

/// A structure ready for use: one without anchors, or the copy that an entry makes of a template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Anchored {
    pub structure: Arc<Structure>,
    pub entry: Option<Arc<Entry>>,
    /// Which of the entry's selectors made the copy.
    pub selector: usize,
    /// In the order of the entry's strings.
    pub anchors: Vec<Anchor>,
    /// The features that the lexicon adds, with templates expanded.
    pub equations: Vec<Equation>,
}

/// A filled anchor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Anchor {
    pub at: NodeRef,
    pub words: SmallVec<[Symbol; 1]>,
    /// The form that fills it, and which of its readings.
    pub form: Option<(Arc<Form>, usize)>,
}

/// One of a node's two feature structures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Half {
    Top,
    Bottom,
}

/// Features that the lexicon puts on a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub at: NodeRef,
    pub half: Half,
    pub features: Arc<Features>,
    /// Equations share variables when their scopes are equal. Scope 0 is the structure's own.
    pub scope: u32,
    /// The anchor whose form gave it; `None` if the entry did.
    pub anchor: Option<usize>,
    /// The template that it is written in, if any.
    pub template: Option<Symbol>,
}

impl Anchored {
    /// The words directly below a terminal or an anchor.
    pub fn words_at(&self, at: NodeRef) -> &[Symbol] {
        match &self.structure.node(at).kind {
            model::NodeKind::Terminal(words) => words,
            _ => self.anchors.iter().find(|anchor| anchor.at == at).map_or(&[], |anchor| &anchor.words),
        }
    }

    /// All its words, in written order.
    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.structure.nodes().flat_map(|(at, _)| self.words_at(at).iter().copied())
    }
}

type Ids = SmallVec<[u32; 2]>;

/// Finds items by a word that they cannot be used without.
pub(crate) struct Index {
    /// Structures without anchors, under their first word; `None` holds those without words.
    plain: FxHashMap<Option<Symbol>, Ids>,
    /// `word` and `lemma` entries under the first word of their first string that has one.
    entries: FxHashMap<Option<Symbol>, Ids>,
    defaults: Vec<u32>,
    /// Forms under their first word.
    forms: FxHashMap<Option<Symbol>, Ids>,
    /// The lemmas that some form names.
    inflected: FxHashSet<Symbol>,
}

fn first_word(text: Symbol) -> Option<Symbol> {
    match text.split_once(' ') {
        Some((first, _)) => Some(first.into()),
        None => (!text.is_empty()).then_some(text),
    }
}

fn split(text: Symbol) -> SmallVec<[Symbol; 1]> {
    if text.contains(' ') { model::words(&text).into() } else { first_word(text).into_iter().collect() }
}

impl Index {
    pub(crate) fn new(grammar: &Grammar) -> Index {
        let items = grammar.items();
        let mut index = Index {
            plain: FxHashMap::default(),
            entries: FxHashMap::with_capacity_and_hasher(items.entries.len(), Default::default()),
            defaults: Vec::new(),
            forms: FxHashMap::with_capacity_and_hasher(items.forms.len(), Default::default()),
            inflected: FxHashSet::with_capacity_and_hasher(items.forms.len(), Default::default()),
        };
        for (structure, id) in items.structures.iter().zip(0..) {
            if structure.anchors().next().is_none() {
                index.plain.entry(structure.words().next()).or_default().push(id);
            }
        }
        for (entry, id) in items.entries.iter().zip(0..) {
            if matches!(entry.kind, EntryKind::Default(_)) {
                index.defaults.push(id);
            } else {
                let key = entry.fillers.iter().find_map(|filler| first_word(filler.text));
                index.entries.entry(key).or_default().push(id);
            }
        }
        for (form, id) in items.forms.iter().zip(0..) {
            index.forms.entry(first_word(form.text)).or_default().push(id);
            index.inflected.extend(form.readings.iter().map(|reading| reading.lemma));
        }
        index
    }
}

/// The ids under any of `keys`, in the grammar's order.
fn lookup(table: &FxHashMap<Option<Symbol>, Ids>, keys: impl Iterator<Item = Option<Symbol>>) -> Vec<usize> {
    let found = keys.chain([None]).filter_map(|key| table.get(&key)).flatten();
    let mut ids: Vec<usize> = found.map(|&id| id as usize).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

struct Selecting<'a> {
    grammar: &'a Grammar,
    /// `None` allows any words.
    sentence: Option<&'a [Symbol]>,
    /// The readings of the forms that occur, by lemma.
    readings: FxHashMap<Symbol, Vec<(&'a Arc<Form>, usize)>>,
    copies: Vec<Anchored>,
}

impl Grammar {
    /// The copies whose words all occur in `sentence`, wordless ones included, in the grammar's order.
    pub fn select(&self, sentence: &[Symbol]) -> Vec<Anchored> {
        let index = self.index();
        let keys = || sentence.iter().copied().map(Some);
        let mut selecting = Selecting::new(self, Some(sentence));
        let forms = selecting.read_forms(lookup(&index.forms, keys()));
        let lemmas = selecting.readings.keys().map(|&lemma| first_word(lemma));
        let entries = lookup(&index.entries, keys().chain(lemmas));
        selecting.finish(lookup(&index.plain, keys()), entries, &forms)
    }

    /// Every copy that the grammar makes. On a large lexicon these are very many.
    pub(crate) fn select_all(&self) -> Vec<Anchored> {
        let (index, items) = (self.index(), self.items());
        let mut selecting = Selecting::new(self, None);
        let forms = selecting.read_forms((0..items.forms.len()).collect());
        let all = |table| lookup(table, FxHashMap::keys(table).copied());
        selecting.finish(all(&index.plain), all(&index.entries), &forms)
    }
}

impl<'a> Selecting<'a> {
    fn new(grammar: &'a Grammar, sentence: Option<&'a [Symbol]>) -> Self {
        Selecting { grammar, sentence, readings: FxHashMap::default(), copies: Vec::new() }
    }

    fn occurs(&self, words: &[Symbol]) -> bool {
        let within = |sentence: &[Symbol]| sentence.windows(words.len()).any(|window| window == words);
        words.is_empty() || self.sentence.is_none_or(within)
    }

    /// Whether the terminals written in a structure all occur.
    fn is_possible(&self, structure: &Structure) -> bool {
        structure.nodes().all(|(_, node)| match &node.kind {
            model::NodeKind::Terminal(words) => self.occurs(words),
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

    fn finish(mut self, plain: Vec<usize>, entries: Vec<usize>, forms: &[&'a Arc<Form>]) -> Vec<Anchored> {
        let items = self.grammar.items();
        for structure in plain.into_iter().map(|id| &items.structures[id]) {
            if self.is_possible(structure) {
                let structure = Arc::clone(structure);
                self.copies.push(Anchored {
                    structure,
                    entry: None,
                    selector: 0,
                    anchors: vec![],
                    equations: vec![],
                });
            }
        }
        for entry in entries.into_iter().map(|id| &items.entries[id]) {
            let choices: Option<Vec<Vec<Choice>>> =
                entry.fillers.iter().map(|filler| self.choices(entry.kind, filler.text)).collect();
            if let Some(choices) = choices {
                self.copy_entry(entry, &choices);
            }
        }
        for form in forms {
            for (number, reading) in form.readings.iter().enumerate() {
                for entry in self.defaults_for(reading) {
                    self.copy_entry(entry, &[vec![(split(form.text), Some((form, number)))]]);
                }
            }
        }
        self.copies
    }

    /// The ways in which the sentence can supply one string of an entry; `None` if there are none.
    fn choices(&self, kind: EntryKind, text: Symbol) -> Option<Vec<Choice<'a>>> {
        if kind == EntryKind::Lemma && self.grammar.index().inflected.contains(&text) {
            let readings = self.readings.get(&text)?;
            return Some(readings.iter().map(|&reading| (split(reading.0.text), Some(reading))).collect());
        }
        let words = split(text);
        self.occurs(&words).then(|| vec![(words, None)])
    }

    fn defaults_for(&self, reading: &Reading) -> Vec<&'a Arc<Entry>> {
        let (grammar, index) = (self.grammar, self.grammar.index());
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

    fn copy_entry(&mut self, entry: &Arc<Entry>, choices: &[Vec<Choice>]) {
        for (selector, written) in entry.selectors.iter().enumerate() {
            for structure in self.grammar.members(written.target) {
                let Some(places) = entry.fit(structure).filter(|_| self.is_possible(structure)) else {
                    continue;
                };
                for anchors in fillings(structure, &places, choices) {
                    let mut copy = Anchored {
                        structure: Arc::clone(structure),
                        entry: Some(Arc::clone(entry)),
                        selector,
                        anchors,
                        equations: Vec::new(),
                    };
                    copy.equations = Expanding::run(self.grammar, &copy, &written.specs);
                    self.copies.push(copy);
                }
            }
        }
    }
}

/// The words that fill an anchor, and the reading that they come from.
type Choice<'a> = (SmallVec<[Symbol; 1]>, Option<(&'a Arc<Form>, usize)>);

/// Every way to give each anchor one of its choices.
fn fillings(structure: &Structure, places: &[NodeRef], choices: &[Vec<Choice>]) -> Vec<Vec<Anchor>> {
    let mut partial: Vec<Vec<Anchor>> = vec![Vec::new()];
    for (&at, choices) in places.iter().zip(choices) {
        let label = structure.node(at).label;
        let mut longer = Vec::new();
        for (words, reading) in choices {
            if reading.is_none_or(|(form, number)| form.readings[number].label.is_none_or(|own| own == label))
            {
                let form = reading.map(|(form, number)| (Arc::clone(form), number));
                let anchor = Anchor { at, words: words.clone(), form };
                longer.extend(partial.iter().map(|before| [before, std::slice::from_ref(&anchor)].concat()));
            }
        }
        partial = longer;
    }
    partial
}

/// Turns specs into equations.
struct Expanding<'a> {
    grammar: &'a Grammar,
    structure: &'a Structure,
    equations: Vec<Equation>,
    scopes: u32,
    /// A template adds nothing the second time, and skipping it cuts cycles.
    used: SmallVec<[Symbol; 8]>,
    anchor: Option<usize>,
}

impl<'a> Expanding<'a> {
    fn run(grammar: &'a Grammar, copy: &'a Anchored, specs: &[Spec]) -> Vec<Equation> {
        let structure = &copy.structure;
        let mut this = Expanding {
            grammar,
            structure,
            equations: Vec::new(),
            scopes: 0,
            used: SmallVec::new(),
            anchor: None,
        };
        if let Some(first) = copy.anchors.first() {
            this.add(specs, first.at, 0, None);
        }
        for (number, anchor) in copy.anchors.iter().enumerate() {
            if let Some((form, reading)) = &anchor.form {
                this.used.clear();
                this.anchor = Some(number);
                this.scopes += 1;
                this.add(&form.readings[*reading].specs, anchor.at, this.scopes, None);
            }
        }
        this.equations
    }

    fn add(&mut self, specs: &[Spec], anchor: NodeRef, scope: u32, template: Option<Symbol>) {
        for spec in specs {
            let mut put = |at: NodeRef, half: Half, features: &Arc<Features>| {
                if !features.is_empty() {
                    let features = Arc::clone(features);
                    self.equations.push(Equation {
                        at,
                        half,
                        features,
                        scope,
                        anchor: self.anchor,
                        template,
                    });
                }
            };
            match spec {
                Spec::Anchor(features) => put(anchor, Half::Bottom, features),
                Spec::Node { name, top, bottom } => {
                    if let Some(at) = self.structure.find(*name) {
                        put(at, Half::Top, top);
                        put(at, Half::Bottom, bottom);
                    }
                }
                Spec::Template(name) => {
                    if let Some(found) = self.grammar.template(*name).filter(|_| !self.used.contains(name)) {
                        self.used.push(*name);
                        self.scopes += 1;
                        self.add(&found.specs, anchor, self.scopes, Some(*name));
                    }
                }
            }
        }
    }
}
