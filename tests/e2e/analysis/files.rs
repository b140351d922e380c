//! Includes, and files as people save them.

use unicode_normalization::UnicodeNormalization;

use super::{diagnostics, report};
use crate::support::Scratch;

const ROOT: &str = "// Début.\nformalism tag\ninclude \"mes mots/été.dtg\"\naccept \"café crème\" parses 1\n";
const PART: &str = "/// Un arbre.\ntree été = (S N<> \"crème\")\nword \"café\" = été\nreject \"crème\"\n";

fn message(scratch: &Scratch) -> String {
    diagnostics(&report(scratch))[0]["message"].as_str().unwrap().to_owned()
}

#[test]
fn however_a_file_is_saved_it_gives_the_same_result() {
    let ways: [fn(&str) -> Vec<u8>; 9] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace(" = ", "\t=\u{a0}").replace("é c", "é\u{202f}c").into(),
        |text| text.nfd().collect::<String>().into(),
        |text| text.trim_end().into(),
    ];
    for (number, save) in ways.iter().enumerate() {
        for (root, part) in [(save(ROOT), PART.into()), (ROOT.into(), save(PART))] {
            let scratch = Scratch::with(&[]);
            scratch.write("g.dtg", root);
            scratch.write("mes mots/été.dtg", part);
            let report = report(&scratch);
            assert!(diagnostics(&report).is_empty() && report["tests"]["passed"] == 2, "{number}: {report}");
        }
    }
}

#[test]
fn a_file_whose_name_is_decomposed_is_found() {
    let scratch = Scratch::with(&[("g.dtg", ROOT), ("mes mots/e\u{301}te\u{301}.dtg", PART)]);
    assert_eq!(report(&scratch)["tests"]["passed"], 2);
}

#[test]
fn a_legacy_code_page_is_refused_by_name() {
    let russian = "formalism tag\n// Мама мыла раму, а папа читал газету.\n";
    for (text, encoding) in [(PART, encoding_rs::WINDOWS_1252), (russian, encoding_rs::WINDOWS_1251)] {
        let scratch = Scratch::with(&[("g.dtg", "formalism tag include \"old.dtg\"")]);
        scratch.write("old.dtg", encoding.encode(text).0);
        let alone = scratch.run(&["check", "old.dtg"]);
        assert_eq!(alone.code, 2);
        for said in [alone.stderr, message(&scratch)] {
            assert!(said.contains(encoding.name()) && said.contains("line 2"), "{said}");
        }
    }
}

#[test]
fn each_file_is_read_once_and_faults_are_reported_in_their_file() {
    let scratch = Scratch::with(&[
        (
            "g.dtg",
            "formalism tag include \"a/one.dtg\" include \"./two.dtg\" include \"g.dtg\" accept \"x\" parses 1",
        ),
        ("a/one.dtg", "include \"../two.dtg\" tree t = S<>"),
        ("two.dtg", "include \"a/one.dtg\" word \"x\" = t\nword \"y\" = ghost"),
    ]);
    let report = report(&scratch);
    let [only] = diagnostics(&report) else { panic!("{report}") };
    assert!(only["file"] == "two.dtg" && only["line"] == 2 && report["tests"]["passed"] == 1, "{report}");
}

#[test]
fn an_included_file_cannot_name_the_formalism() {
    let scratch = Scratch::with(&[("g.dtg", "formalism tag include \"a.dtg\""), ("a.dtg", "formalism tag")]);
    assert!(message(&scratch).contains("only the root"));
}

#[test]
fn includes_and_files_past_a_limit_are_refused() {
    let scratch = Scratch::with(&[("g.dtg", "formalism tag include \"1.dtg\""), ("401.dtg", "")]);
    (1..401)
        .for_each(|depth| scratch.write(&format!("{depth}.dtg"), format!("include \"{}.dtg\"", depth + 1)));
    assert!(message(&scratch).contains("401.dtg: includes are nested deeper than the limit of 400"));
    assert_eq!(scratch.run(&["check", "g.dtg", "--max-nesting=401"]).code, 0);
    std::fs::File::create(scratch.path("1.dtg")).unwrap().set_len(65 << 20).unwrap();
    assert!(message(&scratch).contains("limit of 64 MiB"));
}
