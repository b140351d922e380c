//! What `check` says about failing tests.

mod generation;

use serde_json::Value;

use crate::support::{Scratch, data, repository};

/// The `test-failed` diagnostics of a grammar.
fn failures(grammar: &str) -> Vec<Value> {
    let scratch = Scratch::with(&[("g.dtg", grammar)]);
    let output = scratch.run(&["check", "g.dtg", "--format=json", "--timeout=600"]);
    let mut diagnostics = output.json_lines()[0]["diagnostics"].as_array().unwrap().clone();
    diagnostics.retain(|diagnostic| diagnostic["code"] == "test-failed");
    diagnostics
}

/// Each failing test's line, its explanation, and the lines that it points at.
fn transcript(grammar: &str) -> String {
    let line =
        |place: &Value| grammar.lines().nth(place["line"].as_u64().unwrap() as usize - 1).unwrap().trim();
    let mut text = String::new();
    for diagnostic in failures(grammar) {
        let explanation = &diagnostic["explanation"];
        let message = explanation["message"].as_str().expect("an explanation");
        assert!(diagnostic["message"].as_str().unwrap().ends_with(message), "{diagnostic}");
        text += &format!("{}\n  {} {message}\n", line(&diagnostic), explanation["causes"]);
        for note in explanation["notes"].as_array().unwrap() {
            text += &format!("  = {}\n", note.as_str().unwrap());
        }
        for place in diagnostic["related"].as_array().unwrap() {
            text +=
                &format!("  {}:{} {}\n", place["line"], place["column"], place["message"].as_str().unwrap());
        }
    }
    text
}

/// A conformance grammar with other tests in place of its own.
fn with_tests(name: &str, tests: &str) -> String {
    let text = std::fs::read_to_string(repository("tests/conformance").join(name)).unwrap();
    format!("{}\n{tests}\n", &text[..text.find("\naccept ").unwrap()])
}

#[test]
fn every_conformance_reject_is_explained() {
    let entries = std::fs::read_dir(repository("tests/conformance")).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.ends_with(".dtg"));
    names.sort();
    let transcripts = names.iter().map(|name| {
        let text = std::fs::read_to_string(repository("tests/conformance").join(name)).unwrap();
        format!("# {name}\n{}\n", transcript(&text.replace("\nreject ", "\naccept ")))
    });
    insta::assert_snapshot!(transcripts.collect::<String>());
}

