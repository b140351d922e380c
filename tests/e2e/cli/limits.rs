//! Small grammars that ask for enormous work end quickly, and cost only their own sentences.

use itertools::Itertools;
use serde_json::json;

use crate::support::Scratch;

/// A lemma of 14 strings with 6 readings each makes 6¹⁴ copies.
pub(crate) fn exploding_lexicon() -> String {
    let (anchors, strings) = ("X<> ".repeat(14), "\"a\" ".repeat(14));
    let readings = (0..6).map(|n| format!("\"a\" [f=v{n}]")).join(", ");
    format!(
        "formalism tag\ntree t = (S {anchors})\nlemma {strings} = t\nform \"a\" = {readings}\n\
         tree u = (S \"b\")\naccept \"{}\"\naccept \"b\"\n",
        ["a"; 14].join(" ")
    )
}

/// Grammars whose one test passes only past a limit, each with the flag and setting that raise it far enough.
pub(crate) fn past_each_limit() -> [(String, &'static str, &'static str, usize); 6] {
    let deep = format!("{}\"a\"{}", "(S @NA ".repeat(1999), ")".repeat(1999));
    let values = |name: &str, count: usize| (0..count).map(|n| format!("{name}{n}=a")).join(", ");
    let (wide, top, bottom) = (values("f", 10_001), values("f", 6000), values("g", 6000));
    let long = "a ".repeat(1001);
    let nesting = "tree t = (S[][f=z] \"a\") tree u = (S[][f=[g=[g=[g=[g=?x]]]]] \"a\" S*[f=?x])";
    [
        (format!("tree t = {deep} accept \"a\" derives {deep}"), "--max-nesting", "maxNesting", 2000),
        (format!("tree t = (S[{wide}] \"a\") accept \"a\""), "--max-feature-size", "maxFeatureSize", 20_000),
        (
            format!("tree t = S<>[{top}] word \"a\" = t [{bottom}] accept \"a\""),
            "--max-feature-size",
            "maxFeatureSize",
            20_000,
        ),
        (format!("{nesting} accept \"{}\"", "a ".repeat(40)), "--max-feature-size", "maxFeatureSize", 20_000),
        (format!("tree t = (S \"{long}\") accept \"{long}\""), "--max-words", "maxWords", 1001),
        (
            "include \"large.dtg\" tree t = (S \"a\") accept \"a\"".to_owned(),
            "--max-file-size",
            "maxFileSize",
            2,
        ),
    ]
    .map(|(items, flag, setting, value)| (format!("formalism tag {items}"), flag, setting, value))
}

/// More than a megabyte.
pub(crate) fn large_comment() -> String {
    "/".repeat(1_100_000)
}

#[test]
fn input_past_a_limit_names_the_flag_that_raises_it() {
    for (text, flag, _, value) in past_each_limit() {
        let scratch = Scratch::with(&[("g.dtg", &text), ("large.dtg", &large_comment())]);
        let lowered = if flag == "--max-file-size" { "--max-file-size=1" } else { "--jobs=1" };
        let refused = scratch.run(&["check", "g.dtg", "--format=json", lowered]);
        assert!(refused.code == 1 && refused.stdout.contains(flag), "{flag}: {}", refused.stdout);
        let raised = scratch.run(&["check", "g.dtg", "--timeout=600", flag, &value.to_string()]);
        assert_eq!(raised.stdout, "ok: 1 test passed\n", "{flag}: {}", raised.stderr);
    }
}

#[test]
fn fmt_and_import_take_the_limits_on_files() {
    let deep = format!("formalism tag\ntree t = {}\"a\"{}\n", "(S ".repeat(401), ")".repeat(401));
    let scratch = Scratch::with(&[("g.dtg", &deep), ("g.tag", &format!("tree t: S+ {}", large_comment()))]);
    assert!(scratch.run(&["fmt", "--check", "g.dtg"]).stderr.contains("left as written"));
    assert_eq!(scratch.run(&["fmt", "--check", "g.dtg", "--max-nesting=401"]).stdout, "would format g.dtg\n");
    let import = |flag| scratch.run(&["import", "tulipac", "g.tag", flag]).code;
    assert_eq!([import("--max-file-size=1"), import("--max-file-size=2")], [2, 0]);
}

#[test]
fn a_lexicon_that_makes_too_many_copies_leaves_its_sentence_undecided() {
    let scratch = Scratch::with(&[("g.dtg", &exploding_lexicon())]);
    let report = &scratch.run(&["check", "g.dtg", "--format=json", "--max-memory=20"]).json_lines()[0];
    assert_eq!([&report["tests"]["passed"], &report["tests"]["undecided"]], [&json!(1); 2]);
    assert!(report["diagnostics"][0]["message"].as_str().unwrap().contains("`--max-memory`"), "{report}");
    for command in [&["generate", "g.dtg"][..], &["compare", "g.dtg"], &["diff", "g.dtg", "g.dtg"]] {
        let output = scratch.run(&[command, &["--max-memory=20"]].concat());
        assert!((output.stdout + &output.stderr).contains("`--max-memory`"), "{command:?}");
    }
}

#[test]
fn a_long_chain_of_templates_is_followed_to_its_end() {
    let chain = (0..30_000).map(|n| format!("features t{n} = +t{}\n", n + 1)).join("");
    let trees = "tree yes = (S X<>[f=a]) tree no = (S X<>[f=b]) word \"x\" = yes +t0, no +t0";
    let text = format!("formalism tag {trees}\n{chain}features t30000 = [f=a] accept \"x\" parses 1");
    let output = Scratch::with(&[("g.dtg", &text)]).run(&["check", "g.dtg"]);
    assert_eq!(output.stdout, "ok: 1 test passed\n");
}

#[test]
fn compiling_the_segments_of_a_deep_tree_keeps_to_the_limits() {
    let set = |n| format!("set s{n} {{ tree u = (S \"a\" S*) tree l = (S S* \"b\") link u > l }}\n");
    let (sets, deep) = ((0..300).map(set).join(""), format!("{}\"x\"{}", "(S ".repeat(300), ")".repeat(300)));
    let scratch = Scratch::with(&[("g.dtg", &format!("formalism r-mctag\n{sets}tree x = {deep}"))]);
    for (flag, limit) in [("--max-memory=2", "max-memory"), ("--timeout=0.2", "timeout")] {
        let line = &scratch.run(&["parse", "g.dtg", "a x b", "--format=json", flag]).json_lines()[0];
        assert_eq!([&line["status"], &line["limit"]], ["undecided", limit]);
    }
}

#[test]
fn a_derived_tree_may_be_as_deep_as_all_its_trees_together() {
    let tall = format!("(S {}\"a\" S!{}", "(X ".repeat(398), ")".repeat(399));
    let sentence = "a ".repeat(200) + "b";
    let text = format!("formalism tag tree t = {tall} tree e = (S \"b\") reject \"{sentence}\"");
    let scratch = Scratch::with(&[("g.dtg", &text)]);
    let line = &scratch.run(&["parse", "g.dtg", &sentence, "--format=json"]).json_lines()[0];
    assert_eq!(line["derivations"][0]["derived"].as_str().unwrap().matches("(X").count(), 398 * 200);
    assert!(scratch.run(&["check", "g.dtg"]).stdout.ends_with("failed: 0 tests passed, 1 failed; 1 error\n"));
}
