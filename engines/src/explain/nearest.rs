//! The derivation that comes nearest to what a test expects.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::search::near_misses;
use super::{BASE_WORK, NearMiss};
use crate::allowance::Allowance;
use crate::budget::Budget;
use crate::derivation::Derivation;
use crate::derived::{Derived, Label, descend};
use crate::expect::Expectation;
use crate::forest::{BLANK, Refinement, Span, StateId, refine};
use crate::grammar::Grammar;
use crate::model::Symbol;
use crate::options::{Limit, Options};
use crate::parse::Parse;
use crate::rules::{Input, Step};
use crate::search::Search;

/// How many derivations are compared with an expected tree.
const MAX_COMPARED: usize = 2000;

/// A derivation, and how it differs from an [`Expectation`].
#[derive(Clone, Debug)]
pub struct Nearest {
    pub derivation: Derivation,
    /// The expected tree's nodes that its derived tree lacks, in written order.
    pub missing: Vec<Phrase>,
    /// The nodes of its derived tree that are not expected.
    pub surplus: Vec<Phrase>,
    /// The numbers of the expected dependencies that it lacks.
    pub unmet: Vec<usize>,
    /// What would derive the expected tree, if only constraints stand in its way.
    pub blocked: Option<NearMiss>,
}

/// A node of a derived tree that is not a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    pub label: Label,
    pub words: Range<usize>,
    /// As in [`Derived`].
    pub origin: (usize, usize),
}

#[doc(hidden)]
impl Grammar {
    /// A derivation that meets as much of `expectation` as any that was looked at: the derived tree
    /// first, and then the dependencies. `None` if the sentence was not found to have one.
    pub fn nearest(
        &self,
        sentence: &[Symbol],
        expectation: &Expectation,
        options: &Options,
    ) -> Option<Nearest> {
        let mut allowance = Allowance::new(options, usize::MAX);
        let find = |wanted: &Expectation| self.find(sentence, wanted, &allowance.options(2)).ok().flatten();
        let mut wanted = Expectation { derived: expectation.derived.clone(), dependencies: Vec::new() };
        let mut best = match (find(&wanted), &expectation.derived) {
            (None, Some(tree)) => self.most_alike(sentence, tree, &allowance)?,
            (found, _) => found?,
        };
        wanted.derived = wanted.derived.map(|_| best.derived());
        for pair in &expectation.dependencies {
            wanted.dependencies.push(pair.clone());
            if !best.has_dependency(pair) {
                match find(&wanted) {
                    Some(better) => best = better,
                    None => _ = wanted.dependencies.pop(),
                }
            }
        }
        let [missing, surplus] = match &expectation.derived {
            Some(tree) => difference(&phrases(tree), &phrases(&best.derived())),
            None => Default::default(),
        };
        let pairs = &expectation.dependencies;
        let unmet = (0..pairs.len()).filter(|&pair| !best.has_dependency(&pairs[pair])).collect();
        let differs = !missing.is_empty() || !surplus.is_empty();
        let input =
            expectation.derived.as_ref().filter(|_| differs).and_then(|tree| Input::tree(tree, sentence));
        let blocked = input.filter(|input| input.check_length(options).is_ok()).and_then(|input| {
            let selected = allowance.select(self, sentence)?;
            allowance.work = BASE_WORK;
            near_misses(self, sentence, &input, &selected, &mut allowance).into_iter().next()
        });
        Some(Nearest { derivation: best, missing, surplus, unmet, blocked })
    }

    fn most_alike(&self, sentence: &[Symbol], tree: &Derived, allowance: &Allowance) -> Option<Derivation> {
        let (expected, options) = (phrases(tree), allowance.options(1));
        let mut budget = Budget::new(&options);
        let mut search = self.parse(sentence, &options).search;
        // Among very many derivations, those that cross few of the expected brackets are the ones to compare.
        for most in [0, 1, 2, 4, 8] {
            let mut crossings = Crossings { search: &search, expected: &expected, most };
            let Ok(forest) = refine(&search.forest, &mut crossings, &mut budget) else { break };
            if forest.root.is_some() {
                search.forest = forest;
                break;
            }
        }
        let parse = Parse::new(search);
        let compared = parse.derivations().take(MAX_COMPARED).enumerate();
        let in_time = compared.take_while(|(number, _)| *number == 0 || budget.check().is_ok());
        let distance =
            |derivation: &Derivation| difference(&expected, &phrases(&derivation.derived())).concat().len();
        in_time.map(|(_, derivation)| derivation).min_by_key(distance)
    }
}

impl Derivation {
    /// Whether an instance with all the words of the dependent attaches to one with all those of the head.
    fn has_dependency(&self, (head, dependent): &(Vec<Symbol>, Vec<Symbol>)) -> bool {
        let holds = |instance: usize, words: &[Symbol]| self.instances[instance].holds(words);
        self.dependencies().iter().any(|edge| holds(edge.head, head) && holds(edge.dependent, dependent))
    }
}

fn phrases(tree: &Derived) -> Vec<Phrase> {
    fn collect(node: &Derived, start: usize, found: &mut Vec<Phrase>) -> usize {
        if matches!(node.label, Label::Word(_)) {
            return start + 1;
        }
        let place = found.len();
        found.push(Phrase { label: node.label, words: start..start, origin: node.origin });
        found[place].words.end =
            node.children.iter().fold(start, |start, child| descend(|| collect(child, start, found)));
        found[place].words.end
    }
    let mut found = Vec::new();
    collect(tree, 0, &mut found);
    found
}

/// The phrases that only the first has, and those that only the second has.
fn difference(first: &[Phrase], second: &[Phrase]) -> [Vec<Phrase>; 2] {
    [(first, second), (second, first)].map(|(ours, theirs)| {
        let key = |phrase: &Phrase| (phrase.label, phrase.words.clone());
        let mut unmatched: FxHashMap<_, isize> = FxHashMap::default();
        theirs.iter().for_each(|phrase| *unmatched.entry(key(phrase)).or_default() += 1);
        let extra = ours.iter().filter(|phrase| {
            let count = unmatched.entry(key(phrase)).or_default();
            *count -= 1;
            *count < 0
        });
        extra.cloned().collect()
    })
}

/// Keeps the derivations in which at most `most` whole phrases cross an expected one.
struct Crossings<'a> {
    search: &'a Search,
    expected: &'a [Phrase],
    most: StateId,
}

impl Refinement for Crossings<'_> {
    fn apply(
        &mut self,
        label: u32,
        [host, guest]: [StateId; 2],
        span: Span,
        results: &mut Vec<(u32, StateId)>,
        _: &mut Budget,
    ) -> Result<(), Limit> {
        let legend = &self.search.legend;
        let step = legend.step(label).0;
        let whole = match *step {
            Step::Export(shape, at) | Step::Attach(shape, at) => {
                let shape = &legend.shapes[shape as usize];
                let leaf = shape.structure.node(at).kind.must_be_filled();
                !leaf && !shape.dominates_foot(at)
            }
            _ => false,
        };
        let (start, end) = (usize::from(span.left.start), usize::from(span.left.end.max(span.right.end)));
        let crosses = |Phrase { words, .. }: &Phrase| {
            words.start < start && start < words.end && words.end < end
                || start < words.start && words.start < end && end < words.end
        };
        let count = host + guest + StateId::from(whole && self.expected.iter().any(crosses));
        if count <= self.most {
            results.push((label, if matches!(step, Step::Start(_)) { BLANK } else { count }));
        }
        Ok(())
    }
}
