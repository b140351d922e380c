//! Analysis from the inside: spans, fixes and incrementality. The command line's view is tested end to end.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tag_lsp_engines::{Formalism, Options, Status};
use tag_lsp_syntax::Document;

use super::{Code, Diagnostic, Snapshot, Workspace, text};
use crate::wording::Front;

const ROOT: &str = "unsaved/main.dtg";

fn analyse(text: &str) -> Arc<Snapshot> {
    let mut workspace = Workspace::default();
    workspace.open(Path::new(ROOT), text);
    workspace.analyse(Path::new(ROOT), None).unwrap()
}

/// The snapshot's diagnostics and its tests'.
fn check(text: &str) -> Vec<Diagnostic> {
    let snapshot = analyse(text);
    let judged = snapshot.tests().iter().filter(|test| test.blocked_by.is_none());
    let report =
        |test| snapshot.verdict_diagnostic(test, &snapshot.judge(test, &Options::default()), Front::Editor);
    snapshot.diagnostics().iter().cloned().chain(judged.filter_map(report)).collect()
}

fn keys(snapshot: &Snapshot) -> Vec<u64> {
    snapshot.tests().iter().map(|test| snapshot.verdict_key(test, &Options::default())).collect()
}

fn grammars(folder: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "dtg"));
    paths.sort();
    assert!(!paths.is_empty());
    paths.into_iter().map(|path| (path.clone(), text::read(&path, 1).unwrap().text)).collect()
}

#[test]
fn the_first_fix_mends_the_grammar() {
    let base = r#"tree s = (S NP! "runs") tree n = NP<> word "Jo" = n word "l'eau" = n"#;
    let tagged = |more: &str| format!("formalism tag {base} {more}");
    let paired = |formalism: &str, links: &str| {
        format!("formalism {formalism} {base} set p {{ tree a = (S \"a\" S*) tree b = (S (X#x S*)) {links}}}")
    };
    for (text, code, mended) in [
        (base.to_owned(), Code::Formalism, "formalism tag\n"),
        (format!("formalism ns-mctag {base}"), Code::Formalism, "ns-mctag(2)"),
        (format!("formalism vtga {base}"), Code::Formalism, "formalism vtag"),
        (tagged("formalism dtg"), Code::Formalism, "= n "),
        (tagged("tree t = (S NP#x[a=b] \"x\")"), Code::NodeShape, "NP#x![a=b]"),
        (tagged("tree t = (S (NP! \"x\"))"), Code::NodeShape, "(NP \"x\")"),
        (tagged("tree t = (S \"x\" VP*)"), Code::Foot, "\"x\" S*"),
        (tagged("tree t = (S NP* \"x\" S*)"), Code::Foot, "NP! \"x\" S*"),
        (tagged("tree noun = NP<> word \"x\" = Noun"), Code::UndefinedName, "\"x\" = noun"),
        (tagged("features third = [p=3] word \"x\" = n +thrid"), Code::UndefinedName, "+third"),
        (tagged("tree t = (S Np! \"x\")"), Code::Unusable, "(S NP! \"x\")"),
        (tagged("accept \"Jo Runs\""), Code::UnknownWord, "\"Jo runs\""),
        (tagged("accept \"jo runs\""), Code::UnknownWord, "\"Jo runs\""),
        (tagged("accept \"Jo runs.\""), Code::UnknownWord, "\"Jo runs\""),
        (tagged("tree p = (S S* \"?\") accept \"Jo Runs?\""), Code::UnknownWord, "\"Jo runs ?\""),
        (tagged("accept \"“Jo” runs\""), Code::UnknownWord, "\"Jo runs\""),
        (tagged("accept \"l’eau runs\""), Code::UnknownWord, "\"l'eau runs\""),
        (tagged("accept \"Jo rnus\""), Code::UnknownWord, "\"Jo runs\""),
        (tagged("// last\r\naccept \"Kim runs\""), Code::UnknownWord, "// last\r\nword \"Kim\" = n\r\n"),
        (tagged("todo accept \"Jo runs\""), Code::TestFailed, "n accept"),
        (paired("restricted-vtag(1)", ""), Code::ChainOrder, "link a > b"),
        (paired("r-mctag", ""), Code::PairShape, "link a > b"),
        (paired("r-mctag", "link a > b.x"), Code::PairShape, "link a > b}"),
        (paired("vtag", "link a > b link b > a"), Code::LinkCycle, "link a > b }"),
        (paired("vtag", "tree c = (S @SA{a} \"c\" S*)"), Code::UndefinedName, "@SA{p.a}"),
    ] {
        let diagnostics = check(&text);
        let diagnostic = diagnostics.iter().find(|it| it.code == code).unwrap_or_else(|| panic!("{text}"));
        let fix = diagnostic.fixes.first().unwrap_or_else(|| panic!("{diagnostic:?}"));
        let mut fixed = text.clone();
        fixed.replace_range(fix.at.range.clone(), &fix.text);
        assert!(fixed.contains(mended), "{fixed}");
        assert_eq!(check(&fixed), [], "{fixed}");
    }
}

