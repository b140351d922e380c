//! The sentences that a grammar generates.
//!
//! With every word replaced by one blank, parsing n blanks packs all derivations of n words into one
//! forest, under the formalism's own rules and with features. Sentences are read off that forest or, when
//! it would be too large, off one for each bag of structures that could make n words.

mod bags;
mod blanks;
mod lexicon;
mod walk;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use self::bags::Sorts;
use self::blanks::Blanked;
pub(crate) use self::blanks::blank;
use crate::allowance::Allowance;
use crate::combinations::combinations;
use crate::grammar::Grammar;
use crate::model::Symbol;
use crate::options::{Limit, Options};
use crate::parse::{Count, Parse, Status};
use crate::rules::Step;

/// Sentences, each of which the parser accepts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Generated {
    pub sentences: Vec<Vec<Symbol>>,
    /// Why there may be others, or a shorter one.
    pub shortfall: Option<Shortfall>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    /// There are more sentences than were asked for.
    Count,
    /// The lexicon is large, and only part of it was tried.
    Lexicon,
    Limit(Limit),
}

/// The most derivations of one length that are read, and the most strings that are tried instead.
const MAX_READ: usize = 200_000;

/// So many sentences of one length are always collected, so that asking for fewer gives the first ones.
const MIN_COLLECTED: usize = 20_000;

/// The work, in chart items, that a parse may take when there is another way to go on.
const TRIAL_WORK: usize = 12_000;

/// With part of a large lexicon: the work for one length, and how many lengths that could have a sentence
/// are searched for the shortest.
const WORK_PER_LENGTH: usize = 200_000;
const MAX_LENGTHS: usize = 4;

/// How many sentences that were found in time are still checked and listed when the time is up.
const MAX_LATE: usize = 100;

/// With so few sorts of copies, bags save nothing.
const FEW_SORTS: usize = 3;

/// How many draws in a row may give nothing new before sampling stops, and how many bags a draw tries.
const MAX_REPEATS: usize = 200;
const BAGS_PER_DRAW: usize = 10;

/// How many draws are made from one part of a large lexicon.
const DRAWS_PER_PART: usize = 40;

/// All of a small grammar, or part of a large one.
struct Stock {
    blanked: Blanked,
    sorts: Sorts,
}

struct Generator<'a> {
    grammar: &'a Grammar,
    /// Whether every copy of the grammar is at hand.
    whole: bool,
    /// From this length on, parsing with all copies at once takes too much.
    too_long: usize,
    allowance: Allowance<'a>,
    rng: ChaCha8Rng,
}

#[doc(hidden)]
impl Grammar {
    /// The first `most` sentences of up to `max_words` words, by length and then alphabetically.
    pub fn sentences(&self, max_words: usize, most: usize, options: &Options) -> Generated {
        let mut generator = Generator::new(self, 0, options);
        let (stock, mut sentences) = (generator.stock(&[]), Vec::new());
        for length in 0..=max_words {
            let (mut strings, room) =
                (BTreeSet::new(), (most - sentences.len()).saturating_add(1).max(MIN_COLLECTED));
            generator.for_each_forest(&stock, length, |generator, parse| {
                generator.read(&stock.blanked, &parse, length, room, &mut strings)
            });
            // Each check is a parse, and only a few may go on when the time is up.
            let mut late = 0;
            for sentence in strings {
                late += usize::from(generator.allowance.spend(0).is_none());
                if late > MAX_LATE {
                    break;
                } else if !generator.accepts(&sentence, &[]) {
                    continue;
                }
                if sentences.len() == most {
                    return Generated { sentences, shortfall: Some(Shortfall::Count) };
                }
                sentences.push(sentence);
            }
            if generator.is_cut() {
                break;
            }
        }
        generator.finish(sentences)
    }

