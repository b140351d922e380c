use super::{OUTPUT, assert_counts, assert_says, import, refusal};
use crate::support::Scratch;

const TREES: &str = "
/* Agreement goes through a variable. */
tree sleep: S { NP![n=?n] VP @NA { V+[n=?n] } }
tree drop: S { NP VP { V+ } }
family sleep: { sleep, drop }
tree 'noun phrase': NP[][n=?n] { N+[n=?n] }
tree adverb: VP { Adv+ VP* }
";

const WORDS: &str = r#"
#include 'parts/trees.tag'
lemma 'schlafen': <sleep> [tense=now] {
  word 'schläft': [n=sg]
  word "schlafen": [n=pl]
  word 'schlief': [tense=past]
}
word 'Bär': 'noun phrase'[n=sg] // no final newline follows
word '"oft"\': adverb"#;

const GRAMMAR: [&str; 2] = ["tulipac", "g.tag"];

#[test]
fn trees_families_lemmas_and_includes() {
    let scratch = Scratch::with(&[("g.tag", WORDS), ("parts/trees.tag", TREES)]);
    let report = import(&scratch, &GRAMMAR);
    assert_says(
        &report,
        &["4 trees, 1 family", "1  words that contradict their lemma", "1  leaves with no mark"],
    );
    assert_counts(
        &scratch,
        &[
            ("Bär schläft", 1),
            ("Bär schlafen", 0),
            ("schlafen", 1),
            (r#""oft"\ schläft"#, 1),
            (r#"Bär "oft"\ schläft"#, 0),
        ],
    );
}

#[test]
fn a_words_variables_are_not_its_trees() {
    let text = "tree t: S[a=?x][a=p] { V+[b=q] }  word w: t[b=?x, c=?x]";
    let scratch = Scratch::with(&[("g.tag", text)]);
    import(&scratch, &GRAMMAR);
    assert_counts(&scratch, &[("w", 1)]);
}

#[test]
fn any_encoding_and_line_end_gives_the_same_grammar() {
    let text = format!("{TREES}{}", WORDS.replace("#include", "//"));
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings = [text.replace('\n', "\r"), text.replace('\n', "\r\n"), text.replace('ä', "a\u{308}")];
    let convert = |bytes: Vec<u8>| {
        let scratch = Scratch::with(&[]);
        scratch.write("g.tag", bytes);
        import(&scratch, &GRAMMAR);
        scratch.read(OUTPUT)
    };
    let expected = convert(text.clone().into_bytes());
    for bytes in spellings.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(convert(bytes), expected);
    }
}

#[test]
fn an_include_cycle_ends() {
    let scratch = Scratch::with(&[
        ("g.tag", "#include 'a/h.tag' tree t: S+"),
        ("a/h.tag", "#include '../g.tag' word w: t"),
    ]);
    assert_says(&import(&scratch, &GRAMMAR), &["1  includes of a file that is already read"]);
    assert_counts(&scratch, &[("w", 1)]);
}

#[test]
fn the_start_label_is_chosen_or_guessed_aloud() {
    let scratch = Scratch::with(&[("g.tag", "tree a: A+ tree b: B+ tree c: B+ word x: a word y: b")]);
    assert_says(&refusal(&scratch, &["tulipac", "g.tag", "--start", "Z"]), &["`Z`", "B, A"]);
    assert_says(&import(&scratch, &GRAMMAR), &["start labels guessed", "(first: B)"]);
    import(&scratch, &["tulipac", "g.tag", "--start", "A", "--force"]);
    assert_counts(&scratch, &[("x", 1), ("y", 0)]);
}

#[test]
fn bad_input_is_located() {
    let deep = format!("tree t: {}", "S { ".repeat(100_000));
    for (text, message) in [
        ("tree t: S {\n  V+ [a=]\n}", "g.tag:2:9: expected a value, found `]`"),
        ("tree t: S { V+", "g.tag:1:15: expected a node's label or `}`, found the end of the file"),
        ("tree t: S+\nword 'w: t", "g.tag:2:6: there is no closing '"),
        ("tree t: S+\nword ‘w’: t", "g.tag:2:6: expected a word, found a curly quote"),
        ("tree t: S+\nword w: <t>", "g.tag:2:9: there is no family named `t`"),
        ("tree t: S { V+ NP* }", "g.tag:1:6: `t` is not an elementary tree: its foot and its root"),
        ("#include 'absent.tag'", "g.tag:1:10: cannot include absent.tag"),
        ("/* tree", "g.tag:1:1: expected `tree`"),
        ("", "found no tree"),
        (&deep, "nodes deep"),
    ] {
        assert_says(&refusal(&Scratch::with(&[("g.tag", text)]), &GRAMMAR), &[message]);
    }
}
