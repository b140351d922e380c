//! Seeded property tests.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tag_lsp_syntax::Document;

use crate::laws;

pub(crate) const SAMPLE: &str = r##"// Every kind of item.
formalism ns-mctag(2)
start S[mode=ind], S'
include "more.dtg"

/// A doc comment.
tree seems = (S#top .. @sic{S', a.b} @only{VP[fin=+]} (VP[fin=+][x=?a:p|q] @left{root A, b} (V "seems") VP↓ ε))
set pair {
  tree upper = (S @OA{pair.lower, f} "a" S*) // trailing
  /* block */ tree lower = `odd name`◇
  link upper > lower.n
}
family f = seems, pair
features third = [agr=[num=sg, pers=3]] #S[][a=b]
word "hot dogs" "é\"" = f [a=b], seems
lemma "call"#V "up"#PL = f +third #S_r[][mode=ind] [a=-]
form "calls" = "call":V +third [tense=pres], "call":N
default N = f
todo accept "a b" parses 1
  derives (S (A "a") "b")
  deps("a" > "b", "b" > "a",)
reject "b a"
"##;

const FRAGMENTS: &str = "tree |tree t = |set s {|link a > b|word \"w\" = |accept |todo |start |form |derives |(|)|[|]|{|}|\"|\"x\"|`|'|“|”|\\\
                         |\n|\n|\r\n|\r| | |/*|*/|//|/|=|,|#|+|.|..|<|>|@|@NA|?|:|S|é|ε|𝒳|\u{a0}|1||||";

fn random_edit(random: &mut ChaCha8Rng, length: usize) -> (std::ops::Range<usize>, &'static str) {
    let start = random.random_range(0..=length);
    let removed = *[0, 0, 0, 1, 1, 3, 40].choose(random).unwrap();
    (start..(start + removed).min(length), FRAGMENTS.split('|').collect::<Vec<_>>().choose(random).unwrap())
}

#[test]
fn any_edits_give_the_tree_of_a_fresh_parse() {
    for seed in 0..60 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        // The longer texts outgrow the window that an edit first reads.
        let mut document = Document::parse(&SAMPLE.repeat(seed as usize % 4));
        for _ in 0..25 {
            let (range, text) = random_edit(&mut random, document.rope().len_bytes());
            laws::edits_like_a_fresh_parse(&mut document, range, text);
        }
    }
}

#[test]
fn any_text_parses_losslessly_and_formats_safely() {
    for seed in 0..100 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut document = Document::parse(SAMPLE);
        for _ in 0..6 {
            let (range, text) = random_edit(&mut random, document.rope().len_bytes());
            document.edit(range, text);
            laws::parses_losslessly(&document.rope().to_string());
            laws::formats_safely(&document.rope().to_string());
        }
    }
}

#[test]
fn every_prefix_parses() {
    for (end, _) in SAMPLE.char_indices() {
        laws::parses_losslessly(&SAMPLE[..end]);
    }
    assert!(laws::parses_losslessly(SAMPLE).items().iter().all(|item| !item.is_broken()));
}

#[test]
fn an_edit_reparses_only_the_items_that_it_touches() {
    let text: String = (0..500).map(|n| format!("tree t{n} = (S \"w{n}\")\n")).collect();
    let at = text.find("\"w250\"").unwrap();
    let end = at + "\"w250\")".len();
    for (range, inserted, parsed) in [
        (at..at, "NP! ", 1),
        (at..at, "(", 1),
        (at..at, "[", 1),
        (at..at, "\"", 1),
        (end - 1..end, "", 1),
        (end..end, "\nword \"a\" = t1", 1),
        (at..end + 12, "\"x\") tree u =", 2),
    ] {
        let before = Document::parse(&text);
        let mut after = before.clone();
        assert_eq!(after.edit(range, inserted), parsed, "{inserted:?}");
        let is_new = |item: &&Arc<_>| !before.items().iter().any(|old| Arc::ptr_eq(old, item));
        assert_eq!(after.items().iter().filter(is_new).count(), parsed, "{inserted:?}");
    }
}

#[test]
fn replacing_the_text_reparses_only_what_differs() {
    let mut document = Document::parse(SAMPLE);
    assert_eq!(document.replace(SAMPLE), 0);
    let changed = SAMPLE.replace("é", "è");
    assert_eq!(document.replace(&changed), 1);
    assert!(document == Document::parse(&changed));
}
