//! Telling whether an edit can have changed what a sentence gets.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, Items};
use crate::model::{Structure, Symbol};
use crate::options::Options;

/// Selection takes a few megabytes and milliseconds on XTAG. Past these, parsing again is the lesser cost.
const MAX_MEMORY: usize = 32 << 20;
const MAX_TIME: Duration = Duration::from_millis(250);

/// Numbers the fingerprints that must equal no other.
static UNKNOWN: AtomicU64 = AtomicU64::new(0);

/// What a grammar has worked out so far, which the next version may inherit.
pub(crate) struct Fingerprints {
    /// One for each structure.
    digests: Vec<OnceLock<Arc<Digest>>>,
    sentences: Mutex<FxHashMap<Arc<[Symbol]>, Known>>,
}

/// A structure's hash, and the names in its constraints, which may be families.
struct Digest {
    hash: u64,
    names: Box<[Symbol]>,
}

#[derive(Clone)]
struct Known {
    fingerprint: u64,
    /// The structures and families that the entries for its words name.
    targets: Arc<[Symbol]>,
    /// Those that no one asks for are not inherited, or each sentence ever typed would stay.
    is_wanted: bool,
}

impl Fingerprints {
    pub(crate) fn new(items: &Items) -> Fingerprints {
        let digests = items.structures.iter().map(|_| OnceLock::new()).collect();
        Fingerprints { digests, sentences: Mutex::default() }
    }

    fn sentences(&self) -> MutexGuard<'_, FxHashMap<Arc<[Symbol]>, Known>> {
        self.sentences.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[doc(hidden)]
impl Grammar {
    /// A hash of all that can bear on parsing `sentence`. While it stays the same, so does the result.
    pub fn fingerprint(&self, sentence: &[Symbol]) -> u64 {
        if let Some(known) = self.fingerprints.sentences().get_mut(sentence) {
            known.is_wanted = true;
            return known.fingerprint;
        }
        self.prepare();
        let limits = Options { max_memory: MAX_MEMORY, timeout: Some(MAX_TIME), ..Options::default() };
        let mut hasher = DefaultHasher::new();
        (self.formalism(), &self.items().start, sentence).hash(&mut hasher);
        match self.select(sentence, &limits) {
            Err(_) => UNKNOWN.fetch_add(1, Ordering::Relaxed).hash(&mut hasher),
            Ok(copies) => {
                for copy in copies {
                    let digest = self.digest(self.structures[&copy.structure.name]);
                    digest.hash.hash(&mut hasher);
                    digest.names.iter().for_each(|&name| self.family(name).hash(&mut hasher));
                    (&copy.entry, copy.selector, &copy.anchors, &copy.equations).hash(&mut hasher);
                }
            }
        }
        let known =
            Known { fingerprint: hasher.finish(), targets: self.targets(sentence).into(), is_wanted: true };
        self.fingerprints.sentences().entry(sentence.into()).or_insert(known).fingerprint
    }

    /// Takes over what `earlier` has worked out about the items that they share.
    pub fn inherit(&self, earlier: &Grammar) {
        let (ours, theirs) = (self.items(), earlier.items());
        let changed = self.inherit_digests(earlier);
        if !are_same(&ours.entries, &theirs.entries) || !are_same(&ours.forms, &theirs.forms) {
            return;
        }
        if let Some(index) = earlier.lexicon.get() {
            self.lexicon.get_or_init(|| Arc::clone(index));
        }
        if (self.formalism(), &ours.start) == (earlier.formalism(), &theirs.start)
            && are_same(&ours.families, &theirs.families)
            && are_same(&ours.templates, &theirs.templates)
        {
            self.inherit_sentences(earlier, &changed);
        }
    }

    /// Returns the structures that only one of the grammars has.
    fn inherit_digests<'a>(&'a self, earlier: &'a Grammar) -> Vec<&'a Structure> {
        let old = &earlier.items().structures;
        let (mut changed, mut is_kept) = (Vec::new(), vec![false; old.len()]);
        for (id, structure) in self.items().structures.iter().enumerate() {
            let is_same = |&id: &usize| old.get(id).is_some_and(|old| Arc::ptr_eq(old, structure));
            let by_name = || earlier.structures.get(&structure.name).copied().filter(is_same);
            let Some(same) = Some(id).filter(is_same).or_else(by_name) else {
                changed.push(&**structure);
                continue;
            };
            is_kept[same] = true;
            if let Some(digest) = earlier.fingerprints.digests[same].get() {
                self.fingerprints.digests[id].get_or_init(|| Arc::clone(digest));
            }
        }
        changed.extend(old.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept).map(|(it, _)| &**it));
        changed
    }

    /// A structure reaches a sentence through an entry that names it or, without anchors, by its own words.
    fn inherit_sentences(&self, earlier: &Grammar, changed: &[&Structure]) {
        let structures: FxHashSet<Symbol> = changed.iter().map(|structure| structure.name).collect();
        let families =
            self.items().families.iter().filter(|it| it.members.iter().any(|it| structures.contains(it)));
        let names: FxHashSet<Symbol> =
            families.map(|family| family.name).chain(structures.iter().copied()).collect();
        let plain = changed.iter().filter(|structure| structure.anchors().next().is_none());
        let first_words: FxHashSet<Option<Symbol>> =
            plain.map(|structure| structure.words().next()).collect();
        let mut kept = earlier.fingerprints.sentences().clone();
        kept.retain(|sentence, known| {
            std::mem::take(&mut known.is_wanted)
                && !known.targets.iter().any(|target| names.contains(target))
                && !sentence.iter().copied().map(Some).chain([None]).any(|word| first_words.contains(&word))
        });
        *self.fingerprints.sentences() = kept;
    }

    fn digest(&self, id: usize) -> &Digest {
        self.fingerprints.digests[id].get_or_init(|| {
            let structure = &self.items().structures[id];
            let mut hasher = DefaultHasher::new();
            structure.hash(&mut hasher);
            Arc::new(Digest { hash: hasher.finish(), names: structure.constraint_names().collect() })
        })
    }
}

fn are_same<T>(ours: &[Arc<T>], theirs: &[Arc<T>]) -> bool {
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(ours, theirs)| Arc::ptr_eq(ours, theirs))
}
