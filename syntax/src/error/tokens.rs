//! Faults that show without parsing: in single tokens, and in how deep brackets go.

use super::{MAX_ERRORS, SyntaxError, is_near, shorten};
use crate::lexer::{CONSTRAINTS, CURLY_QUOTES};
use crate::{Kind, Span, Token, quote_string};

pub(crate) fn too_deep(tokens: &[Token], limit: usize) -> Option<SyntaxError> {
    // For each open bracket, how many `?a:` wait for their value outside it.
    let mut open: Vec<usize> = Vec::new();
    let (mut depth, mut waiting) = (0, 0);
    let culprit = tokens.get(limit..).and(tokens.iter().find(|token| {
        match token.kind {
            Kind::Colon => waiting += 1,
            Kind::Comma => waiting = 0,
            kind if kind.closer().is_some() => {
                depth += waiting + 1;
                open.push(std::mem::take(&mut waiting));
            }
            kind if kind.is_closer() => {
                depth -= open.pop().map_or(0, |outside| outside + 1);
                waiting = 0;
            }
            _ => {}
        }
        depth + waiting > limit
    }))?;
    let message = format!("this is nested more than {limit} deep, which is the limit");
    Some(
        SyntaxError::new(culprit.span, message)
            .hint("split it up, or raise the limit with `--max-nesting` or the setting `tag-lsp.maxNesting`"),
    )
}

/// The errors that single tokens show.
pub(crate) fn faulty_tokens(text: &str, tokens: &[Token]) -> Vec<SyntaxError> {
    let fault = |&Token { kind, span }: &Token| {
        let written = &text[span.range()];
        Some(match kind {
            Kind::String => return bad_escape(written, span),
            Kind::CurlyString => misquoted(written, span),
            Kind::UnclosedString => unclosed_string(text, tokens, span),
            Kind::UnclosedName => SyntaxError::new(span, "this backtick is never closed")
                .hint("a name in backticks ends with a backtick on the same line"),
            Kind::UnclosedComment => {
                SyntaxError::new(Span::new(span.start(), span.start() + 2), "this comment is never closed")
                    .hint("end it with `*/`")
            }
            Kind::Unknown => unknown(written, span),
            _ => return None,
        })
    };
    let suspects = tokens.iter().filter(|it| it.kind == Kind::String || it.kind >= Kind::CurlyString);
    suspects.filter_map(fault).take(MAX_ERRORS).collect()
}

fn bad_escape(written: &str, span: Span) -> Option<SyntaxError> {
    let mut characters = written.char_indices();
    while let Some((at, _)) = characters.find(|(_, character)| *character == '\\') {
        if !matches!(characters.next(), Some((_, '"' | '\\'))) {
            let backslash = Span::new(span.start() + at, span.start() + at + 1);
            let error = SyntaxError::new(backslash, r#"a string has only the escapes `\"` and `\\`"#);
            return Some(error.hint(r"write a backslash as `\\`").fix(
                "Double the backslash",
                backslash,
                r"\\",
            ));
        }
    }
    None
}

fn misquoted(written: &str, span: Span) -> SyntaxError {
    let mut inside = written.chars();
    let first = inside.next();
    inside.next_back();
    let quotes = if first == Some('\'') { "single" } else { "curly" };
    SyntaxError::new(span, format!("this string is in {quotes} quotes"))
        .hint("strings need straight double quotes (\"), which word processors tend to replace")
        .fix("Use straight quotes", span, quote_string(inside.as_str()))
}

fn unclosed_string(text: &str, tokens: &[Token], span: Span) -> SyntaxError {
    let strings = tokens.iter().filter(|it| matches!(it.kind, Kind::String | Kind::UnclosedString));
    let curly = strings.take_while(|string| string.span <= span).find_map(|string| {
        let (at, quote) = text[string.span.range()].match_indices(CURLY_QUOTES).next()?;
        Some(Span::new(string.span.start() + at, string.span.start() + at + quote.len()))
    });
    match curly {
        Some(quote) => SyntaxError::new(quote, "this curly quote does not close the string")
            .hint("strings need straight double quotes (\") at both ends")
            .fix("Use a straight quote", quote, "\""),
        None => SyntaxError::new(span, "this string is never closed").hint("end it with `\"`"),
    }
}

fn unknown(written: &str, span: Span) -> SyntaxError {
    if written.starts_with('@') {
        let error = SyntaxError::new(span, format!("there is no constraint `{}`", shorten(written)));
        return match CONSTRAINTS.iter().find(|(known, _)| is_near(written, known)) {
            Some((known, _)) => error.respell(known),
            None => error.hint("the constraints are @NA, @OA, @SA, @left, @right, @sic and @only"),
        };
    }
    let first = written.chars().next().unwrap_or_default();
    let error = |what: &str| SyntaxError::new(span, format!("{what} cannot stand here"));
    match first {
        '`' => SyntaxError::new(span, "a name cannot be empty"),
        '’' | '‘' | '´' => error("a curly quote").respell("'"),
        _ if CURLY_QUOTES.contains(&first) => error("a curly quote").respell("\""),
        '…' => error("an ellipsis").respell(".."),
        '–' | '—' | '−' => error("a dash").respell("-"),
        '∗' | '★' => error(&format!("`{first}`")).respell("*"),
        '⋄' | '◊' | '♢' | '♦' => error(&format!("`{first}`")).respell("<>"),
        ';' => error("`;`").hint("items need nothing between them").fix("Remove `;`", span, ""),
        '%' | '/' => error(&format!("`{first}`")).hint("a comment starts with `//`"),
        _ if first.is_control() || first.escape_debug().len() > 2 => {
            let error = error(&format!("the invisible character U+{:04X}", first as u32));
            error.hint("remove it").fix("Remove the character", span, "")
        }
        _ => {
            error(&format!("`{first}`")).hint("put a word in double quotes, and an unusual name in backticks")
        }
    }
}
