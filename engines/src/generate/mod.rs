//! The sentences that a grammar generates.
//!
//! With every word replaced by one blank, parsing n blanks packs all derivations of n words into one
//! forest, under the formalism's own rules and with features. Sentences are read off that forest.

mod lexicon;
mod walk;

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::lexicon::{Blanked, Lengths, is_small, some_copies};
use crate::allowance::Allowance;
use crate::grammar::Grammar;
use crate::model::Symbol;
use crate::options::{Limit, MAX_WORDS, Options};
use crate::parse::{Count, Parse, Status, combinations};
use crate::rules::Step;
use crate::select::Anchored;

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

/// The work, in chart items, that the blanks of one length may take with part of a large lexicon.
const WORK_PER_LENGTH: usize = 400_000;

/// How many structures of a large grammar are tried together, one attempt after another.
const STRUCTURE_COUNTS: [usize; 4] = [40, 80, 160, 320];

/// How many draws in a row may give nothing new before sampling stops.
const MAX_REPEATS: usize = 200;

/// How many sentences are drawn from one part of a large lexicon.
const DRAWS_PER_PART: usize = 4;

struct Generator<'a> {
    grammar: &'a Grammar,
    /// Whether every copy of the grammar is at hand.
    whole: bool,
    allowance: Allowance<'a>,
    rng: ChaCha8Rng,
    found: Vec<Vec<Symbol>>,
}

impl Grammar {
    /// The first `most` sentences of up to `max_words` words, by length and then alphabetically.
    pub fn sentences(&self, max_words: usize, most: usize, options: &Options) -> Generated {
        let mut generator = Generator::new(self, 0, options);
        let blanked = generator.part(STRUCTURE_COUNTS[2], None);
        for length in blanked.lengths(None).up_to(max_words) {
            let room = (most - generator.found.len()).saturating_add(1);
            let Some(parse) = generator.parse_blanks(&blanked, length, None) else { break };
            for sentence in generator.read(&blanked, &parse, length, room.max(MIN_COLLECTED)) {
                if generator.accepts(&sentence, None) {
                    if generator.found.len() == most {
                        return Generated { sentences: generator.found, shortfall: Some(Shortfall::Count) };
                    }
                    generator.found.push(sentence);
                }
            }
            if generator.allowance.cut.is_some() {
                break;
            }
        }
        generator.finish()
    }

    /// Up to `count` different sentences of up to `max_words` words. Each length is as likely as any
    /// other, and so is each derivation of a length. The same seed gives the same sentences.
    pub fn sample(&self, max_words: usize, count: usize, seed: u64, options: &Options) -> Generated {
        let mut generator = Generator::new(self, seed, options);
        let mut repeats = 0;
        while generator.found.len() < count && repeats < MAX_REPEATS && generator.allowance.spend(0).is_some()
        {
            let blanked = generator.part(STRUCTURE_COUNTS[1], None);
            let mut lengths: Vec<(usize, Option<Parse>)> =
                blanked.lengths(None).up_to(max_words).map(|length| (length, None)).collect();
            let goal =
                if generator.whole { count } else { count.min(generator.found.len() + DRAWS_PER_PART) };
            while generator.found.len() < goal && repeats < MAX_REPEATS && !lengths.is_empty() {
                let before = generator.found.len();
                if generator.draw(&blanked, &mut lengths).is_some() {
                    repeats = if generator.found.len() > before { 0 } else { repeats + 1 };
                }
            }
            if generator.whole {
                break;
            }
            repeats += MAX_REPEATS / 10 * usize::from(lengths.is_empty());
        }
        let enough = generator.found.len() == count;
        let generated = generator.finish();
        Generated { shortfall: generated.shortfall.filter(|_| !enough), ..generated }
    }

    /// The shortest sentence, of up to `max_words` words, in which a derivation uses the structure `name`
    /// or a member of that family.
    pub fn shortest_using(&self, name: Symbol, max_words: usize, options: &Options) -> Generated {
        let mut generator = Generator::new(self, 0, options);
        let wanted: Vec<Symbol> = self.members(name).map(|structure| structure.name).collect();
        for structures in STRUCTURE_COUNTS.into_iter().take(if generator.whole { 1 } else { usize::MAX }) {
            let blanked = generator.part(structures, Some(&wanted));
            let lengths = blanked.lengths(Some(&wanted));
            // With part of a lexicon, more structures help sooner than many more words.
            let reach =
                if generator.whole { max_words } else { max_words.min(lengths.shortest().saturating_add(3)) };
            for length in lengths.up_to(reach) {
                let parse = generator.parse_blanks(&blanked, length, Some(&lengths));
                let Some(parse) =
                    parse.filter(|it| it.status() == Status::Accepted || it.search.cut.is_none())
                else {
                    break;
                };
                let derivation = walk::smallest_using(parse, &wanted, &mut generator.allowance);
                let sentence = derivation.map(|it| blanked.fill(&it, blanked.varied(&it)));
                if let Some(sentence) = sentence.filter(|it| generator.accepts(it, Some(&wanted))) {
                    generator.found.push(sentence);
                    return generator.finish();
                }
            }
        }
        generator.finish()
    }
}

