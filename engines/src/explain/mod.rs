//! Why a sentence has no derivation, or not the one that was expected.
//!
//! The sentence is parsed again and again with constraints lifted. Each derivation that this lets in
//! is audited against the grammar as written, so the faults reported are all that stands in its way.

mod audit;
mod fault;
mod lift;
mod nearest;
mod pieces;
mod relax;
mod restore;
mod search;
mod variant;
mod widen;

pub use fault::{Clash, Excess, Fault, Meeting, Source, Spot, Written};
pub use nearest::{Nearest, Phrase};
pub use pieces::{Piece, Repair};

use crate::allowance::Allowance;
use crate::derivation::Derivation;
use crate::grammar::{Grammar, Items};
use crate::model::{Formalism, Symbol};
use crate::options::{Limit, Options};
use crate::parse::Status;
use crate::rules::Input;

/// The work, in chart items, that the search for a near miss may always take, and how many times that
/// of the failed parse it may take instead. Each later search gets a quarter as much.
const BASE_WORK: usize = 320_000;
const WORK_PER_ITEM: usize = 16;

/// The most that a fault weighs if it is hardly ever an accident.
const LIKELY: u32 = 11;

/// Why a sentence is rejected.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// The nearest miss, then others that are about as near. Empty if none was found.
    pub misses: Vec<NearMiss>,
    /// Without a near miss: the largest pieces that parse, in order, unless that search was cut.
    pub pieces: Option<Vec<Piece>>,
    /// Without a near miss: how many of its words can begin a sentence of about its length that has only
    /// the structures which they all select.
    pub stop: Option<usize>,
    /// Sought unless the nearest miss has a single, likely fault.
    pub repair: Option<Repair>,
    /// Why a nearer miss may have been overlooked. What is reported is true all the same.
    pub cut: Option<Limit>,
}

/// What would be a derivation of the sentence but for its faults.
#[derive(Clone, Debug)]
pub struct NearMiss {
    /// It may lack trees of a set and leave nodes unfilled, and its words include the missing ones.
    pub derivation: Derivation,
    /// Never empty.
    pub faults: Vec<Fault>,
}

#[doc(hidden)]
impl Grammar {
    /// Why `sentence` is rejected; `None` unless it is. The options bound the whole search.
    pub fn explain(&self, sentence: &[Symbol], options: &Options) -> Option<Explanation> {
        let mut allowance = Allowance::new(options, usize::MAX);
        let selected = allowance.select(self, sentence)?;
        let parse = allowance.parse(self, sentence, selected.clone(), options)?;
        (parse.status() == Status::Rejected).then_some(())?;
        let work = BASE_WORK.max(WORK_PER_ITEM * parse.chart_size());
        drop(parse);
        allowance.work = work;
        let misses =
            search::near_misses(self, sentence, &Input::sentence(sentence), &selected, &mut allowance);
        let mut explanation = Explanation { misses, cut: allowance.cut, ..Explanation::default() };
        if explanation.misses.is_empty() {
            allowance.work = work / 4;
            explanation.pieces = pieces::pieces(self, sentence, &selected, &mut allowance);
            allowance.work = work / 4;
            explanation.stop = pieces::stop(self, sentence, &selected, &mut allowance);
        }
        allowance.work = work / 4;
        let weight = explanation.misses.first().map(|miss| lift::weigh(self, &miss.derivation, &miss.faults));
        if weight.is_none_or(|weight| weight > LIKELY) {
            explanation.repair = pieces::repair(self, sentence, &mut allowance);
        }
        Some(explanation)
    }

    /// Those of `formalisms` that are shown to accept `sentence`, each with the least bound that does,
    /// whatever bound it comes with. The structures must be well formed for each.
    pub fn accepting(
        &self,
        sentence: &[Symbol],
        formalisms: &[Formalism],
        options: &Options,
    ) -> Vec<Formalism> {
        let mut allowance = Allowance::new(options, 2 * BASE_WORK);
        let Some(selected) = allowance.select(self, sentence) else { return Vec::new() };
        let mut parse = |formalism: Formalism| {
            let options = allowance.options(2);
            allowance.parse(&self.without_lexicon(formalism), sentence, selected.clone(), &options)
        };
        // No distance or delay exceeds the number of trees, and `vtag` allows all that the bounds do.
        let trees =
            parse(Formalism::Vector).and_then(|parse| parse.derivations().next()).map(|it| it.parts.len());
        let least = |formalism: &Formalism| {
            let highest = if formalism.bound().is_some() { trees.unwrap_or(0) as u32 } else { 1 };
            for formalism in (1..=highest).map(|bound| formalism.with_bound(bound)) {
                match parse(formalism)?.status() {
                    Status::Accepted => return Some(formalism),
                    Status::Rejected => {}
                    Status::Undecided(_) => break,
                }
            }
            None
        };
        formalisms.iter().filter_map(least).collect()
    }

    /// The same structures under another formalism, for copies that are already selected.
    pub(crate) fn without_lexicon(&self, formalism: Formalism) -> Grammar {
        let Items { start, structures, families, .. } = self.items();
        let (start, structures, families) = (start.clone(), structures.clone(), families.clone());
        Grammar::new(formalism, Items { start, structures, families, ..Items::default() })
    }
}

/// The number of nodes in a derivation's structures.
fn size(derivation: &Derivation) -> usize {
    derivation.instances.iter().flat_map(|copy| &copy.structure.trees).map(|tree| tree.nodes.len()).sum()
}
