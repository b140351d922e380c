//! The counts of `Parse::ambiguity` are those of the derivations themselves.

use tag_lsp_engines::internal::{Alternative, Choice, Topic};
use tag_lsp_engines::{BigUint, Derivation, NodeRef, Operation, Symbol};

use crate::explanations::{grammars, options, strings};
use crate::print;

const MOST_DERIVATIONS: usize = 200;

/// The tree that holds a word, and where it attaches.
type Reading = ((Symbol, usize), Option<(Symbol, NodeRef, Operation)>);

/// The reading of a part, and the places of its host's words.
fn reading(derivation: &Derivation, part: usize) -> (Reading, Vec<usize>) {
    let name = |part: usize| derivation.instances[derivation.parts[part].instance].structure.name;
    let attachment = derivation.parts[part].attachment;
    let site = attachment.map(|at| {
        let operation = match at.operation {
            Operation::Left(_) => Operation::Left(0),
            Operation::Right(_) => Operation::Right(0),
            other => other,
        };
        (name(at.parent), NodeRef { tree: derivation.parts[at.parent].tree, node: at.node }, operation)
    });
    let words = derivation.words();
    let in_host = |&word: &usize| attachment.is_some_and(|at| at.parent == words[word].1);
    (((name(part), derivation.parts[part].tree), site), (0..words.len()).filter(in_host).collect())
}

/// How many derivations are as `alternative` says.
fn taking(derivations: &[Derivation], choice: &Choice, alternative: &Alternative) -> BigUint {
    let site = alternative.site.as_ref();
    let claimed: Reading = (
        (alternative.copy.structure.name, alternative.tree),
        site.map(|site| (site.host.structure.name, site.at, site.operation)),
    );
    let takes = |derivation: &&Derivation| {
        let (_, holder, _) = derivation.words()[choice.word];
        let part = match choice.topic {
            Topic::WordlessHost => derivation.parts[holder].attachment.map(|at| at.parent),
            _ => Some(holder),
        };
        part.map(|part| reading(derivation, part)).is_some_and(|(actual, host_words)| {
            actual == claimed && site.and_then(|site| site.word).is_none_or(|word| host_words.contains(&word))
        })
    };
    derivations.iter().filter(takes).count().into()
}

#[test]
fn choices_count_the_derivations_that_take_them() {
    let mut exhaustive = 0;
    for (_, grammar, context) in grammars() {
        for sentence in strings().iter().step_by(5) {
            let parse = grammar.parse(sentence, &options());
            let derivations: Vec<Derivation> = parse.derivations().take(MOST_DERIVATIONS).collect();
            let Ok(ambiguity) = parse.ambiguity(9, &options()) else { continue };
            let context = format!("{} {context}", print::sentence(sentence));
            assert!(derivations.len() > 1 || ambiguity.choices.is_empty(), "{context}");
            if derivations.len() == MOST_DERIVATIONS {
                continue;
            }
            for choice in ambiguity.choices.iter().filter(|choice| choice.topic != Topic::Entry) {
                // One word speaks for a tree of several, so a choice may leave derivations out.
                for alternative in &choice.alternatives {
                    let most = taking(&derivations, choice, alternative);
                    assert!(
                        alternative.count <= most,
                        "word {}, {:?} in {context}",
                        choice.word,
                        choice.topic
                    );
                }
                let covered: BigUint = choice.alternatives.iter().map(|it| &it.count).sum();
                assert!(covered <= derivations.len().into(), "{context}");
                exhaustive += usize::from(covered == derivations.len().into());
            }
        }
    }
    assert!(exhaustive > 50, "only {exhaustive} choices covered all derivations");
}
