//! Text to tokens.

use logos::{Lexer, Logos};
use unicode_normalization::char::is_combining_mark;

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The lexer's extra is the furthest offset that it has looked at beyond a token.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[logos(extras = usize)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+")]
pub enum Kind {
    // The words that begin items.
    Formalism,
    Start,
    Include,
    Tree,
    Set,
    Family,
    Word,
    Lemma,
    Default,
    Form,
    Features,
    Todo,
    Accept,
    Reject,
    // The other words that are keywords in some places and names in the rest.
    Link,
    Root,
    Parses,
    Derives,
    Deps,
    Epsilon,
    Number,
    #[regex("[A-Za-z0-9_]", name)]
    #[regex(r"[^\x00-\x7f]", beyond_ascii)]
    #[token("`", backticked)]
    Name,

    #[token("\"", string)]
    String,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("=")]
    Equals,
    #[token(",")]
    Comma,
    #[token(">")]
    Greater,
    #[token(".")]
    Dot,
    #[token("..")]
    DEdge,
    #[token("#")]
    Hash,
    #[token("|")]
    Bar,
    #[token("?")]
    Question,
    #[token(":")]
    Colon,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    /// `!` or `↓`
    #[token("!")]
    Substitution,
    #[token("*")]
    Foot,
    /// `<>` or `◇`
    #[token("<>")]
    Anchor,

    #[token("@", constraint)]
    AtNa,
    AtOa,
    AtSa,
    AtLeft,
    AtRight,
    AtSic,
    AtOnly,

    #[token("//", line_comment)]
    LineComment,
    #[token("/*", block_comment)]
    BlockComment,
    /// White space beyond ASCII. It never leaves the lexer.
    Space,

    /// A string in typographic or single quotes.
    CurlyString,
    UnclosedString,
    UnclosedName,
    UnclosedComment,
    #[regex(r#"\\"?"#)]
    Unknown,
}

pub(crate) const KEYWORDS: [(&str, Kind); 20] = [
    ("formalism", Kind::Formalism),
    ("start", Kind::Start),
    ("include", Kind::Include),
    ("tree", Kind::Tree),
    ("set", Kind::Set),
    ("family", Kind::Family),
    ("word", Kind::Word),
    ("lemma", Kind::Lemma),
    ("default", Kind::Default),
    ("form", Kind::Form),
    ("features", Kind::Features),
    ("todo", Kind::Todo),
    ("accept", Kind::Accept),
    ("reject", Kind::Reject),
    ("link", Kind::Link),
    ("root", Kind::Root),
    ("parses", Kind::Parses),
    ("derives", Kind::Derives),
    ("deps", Kind::Deps),
    ("ε", Kind::Epsilon),
];

pub(crate) const CONSTRAINTS: [(&str, Kind); 7] = [
    ("@NA", Kind::AtNa),
    ("@OA", Kind::AtOa),
    ("@SA", Kind::AtSa),
    ("@left", Kind::AtLeft),
    ("@right", Kind::AtRight),
    ("@sic", Kind::AtSic),
    ("@only", Kind::AtOnly),
];

/// What word processors put in the place of `"`.
pub(crate) const CURLY_QUOTES: [char; 6] = ['“', '”', '„', '‟', '«', '»'];
const SINGLE_QUOTES: [char; 4] = ['\'', '‘', '’', '‚'];
pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

impl Kind {
    /// Whether it can be a name. Keywords, numbers and `ε` can.
    pub fn is_name(self) -> bool {
        self <= Kind::Name
    }

    /// Whether it is a string, even one with faulty quotes.
    pub fn is_string(self) -> bool {
        matches!(self, Kind::String | Kind::CurlyString | Kind::UnclosedString)
    }

    pub fn is_constraint(self) -> bool {
        (Kind::AtNa..=Kind::AtOnly).contains(&self)
    }

    pub fn is_mark(self) -> bool {
        matches!(self, Kind::Substitution | Kind::Foot | Kind::Anchor)
    }

    pub(crate) fn begins_item(self) -> bool {
        self <= Kind::Reject
    }

    pub(crate) fn is_clause(self) -> bool {
        matches!(self, Kind::Parses | Kind::Derives | Kind::Deps)
    }

    pub(crate) fn is_comment(self) -> bool {
        matches!(self, Kind::LineComment | Kind::BlockComment)
    }

    pub(crate) fn is_closer(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace)
    }

    /// The bracket that closes this one.
    pub(crate) fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParen => Some(Kind::CloseParen),
            Kind::OpenBracket => Some(Kind::CloseBracket),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            _ => None,
        }
    }
}

