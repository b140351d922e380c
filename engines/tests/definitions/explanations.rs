//! Explanations are true, and generation finds just what the parser accepts.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tag_lsp_engines::{Formalism, Grammar, Options, Status, Symbol};

use crate::{lifting, print, random, seeds};

const MAX_WORDS: usize = 4;

pub(crate) fn grammars() -> impl Iterator<Item = (u64, Grammar, String)> {
    seeds().flat_map(|seed| {
        let formalisms = Formalism::all(1 + (seed % 2) as u32).into_iter().chain([Formalism::DTree]);
        formalisms.zip(0..).filter(move |(_, place)| (seed / 2 + place) % 2 == 0).map(
            move |(formalism, _)| {
                let items = random::grammar(formalism, seed);
                let context = format!("TAG_LSP_SEEDS={seed}\n{}", print::grammar(formalism, &items));
                (seed, Grammar::new(formalism, items), context)
            },
        )
    })
}

pub(crate) fn options() -> Options {
    Options { max_memory: 4 << 20, ..Options::default() }
}

/// Every string of up to `MAX_WORDS` words, by length and then alphabetically.
pub(crate) fn strings() -> Vec<Vec<Symbol>> {
    let mut all = vec![Vec::new()];
    for place in 0.. {
        if all[place].len() == MAX_WORDS {
            break;
        }
        let longer = random::WORDS.map(|word| [&all[place][..], &[word.into()]].concat());
        all.extend(longer);
    }
    all
}

#[test]
fn lifting_the_faults_makes_a_sentence_parse() {
    let (strings, mut seen) = (strings(), BTreeMap::<String, usize>::new());
    for (seed, grammar, context) in grammars() {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        for _ in 0..4 {
            // Short strings are few, but the likeliest to come near.
            let among = if rng.random_bool(0.5) { &strings[..40] } else { &strings[..] };
            let sentence = among.choose(&mut rng).expect("a string");
            let Some(explanation) = grammar.explain(sentence, &options()) else { continue };
            lifting::assert_true(
                &grammar,
                sentence,
                &explanation,
                &format!("{} {context}", print::sentence(sentence)),
            );
            for fault in explanation.misses.iter().flat_map(|miss| &miss.faults) {
                *seen
                    .entry(format!("{fault:?}").chars().take_while(|it| it.is_alphabetic()).collect())
                    .or_default() += 1;
            }
        }
    }
    println!("{seen:?}");
    assert!(seeds().count() < 20 || seen.len() >= 10, "too few kinds of fault: {seen:?}");
}

#[test]
fn generation_finds_the_sentences_that_parse() {
    let (strings, mut complete) = (strings(), 0);
    for (seed, grammar, context) in grammars() {
        let listed = grammar.sentences(MAX_WORDS, usize::MAX, &options());
        let parses: Vec<_> = strings.iter().map(|words| (words, grammar.parse(words, &options()))).collect();
        if listed.shortfall.is_some() || parses.iter().any(|(_, parse)| parse.count().is_err()) {
            continue;
        }
        complete += 1;
        let accepted = parses.iter().filter(|(_, parse)| parse.status() == Status::Accepted);
        // With little memory the whole grammar does not fit in one forest, and bags take over.
        for max_memory in [30 << 10, 120 << 10] {
            let by_bags = grammar.sentences(MAX_WORDS, usize::MAX, &Options { max_memory, ..options() });
            assert!(by_bags.shortfall.is_some() || by_bags == listed, "{by_bags:?} {context}");
        }
        assert!(listed.sentences.iter().eq(accepted.map(|(words, _)| *words)), "{listed:?} {context}");

        let sampled = grammar.sample(MAX_WORDS, 5, seed, &options());
        assert_eq!(sampled, grammar.sample(MAX_WORDS, 5, seed, &options()), "{context}");
        assert!(sampled.sentences.iter().all(|it| listed.sentences.contains(it)), "{context}");
        assert_eq!(
            sampled.sentences.iter().collect::<BTreeSet<_>>().len(),
            sampled.sentences.len(),
            "{context}"
        );
        assert_eq!(sampled.sentences.is_empty(), listed.sentences.is_empty(), "{context}");

        for name in grammar.items().structures.iter().map(|structure| structure.name) {
            let mut using = parses.iter().filter(|(_, parse)| parse.structures_used().contains(&name));
            let shortest = grammar.shortest_using(name, MAX_WORDS, &options());
            if shortest.shortfall.is_none() {
                let found = shortest.sentences.first();
                assert_eq!(
                    found.map(Vec::len),
                    using.clone().next().map(|(it, _)| it.len()),
                    "{name} {context}"
                );
                assert!(found.is_none_or(|found| using.any(|(it, _)| *it == found)), "{name} {context}");
            }
        }
    }
    assert!(complete > seeds().count(), "only {complete} listings were complete");
}
