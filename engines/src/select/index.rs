//! Finding items by a word that they cannot be used without.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::grammar::Items;
use crate::model::{EntryKind, Symbol, words_of};

/// The places of items in their list. `None` holds those without words.
pub(crate) type WordTable = FxHashMap<Option<Symbol>, SmallVec<[u32; 2]>>;

/// The structures without anchors, under their first word.
pub(crate) fn plain_structures(items: &Items) -> WordTable {
    let mut table = WordTable::default();
    for (structure, id) in items.structures.iter().zip(0..) {
        if structure.anchors().next().is_none() {
            table.entry(structure.words().next()).or_default().push(id);
        }
    }
    table
}

pub(crate) struct Lexicon {
    /// `word` and `lemma` entries under the first word of their first string that has one.
    pub(super) entries: WordTable,
    pub(super) defaults: Vec<u32>,
    /// Forms under their first word.
    pub(super) forms: WordTable,
    /// The lemmas that some form names.
    pub(super) inflected: FxHashSet<Symbol>,
}

pub(super) fn first_word(text: Symbol) -> Option<Symbol> {
    words_of(text).next()
}

impl Lexicon {
    pub(crate) fn new(items: &Items) -> Lexicon {
        let mut index = Lexicon {
            entries: FxHashMap::with_capacity_and_hasher(items.entries.len(), Default::default()),
            defaults: Vec::new(),
            forms: FxHashMap::with_capacity_and_hasher(items.forms.len(), Default::default()),
            inflected: FxHashSet::with_capacity_and_hasher(items.forms.len(), Default::default()),
        };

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
pub(super) fn lookup(table: &WordTable, keys: impl Iterator<Item = Option<Symbol>>) -> Vec<usize> {
    let found = keys.chain([None]).filter_map(|key| table.get(&key)).flatten();
    let mut ids: Vec<usize> = found.map(|&id| id as usize).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}
