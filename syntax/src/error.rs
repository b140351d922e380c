//! Saying what is wrong with an item, and how to mend it.

use crate::grammar::Failure;
use crate::lexer::{CONSTRAINTS, CURLY_QUOTES, KEYWORDS};
use crate::roles::{self, Role};
use crate::split::close;
use crate::{Kind, MAX_NESTING, Span, Token, quote_string};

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

pub(crate) fn too_deep(tokens: &[Token]) -> Option<SyntaxError> {
    // For each open bracket, how many `?a:` wait for their value outside it.
    let mut open: Vec<usize> = Vec::new();
    let (mut depth, mut waiting) = (0, 0);
    let culprit = tokens.get(MAX_NESTING..).and(tokens.iter().find(|token| {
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
        depth + waiting > MAX_NESTING
    }))?;
    let message = format!("this is nested more than {MAX_NESTING} deep, which is the limit");
    Some(SyntaxError::new(culprit.span, message).hint("split it into smaller trees or feature structures"))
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
    let is_complete = failure.wants(Kind::Formalism) || !SIGNS[6..].iter().any(|(_, it)| failure.wants(*it));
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

fn shorten(written: &str) -> String {
    let shown: String = written.chars().take_while(|it| !it.is_control()).take(30).collect();
    if shown.len() < written.len() { shown + "…" } else { shown }
}

/// Whether they differ only in case, or by one slip of the fingers.
fn is_near(written: &str, known: &str) -> bool {
    let (ours, theirs) = (written.to_ascii_lowercase().into_bytes(), known.to_ascii_lowercase().into_bytes());
    let same = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let (ours, theirs) = (&ours[same..], &theirs[same..]);
    let swapped = matches!((ours, theirs), ([a, b, x @ ..], [c, d, y @ ..]) if a == d && b == c && x == y);
    let slips =
        [(1, 0), (0, 1), (1, 1)].map(|(a, b)| ours.get(a..).is_some_and(|it| Some(it) == theirs.get(b..)));
    ours == theirs || (known.len() > 3 || known == "set") && (swapped || slips.contains(&true))
}
