//! A source's text as names and words that `.dtg` can hold.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tag_lsp_engines::Symbol;
use unicode_normalization::UnicodeNormalization;

/// Text as a name. No name can be empty or hold a backtick or a control character.
pub(super) fn symbol(text: &str) -> Symbol {
    let awkward = |c: char| c == '`' || c.is_control() || (c.is_whitespace() && c != ' ');
    match text.trim() {
        "" => "_".into(),
        text if text.is_ascii() && !text.contains(awkward) => text.into(),
        text => text.replace(awkward, "_").nfc().collect::<String>().as_str().into(),
    }
}

/// Text as the words of a string.
pub(super) fn phrase(text: &str) -> Symbol {
    let mut words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.join(" ").nfc().collect::<String>().as_str().into()
}

/// Hands out names, each once.
#[derive(Clone, Default)]
pub(super) struct Names(FxHashMap<Symbol, usize>);

impl Names {
    pub(super) fn fresh(&mut self, wanted: &str) -> Symbol {
        let wanted = symbol(wanted);
        let (mut name, mut tries) = (wanted, self.0.get(&wanted).copied().unwrap_or(1));
        while self.0.contains_key(&name) {
            tries += 1;
            name = format!("{wanted}-{tries}").as_str().into();
        }
        self.0.insert(name, 1);
        self.0.insert(wanted, tries);
        name
    }
}
