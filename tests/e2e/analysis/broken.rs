//! A test that a broken item could affect is not judged, and the others are.

use super::{diagnostics, report};
use crate::support::Scratch;

/// Each test fails if it is judged.
const GRAMMAR: &str = r#"reject "a"
reject "b"
reject "cs"
reject "ds"
formalism tag
tree a = (S @SA{adverbs} "a") tree noun = S<> tree other = S<> tree adverb = (S "x" S*)
word "b" = noun lemma "c" = nouns form "cs" = "c" +plural form "ds" = "d":S default S = other
"#;
const REST: [&str; 3] = ["family nouns = noun", "family adverbs = adverb", "features plural = [n=pl]"];

#[test]
fn only_the_tests_that_it_could_affect_wait_for_a_broken_item() {
    for (broken, judged) in [
        ("", "a b cs ds"),
        ("}", "a b cs ds"),
        ("accept \"a\" parses", "a b cs ds"),
        ("tree t = (S \"z\" X)", "a b cs ds"),
        ("tree t = (S \"z\" (X", "a b cs ds"),
        ("tree t = (S \"a\" \"b\" X)", "a b cs ds"),
        ("tree t = (S N<>", "a b cs ds"),
        ("tree t = (S \"a\" X)", "b cs ds"),
        ("tree t = (S \"a)", "b cs ds"),
        ("tree noun = (S N<>", "a ds"),
        ("word \"a\" = ghost", "b cs ds"),
        ("word b = noun", "a cs ds"),
        ("lemma \"d\" = noun [", "a b cs"),
        ("default S = ghost", "a b cs"),
        ("family nouns = noun,", "a b ds"),
        ("family adverbs = ghost", "b cs ds"),
        ("features plural = [n=", "a b ds"),
        ("features plural = +ghost", "a b ds"),
        ("tree t = (S S! X)", ""),
        ("start S[", ""),
        ("include \"absent.dtg\"", ""),
        ("formalism dtg", ""),
    ] {
        let is_replaced = |item: &&str| broken.starts_with(item.split('=').next().unwrap());
        let rest: Vec<&str> = REST.into_iter().filter(|item| !is_replaced(item)).collect();
        let report = report(&Scratch::with(&[("g.dtg", &format!("{GRAMMAR}{}\n{broken}", rest.join("\n")))]));
        let failed = diagnostics(&report).iter().filter(|it| it["code"] == "test-failed");
        let words: Vec<&str> =
            failed.map(|it| ["a", "b", "cs", "ds"][it["line"].as_u64().unwrap() as usize - 1]).collect();
        assert_eq!(words.join(" "), judged, "{broken}");
        assert_eq!(report["tests"]["passed"], 0, "{broken}");
    }
}