#[test]
fn diagnostics_point_at_the_fault_and_its_second_place() {
    for (text, code, places) in [
        ("tag tree a = S<> family a = a", Code::DuplicateName, &["a", "a"][..]),
        ("tag tree a = (S#x (A#x \"a\"))", Code::DuplicateName, &["x", "x"]),
        ("tag tree a = (S \"a\" VP*)", Code::Foot, &["VP", "S"]),
        ("tag tree a = (S \"a\") word \"b\" = a", Code::Anchor, &["a", "a"]),
        ("tag tree a = (S[f=?x:p] (A[g=?x:q] \"a\"))", Code::Unusable, &["?x", "?x"]),
        ("dtg tree a = (S[][f=p] \"a\")", Code::NotInFormalism, &["[f=p]"]),
        ("vtag set s { tree up = (S \"a\") tree b = S* link up > b }", Code::LinkSource, &["up", "up"]),
        (
            "restricted-vtag(1) set s { tree p = (S \"a\" S*) tree q = S* }",
            Code::ChainOrder,
            &["s", "p", "q"],
        ),
        ("tag tree a = (S \"é\") accept \"e\u{301} \\\"x\"", Code::UnknownWord, &["\\\"x"]),
        ("tag tree a = (S \"a\") accept \"a\" parses 2", Code::TestFailed, &["parses 2"]),
    ] {
        let text = format!("formalism {text}");
        let diagnostics = check(&text);
        let diagnostic = diagnostics.iter().find(|it| it.code == code).unwrap_or_else(|| panic!("{text}"));
        let all = std::iter::once(&diagnostic.at).chain(diagnostic.related.iter().map(|(at, _)| at));
        assert_eq!(all.map(|at| &text[at.range.clone()]).collect::<Vec<_>>(), places, "{text}");
        assert!(diagnostic.related.iter().all(|(at, _)| *at != diagnostic.at), "{text}");
    }
}

#[test]
fn an_edit_changes_the_keys_of_only_the_tests_that_it_can_affect() {
    let text: String = (0..50).map(|n| format!("tree t{n} = (S \"w{n}\") accept \"w{n}\"\n")).collect();
    let (mut workspace, root) = (Workspace::default(), Path::new(ROOT));
    workspace.open(root, &format!("{text}formalism tag"));
    let before = workspace.analyse(root, None).unwrap();
    let at = text.find("\"w7\"").unwrap();
    workspace.edit(root, at..at + 4, "(A \"w7\")");
    let after = workspace.analyse(root, None).unwrap();
    let key =
        |snapshot: &Snapshot, test: usize| snapshot.verdict_key(&snapshot.tests()[test], &Options::default());
    assert_eq!((0..50).filter(|&test| key(&before, test) != key(&after, test)).collect::<Vec<_>>(), [7]);
    let structures = before.grammar().items().structures.iter().zip(&after.grammar().items().structures);
    assert_eq!(structures.filter(|(old, new)| !Arc::ptr_eq(old, new)).count(), 1);
}

#[test]
fn inherited_keys_equal_fresh_ones_whichever_way_a_structure_reaches_a_sentence() {
    let text = r#"formalism tag start S
        tree own = (S V<>) tree member = (S V<> "m") tree fallback = (S N<>) tree two = (S N<> P<>)
        tree plain = (S "p") tree silent = (S @NA S* ε) family f = member, absent features k = [f=a]
        word "w" = own +k lemma "go" = f lemma "sleep" "in" = two default N = fallback
        form "went" = "go":V form "naps" = "sleep":N form "cat" = "cat":N
        accept "w" accept "went m" accept "went" accept "naps" accept "cat" accept "p" accept "p w""#;
    for (old, new) in [
        ("own = (S V<>)", "own = (S V<> ε)"),
        ("own = (S V<>)", "own = (S \"p\")"),
        ("V<> \"m\"", "V<>"),
        ("V<> \"m\"", "V"),
        ("tree plain", "tree absent = (S V<>) tree plain"),
        ("(S N<>)", "(S (X N<>))"),
        ("N<> P<>", "V<> P<>"),
        ("(S \"p\")", "(S \"w\")"),
        ("S* ε", "ε S*"),
        ("member, absent", "own"),
        ("[f=a]", "[f=b]"),
        ("own +k", "own"),
        ("\"go\":V", "\"go\":N"),
        ("start S", "start V"),
        ("formalism tag", "formalism vtag"),
    ] {
        let (mut workspace, root) = (Workspace::default(), Path::new(ROOT));
        workspace.open(root, text);
        let before = workspace.analyse(root, None).unwrap();
        let (at, old_keys) = (text.find(old).unwrap(), keys(&before));
        workspace.edit(root, at..at + old.len(), new);
        let after = workspace.analyse(root, None).unwrap();
        after.grammar().inherit(before.grammar());
        assert_eq!(keys(&after), keys(&analyse(&text.replacen(old, new, 1))), "{new}");
        assert_ne!(keys(&after), old_keys, "{new}");
    }
}

