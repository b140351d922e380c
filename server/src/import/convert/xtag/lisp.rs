//! Reads Lisp data, without evaluating it.

use super::super::MAX_DEPTH;
use super::super::input::{Error, Input};

pub(super) struct Lisp<'a> {
    /// An atom, a string between its quotes with its escapes, or a list's opening bracket.
    pub(super) text: &'a str,
    pub(super) items: Option<Vec<Lisp<'a>>>,
}

impl<'a> Lisp<'a> {
    pub(super) fn list(&self) -> &[Lisp<'a>] {
        self.items.as_deref().unwrap_or_default()
    }

    pub(super) fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    /// What follows `keyword` in this list, unless it is `NIL`.
    pub(super) fn property(&self, keyword: &str) -> Option<&Lisp<'a>> {
        self.list()
            .windows(2)
            .find(|pair| pair[0].is(keyword))
            .map(|pair| &pair[1])
            .filter(|it| !it.is("nil"))
    }

    /// The first list, here or further in, that `wanted` holds of.
    pub(super) fn find(&self, wanted: &dyn Fn(&Lisp) -> bool) -> Option<&Lisp<'a>> {
        if wanted(self) { Some(self) } else { self.list().iter().find_map(|item| item.find(wanted)) }
    }

    pub(super) fn unescaped(&self) -> String {
        let mut letters = self.text.chars();
        std::iter::from_fn(|| letters.next().and_then(|c| if c == '\\' { letters.next() } else { Some(c) }))
            .collect()
    }
}

/// The whole file, as a list of its forms.
pub(super) fn read(input: &Input) -> Result<Lisp<'_>, Error> {
    let mut rest = input.text.as_str();
    let mut open: Vec<(&str, Vec<Lisp>)> = Vec::new();
    let mut items = Vec::new();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            _ if first.is_whitespace() => {}
            ';' => length = rest.find('\n').unwrap_or(rest.len()),
            '(' if open.len() >= MAX_DEPTH => {
                return Err(input.error_at(rest, format!("brackets nest more than {MAX_DEPTH} deep")));
            }
            '(' => open.push((&rest[..1], std::mem::take(&mut items))),
            ')' => {
                let (text, outer) =
                    open.pop().ok_or_else(|| input.error_at(rest, "this `)` closes nothing"))?;
                let inner = std::mem::replace(&mut items, outer);
                items.push(Lisp { text, items: Some(inner) });
            }
            '"' => {
                let mut escaped = false;
                let closes = |c| {
                    !std::mem::replace(&mut escaped, false) && {
                        escaped = c == '\\';
                        c == '"'
                    }
                };
                let inside = rest[1..]
                    .find(closes)
                    .ok_or_else(|| input.error_at(rest, "this string is never closed"))?;
                items.push(Lisp { text: &rest[1..=inside], items: None });
                length = inside + 2;
            }
            _ => {
                length = rest.find(|c: char| c.is_whitespace() || "();\"".contains(c)).unwrap_or(rest.len());
                items.push(Lisp { text: &rest[..length], items: None });
            }
        }
        rest = &rest[length..];
    }
    match open.first() {
        Some((bracket, _)) => Err(input.error_at(bracket, "this `(` is never closed")),
        None => Ok(Lisp { text: &input.text[..0], items: Some(items) }),
    }
}
