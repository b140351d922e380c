//! Compares the charts with the enumerator on one grammar.
//!
//! The enumerator is bounded by size. Without wordless structures the bound covers a sentence whole, and
//! the counts must be equal. Otherwise the chart must have all that the enumerator has, and the
//! definitions must allow whatever else it shows.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tag_lsp_engines::{
    Algorithm, Anchored, Count, Derivation, Expectation, Formalism, Grammar, Items, Limit, Options, Parse,
    Status, Symbol,
};

use crate::oracle::{Candidate, Oracle, deepest};
use crate::{print, random};

/// Of each kind: accepted, and ruled out only by the formalism's rules.
const SENTENCES: usize = 8;
/// How many derivations are read beyond those that the enumerator has.
const SURPLUS: usize = 25;
/// The same, where that many more would be all of them.
const FINITE_SURPLUS: usize = 2000;
/// In bytes, for a grammar with wordless sets: words do not bound how many of those are open at once.
const MEMORY: usize = 4 << 20;

/// How many comparisons of each kind were made.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    grammars: usize,
    parses: usize,
    rejected: usize,
    ambiguous: usize,
    infinite: usize,
    multicomponent: usize,
    derivations: usize,
    /// Grammars with wordless sets that were left when a sentence outgrew [`MEMORY`].
    outgrown: usize,
}

impl Tally {
    /// Guards against grammars so dull that agreement means nothing.
    pub(crate) fn assert_varied(&self, formalism: Formalism) {
        assert!(self.rejected * 10 > self.parses && self.ambiguous * 10 > self.parses, "{self:?}");
        assert!(formalism == Formalism::Tag || self.multicomponent * 10 > self.parses, "{self:?}");
        assert!(formalism == Formalism::SetLocal || self.infinite > 0, "{self:?}");
        assert!(self.outgrown * 5 <= self.grammars, "{self:?}");
    }
}

macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        if !$holds {
            return Err(format!($($message)+));
        }
    };
}

/// Says where the charts and the enumerator disagree, on the smallest part of the grammar that shows it.
pub(crate) fn grammar(
    formalism: Formalism,
    items: &Items,
    seed: u64,
    steps: usize,
    tally: &mut Tally,
) -> Result<(), String> {
    let Err(mut report) = run(formalism, items, seed, steps, tally) else { return Ok(()) };
    let mut items = items.clone();
    while let Some(smaller) = smaller_grammars(formalism, &items).find_map(|it| {
        run(formalism, &it, seed, steps, &mut Tally::default()).err().map(|report| (it, report))
    }) {
        (items, report) = smaller;
    }
    Err(format!("{report}\n\n{}\n", print::grammar(formalism, &items)))
}

/// The grammar less one structure, or less one node's features.
fn smaller_grammars(formalism: Formalism, items: &Items) -> impl Iterator<Item = Items> + use<> {
    let mut smaller = Vec::new();
    for (id, structure) in items.structures.iter().enumerate() {
        let mut less = items.clone();
        less.structures.remove(id);
        less.entries.retain(|entry| entry.selectors[0].target != structure.name);
        for family in &mut less.families {
            Arc::make_mut(family).members.retain(|&member| member != structure.name);
        }
        let still_named = print::grammar(formalism, &less).contains(structure.name.as_str());
        if !still_named && less.families.iter().all(|family| !family.members.is_empty()) {
            smaller.insert(0, less);
        }
        for (at, _) in structure.nodes().filter(|(_, node)| !node.top.is_empty() || !node.bottom.is_empty()) {
            let mut less = items.clone();
            let node = &mut Arc::make_mut(&mut less.structures[id]).trees[at.tree].nodes[at.node];
            (node.top, node.bottom) = Default::default();
            smaller.push(less);
        }
    }
    smaller.into_iter()
}

