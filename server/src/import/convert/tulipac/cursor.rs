//! The tokens, names and features of a tulipac file.

use rustc_hash::FxHashSet;
use tag_lsp_engines::{Features, Symbol, Value};

use super::super::input::{Error, Input, excerpt};
use super::super::names::symbol;

/// A name as it is used, with the file and offset to blame if it is undefined.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub(super) name: Symbol,
    pub(super) file: usize,
    pub(super) offset: usize,
}

pub(super) struct Cursor<'a> {
    pub(super) input: &'a Input,
    pub(super) file: usize,
    pub(super) rest: &'a str,
}

fn is_name_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || unicode_normalization::char::is_combining_mark(c)
}

impl<'a> Cursor<'a> {
    /// Moves past white space and comments. An unclosed comment stays, to be reported.
    pub(super) fn skip(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with("//") {
                self.rest = self.rest.trim_start_matches(|c| c != '\n');
            } else if let Some((_, after)) = self.rest.strip_prefix("/*").and_then(|it| it.split_once("*/")) {
                self.rest = after;
            } else {
                return;
            }
        }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.skip();
        taken
    }

    pub(super) fn offset(&self) -> usize {
        self.input.text.len() - self.rest.len()
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = match self.rest.split_whitespace().next() {
            None => "the end of the file".to_owned(),
            Some(text) if text.starts_with("/*") => "a comment that is never closed".to_owned(),
            Some(text) if text.starts_with(['‘', '’', '“', '”', '„']) => {
                "a curly quote; write ' or \"".to_owned()
            }
            Some(text) => format!("`{}`", excerpt(text)),
        };
        self.input.error(self.offset(), format!("expected {what}, found {found}"))
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let runs_on = |after: &str| token.ends_with(is_name_letter) && after.starts_with(is_name_letter);
        let found = self.rest.strip_prefix(token).is_some_and(|after| !runs_on(after));
        if found {
            self.advance(token.len());
        }
        found
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// What stands between the present character and `close`.
    fn enclosed(&mut self, close: char) -> Result<&'a str, Error> {
        let unclosed =
            || self.input.error(self.offset(), format!("there is no closing {close} on this line"));
        let length = self.rest[1..].find([close, '\n']).filter(|&at| self.rest[1 + at..].starts_with(close));
        let length = length.ok_or_else(unclosed)?;
        Ok(&self.advance(length + 2)[1..=length])
    }

    pub(super) fn name(&mut self, what: &str) -> Result<&'a str, Error> {
        match self.rest.chars().next() {
            Some(quote @ ('\'' | '"')) => self.enclosed(quote),
            Some(c) if is_name_letter(c) => {
                Ok(self.advance(self.rest.find(|c| !is_name_letter(c)).unwrap_or(self.rest.len())))
            }
            _ => Err(self.expected(what)),
        }
    }

    pub(super) fn used(&mut self, is_family: bool) -> Result<Use, Error> {
        let (file, offset) = (self.file, self.offset());
        let name = if is_family { self.enclosed('>') } else { self.name("a tree's name") };
        Ok(Use { name: symbol(name?), file, offset })
    }

    pub(super) fn features(&mut self) -> Result<Features, Error> {
        let (mut features, mut names) = (Features::default(), FxHashSet::default());
        if !self.eat("[") {
            return Ok(features);
        }
        while !self.eat("]") {
            let offset = self.offset();
            let name = symbol(self.name("a feature or `]`")?);
            if !names.insert(name) {
                return Err(self.input.error(offset, format!("the feature `{name}` is given twice")));
            }
            self.expect("=")?;
            let value = match self.eat("?") {
                true => Value::Variable(symbol(self.name("a variable's name")?), None),
                false => Value::Atoms(vec![symbol(self.name("a value")?)]),
            };
            features.0.push((name, value));
            if !self.eat(",") && !self.rest.starts_with(']') {
                return Err(self.expected("`,` or `]`"));
            }
        }
        Ok(features)
    }
}