#[test]
fn a_clash_names_both_values_and_points_at_both_lines() {
    let grammar = with_tests("tag-english.dtg", r#"accept "Mary sees they""#);
    let [failure] = &failures(&grammar)[..] else { panic!("one failure") };
    let message = failure["message"].as_str().unwrap();
    let cause = r#"`case` is `nom` in the entry for "they" and `acc` on the object of `declarative`"#;
    assert!(message.contains(cause), "{message}");
    let pointed_at = |place: &Value| -> String {
        let line = grammar.lines().nth(place["line"].as_u64().unwrap() as usize - 1).unwrap();
        line.chars().skip(place["column"].as_u64().unwrap() as usize - 1).collect()
    };
    assert!(pointed_at(&failure["related"][0]).starts_with("name [agr=[num=pl, pers=3], case=nom"));
    assert!(pointed_at(&failure["related"][1]).starts_with("NP![case=acc"));
}

#[test]
fn a_near_miss_does_not_hide_a_clash_between_a_pair_at_one_node() {
    let causes = |lower: &str| {
        let grammar = format!(
            r#"formalism r-mctag
            tree host = (S "b" (A N!))
            set pair {{ tree upper = (A "c" A*[f=q]) tree lower = (A[f={lower}] (B A*)) link upper > lower }}
            accept "b c""#
        );
        failures(&grammar)[0]["explanation"]["causes"].clone()
    };
    let only_unfilled = serde_json::json!(["unfilled"]);
    assert_eq!(causes("q"), only_unfilled);
    assert_ne!(causes("p"), only_unfilled, "filling the node would not be enough");
}

#[test]
fn faults_that_no_conformance_grammar_shows() {
    let lexicon = r#"formalism tag
features third = [agr=[num=sg, pers=3]]
tree pronoun = NP<>
tree intransitive = (S NP![agr=?a] (VP V<>[agr=?a]))
tree particle = (S NP! (VP V<> PL<> NP!))
tree prepositional = (S NP! (VP V<> (PP P! NP!)))
tree complement = (S NP! (VP V<> S!))
tree that = (S' "that" S!)
tree on = (P "on")
tree loop = (S "loop" X![f=?x, g=[h=?x]])
tree same = (X[f=?y, g=?y] "same")
word "I" = pronoun [agr=[num=sg, pers=1]]
word "we" = pronoun [agr=[num=pl, pers=1]]
lemma "sleep" = intransitive
form "sleeps" = "sleep":V +third
word "call" "up" = particle
word "rely" = prepositional
word "think" = complement
accept "we sleeps"
accept "I call we"
accept "I rely"
accept "that I call up we"
accept "I think that we call up I"
accept "loop same"
accept "I call up we we"
accept ""
"#;
    let d_trees = r#"formalism dtg
tree base = (S "x" A! B!)
tree split = (A "a" (S .. (S "s")))
tree hang = (S "h" S!)
tree upside = (S "u" (C .. (C "c")))
tree wrap = (C "w" S!)
tree b = (B "b")
tree twice = (A "t" (B .. (B "i")))
tree pass = (B "p" B!)
accept "x t p i b"
accept "x a b s"
"#;
    let root = r#"formalism tl-mctag
set clause { tree verb = (S "v")  tree topic = (S "t" S*) }
accept "t v"
"#;
    insta::assert_snapshot!([lexicon, d_trees, root].map(transcript).join("\n"));
}

#[test]
fn other_failing_tests_show_the_derivation_in_question() {
    let tests = r#"reject "they see them"
accept "Mary sleeps" derives (S (NP "Mary") (VP (V "sleeps")))
accept "Mary sleeps" derives (S (NP (N "Mary")) (VP (V "sleep")))
accept "whom does Mary think they see" deps("think" > "whom", "think" > "see", "think" > "Mary")
accept "they see them with Mary" deps("them" > "with", "see" > "with")"#;
    let blocked = r#"formalism tag
tree clause = (S (NP "we") (VP (V "saw") (NP @NA "it")))
tree verb-pp = (VP VP* (PP "there"))
tree noun-pp = (NP NP* (PP "there"))
accept "we saw it there" derives (S (NP "we") (VP (V "saw") (NP (NP "it") (PP "there"))))
"#;
    insta::assert_snapshot!(transcript(&with_tests("tag-english.dtg", tests)) + &transcript(blocked));
}

#[test]
fn the_nearest_of_billions_of_trees_is_found() {
    let attach = |phrase: String, _| format!(r#"(VP {phrase} (PP (P "with") (NP (N "Mary"))))"#);
    let phrase = (0..20).fold(r#"(VP (V "sees") (NP "them"))"#.to_owned(), attach);
    let sentence = format!("Mary sees them{}", " with Mary".repeat(20));
    let test = format!(r#"accept "{sentence}" derives (S (NP (N "Mary")) {phrase})"#);
    let failure = &failures(&with_tests("tag-english.dtg", &test))[0];
    assert_eq!(failure["explanation"]["message"], r#"in the nearest, there is also N "them""#);
}

#[test]
fn xtag_failures_get_their_textbook_causes() {
    let Some(folder) = data("xtag-english") else { return };
    let scratch = Scratch::with(&[]);
    assert_eq!(scratch.run(&["import", "xtag", folder.to_str().unwrap(), "-o", "xtag.dtg"]).code, 0);
    let cases = [
        ("Mary sees they .", "`case` is `nom` in the form \"they\""),
        ("the dogs sleeps .", "`plur` in the form \"dogs\""),
        (
            "John thinks that Mary have eaten all the red apples .",
            "`agr.3rdsing` is `+` in the form \"Mary\"",
        ),
        ("John gave the book to she in the old house .", "`assign-case` is `acc` in the entry for \"to\""),
        ("who do you think that ate the apple ?", "`comp` is `that` in the entry for \"that\""),
        ("Bill put the cigar .", "nothing fills P↓"),
    ];
    let input = cases.map(|(sentence, _)| sentence).join("\n");
    let output =
        scratch.run_with_input(&["parse", "xtag.dtg", "--format=json", "--timeout=600"], input.as_bytes());
    assert_eq!(output.json_lines().len(), cases.len());
    for ((_, cause), line) in cases.iter().zip(output.json_lines()) {
        assert!(line["explanation"]["message"].as_str().unwrap().contains(cause), "{line}");
    }
}
