//! Sentences with far too many derivations, or words, to be counted one by one.

use tag_lsp_engines::BigUint;

use super::grammar;

fn factorial(n: u32) -> BigUint {
    (1..=n).map(BigUint::from).product()
}

fn assert_count(name: &str, runs: &[(&str, usize)], algorithms: &[&str], count: impl ToString) {
    let sentence: String = runs.iter().map(|(words, times)| format!("{words} ").repeat(*times)).collect();
    for algorithm in algorithms {
        let arguments = [
            "parse",
            "g.dtg",
            &sentence,
            "--format=json",
            "--max=2",
            "--timeout=600",
            "--algorithm",
            algorithm,
        ];
        assert_eq!(
            grammar(name).run(&arguments).json_lines()[0]["count"],
            count.to_string(),
            "{name} {algorithm}"
        );
    }
}

#[test]
fn counts_past_64_bits_are_exact() {
    let both = ["cky", "earley"];
    assert_count("tag-english", &[("Mary sees them", 1), ("with Mary", 20)], &both, 24_466_267_020_u64);
    assert_count("vtag-links", &[("a", 25), ("b", 25), ("x", 1)], &both, factorial(25));
    assert_count(
        "dtg-count5",
        &["a", "b", "c", "d", "e"].map(|letter| (letter, 12)),
        &both,
        factorial(11).pow(4),
    );
}

#[test]
fn long_copies_and_chains_have_one_derivation() {
    assert_count("tag-copy", &[("a b b a b", 20)], &["cky", "earley"], 1);
    assert_count("sl-mctag-wwww", &[("a b b a b", 8)], &["cky"], 1);
    assert_count(
        "r-mctag-raising",
        &[("does John seem", 1), ("to be likely", 30), ("to sleep", 1)],
        &["cky"],
        1,
    );
}

#[test]
fn a_long_deps_clause_is_checked_on_the_forest() {
    let scratch = grammar("tag-english");
    let (mut text, mut sentence, mut pairs) = (scratch.read("g.dtg"), "Mary sees n0".to_owned(), Vec::new());
    for n in 1..=25 {
        text += &format!("word \"p{n}\" = verb-pp, noun-pp  word \"n{n}\" = name\n");
        sentence += &format!(" p{n} n{n}");
        pairs.push(format!("\"n{}\" > \"p{n}\"", n - 1));
    }
    scratch.write(
        "g.dtg",
        format!("{text}word \"n0\" = name\naccept \"{sentence}\" deps({})", pairs.join(", ")),
    );
    let output = scratch.run(&["check", "g.dtg", "--timeout=600", "--max-memory=200"]);
    assert_eq!(output.code, 0, "{}{}", output.stdout, output.stderr);
}
