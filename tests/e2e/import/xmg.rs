use super::{OUTPUT, assert_counts, assert_says, import, refusal};
use crate::support::Scratch;

const TREES: [&str; 2] = ["xmg", "g.xml"];
const LEXICALIZED: [&str; 6] = ["xmg", "g.xml", "--lemmas", "l.xml", "--morphs", "m.xml"];

/// Features from `name=value` pairs, where a value is `atom`, `a|b` or `@variable`.
fn features(pairs: &str) -> String {
    let feature = |(name, value): (&str, &str)| {
        let atoms: String = value.split('|').map(|atom| format!("<sym value='{atom}'/>")).collect();
        let value = match value {
            _ if value.starts_with('@') => format!("<sym varname='{value}'/>"),
            _ if value.contains('|') => format!("<vAlt>{atoms}</vAlt>"),
            _ => atoms,
        };
        format!("<f name='{name}'>{value}</f>")
    };
    pairs.split_whitespace().filter_map(|pair| pair.split_once('=')).map(feature).collect()
}

fn raw_node(kind: &str, name: &str, features: &str, children: &[String]) -> String {
    format!("<node type='{kind}' name='{name}'><narg><fs>{features}</fs></narg>{}</node>", children.concat())
}

fn node(kind: &str, pairs: &str, children: &[String]) -> String {
    raw_node(kind, "XMGVAR_X", &features(pairs), children)
}

fn leaf(kind: &str, pairs: &str) -> String {
    node(kind, pairs, &[])
}

fn named(kind: &str, name: &str, pairs: &str) -> String {
    raw_node(kind, name, &features(pairs), &[])
}

fn entry(family: &str, root: String, interface: &str) -> String {
    let interface = format!("<interface><fs>{}</fs></interface>", features(interface));
    format!("<entry name='{family}_0'><family>{family}</family><tree>{root}</tree>{interface}</entry>\n")
}

fn grammar(entries: &[String]) -> String {
    format!("<!DOCTYPE grammar SYSTEM 'absent.dtd'>\n<grammar>{}</grammar>", entries.concat())
}

fn lemma(name: &str, category: &str, family: &str, inside: &str) -> String {
    format!(
        "<lemma name='{name}' cat='{category}'><anchor tree_id='family[@name={family}]'>{inside}</anchor></lemma>"
    )
}

/// A grammar with the given verbs' trees and lemmas, and the pronouns "he" and "him".
fn with_verbs(entries: &[String], lemmas: &[String]) -> Scratch {
    let pronoun = entry("pronoun", node("std", "cat=np case=@C", &[leaf("anchor", "cat=n case=@C")]), "");
    let morphs = [
        ("he", "he", "n", "case=nom"),
        ("him", "he", "n", "case=acc|dat"),
        ("sees", "see", "v", ""),
        ("runs", "run", "v", ""),
    ];
    let morphs = morphs.map(|(form, lemma, category, pairs)| {
        format!(
            "<morph lex='{form}'><lemmaref name='{lemma}' cat='{category}'><fs>{}</fs></lemmaref></morph>",
            features(pairs)
        )
    });
    Scratch::with(&[
        ("g.xml", &grammar(&[entries, &[pronoun]].concat())),
        (
            "l.xml",
            &format!(
                "<mcgrammar><lemmas>{}{}</lemmas></mcgrammar>",
                lemma("he", "n", "pronoun", ""),
                lemmas.concat()
            ),
        ),
        ("m.xml", &format!("<mcgrammar><morphs>{}</morphs></mcgrammar>", morphs.concat())),
    ])
}

fn verb_trees() -> [String; 2] {
    let (subject, verb) = (named("subst", "Subj", "cat=np case=@K"), leaf("anchor", "cat=v"));
    let transitive = node("std", "cat=s", &[subject.clone(), verb.clone(), named("subst", "Obj", "cat=np")]);
    [
        entry("verb", node("std", "cat=s", &[subject, verb]), "objects=0 subject=@K"),
        entry("verb", transitive, "objects=1 subject=@K"),
    ]
}

#[test]
fn a_filter_chooses_trees_and_binds_their_variables() {
    let filter = |pairs| format!("<filter><fs>{}</fs></filter>", features(pairs));
    let lemmas = [
        lemma("run", "v", "verb", &filter("objects=0 subject=nom")),
        lemma("see", "v", "verb", &filter("objects=1")),
    ];
    let scratch = with_verbs(&verb_trees(), &lemmas);
    import(&scratch, &LEXICALIZED);
    assert_counts(
        &scratch,
        &[("he runs", 1), ("him runs", 0), ("he runs him", 0), ("him sees he", 1), ("he sees", 0)],
    );
}

#[test]
fn an_equation_constrains_its_node_and_needs_it() {
    let equation =
        |node| format!("<equation type='top' node_id='{node}'><fs>{}</fs></equation>", features("case=acc"));
    let lemmas =
        [lemma("see", "v", "verb", &equation("Obj")), lemma("run", "v", "verb", &equation("Nowhere"))];
    let scratch = with_verbs(&verb_trees(), &lemmas);
    assert_says(&import(&scratch, &LEXICALIZED), &["1  equations on a node that no tree of the family has"]);
    assert_counts(&scratch, &[("he sees him", 1), ("he sees he", 0), ("he sees", 0), ("he runs", 1)]);
}