    /// Up to `count` different sentences of up to `max_words` words. Each draw picks a length, and then a
    /// derivation of that length. The same seed gives the same sentences.
    pub fn sample(&self, max_words: usize, count: usize, seed: u64, options: &Options) -> Generated {
        let mut generator = Generator::new(self, seed, options);
        let (mut stock, mut forests) = (generator.stock(&[]), FxHashMap::default());
        let (mut sentences, mut seen, mut repeats) = (Vec::new(), FxHashSet::default(), 0);
        let mut lengths: Vec<usize> = (0..=max_words.min(options.max_words)).collect();
        for draw in 1.. {
            if sentences.len() == count {
                return Generated { sentences, shortfall: None };
            } else if repeats == MAX_REPEATS || lengths.is_empty() || generator.allowance.spend(0).is_none() {
                break;
            } else if !generator.whole && draw % DRAWS_PER_PART == 0 {
                stock = generator.stock(&[]);
            }
            let place = generator.rng.random_range(0..lengths.len());
            let forest = forests
                .entry(lengths[place])
                .or_insert_with(|| generator.whole_forest(&stock, lengths[place]));
            let drawn = match forest {
                Some(parse) if parse.status() == Status::Rejected => {
                    lengths.remove(place);
                    continue;
                }
                Some(parse) => generator.draw(&stock.blanked, parse),
                None => (0..BAGS_PER_DRAW).find_map(|_| generator.draw_from_bag(&stock, lengths[place])),
            };
            let new = drawn.filter(|it| seen.insert(it.clone()) && generator.accepts(it, &[]));
            repeats = if new.is_some() { 0 } else { repeats + 1 };
            sentences.extend(new);
        }
        generator.finish(sentences)
    }

