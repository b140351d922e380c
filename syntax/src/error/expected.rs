//! Where the parser stopped, what it expected there, and the likely slip.

use super::{SyntaxError, is_near, shorten};
use crate::grammar::Failure;
use crate::lexer::KEYWORDS;
use crate::roles::{self, Role};
use crate::split::close;
use crate::{Kind, Span, Token};

const SIGNS: [(&str, Kind); 9] = [
    ("=", Kind::Equals),
    (">", Kind::Greater),
    (",", Kind::Comma),
    ("(", Kind::OpenParen),
    ("[", Kind::OpenBracket),
    ("{", Kind::OpenBrace),
    (")", Kind::CloseParen),
    ("]", Kind::CloseBracket),
    ("}", Kind::CloseBrace),
];

fn spelling(kind: Kind) -> &'static str {
    SIGNS.iter().find(|(_, sign)| *sign == kind).map_or("", |(text, _)| text)
}

/// `insertion` is where its closer evidently goes, and the text to put there.
pub(crate) fn unclosed(open: Token, insertion: Option<(Span, &str)>) -> SyntaxError {
    let (opener, closer) = (spelling(open.kind), open.kind.closer().map_or("", spelling));
    let error = SyntaxError::new(open.span, format!("this `{opener}` is never closed"))
        .hint(format!("add the missing `{closer}`"));
    match insertion {
        Some((at, text)) => error.fix(format!("Add `{closer}`"), at, text),
        None => error,
    }
}

/// The innermost bracket that is open at a token, if it never closes.
fn left_open(tokens: &[Token], at: usize) -> Option<Token> {
    let mut open: Vec<(Token, Kind)> = Vec::new();
    let step = |open: &mut Vec<(Token, Kind)>, token: &Token| {
        open.extend(token.kind.closer().map(|closer| (*token, closer)));
        token.kind.is_closer().then(|| close(open, token.kind, |bracket| bracket.1)).flatten()
    };
    for token in &tokens[..at] {
        step(&mut open, token);
    }
    let innermost = *open.last()?;
    tokens[at..].iter().all(|token| step(&mut open, token) != Some(innermost)).then_some(innermost.0)
}

pub(crate) fn describe(text: &str, tokens: &[Token], failure: Failure) -> SyntaxError {
    let at = failure.at.min(tokens.len());
    let end = tokens[..at].last().map_or_else(Span::default, |before| before.span);
    if let Some(open) = left_open(tokens, at) {
        let closer = open.kind.closer().filter(|&closer| failure.wants(closer));
        return unclosed(open, closer.map(|closer| (end.after(), spelling(closer))));
    }
    let wanted = wanted(tokens, at, failure);
    let Some(&found) = tokens.get(at) else {
        return SyntaxError::new(end, format!("expected {wanted} after `{}`", shorten(&text[end.range()])));
    };
    let written = &text[found.span.range()];
    let error = SyntaxError::new(found.span, format!("expected {wanted}, but found `{}`", shorten(written)));
    let mut keywords = KEYWORDS.iter().filter(|(_, kind)| failure.wants(*kind) && *kind != Kind::Root);
    match keywords.find(|(keyword, _)| found.kind == Kind::Name && is_near(written, keyword)) {
        Some((keyword, _)) => error.respell(keyword),
        None => advise(error, &tokens[..at], found, written, failure),
    }
}

/// Adds the hint for a common slip.
fn advise(
    error: SyntaxError,
    before: &[Token],
    found: Token,
    written: &str,
    failure: Failure,
) -> SyntaxError {
    let last = before.last().map(|token| token.kind);
    let gap = before.last().map_or(found.span.before(), |token| token.span.after());
    let is_reject = before.iter().take(2).any(|token| token.kind == Kind::Reject);
    let stray = found.kind.is_closer() && !before.iter().any(|token| token.kind == Kind::OpenBrace);
    let is_complete =
        failure.wants(Kind::Formalism) || !SIGNS.iter().any(|&(_, it)| it.is_closer() && failure.wants(it));
    match found.kind {
        Kind::Link if before.is_empty() => {
            error.hint("a link belongs inside a set, with the trees that it links")
        }
        Kind::Hash if before.is_empty() => error.hint("a comment starts with `//`"),
        Kind::CloseParen if failure.wants(Kind::DEdge) => error
            .hint("a node in brackets needs a child: write `(X ε)` if it is empty, or `X!` for substitution"),
        _ if stray && is_complete && (before.is_empty() || last.is_some_and(Kind::is_closer)) => {
            let error = SyntaxError::new(found.span, format!("this `{written}` closes nothing"));
            error.hint("remove it, or add its opening bracket").fix(
                format!("Remove `{written}`"),
                found.span,
                "",
            )
        }
        _ if before.is_empty() => error,
        kind if kind.is_clause() && is_reject => {
            error.hint("only an `accept` test can say more about a sentence")
        }
        Kind::AtSic | Kind::AtOnly => error.hint("a SIC goes after the `..` of its d-edge"),
        Kind::DEdge => error.hint("a d-edge is a node's only branch, as in `(VP .. (VP V<>))`"),
        kind if kind.is_mark() || kind == Kind::Hash => {
            error.hint("a node's parts go in this order: `NP#name![top][bottom] @NA`")
        }
        Kind::Colon if failure.wants(Kind::Equals) => error.respell("="),
        _ if failure.wants(Kind::Equals) => error.fix("Add `=`", gap, " ="),
        kind if kind.is_name() && failure.wants(Kind::String) && !failure.wants(Kind::Name) => {
            error.hint("words and sentences go in double quotes")
        }
        kind if (kind.is_name() || kind.is_string()) && failure.wants(Kind::Comma) => {
            error.hint("put a comma between the parts of a list").fix("Add `,`", gap, ",")
        }
        Kind::String if failure.wants(Kind::Name) => {
            error.hint("a name has no quotes; an unusual one goes in backticks")
        }
        _ if before[0].kind == Kind::Tree && !failure.wants(Kind::CloseParen) && before.len() > 3 => {
            error.hint("a tree has one root, in brackets with its children, as in `(S NP! VP!)`")
        }
        _ => error,
    }
}

/// What would have let parsing go on, less the optional parts that would only distract.
fn wanted(tokens: &[Token], at: usize, failure: Failure) -> String {
    if failure.wants(Kind::Formalism) {
        return "an item such as `tree`, `word` or `accept`".to_owned();
    }
    let is_node = failure.wants(Kind::OpenParen) && failure.wants(Kind::String);
    let name = match roles::context(tokens, at).name {
        _ if is_node => "a node",
        Some(Role::Label) => "a label",
        Some(Role::Feature) => "a feature",
        Some(Role::Value) => "a value",
        Some(Role::Formalism) => "a formalism",
        _ => "a name",
    };
    let mut wanted: Vec<String> = Vec::new();
    for (kind, what) in [(Kind::Name, name), (Kind::String, "a string"), (Kind::Number, "a number")] {
        if failure.wants(kind) && !(is_node && kind == Kind::String) {
            wanted.push(what.to_owned());
        }
    }
    let is_plain = !failure.wants(Kind::Name) && !failure.wants(Kind::Comma);
    let is_shown = |kind: Kind| kind != Kind::Root && (is_plain || kind.closer().is_none());
    let signs = KEYWORDS.iter().chain(&SIGNS).filter(|(_, kind)| failure.wants(*kind) && is_shown(*kind));
    wanted.extend(signs.map(|(text, _)| format!("`{text}`")));
    match wanted.split_last() {
        None => "the next item".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
    }
}
