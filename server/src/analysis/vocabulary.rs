//! Which words a grammar has, and what may be meant by one that it lacks.

use tag_lsp_engines::internal::words_of;
use tag_lsp_engines::{Reading, Symbol};

use super::file::Summary;
use super::snapshot::{Snapshot, Sources};
use super::spelling::nearest;
use crate::wording::one_of;

/// A word that no structure has.
pub(crate) struct UnknownWord {
    /// It names the likely cause, if there is one.
    pub(crate) message: String,
    pub(crate) help: String,
    /// What to write instead, the likeliest first.
    pub(crate) replacements: Vec<String>,
}

const APOSTROPHES: [char; 4] = ['\'', '’', '‘', 'ʼ'];
const CURLY_QUOTES: [char; 8] = ['“', '”', '„', '‘', '’', '‚', '«', '»'];
const INVISIBLE: [char; 7] = ['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}', '\0'];

/// Marks, which follow their letters, are not punctuation.
fn is_punctuation(character: char) -> bool {
    !character.is_alphanumeric() && !unicode_normalization::char::is_combining_mark(character)
}

impl Sources {
    fn summaries(&self) -> impl Iterator<Item = &Summary> {
        self.files.iter().map(|source| &source.file.summary)
    }

    /// Whether a structure can hold this word.
    pub(super) fn has_word(&self, word: Symbol) -> bool {
        let stands_for_itself = |lemma: &Symbol| !self.summaries().any(|it| it.inflected.contains(lemma));
        self.summaries().any(|it| it.words.contains(&word))
            || self.readings(word).any(|reading| self.has_entry(reading))
            || self.summaries().filter_map(|it| it.lemmas.get(&word)).flatten().any(stands_for_itself)
    }

    pub(super) fn readings(&self, word: Symbol) -> impl Iterator<Item = &Reading> {
        self.summaries().flat_map(move |summary| {
            let forms = summary.form_words.get(&word).into_iter().flatten();
            forms.flat_map(|&index| &summary.forms[index as usize].1.readings)
        })
    }

    fn has_entry(&self, reading: &Reading) -> bool {
        let first = words_of(reading.lemma).next();
        let has_lemma = |it: &Summary| {
            first.is_none_or(|word| it.lemmas.get(&word).is_some_and(|it| it.contains(&reading.lemma)))
        };
        let has_default = |it: &Summary| reading.label.is_some_and(|label| it.defaults.contains(&label));
        self.summaries().any(has_lemma) || self.summaries().any(has_default)
    }

    fn has(&self, text: &str) -> bool {
        Symbol::from_existing(text).is_some_and(|word| !word.is_empty() && self.has_word(word))
    }

    /// The known word that differs from `word` only in how it was typed, and what differs.
    fn retyped(&self, word: &str) -> Option<(String, &'static str)> {
        let mut letters = word.chars();
        let first = letters.next()?;
        let variants = [
            (word.replace(INVISIBLE, ""), "it holds an invisible character"),
            (first.to_lowercase().chain(letters.clone()).collect(), "it starts with a capital"),
            (first.to_uppercase().chain(letters).collect(), "it lacks its capital"),
            (word.to_lowercase(), "it has capitals"),
            (word.replace(APOSTROPHES, "'"), "it has a curly quote for an apostrophe"),
            (word.replace(APOSTROPHES, "’"), "the grammar writes it with a curly quote for the apostrophe"),
            (word.replace(APOSTROPHES, "'").to_lowercase(), "it has a capital and a curly quote"),
        ];
        variants.into_iter().find(|(variant, _)| variant != word && self.has(variant))
    }

    /// `word` without the punctuation at its ends, which stays as words of its own if the grammar has them.
    fn unstuck(&self, word: &str) -> Option<(String, String)> {
        let core = word.trim_matches(is_punctuation);
        let (before, after) = word.split_once(core).filter(|_| core != word && !core.is_empty())?;
        // An abbreviation keeps its full stop.
        let kept = after.chars().next().map(|next| format!("{core}{next}")).filter(|longer| self.has(longer));
        let after = &after[kept.as_ref().map_or(0, |kept| kept.len() - core.len())..];
        let (core, also) = match kept.or_else(|| self.has(core).then(|| core.to_owned())) {
            Some(known) => (known, String::new()),
            None => self.retyped(core).map(|(known, cause)| (known, format!(", and {cause}")))?,
        };
        let known =
            |marks: &str| marks.chars().map(String::from).filter(|mark| self.has(mark)).collect::<Vec<_>>();
        let is_quoted = before.contains(CURLY_QUOTES) || after.contains(CURLY_QUOTES);
        let cause = if is_quoted { "a curly quote is stuck to it" } else { "punctuation is stuck to it" };
        Some(([known(before), vec![core], known(after)].concat().join(" "), format!("{cause}{also}")))
    }

    pub(super) fn unknown_word(&self, word: Symbol, with_matches: bool) -> UnknownWord {
        let message = format!("no structure has the word \"{word}\"");
        let retyped = self.retyped(&word).map(|(known, cause)| (known, cause.to_owned()));
        if let Some((known, cause)) = retyped.or_else(|| self.unstuck(&word)) {
            let help = "words are split only at spaces, and must match exactly".to_owned();
            return UnknownWord {
                message: format!("{message}: {cause}; write \"{known}\""),
                help,
                replacements: vec![known],
            };
        }
        if let Some(Reading { lemma, .. }) = self.readings(word).next() {
            let message = format!("{message}: it is a form of \"{lemma}\", which has no `lemma` entry");
            return UnknownWord {
                message,
                help: "add a `lemma` or a `default` entry".to_owned(),
                replacements: vec![],
            };
        }
        let files = self.files.iter().filter(|_| with_matches);
        let mut matches = nearest(word, files.flat_map(|source| source.file.spellings()).copied());
        matches.retain(|&known| self.has_word(known));
        let choices = one_of(matches.iter().map(|known| format!("\"{known}\"")));
        let is_lemma = self.summaries().any(|summary| summary.inflected.contains(&word));
        UnknownWord {
            message: if matches.is_empty() { message } else { format!("{message}; did you mean {choices}?") },
            help: match is_lemma {
                true => format!("a lemma stands only for its forms; add `form \"{word}\" = \"{word}\"`"),
                false => "a word comes from an entry, or from a string in a tree".to_owned(),
            },
            replacements: matches.iter().map(Symbol::to_string).collect(),
        }
    }
}

impl Snapshot {
    /// What to say about a word, if no structure has it.
    pub(crate) fn unknown_word(&self, word: Symbol) -> Option<UnknownWord> {
        (!self.sources.has_word(word)).then(|| self.sources.unknown_word(word, true))
    }
}