impl<'a> Generator<'a> {
    fn new(grammar: &'a Grammar, seed: u64, options: &'a Options) -> Self {
        Generator {
            grammar,
            whole: is_small(grammar),
            allowance: Allowance::new(options, usize::MAX),
            rng: ChaCha8Rng::seed_from_u64(seed),
            found: Vec::new(),
        }
    }

    fn finish(self) -> Generated {
        let limit =
            self.allowance.cut.filter(|&limit| self.whole || limit != Limit::Memory).map(Shortfall::Limit);
        Generated { sentences: self.found, shortfall: limit.or((!self.whole).then_some(Shortfall::Lexicon)) }
    }

    /// The whole of a small grammar, or so many structures of a large one, `wanted` among them.
    fn part(&mut self, structures: usize, wanted: Option<&[Symbol]>) -> Blanked {
        let copies: Vec<Anchored> = match self.whole {
            true => self.grammar.select_all(),
            false => some_copies(self.grammar, structures, wanted, &mut self.rng),
        };
        Blanked::new(self.grammar, copies)
    }

    fn parse_blanks(&mut self, blanked: &Blanked, length: usize, lengths: Option<&Lengths>) -> Option<Parse> {
        if length > MAX_WORDS {
            self.allowance.cut.get_or_insert(Limit::Length);
            return None;
        }
        self.allowance.work = if self.whole { usize::MAX } else { WORK_PER_LENGTH };
        let options = self.allowance.options(1);
        let copies = blanked.copies_within(length, lengths);
        let parse = self.allowance.parse(&blanked.grammar, &vec![lexicon::blank(); length], copies, &options);
        self.allowance.work = usize::MAX;
        parse
    }

    /// Whether the parser agrees, with a derivation that uses one of `wanted`.
    fn accepts(&mut self, sentence: &[Symbol], wanted: Option<&[Symbol]>) -> bool {
        let options = self.allowance.options(1);
        let parse = self.allowance.parse(self.grammar, sentence, self.grammar.select(sentence), &options);
        parse.is_some_and(|parse| match wanted {
            Some(wanted) => parse.structures_used().iter().any(|name| wanted.contains(name)),
            None => parse.status() == Status::Accepted,
        })
    }

    /// Up to `most` strings, among which are all the sentences of one length unless a cut is recorded.
    fn read(
        &mut self,
        blanked: &Blanked,
        parse: &Parse,
        length: usize,
        most: usize,
    ) -> BTreeSet<Vec<Symbol>> {
        let vocabulary = blanked.vocabulary();
        let strings = vocabulary.len().checked_pow(length as u32).filter(|&strings| strings <= MAX_READ);
        let fewer_strings =
            |strings: &usize| parse.count().is_ok_and(|it| it > Count::Finite((*strings).into()));
        if strings.is_some_and(|strings| fewer_strings(&strings)) {
            let picks = combinations(vec![vocabulary.len() as u64; length]);
            return picks
                .map(|picks| picks.into_iter().map(|pick| vocabulary[pick as usize]).collect())
                .collect();
        }
        let mut found = BTreeSet::new();
        let finishing = |step: &Step, _| u32::from(step.shape().is_some());
        for (number, derivation) in parse.lightest_first(finishing).enumerate() {
            if number == MAX_READ {
                self.allowance.cut.get_or_insert(Limit::Memory);
            }
            for picks in combinations(blanked.choices(&derivation)) {
                if number == MAX_READ || found.len() == most || self.allowance.spend(0).is_none() {
                    return found;
                }
                found.insert(blanked.fill(&derivation, picks));
            }
        }
        found
    }

    /// Draws a sentence, or else strikes out the lengths that have none or are too much.
    fn draw(&mut self, blanked: &Blanked, lengths: &mut Vec<(usize, Option<Parse>)>) -> Option<()> {
        let place = self.rng.random_range(0..lengths.len());
        let (length, parse) = &mut lengths[place];
        if parse.is_none() {
            *parse = self.parse_blanks(blanked, *length, None);
        }
        let Some(derivation) = parse.as_ref().and_then(|parse| walk::random(parse, &mut self.rng)) else {
            let rejected = parse.as_ref().is_some_and(|parse| parse.status() == Status::Rejected);
            lengths.drain(place..if rejected { place + 1 } else { lengths.len() });
            return None;
        };
        let picks = blanked.choices(&derivation).into_iter().map(|it| self.rng.random_range(0..it));
        let sentence = blanked.fill(&derivation, picks);
        if !self.found.contains(&sentence) && self.accepts(&sentence, None) {
            self.found.push(sentence);
        }
        Some(())
    }
}
