//! One version of one file, lowered, with a summary that spares a snapshot from visiting each of
//! a large lexicon's items.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tag_lsp_engines::internal::words_of;
use tag_lsp_engines::{Entry, EntryKind, Form, Selector, Spec, Symbol};
use tag_lsp_syntax::{Document, Item};

use super::limits::FileLimits;
use super::lower::{Meaning, Unit};
use super::spelling::Spelling;

pub(super) struct File {
    pub(super) document: Document,
    /// One for each item.
    pub(super) units: Vec<Arc<Unit>>,
    pub(super) summary: Summary,
    spellings: OnceLock<Vec<Spelling>>,
}

/// Numbers are indexes of items.
#[derive(Default)]
pub(super) struct Summary {
    /// Every item but the entries and forms without problems.
    pub(super) declarations: Vec<usize>,
    pub(super) entries: Vec<(usize, Arc<Entry>)>,
    pub(super) forms: Vec<(usize, Arc<Form>)>,
    /// Each distinct selector, with the shape of the entry that it is in.
    pub(super) selections: Vec<Selection>,
    /// The distinct specs of forms, less those on the anchor, each with the forms that have it.
    pub(super) form_specs: FxHashMap<Spec, Vec<usize>>,
    /// The words of structures and of `word` entries.
    pub(super) words: FxHashSet<Symbol>,
    /// The strings of `lemma` entries, under each of their words.
    pub(super) lemmas: FxHashMap<Symbol, SmallVec<[Symbol; 1]>>,
    /// The labels that have a `default`.
    pub(super) defaults: FxHashSet<Symbol>,
    /// The lemmas that forms name.
    pub(super) inflected: FxHashSet<Symbol>,
    /// Indexes in `forms`, under each of their words or else under the empty string.
    pub(super) form_words: FxHashMap<Symbol, SmallVec<[u32; 2]>>,
}

pub(super) struct Selection {
    /// The first entry that has it, and which of its selectors it is.
    pub(super) entry: Arc<Entry>,
    pub(super) selector: usize,
    pub(super) items: Vec<usize>,
}

/// All that [`Entry::fit`] goes by.
pub(super) type Shape = (EntryKind, SmallVec<[Option<Symbol>; 2]>);

pub(super) fn shape(entry: &Entry) -> Shape {
    (entry.kind, entry.fillers.iter().map(|filler| filler.anchor).collect())
}

impl File {
    /// Lowers the items of `document` that `earlier` does not have.
    pub(super) fn new(document: Document, earlier: Option<&File>, limits: FileLimits) -> File {
        let items = document.items();
        let (old, old_units) = earlier.map_or((&[][..], &[][..]), |it| (it.document.items(), &it.units));
        let is_same = |(ours, theirs): &(&Arc<Item>, &Arc<Item>)| Arc::ptr_eq(ours, theirs);
        let head = items.iter().zip(old).take_while(is_same).count();
        let tail = items[head..].iter().rev().zip(old[head..].iter().rev()).take_while(is_same).count();
        let between = head..old.len() - tail;
        let kept: FxHashMap<*const Item, &Arc<Unit>> =
            old[between.clone()].iter().map(Arc::as_ptr).zip(&old_units[between.clone()]).collect();
        let lower = |item: &Arc<Item>| match kept.get(&Arc::as_ptr(item)) {
            Some(&unit) => Arc::clone(unit),
            None => Arc::new(Unit::of(item, limits.feature_size)),
        };
        let mut units = Vec::with_capacity(items.len());
        units.extend_from_slice(&old_units[..head]);
        units.extend(items[head..items.len() - tail].iter().map(lower));
        units.extend_from_slice(&old_units[between.end..]);
        File { summary: Summary::of(&units), document, units, spellings: OnceLock::new() }
    }

    /// Every word that it mentions, for near matches.
    pub(super) fn spellings(&self) -> &[Spelling] {
        let Summary { words, lemmas, form_words, .. } = &self.summary;
        let all = || words.iter().chain(lemmas.keys()).chain(form_words.keys());
        self.spellings.get_or_init(|| all().copied().map(Spelling::of).collect())
    }
}

impl Summary {
    fn of(units: &[Arc<Unit>]) -> Summary {
        let mut summary = Summary::default();
        let mut selections: FxHashMap<(Shape, &Selector), usize> = FxHashMap::default();
        for (index, unit) in units.iter().enumerate() {
            match &unit.meaning {
                Meaning::Entry(entry) => {
                    summary.add_entry(index, entry);
                    for (selector, written) in entry.selectors.iter().enumerate() {
                        let known = *selections.entry((shape(entry), written)).or_insert_with(|| {
                            summary.selections.push(Selection {
                                entry: Arc::clone(entry),
                                selector,
                                items: vec![],
                            });
                            summary.selections.len() - 1
                        });
                        summary.selections[known].items.push(index);
                    }
                }
                Meaning::Form(form) => summary.add_form(index, form),
                Meaning::Structure(_, outline) => summary.words.extend(&outline.words),
                _ => {}
            }
            if !matches!(unit.meaning, Meaning::Entry(_) | Meaning::Form(_)) || !unit.problems.is_empty() {
                summary.declarations.push(index);
            }
        }
        summary
    }

    fn add_entry(&mut self, index: usize, entry: &Arc<Entry>) {
        self.entries.push((index, Arc::clone(entry)));
        if let EntryKind::Default(label) = entry.kind {
            self.defaults.insert(label);
        }
        for filler in &entry.fillers {
            for word in words_of(filler.text) {
                if entry.kind == EntryKind::Word {
                    self.words.insert(word);
                    continue;
                }
                let lemmas = self.lemmas.entry(word).or_default();
                if lemmas.last() != Some(&filler.text) {
                    lemmas.push(filler.text);
                }
            }
        }
    }

    fn add_form(&mut self, index: usize, form: &Arc<Form>) {
        for word in words_of(form.text).chain(form.text.is_empty().then_some(form.text)) {
            self.form_words.entry(word).or_default().push(self.forms.len() as u32);
        }
        self.forms.push((index, Arc::clone(form)));
        for reading in &form.readings {
            self.inflected.insert(reading.lemma);
            for spec in reading.specs.iter().filter(|spec| !matches!(spec, Spec::Anchor(_))) {
                self.form_specs.entry(spec.clone()).or_default().push(index);
            }
        }
    }
}
