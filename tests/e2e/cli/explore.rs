//! `compare`, `generate` and `diff`

use serde_json::json;

use super::{SMALL, grammar, small};
use crate::support::Scratch;

#[test]
fn compare_tabulates_the_formalisms_that_the_trees_are_valid_in() {
    let output = grammar("sl-mctag-copy").run(&["compare", "g.dtg"]);
    assert_eq!(output.code, 0);
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn the_bound_that_compare_names_accepts_and_the_one_below_rejects() {
    let (scratch, sentence) = (grammar("restricted-vtag-chain"), "a b f c x");
    let row = &scratch.run(&["compare", "g.dtg", sentence, "--format=json"]).json_lines()[0];
    for name in ["ns-mctag", "restricted-vtag"] {
        assert_eq!(row["formalisms"][name], json!({"status": "accepted", "d": 4, "count": "1"}));
        let code =
            |d: u32| scratch.run(&["parse", "g.dtg", sentence, "--formalism", &format!("{name}({d})")]).code;
        assert_eq!([code(3), code(4)], [1, 0]);
    }
}

#[test]
fn no_bound_helps_a_sentence_whose_root_is_in_a_set() {
    let output = grammar("vtag-german").run(&["compare", "g.dtg", "--format=json"]);
    let row = &output.json_lines()[0]["formalisms"];
    assert_eq!([&row["vtag"]["status"], &row["ns-mctag"]["status"]], ["accepted", "rejected"]);
}

#[test]
fn compare_refuses_trees_that_are_valid_nowhere() {
    assert_eq!(small("tree bad = (S VP*)\n").run(&["compare", "g.dtg"]).code, 2);
}

#[test]
fn generate_lists_by_length() {
    let scratch = small("");
    let output = scratch.run(&["generate", "g.dtg", "--max-length", "4"]);
    assert_eq!(output.stdout, "Mary sleeps\nMary often sleeps\nMary often often sleeps\n");
    assert_eq!(scratch.run(&["generate", "g.dtg", "--max", "1"]).stdout, "Mary sleeps\n");
    assert_eq!(scratch.run(&["generate", "g.dtg", "--max-length", "1"]).code, 1);
}

#[test]
fn a_seed_gives_the_same_sample_and_all_of_it_parses() {
    let scratch = grammar("tag-english");
    let sample = |seed| scratch.run(&["generate", "g.dtg", "--max-length=6", "--seed", seed]).stdout;
    let first = sample("1");
    assert_eq!(first.lines().count(), 20);
    assert!(first == sample("1") && first != sample("2"));
    assert_eq!(scratch.run_with_input(&["parse", "g.dtg", "--max=0"], first.as_bytes()).code, 0);
}

#[test]
fn using_gives_the_shortest_sentence_with_a_structure() {
    let scratch = small("");
    let output = scratch.run(&["generate", "g.dtg", "--using", "often", "--format=json"]);
    assert_eq!(output.json_lines(), [json!({"sentence": "Mary often sleeps", "length": 3})]);
    assert_eq!(scratch.run(&["generate", "g.dtg", "--using", "seldom"]).code, 2);
}

fn versions() -> Scratch {
    let old =
        format!("{SMALL}tree john = (NP \"John\")\naccept \"John sleeps\"\naccept \"Mary often sleeps\"\n");
    let new =
        format!("{SMALL}tree ann = (NP \"Ann\")\ntree twin = (VP \"often\" VP*)\naccept \"Ann sleeps\"\n");
    Scratch::with(&[("old.dtg", &old), ("new.dtg", &new), ("corpus.txt", "Ann often sleeps\r\n\r\nAnn\r\n")])
}

#[test]
fn diff_tries_the_tests_of_both_grammars() {
    let output = versions().run(&["diff", "old.dtg", "new.dtg"]);
    let expected = "+ Ann sleeps (0 → 1)\n- John sleeps (1 → 0)\n~ Mary often sleeps (1 → 2)\n\
                    4 sentences: 1 gained, 1 lost, 1 changed\n";
    assert_eq!((output.code, &*output.stdout), (1, expected));
    assert_eq!(versions().run(&["diff", "old.dtg", "old.dtg"]).code, 0);
}

#[test]
fn diff_tries_a_corpus_or_all_short_sentences() {
    let gained = |flag| {
        let report = &versions().run(&["diff", "old.dtg", "new.dtg", flag, "--format=json"]).json_lines()[0];
        json!([report["sentences"], report["gained"]])
    };
    let (short, long) = (
        json!({"sentence": "Ann sleeps", "old": "0", "new": "1"}),
        json!({"sentence": "Ann often sleeps", "old": "0", "new": "2"}),
    );
    assert_eq!(gained("--corpus=corpus.txt"), json!([2, [long]]));
    assert_eq!(gained("--max-length=3"), json!([6, [short, long]]));
}