/// A long example's items are each typed after its formalism alone, which keeps the time linear.
#[test]
fn every_prefix_of_every_example_is_analysed() {
    for (path, text) in grammars("examples") {
        let (mut workspace, document) = (Workspace::default(), Document::parse(&text));
        let formalism = analyse(&text).formalism().unwrap();
        for (offset, item) in document.iter() {
            let before =
                if text.len() < 4000 { text[..offset].into() } else { format!("formalism {formalism}") };
            workspace.open(&path, &before);
            for (start, character) in item.text().char_indices() {
                let end = before.len() + start;
                workspace.edit(&path, end..end, character.encode_utf8(&mut [0; 4]));
                let snapshot = workspace.analyse(&path, None).unwrap();
                let is_inside = |it: &Diagnostic| it.at.range.end <= end + character.len_utf8();
                assert!(snapshot.diagnostics().iter().all(is_inside), "{path:?} at {}", offset + start);
            }
        }
    }
}

/// Whatever is done to a grammar: the analysis equals a fresh one, the engine gets nothing malformed,
/// and no structure that is said to be of no use appears in a derivation.
#[test]
fn random_edits_are_analysed_truly() {
    const WORDS: [&str; 22] = [
        "",
        "",
        "S",
        "A",
        "!",
        "*",
        "<>",
        "S!",
        "S*",
        "A!",
        "ε",
        "\"a\"",
        "..",
        "@NA",
        "@OA",
        "@SA{t0}",
        "@left{t1}",
        "[f=p]",
        "[f=q][f=?x]",
        "link m1 > m0",
        "(",
        ")",
    ];
    let options = Options { max_memory: 1 << 20, ..Options::default() };
    let rounds = std::env::var("TAG_LSP_SEEDS").ok().and_then(|it| it.parse().ok()).unwrap_or(4);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for (path, original) in grammars("tests/conformance/generated") {
        let mut workspace = Workspace::default();
        for _ in 0..rounds {
            let mut text = original.clone();
            workspace.open(&path, &text);
            let before = workspace.analyse(&path, None).unwrap();
            keys(&before);
            for _ in 0..random.random_range(0..3) {
                let item = Document::parse(&text[..text.find("accept").unwrap_or(text.len())]);
                let spans =
                    item.iter().flat_map(|(offset, it)| it.tokens().iter().map(move |it| it.span.at(offset)));
                let token = spans.collect::<Vec<_>>().choose(&mut random).unwrap().clone();
                let range = if random.random() { token } else { token.end..token.end };
                let inserted = format!(" {} ", WORDS.choose(&mut random).unwrap());
                text.replace_range(range.clone(), &inserted);
                workspace.edit(&path, range, &inserted);
            }
            let edited = workspace.analyse(&path, None).unwrap();
            edited.grammar().inherit(before.grammar());
            let fresh = analyse(&text);
            assert_eq!(edited.diagnostics(), fresh.diagnostics(), "{text}");
            assert_eq!(keys(&edited), keys(&fresh), "{text}");
            let other = edited.under(*Formalism::all(2).choose(&mut random).unwrap());
            for snapshot in [&*edited, &other] {
                let useless = snapshot.diagnostics().iter().filter(|it| {
                    let is_fatal = !it.message.contains("no effect");
                    matches!(it.code, Code::Unused | Code::NoSiteSegment)
                        || (it.code == Code::Unusable && is_fatal)
                });
                let document = snapshot.sources()[0].document();
                let item = |it: &Diagnostic| &document.items()[document.item_at(it.at.range.end).unwrap()];
                let useless: Vec<_> =
                    useless.map(item).filter_map(|it| Some(it.name(it.defined_name()?))).collect();
                for test in snapshot.tests().iter().filter(|test| test.claim.words.len() < 5).take(6) {
                    let parse = snapshot.grammar().parse(&test.claim.words, &options);
                    let used = parse.structures_used();
                    assert!(
                        used.iter().all(|name| !useless.contains(&name.as_str().into())),
                        "{useless:?} in {text}"
                    );
                    assert!(!test.has_unknown_word || parse.status() != Status::Accepted, "{text}");
                }
            }
        }
    }
}

#[test]
fn encodings_round_trip_and_streams_split_at_any_line_end() {
    let sample = "é 𝒳 one\r\n\ntwo\rthree ਊ";
    let units = |marked: bool| ["\u{feff}".repeat(marked.into()), sample.into()].concat();
    for text in [units(false), units(true)] {
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.into_bytes(), little, big] {
            let decoded = text::decode(&bytes).unwrap();
            assert_eq!((&*decoded.text, decoded.encoding.encode(sample)), (sample, bytes.clone()));
            let lines: Result<Vec<String>, _> = text::lines(&*bytes, 1).collect();
            assert_eq!(lines.unwrap(), ["é 𝒳 one", "", "two", "three ਊ"]);
        }
    }
}
