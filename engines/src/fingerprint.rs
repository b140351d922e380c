//! Telling whether an edit can have changed what a sentence gets.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crate::grammar::Grammar;
use crate::model::Symbol;
use crate::options::Options;

/// Selection takes a few megabytes and milliseconds on XTAG. Past these, parsing again is the lesser cost.
const MAX_MEMORY: usize = 32 << 20;
const MAX_TIME: Duration = Duration::from_millis(250);

/// Numbers the fingerprints that must equal no other.
static UNKNOWN: AtomicU64 = AtomicU64::new(0);

/// A structure's hash, and the names in its constraints, which may be families.
#[derive(Clone)]
pub(crate) struct Digest {
    hash: u64,
    names: Box<[Symbol]>,
}

#[doc(hidden)]
impl Grammar {
    /// A hash of all that can bear on parsing `sentence`. While it stays the same, so does the result.
    pub fn fingerprint(&self, sentence: &[Symbol]) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.formalism, &self.items.start, sentence).hash(&mut hasher);
        self.prepare();
        let limits = Options { max_memory: MAX_MEMORY, timeout: Some(MAX_TIME), ..Options::default() };
        let Ok(copies) = self.select(sentence, &limits) else {
            UNKNOWN.fetch_add(1, Ordering::Relaxed).hash(&mut hasher);
            return hasher.finish();
        };
        for copy in copies {
            let digest = self.digest(self.structures[&copy.structure.name]);
            digest.hash.hash(&mut hasher);
            digest.names.iter().for_each(|&name| self.family(name).hash(&mut hasher));
            (&copy.entry, copy.selector, &copy.anchors, &copy.equations).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Spares [`Grammar::fingerprint`] the work that `earlier` has done on the structures that they share.
    pub fn inherit(&self, earlier: &Grammar) {
        for (structure, digest) in self.items.structures.iter().zip(&self.digests) {
            if let Some(&id) = earlier.structures.get(&structure.name)
                && Arc::ptr_eq(structure, &earlier.items.structures[id])
                && let Some(known) = earlier.digests[id].get()
            {
                digest.get_or_init(|| known.clone());
            }
        }
    }

    fn digest(&self, id: usize) -> &Digest {
        self.digests[id].get_or_init(|| {
            let structure = &self.items.structures[id];
            let mut hasher = DefaultHasher::new();
            structure.hash(&mut hasher);
            Digest { hash: hasher.finish(), names: structure.constraint_names().collect() }
        })
    }
}
