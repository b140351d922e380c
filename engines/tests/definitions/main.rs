//! Holds every chart parser to a brute-force reading of the definitions, on random grammars.
//!
//! `TAG_LSP_SEEDS=0..5000` chooses the grammars (a single number runs one), and `TAG_LSP_STEPS` how hard
//! the enumerator tries on each. With `--nocapture`, each test says how much it compared.

mod compare;
mod explanations;
mod lexicon;
mod lifting;
mod oracle;
mod print;
mod random;
mod readings;

use std::env;
use std::ops::Range;

use tag_lsp_engines::Formalism;

use compare::Tally;

const DEFAULT_SEEDS: Range<u64> = 0..60;
const DEFAULT_STEPS: usize = 20_000;

fn seeds() -> Range<u64> {
    let Ok(text) = env::var("TAG_LSP_SEEDS") else { return DEFAULT_SEEDS };
    let number = |digits: &str| digits.parse::<u64>().expect("TAG_LSP_SEEDS is a number or FROM..TO");
    match text.split_once("..") {
        Some((from, to)) => number(from)..number(to),
        None => number(&text)..number(&text) + 1,
    }
}

/// `formalism` is given a bound from 1 to 3.
fn agrees(formalism: fn(u32) -> Formalism) {
    let steps = env::var("TAG_LSP_STEPS").map(|text| text.parse().expect("TAG_LSP_STEPS is a number"));
    let mut tally = Tally::default();
    for seed in seeds() {
        let formalism = formalism(1 + (seed % 3) as u32);
        let items = random::grammar(formalism, seed);
        let steps = *steps.as_ref().unwrap_or(&DEFAULT_STEPS);
        if let Err(report) = compare::grammar(formalism, &items, seed, steps, &mut tally) {
            panic!("TAG_LSP_SEEDS={seed}: {report}");
        }
    }
    println!("{}: {tally:?}", formalism(1).name());
    if seeds().count() >= DEFAULT_SEEDS.count() {
        tally.assert_varied(formalism(1));
    }
}

#[test]
fn tag() {
    agrees(|_| Formalism::Tag);
}

#[test]
fn tl_mctag() {
    agrees(|_| Formalism::TreeLocal);
}

#[test]
fn sl_mctag() {
    agrees(|_| Formalism::SetLocal);
}

#[test]
fn ns_mctag() {
    agrees(Formalism::NonSimultaneous);
}

#[test]
fn restricted_vtag() {
    agrees(Formalism::RestrictedVector);
}

#[test]
fn delayed_mctag() {
    agrees(Formalism::Delayed);
}

#[test]
fn r_mctag() {
    agrees(|_| Formalism::Segmented);
}

#[test]
fn vtag() {
    agrees(|_| Formalism::Vector);
}

#[test]
fn dtg() {
    agrees(|_| Formalism::DTree);
}
