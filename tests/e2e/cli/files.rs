//! `new`, `fmt` and `completions`

use crate::support::Scratch;

const UNTIDY: &str = "formalism   tag\n// é\ntree  a=( S  \"a\" )\n";
const TIDY: &str = "formalism tag\n// é\ntree a = (S \"a\")\n";

#[test]
fn every_starter_is_formatted_covered_and_free_of_warnings() {
    let bounded =
        ["ns-mctag", "restricted-vtag", "delayed-mctag"].map(|name| [1, 3].map(|d| format!("{name}({d})")));
    let plain = ["tag", "tl-mctag", "sl-mctag", "r-mctag", "vtag", "dtg"].map(String::from);
    for formalism in plain.iter().chain(bounded.as_flattened()) {
        let scratch = Scratch::with(&[]);
        assert_eq!(scratch.run(&["new", "--formalism", formalism]).code, 0);
        assert!(scratch.read("grammar.dtg").contains(&format!("\nformalism {formalism}\n")));
        let output = scratch.run(&["check", "grammar.dtg", "--deny-warnings", "--coverage", "--format=json"]);
        assert_eq!(output.code, 0, "{formalism}: {}", output.stdout);
        assert_eq!(output.json_lines()[0]["coverage"]["uncovered"], serde_json::json!([]), "{formalism}");
        assert_eq!(scratch.run(&["fmt", "--check", "grammar.dtg"]).code, 0, "{formalism}");
    }
}

#[test]
fn new_never_overwrites() {
    let scratch = Scratch::with(&[("mine.dtg", "years of work")]);
    assert_eq!(scratch.run(&["new", "mine.dtg"]).code, 2);
    assert_eq!(scratch.read("mine.dtg"), "years of work");
}

#[test]
fn fmt_check_names_files_and_changes_nothing() {
    let scratch = Scratch::with(&[("a.dtg", UNTIDY), ("b.dtg", TIDY)]);
    let output = scratch.run(&["fmt", "--check", "a.dtg", "b.dtg"]);
    assert_eq!((output.code, &*output.stdout), (1, "would format a.dtg\n"));
    assert_eq!(scratch.read("a.dtg"), UNTIDY);
}

#[test]
fn fmt_keeps_encoding_and_line_ends() {
    let savings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for save in savings {
        let scratch = Scratch::with(&[]);
        scratch.write("dir/a b é.dtg", save(UNTIDY));
        assert_eq!(scratch.run(&["fmt", "dir"]).code, 0);
        assert_eq!(std::fs::read(scratch.path("dir/a b é.dtg")).unwrap(), save(TIDY));
        assert_eq!(std::fs::read_dir(scratch.path("dir")).unwrap().count(), 1);
    }
}

#[test]
fn fmt_filters_standard_input_and_leaves_broken_items() {
    let broken = "tree   b = (S   NP!\n";
    let output = Scratch::with(&[]).run_with_input(&["fmt", "-"], format!("{UNTIDY}{broken}").as_bytes());
    assert_eq!(output.stdout, format!("{TIDY}{broken}"));
}

#[cfg(unix)]
#[test]
fn fmt_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::with(&[("real/a.dtg", UNTIDY), ("locked.dtg", UNTIDY)]);
    let set_mode = |name, mode| std::fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(mode));
    set_mode("real/a.dtg", 0o640).unwrap();
    set_mode("locked.dtg", 0o444).unwrap();
    symlink("real/a.dtg", scratch.path("link.dtg")).unwrap();
    assert_eq!(scratch.run(&["fmt", "locked.dtg", "link.dtg"]).code, 2);
    assert!(scratch.path("link.dtg").is_symlink());
    assert_eq!([scratch.read("real/a.dtg"), scratch.read("locked.dtg")], [TIDY, UNTIDY]);
    assert_eq!(scratch.path("real/a.dtg").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Scratch::with(&[]).run(&["completions", shell]).stdout.contains("deny-warnings"), "{shell}");
    }
}
