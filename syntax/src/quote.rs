//! Names and strings, between how they are written and what they mean.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::lexer::{LINE_ENDS, continues_name, starts_name};

/// A name as it must be written: in backticks unless it is plain. No name can hold a backtick or a
/// line break, or be empty: those become `'`, a space and `_`.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    if name.is_empty() {
        Cow::Borrowed("_")
    } else if name.starts_with(starts_name) && name.chars().all(continues_name) && name != "ε" {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(format!("`{}`", name.replace('`', "'").replace(LINE_ENDS, " ")))
    }
}

/// A feature's value as it must be written: `+`, `-` or a name.
pub fn quote_atom(atom: &str) -> Cow<'_, str> {
    if matches!(atom, "+" | "-") { Cow::Borrowed(atom) } else { quote_name(atom) }
}

/// Text as a string on one line, with its quotes.
pub fn quote_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace(LINE_ENDS, " "))
}

fn composed(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || unicode_normalization::is_nfc(&text) { text } else { text.nfc().collect() }
}

pub(crate) fn unquote_name(written: &str) -> Cow<'_, str> {
    let inside = written.strip_prefix('`').map_or(written, |rest| rest.strip_suffix('`').unwrap_or(rest));
    composed(Cow::Borrowed(inside))
}

/// The text between a string's quotes, of whatever kind, and where it starts.
pub(crate) fn inside(written: &str, is_closed: bool) -> (usize, &str) {
    let mut characters = written.chars();
    let start = characters.next().map_or(0, char::len_utf8);
    if is_closed {
        characters.next_back();
    }
    (start, characters.as_str())
}

/// Text from inside a string, without its escapes and in NFC.
pub(crate) fn unescape(written: &str) -> Cow<'_, str> {
    if !written.contains('\\') {
        return composed(Cow::Borrowed(written));
    }
    let mut characters = written.chars().peekable();
    let plain = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next_if(|next| matches!(next, '"' | '\\')).or(Some('\\')),
        other => Some(other),
    });
    composed(plain.collect())
}