#[test]
fn a_coanchor_is_one_of_its_words_as_written() {
    let idiom = node("std", "cat=s", &[named("nadjcoanc", "Who", "cat=n"), leaf("nadjanc", "cat=v")]);
    let lemmas = [
        lemma("run", "v", "idiom", "<coanchor node_id='Who' cat='n'><lex>he</lex><lex>time</lex></coanchor>"),
        lemma("see", "v", "idiom", ""),
        lemma("see", "v", "absent", "<sem><semclass name='x'/></sem>"),
    ];
    let scratch = with_verbs(&[entry("idiom", idiom, "")], &lemmas);
    let report = import(&scratch, &LEXICALIZED);
    assert_says(
        &report,
        &[
            "1  entries that fit no tree",
            "1  entries for a family that the grammar lacks",
            "1  semantic classes",
        ],
    );
    assert_counts(
        &scratch,
        &[("he runs", 1), ("time runs", 1), ("him runs", 0), ("he run", 0), ("he sees", 0)],
    );
}

#[test]
fn a_repeated_entry_counts_twice_and_is_reported() {
    let scratch = with_verbs(&verb_trees(), &[lemma("run", "v", "verb", ""), lemma("run", "v", "verb", "")]);
    assert_says(&import(&scratch, &LEXICALIZED), &["Kept:", "1  repeats of an entry"]);
    assert_counts(&scratch, &[("he runs", 2)]);
}

#[test]
fn an_mcset_is_a_set_with_shared_variables() {
    let head = entry("verb", node("std", "cat=s", &[leaf("anchor", "cat=v")]), "subject=@K");
    let argument =
        entry("verb", node("std", "cat=s", &[leaf("subst", "cat=np case=@K"), leaf("foot", "cat=s")]), "");
    let set = format!("<mcset id='tuple'>{argument}{}</mcset>", head.replace("<entry", "<entry type='anc'"));
    let filter = format!("<filter><fs>{}</fs></filter>", features("subject=nom"));
    let scratch = with_verbs(&[set], &[lemma("run", "v", "verb", &filter)]);
    assert_says(&import(&scratch, &LEXICALIZED), &["1 tree, 1 set"]);
    assert_says(&scratch.read(OUTPUT), &["formalism vtag", "set tuple {"]);
    assert_counts(&scratch, &[("he runs", 1), ("him runs", 0), ("runs", 0), ("he he runs", 0)]);
}

#[test]
fn open_categories_traces_and_shared_halves() {
    let word = |text: &str| leaf("lex", &format!("cat={text}"));
    let half =
        |name: &str, category: &str| format!("{}<f name='{name}'><fs coref='@A'/></f>", features(category));
    let both = raw_node(
        "std",
        "",
        &half("bot", "cat=s"),
        &[raw_node("subst", "", &half("top", "cat=a|b"), &[]), leaf("nadj", "cat=np")],
    );
    let entries = [
        entry(
            "clause",
            node("std", "cat=s", &[raw_node("subst", "", &features("cat=s f=p"), &[]), word("stop")]),
            "",
        ),
        entry("both", both, ""),
        entry("a", node("std", "cat=a f=p", &[word("x"), leaf("lex", "phon=e")]), ""),
        entry("b", node("std", "cat=b f=q", &[word("y")]), ""),
        entry("and", node("nadj", "cat=@C", &[leaf("foot", ""), word("and"), leaf("subst", "cat=@C")]), ""),
    ];
    let scratch = Scratch::with(&[("g.xml", &grammar(&entries))]);
    assert_says(&import(&scratch, &TREES), &["2  trees with an open category", "1  leaves with no type"]);
    assert_counts(
        &scratch,
        &[("x", 1), ("y", 1), ("x stop", 1), ("y stop", 0), ("x and y", 1), ("x and x", 2)],
    );
}

#[test]
fn the_declared_encoding_is_used() {
    let text = grammar(&[entry("t", node("std", "cat=s", &[leaf("lex", "cat=é")]), "")]);
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    let scratch = Scratch::with(&[]);
    scratch.write("g.xml", text.chars().map(|c| u8::try_from(c).unwrap()).collect::<Vec<_>>());
    import(&scratch, &TREES);
    assert_counts(&scratch, &[("é", 1)]);
}

#[test]
fn bad_input_is_located() {
    let bomb = "<!DOCTYPE g [\n<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;&a;'>]><grammar>&b;</grammar>";
    for (text, message) in [
        ("<grammar>\n<entry></grammar>", "g.xml:2:8: this is not well-formed XML"),
        ("<grammar>\n<entry>", "g.xml:2:8: this is not well-formed XML"),
        (bomb, "g.xml:2:1: entities are not expanded"),
        (&"<a b='/>'>".repeat(100_000), "elements nest more than"),
        (&grammar(&[entry("t", leaf("wrong", "cat=s"), "")]), "g.xml:2:52: there is no node type `wrong`"),
        ("<mcgrammar><lemmas/></mcgrammar>", "found no tree"),
    ] {
        assert_says(&refusal(&Scratch::with(&[("g.xml", text)]), &TREES), &[message]);
    }
    let swapped = ["xmg", "g.xml", "--lemmas", "m.xml"];
    assert_says(&refusal(&with_verbs(&[], &[]), &swapped), &["m.xml:1:1: expected a lemma file"]);
}