    /// The shortest sentence, of up to `max_words` words, in which a derivation uses the structure `name`
    /// or a member of that family.
    pub fn shortest_using(&self, name: Symbol, max_words: usize, options: &Options) -> Generated {
        let mut generator = Generator::new(self, 0, options);
        let wanted: Vec<Symbol> = self.members(name).map(|structure| structure.name).collect();
        let (stock, mut found, mut tried) = (generator.stock(&wanted), None, 0);
        let has_copy = stock.blanked.copies.iter().any(|copy| wanted.contains(&copy.structure.name));
        for length in (0..=max_words).take_while(|_| has_copy) {
            let mut any = false;
            generator.for_each_forest(&stock, length, |generator, parse| {
                any = true;
                let derivation = walk::smallest_using(parse, &wanted, &mut generator.allowance);
                let sentence = derivation.map(|it| stock.blanked.fill(&it, stock.blanked.varied(&it)));
                found = sentence.filter(|it| generator.accepts(it, &wanted));
                if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            tried += usize::from(any && !generator.whole);
            if found.is_some() || generator.is_cut() || tried == MAX_LENGTHS {
                break;
            }
        }
        generator.finish(Vec::from_iter(found))
    }
}

impl<'a> Generator<'a> {
    fn new(grammar: &'a Grammar, seed: u64, options: &'a Options) -> Self {
        let whole = lexicon::is_small(grammar);
        Generator {
            grammar,
            whole,
            too_long: if whole { usize::MAX } else { 0 },
            allowance: Allowance::new(options, usize::MAX),
            rng: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    fn is_cut(&mut self) -> bool {
        self.allowance.spend(0).is_none() || self.allowance.cut.is_some()
    }

    fn finish(self, sentences: Vec<Vec<Symbol>>) -> Generated {
        let shortfall =
            self.allowance.cut.map(Shortfall::Limit).or((!self.whole).then_some(Shortfall::Lexicon));
        Generated { sentences, shortfall }
    }

    fn stock(&mut self, wanted: &[Symbol]) -> Stock {
        let options = &self.allowance.options(1);
        let copies = match self.whole {
            true => self.grammar.select_all(options),
            false => lexicon::some_copies(self.grammar, wanted, &mut self.rng, options),
        };
        let copies = copies.map_err(|limit| self.allowance.cut = Some(limit)).unwrap_or_default();
        let blanked = Blanked::new(self.grammar, copies);
        Stock { sorts: Sorts::new(&blanked, wanted, !self.whole), blanked }
    }

    /// Does something that may run out of `work` without that being a cut.
    fn attempt<T>(&mut self, work: usize, task: impl FnOnce(&mut Self) -> T) -> T {
        let (before, cut) = (self.allowance.work, self.allowance.cut);
        self.allowance.work = work.min(before);
        let result = task(self);
        self.allowance.work = before - (work.min(before) - self.allowance.work);
        self.allowance.cut =
            cut.or(self.allowance.cut.filter(|it| matches!(it, Limit::Time | Limit::Cancelled)));
        result
    }

    fn parse_blanks(
        &mut self,
        stock: &Stock,
        length: usize,
        copies: impl Iterator<Item = usize>,
    ) -> Option<Parse> {
        let (copies, options) =
            (copies.map(|id| stock.blanked.copies[id].clone()), self.allowance.options(1));
        self.allowance.parse(&stock.blanked.grammar, &vec![blank(); length], copies.collect(), &options)
    }

    /// The forest of all sentences of one length, unless bags are the better way.
    fn whole_forest(&mut self, stock: &Stock, length: usize) -> Option<Parse> {
        let copies = 0..stock.blanked.copies.len();
        if self.whole && stock.sorts.len() <= FEW_SORTS {
            return self.parse_blanks(stock, length, copies);
        } else if length >= self.too_long {
            return None;
        }
        let parse = self.attempt(TRIAL_WORK, |this| this.parse_blanks(stock, length, copies));
        let parse = parse.filter(|parse| parse.search.cut.is_none());
        self.too_long = if parse.is_some() { self.too_long } else { length };
        parse
    }

    /// Visits forests that hold all derivations of one length between them, unless a cut is recorded or
    /// the lexicon is large.
    fn for_each_forest(
        &mut self,
        stock: &Stock,
        length: usize,
        mut visit: impl FnMut(&mut Self, Parse) -> ControlFlow<()>,
    ) {
        if let Some(parse) = self.whole_forest(stock, length) {
            _ = visit(self, parse);
            return;
        }
        let mut by_bags = |this: &mut Self| {
            let mut bags = stock.sorts.bags(length);
            while let Some(bag) = bags.next(None::<&mut ChaCha8Rng>, &mut this.allowance) {
                let parse = |this: &mut Self| this.parse_blanks(stock, length, bag.into_iter());
                let parse = if this.whole { parse(this) } else { this.attempt(4 * TRIAL_WORK, parse) };
                if parse.is_some_and(|parse| visit(this, parse).is_break()) {
                    break;
                }
            }
        };
        if self.whole { by_bags(self) } else { self.attempt(WORK_PER_LENGTH, by_bags) }
    }

    /// Whether the parser agrees, with a derivation that uses one of `wanted` if there are any.
    fn accepts(&mut self, sentence: &[Symbol], wanted: &[Symbol]) -> bool {
        let parse = self.grammar.parse(sentence, self.allowance.given());
        self.allowance.cut =
            self.allowance.cut.or(parse.search.cut.filter(|_| parse.status() != Status::Accepted));
        parse.status() == Status::Accepted
            && (wanted.is_empty() || parse.structures_used().iter().any(|name| wanted.contains(name)))
    }

    /// Adds strings among which are all the sentences of a forest, until there are `most`.
    fn read(
        &mut self,
        blanked: &Blanked,
        parse: &Parse,
        length: usize,
        most: usize,
        found: &mut BTreeSet<Vec<Symbol>>,
    ) -> ControlFlow<()> {
        if parse.status() != Status::Accepted {
            return ControlFlow::Continue(());
        }
        let vocabulary = blanked.vocabulary();
        let strings = vocabulary.len().checked_pow(length as u32).filter(|&strings| strings <= MAX_READ);
        if strings
            .is_some_and(|strings| parse.count().is_ok_and(|count| count > Count::Finite(strings.into())))
        {
            let picks = combinations(smallvec::smallvec![vocabulary.len() as u64; length]);
            found
                .extend(picks.map(|picks| picks.into_iter().map(|pick| vocabulary[pick as usize]).collect()));
            return ControlFlow::Break(());
        }
        for (number, derivation) in
            parse.lightest_first(|step: &Step, _| u32::from(step.shape().is_some())).enumerate()
        {
            if number == MAX_READ {
                self.allowance.cut.get_or_insert(Limit::Memory);
            }
            for picks in combinations(blanked.choices(&derivation).into()) {
                if number == MAX_READ || found.len() >= most || self.allowance.spend(0).is_none() {
                    return ControlFlow::Break(());
                }
                found.insert(blanked.fill(&derivation, picks));
            }
        }
        ControlFlow::Continue(())
    }

    fn draw(&mut self, blanked: &Blanked, parse: &Parse) -> Option<Vec<Symbol>> {
        let derivation = walk::random(parse, &mut self.rng)?;
        let picks = blanked.choices(&derivation).into_iter().map(|choices| self.rng.random_range(0..choices));
        Some(blanked.fill(&derivation, picks))
    }

    fn draw_from_bag(&mut self, stock: &Stock, length: usize) -> Option<Vec<Symbol>> {
        let mut bags = stock.sorts.bags(length);
        let bag = self.attempt(TRIAL_WORK / 4, |this| bags.next(Some(&mut this.rng), &mut this.allowance))?;
        let parse = self.attempt(4 * TRIAL_WORK, |this| this.parse_blanks(stock, length, bag.into_iter()))?;
        self.draw(&stock.blanked, &parse)
    }
}
