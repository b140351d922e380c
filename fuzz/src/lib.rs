//! What each fuzz target does with its input.

// The binary has no library to link to, and these targets need only part of this module.
#[allow(dead_code, unused_imports)]
#[path = "../../server/src/import/convert/mod.rs"]
mod convert;
#[path = "../../syntax/tests/syntax/laws.rs"]
mod laws;

use std::path::{Path, PathBuf};

use convert::{Files, Source};
use tag_lsp_syntax::Document;

pub fn parse(text: &str) {
    laws::parses_losslessly(text);
}

pub fn format(text: &str) {
    laws::formats_safely(text);
}

/// The input is a text and its edits, separated by `$`. An edit's first two characters say where it is
/// and how much it removes.
pub fn reparse(input: &str) {
    let mut parts = input.split('$');
    let mut document = Document::parse(parts.next().unwrap_or_default());
    for edit in parts.take(8) {
        let mut characters = edit.chars();
        let [place, length] = [(); 2].map(|()| characters.next().map_or(0, |it| it as usize % 128));
        let start = document.rope().len_bytes() * place / 127;
        laws::edits_like_a_fresh_parse(&mut document, start..start + length % 32, characters.as_str());
    }
}

pub fn xtag(input: &str) {
    import(input, &Source::Xtag { dir: "g".into() });
}

pub fn xmg(input: &str) {
    let given = |name: &str| input.contains(name).then(|| name.into());
    import(input, &Source::Xmg { grammar: "g.xml".into(), lemmas: given("l.xml"), morphs: given("m.xml") });
}

pub fn tulipac(input: &str) {
    import(input, &Source::Tulipac { file: "g.tag".into() });
}

/// An importer either refuses its input or writes text that parses.
fn import(input: &str, source: &Source) {
    if let Ok(conversion) = convert::convert(source, None, &Bundle(input)) {
        let text = conversion.text();
        for item in Document::parse(&text).items() {
            assert!(!item.is_broken(), "{:?} in {}", item.errors(), item.text());
        }
    }
}

/// Several files in one text, each after a line `=== path`.
struct Bundle<'a>(&'a str);

impl Bundle<'_> {
    fn files(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.0
            .split("=== ")
            .filter_map(|part| part.split_once('\n'))
            .map(|(path, text)| (Path::new(path), text))
    }
}

impl Files for Bundle<'_> {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.files()
            .find(|(own, _)| *own == path)
            .map(|(_, text)| text.to_owned())
            .ok_or("no such file".into())
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.files().filter(|(path, _)| path.parent() == Some(folder)).map(|(path, _)| path.into()).collect()
    }
}
