//! Saying what is wrong with an item, and how to mend it.

mod expected;
mod tokens;

pub(crate) use expected::{describe, unclosed};
pub(crate) use tokens::{faulty_tokens, too_deep};

use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    /// What to write instead.
    pub hint: Option<String>,
    /// A second place, and what it is.
    pub related: Option<(Span, String)>,
    /// An evident remedy: its title, a span and the text for it.
    pub fix: Option<(String, Span, String)>,
}

/// How many errors of one item are reported.
pub(crate) const MAX_ERRORS: usize = 20;

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), hint: None, related: None, fix: None }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> SyntaxError {
        SyntaxError { hint: Some(hint.into()), ..self }
    }

    fn fix(self, title: impl Into<String>, span: Span, text: impl Into<String>) -> SyntaxError {
        SyntaxError { fix: Some((title.into(), span, text.into())), ..self }
    }

    fn respell(self, text: &str) -> SyntaxError {
        let span = self.span;
        self.hint(format!("did you mean `{text}`?")).fix(format!("Change to `{text}`"), span, text)
    }
}

fn shorten(written: &str) -> String {
    let shown: String = written.chars().take_while(|it| !it.is_control()).take(30).collect();
    if shown.len() < written.len() { shown + "…" } else { shown }
}

/// Whether they differ only in case, or by one slip of the fingers.
fn is_near(written: &str, known: &str) -> bool {
    // Most short words are one slip away from `@NA` or `ε`.
    let slips = usize::from(known.len() > 3 || known == "set");
    written.len().abs_diff(known.len()) <= slips
        && strsim::osa_distance(&written.to_ascii_lowercase(), &known.to_ascii_lowercase()) <= slips
}