/// The next token, which may be a comment.
pub(crate) fn next_token(lexer: &mut Lexer<Kind>) -> Option<Token> {
    loop {
        let kind = lexer.next()?.unwrap_or(Kind::Unknown);
        if kind == Kind::Unknown && lexer.slice() == "'" {
            let start = lexer.span().start;
            let kind = misquoted(lexer, &SINGLE_QUOTES);
            return Some(Token { kind, span: Span::new(start, lexer.span().end) });
        } else if kind != Kind::Space {
            return Some(Token { kind, span: Span::new(lexer.span().start, lexer.span().end) });
        }
    }
}

/// Whether `tokens` begin a set's member: `tree name =` or `link name >`.
pub(crate) fn begins_member(tokens: &[Token]) -> bool {
    matches!(tokens, [first, name, sign, ..] if name.kind.is_name()
        && matches!((first.kind, sign.kind), (Kind::Tree, Kind::Equals) | (Kind::Link, Kind::Greater)))
}

pub(crate) fn starts_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || (!character.is_ascii() && is_combining_mark(character))
}

pub(crate) fn continues_name(character: char) -> bool {
    starts_name(character) || matches!(character, '\'' | '′' | '-')
}

fn bump_while(lexer: &mut Lexer<Kind>, keep: impl Fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|character| !keep(character)).unwrap_or(rest.len()));
}

fn look_up(table: &[(&str, Kind)], text: &str) -> Option<Kind> {
    table.iter().find(|(spelling, _)| *spelling == text).map(|&(_, kind)| kind)
}

fn name(lexer: &mut Lexer<Kind>) -> Kind {
    bump_while(lexer, continues_name);
    let text = lexer.slice();
    let plain = if text.bytes().all(|byte| byte.is_ascii_digit()) { Kind::Number } else { Kind::Name };
    look_up(&KEYWORDS, text).unwrap_or(plain)
}

fn beyond_ascii(lexer: &mut Lexer<Kind>) -> Kind {
    match lexer.slice().chars().next().unwrap_or_default() {
        '↓' => Kind::Substitution,
        '◇' => Kind::Anchor,
        first if first.is_whitespace() || first == '\u{feff}' => Kind::Space,
        first if starts_name(first) => name(lexer),
        first if CURLY_QUOTES.contains(&first) => misquoted(lexer, &['“', '”', '„', '‟', '«', '»', '"']),
        '‘' | '‚' => misquoted(lexer, &SINGLE_QUOTES),
        _ => Kind::Unknown,
    }
}

/// Takes the text up to one of `closers`, if there is one on this line.
fn misquoted(lexer: &mut Lexer<Kind>, closers: &[char]) -> Kind {
    let rest = lexer.remainder();
    let stop = rest.char_indices().find(|(_, it)| closers.contains(it) || LINE_ENDS.contains(it));
    match stop {
        Some((at, closer)) if closers.contains(&closer) => {
            lexer.bump(at + closer.len_utf8());
            Kind::CurlyString
        }
        _ => {
            lexer.extras = lexer.extras.max(lexer.span().end + stop.map_or(rest.len(), |(at, _)| at));
            Kind::Unknown
        }
    }
}

fn backticked(lexer: &mut Lexer<Kind>) -> Kind {
    bump_while(lexer, |character| character != '`' && !LINE_ENDS.contains(&character));
    if !lexer.remainder().starts_with('`') {
        return Kind::UnclosedName;
    }
    lexer.bump(1);
    if lexer.slice() == "``" { Kind::Unknown } else { Kind::Name }
}

/// A string may run over several lines. But if the next quote is on a later line and looks like an
/// opening one, this string was left open, and ends with its line so that the rest is still read.
fn string(lexer: &mut Lexer<Kind>) -> Kind {
    let rest = lexer.remainder();
    let mut escaped = false;
    let close = rest.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    let scanned = close.unwrap_or(rest.len());
    let line_end = rest.as_bytes()[..scanned].iter().position(|byte| matches!(byte, b'\n' | b'\r'));
    let may_follow = |next: char| next.is_whitespace() || "(),#=>/}".contains(next);
    if let Some(close) = close
        && (line_end.is_none() || rest[close + 1..].chars().next().is_none_or(may_follow))
    {
        lexer.bump(close + 1);
        return Kind::String;
    }
    lexer.extras = lexer.extras.max(lexer.span().end + scanned + 1);
    lexer.bump(line_end.unwrap_or(scanned));
    Kind::UnclosedString
}

fn constraint(lexer: &mut Lexer<Kind>) -> Kind {
    bump_while(lexer, starts_name);
    look_up(&CONSTRAINTS, lexer.slice()).unwrap_or(Kind::Unknown)
}

fn line_comment(lexer: &mut Lexer<Kind>) {
    bump_while(lexer, |character| !LINE_ENDS.contains(&character));
}

fn block_comment(lexer: &mut Lexer<Kind>) -> Kind {
    let close = lexer.remainder().find("*/");
    lexer.bump(close.map_or(lexer.remainder().len(), |at| at + 2));
    if close.is_some() { Kind::BlockComment } else { Kind::UnclosedComment }
}
