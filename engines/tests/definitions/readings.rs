//! The counts of `Parse::ambiguity` are those of the derivations themselves.

use std::collections::BTreeMap;

use tag_lsp_engines::internal::{Choice, Topic};
use tag_lsp_engines::{BigUint, Derivation, Symbol};

use crate::explanations::{grammars, options, strings};
use crate::print;

const MOST_DERIVATIONS: usize = 200;

/// The structure that holds a word, and the one that its tree attaches to.
type Reading = (Symbol, Option<Symbol>);

fn unpacked(derivations: &[Derivation], word: usize) -> BTreeMap<Reading, BigUint> {
    let mut counts = BTreeMap::new();
    for derivation in derivations {
        let name = |part: usize| derivation.instances[derivation.parts[part].instance].structure.name;
        let (_, part, _) = derivation.words()[word];
        let host = derivation.parts[part].attachment.map(|at| name(at.parent));
        *counts.entry((name(part), host)).or_default() += 1_u8;
    }
    counts
}

fn claimed(choice: &Choice) -> BTreeMap<Reading, BigUint> {
    let mut counts = BTreeMap::new();
    for alternative in &choice.alternatives {
        let host = alternative.site.as_ref().map(|site| site.host.structure.name);
        *counts.entry((alternative.copy.structure.name, host)).or_default() += &alternative.count;
    }
    counts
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
            for choice in ambiguity.choices.iter().filter(|choice| choice.topic == Topic::Tree) {
                let (claimed, actual) = (claimed(choice), unpacked(&derivations, choice.word));
                // One word speaks for a tree of several, so a choice may leave derivations out.
                for (reading, count) in &claimed {
                    assert!(
                        actual.get(reading).is_some_and(|most| count <= most),
                        "{reading:?} in {context}"
                    );
                }
                exhaustive += usize::from(claimed == actual);
            }
        }
    }
    assert!(exhaustive > 50, "only {exhaustive} choices covered all derivations");
}