fn run(
    formalism: Formalism,
    items: &Items,
    seed: u64,
    steps: usize,
    tally: &mut Tally,
) -> Result<(), String> {
    let oracle = Oracle::new(formalism, items);
    let (bound, candidates) = deepest(&oracle, steps);
    let mut by_sentence: BTreeMap<Vec<Symbol>, Vec<Candidate>> = BTreeMap::new();
    candidates.into_iter().for_each(|it| by_sentence.entry(it.sentence()).or_default().push(it));

    let grammar = Grammar::new(formalism, items.clone());
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let has_wordless_sets = oracle.has_wordless_sets();
    tally.grammars += 1;
    for sentence in choose_sentences(&by_sentence, bound, &mut rng) {
        let candidates = by_sentence.get(&sentence).map_or(&[][..], Vec::as_slice);
        for ignore_features in [true, false] {
            let expected: Vec<&Candidate> =
                candidates.iter().filter(|it| it.fault(!ignore_features).is_ok()).collect();
            for algorithm in
                [Algorithm::Cky, Algorithm::Earley].into_iter().filter(|it| it.applies_to(formalism))
            {
                let timeout = Some(Duration::from_secs(60));
                let options =
                    Options { algorithm: Some(algorithm), ignore_features, timeout, ..Options::default() };
                if has_wordless_sets {
                    let bounded =
                        grammar.parse(&sentence, &Options { max_memory: MEMORY, ..options.clone() });
                    if bounded.count() == Err(Limit::Memory) && bounded.status() != Status::Rejected {
                        tally.outgrown += 1;
                        return Ok(());
                    }
                }
                let case = Case {
                    oracle: &oracle,
                    grammar: &grammar,
                    sentence: &sentence,
                    options,
                    bound,
                    expected: &expected,
                };
                let outcome = catch_unwind(AssertUnwindSafe(|| {
                    case.check_parse(tally)?;
                    case.check_link_bound(rng.random_range(0..3))?;
                    (0..2).try_for_each(|_| case.check_find(candidates, &mut rng))
                }));
                outcome.unwrap_or(Err("a panic".to_owned())).map_err(|problem| {
                    let features = if ignore_features { "without" } else { "with" };
                    format!("{}, {algorithm:?}, {features} features: {problem}", print::sentence(&sentence))
                })?;
            }
        }
    }
    Ok(())
}

/// Shortest first: the empty sentence, accepted ones, near misses, and a few at random.
fn choose_sentences(
    by_sentence: &BTreeMap<Vec<Symbol>, Vec<Candidate>>,
    bound: usize,
    rng: &mut ChaCha8Rng,
) -> Vec<Vec<Symbol>> {
    let mut pool: Vec<&Vec<Symbol>> = by_sentence.keys().collect();
    pool.shuffle(rng);
    let accepted = |sentence: &&Vec<Symbol>| by_sentence[*sentence].iter().any(|it| it.rules().is_ok());
    let by_sets = |sentence: &&Vec<Symbol>| {
        by_sentence[*sentence].iter().any(|it| it.most_pieces() > 1 && it.rules().is_ok())
    };
    let mut chosen = vec![Vec::new()];
    chosen.extend(pool.iter().copied().filter(by_sets).take(SENTENCES).cloned());
    chosen.extend(pool.iter().copied().filter(accepted).take(SENTENCES).cloned());
    chosen.extend(pool.iter().copied().filter(|it| !accepted(it)).take(SENTENCES).cloned());
    for length in [1, bound / 2, bound].into_iter().filter(|&length| length <= bound) {
        chosen.push((0..length).map(|_| any_word(rng)).collect());
    }
    chosen.sort_by_key(|sentence| (sentence.len(), sentence.clone()));
    chosen.dedup();
    chosen
}

fn any_word(rng: &mut ChaCha8Rng) -> Symbol {
    Symbol::from(random::WORDS.choose(rng).expect("a word"))
}

/// One sentence under one set of options.
struct Case<'a> {
    oracle: &'a Oracle<'a>,
    grammar: &'a Grammar,
    sentence: &'a [Symbol],
    options: Options,
    bound: usize,
    expected: &'a [&'a Candidate<'a>],
}

impl<'a> Case<'a> {
    /// A chart's derivation in the enumerator's terms, if the definitions allow it.
    fn judge(&self, derivation: &Derivation) -> Result<Candidate<'a>, String> {
        let copy_of = |instance: &Arc<Anchored>| {
            let is_entry = |entry| instance.entry.as_ref().is_some_and(|own| Arc::ptr_eq(own, entry));
            let source =
                self.oracle.items.entries.iter().position(is_entry).map(|it| (it, instance.selector));
            let mut copies = self.oracle.copies.iter();
            copies.position(|copy| copy.structure.name == instance.structure.name && copy.source == source)
        };
        let instances = derivation.instances.iter().map(copy_of).collect::<Option<_>>();
        let instances = instances.ok_or("an instance is no copy that the lexicon makes")?;
        let candidate = Candidate { oracle: self.oracle, instances, parts: derivation.parts.clone() };
        let problem = |fault: &str| format!("{fault} in {}", candidate.canonical());
        candidate.fault(!self.options.ignore_features).map_err(problem)?;
        ensure!(candidate.sentence() == self.sentence, "{}", problem("the words are wrong"));
        let derived = derivation.derived().to_string();
        ensure!(candidate.derived().to_string() == derived, "{}", problem(&format!("{derived} is wrong")));
        let mut edges: Vec<_> = derivation.dependencies().iter().map(|it| (it.head, it.dependent)).collect();
        edges.sort_unstable();
        ensure!(candidate.dependencies() == edges, "{}", problem("the dependencies are wrong"));
        Ok(candidate)
    }

    /// The first `most` derivations by their canonical forms. They must be valid, distinct and in order.
    fn read(&self, parse: &Parse, most: usize) -> Result<BTreeMap<String, Candidate<'a>>, String> {
        let (mut shown, mut open_links) = (BTreeMap::new(), 0);
        for derivation in parse.derivations().take(most) {
            let candidate = self.judge(&derivation)?;
            let form = candidate.canonical();
            ensure!(derivation.open_links >= open_links, "open links decrease at {form}");
            open_links = derivation.open_links;
            ensure!(shown.insert(form.clone(), candidate).is_none(), "{form} is shown twice");
        }
        Ok(shown)
    }

    fn check_parse(&self, tally: &mut Tally) -> Result<(), String> {
        let parse = self.grammar.parse(self.sentence, &self.options);
        let count = parse.count().map_err(|limit| format!("the count met the limit {limit:?}"))?;
        let known = self.expected.len();
        let is_small = count <= Count::Finite((known + FINITE_SURPLUS).into());
        let most = known + if is_small { FINITE_SURPLUS + 1 } else { SURPLUS };
        let shown = self.read(&parse, most)?;
        let status = if shown.is_empty() { Status::Rejected } else { Status::Accepted };
        ensure!(parse.status() == status, "{:?} with {} derivations shown", parse.status(), shown.len());

        let expected: BTreeSet<String> = self.expected.iter().map(|it| it.canonical()).collect();
        ensure!(expected.len() == known, "the enumerator repeats itself");
        if let Some(form) = shown.keys().find(|it| shown[*it].size() <= self.bound && !expected.contains(*it))
        {
            return Err(format!("the enumerator lacks {form}"));
        }
        if shown.len() < most {
            if let Some(form) = expected.iter().find(|it| !shown.contains_key(*it)) {
                return Err(format!("the count is {count}, the enumerator has {known}; missing: {form}"));
            }
            ensure!(count == Count::Finite(shown.len().into()), "the count is {count}, not {}", shown.len());
            let copies = shown.values().flat_map(|it| &it.instances);
            let used: BTreeSet<Symbol> =
                copies.map(|&copy| self.oracle.copies[copy].structure.name).collect();
            let claimed = BTreeSet::from_iter(parse.structures_used());
            ensure!(claimed == used, "the structures used are {used:?}, not {claimed:?}");
        } else {
            ensure!(!self.oracle.is_lexicalized(), "the count is {count}, not {known}");
            ensure!(count >= Count::Finite(most.into()), "the count is {count}, but {most} are shown");
        }

        tally.parses += 1;
        tally.derivations += shown.len();
        tally.rejected += usize::from(shown.is_empty());
        tally.ambiguous += usize::from(shown.len() > 1);
        tally.infinite += usize::from(count == Count::Infinite);
        tally.multicomponent += usize::from(shown.values().any(|it| it.most_pieces() > 1));
        Ok(())
    }

    /// A bound on links may hide derivations, but never turns acceptance into rejection.
    fn check_link_bound(&self, links: u32) -> Result<(), String> {
        if !matches!(self.oracle.formalism, Formalism::Vector | Formalism::DTree) {
            return Ok(());
        }
        let parse =
            self.grammar.parse(self.sentence, &Options { max_links: Some(links), ..self.options.clone() });
        let (status, shown) = (parse.status(), self.read(&parse, SURPLUS)?);
        ensure!((status == Status::Accepted) != shown.is_empty(), "{status:?} with at most {links} links");
        ensure!(
            status != Status::Rejected || self.expected.is_empty(),
            "rejected with at most {links} links"
        );
        Ok(())
    }

    /// Asks for a derived tree that some candidate has, valid or not, and for dependencies at random.
    fn check_find(&self, candidates: &[Candidate], rng: &mut ChaCha8Rng) -> Result<(), String> {
        let derived = candidates.choose(rng).filter(|_| rng.random_bool(0.6)).map(Candidate::derived);
        let tree = derived.as_ref().map(ToString::to_string);
        let pairs: Vec<_> = (0..rng.random_range(0..3)).map(|_| (any_word(rng), any_word(rng))).collect();
        let meets = |candidate: &Candidate| {
            pairs.iter().all(|&(head, dependent)| candidate.has_dependency(head, dependent))
                && tree.as_ref().is_none_or(|tree| *tree == candidate.derived().to_string())
        };
        let dependencies = pairs.iter().map(|&(head, dependent)| (vec![head], vec![dependent])).collect();
        let asked = format!("derives {tree:?} deps {pairs:?}");
        let (found, problem) =
            match self.grammar.find(self.sentence, &Expectation { derived, dependencies }, &self.options) {
                Err(limit) => return Err(format!("{asked} met the limit {limit:?}")),
                Ok(Some(derivation)) => {
                    (Some(self.judge(&derivation)?).filter(|it| !meets(it)), "is not met by")
                }
                Ok(None) => (self.expected.iter().find(|it| meets(it)).map(|&it| it.clone()), "misses"),
            };
        found.map_or(Ok(()), |candidate| Err(format!("{asked} {problem} {}", candidate.canonical())))
    }
}
