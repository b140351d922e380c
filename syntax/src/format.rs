//! The formatter. It sets the space between tokens and the indentation, keeps the writer's line
//! breaks where a line may break, and breaks lines that are too long at their outermost places.

use unicode_width::UnicodeWidthStr;

use crate::lexer::LINE_ENDS;
use crate::{Document, Item, Kind, Role, Token};

const WIDTH: usize = 110;
const INDENT: usize = 2;
/// How many tokens of a long line are weighed at a time, so that a huge list takes linear time.
const LOOKAHEAD: usize = 2000;

/// The document's text, formatted. Broken items stay as they are, with the space around them.
pub fn format(document: &Document) -> String {
    let Some(formatted) = lay_out(document) else { return document.rope().to_string() };
    // Where line ends are mixed, the first may be gone. The one that is first now must be the model,
    // as it would be next time.
    let again = (formatted.line_end() != document.line_end()).then(|| lay_out(&formatted)).flatten();
    again.unwrap_or(formatted).rope().to_string()
}

/// `None` if the new layout would not read the same.
fn lay_out(document: &Document) -> Option<Document> {
    let mut writer = Writer { text: String::new(), line_end: document.line_end() };
    let mut follows_broken = false;
    for item in document.items() {
        let start = item.span().start();
        if item.is_broken() || follows_broken {
            writer.text.push_str(&item.text()[..start]);
        } else {
            writer.leading(item);
        }
        if item.is_broken() {
            writer.text.push_str(&item.text()[start..]);
        } else {
            writer.item(item);
        }
        follows_broken = item.is_broken();
    }
    if !follows_broken && !writer.text.is_empty() && !writer.text.ends_with(LINE_ENDS) {
        writer.text.push_str(writer.line_end);
    }
    // Recovery goes by line starts, so near a broken item a new layout could be read another way.
    let formatted = Document::parse_within(&writer.text, document.max_nesting);
    let is_safe = tokens(document).eq(tokens(&formatted));
    is_safe.then_some(formatted)
}

fn tokens(document: &Document) -> impl Iterator<Item = (usize, &str)> {
    let items = document.items().iter();
    items.flat_map(|item| item.tokens().iter().map(|token| item.written(token.span)).enumerate())
}

/// A token or a comment, and what goes before it.
struct Cell<'a> {
    text: &'a str,
    kind: Kind,
    spaced: bool,
    /// How many line ends go before it: at most two.
    breaks: usize,
    /// Where a long line may break before it, how readily: lower levels first.
    level: Option<usize>,
    /// Whether a break here leaves the other places of its level free to stay on their lines.
    fills: bool,
    /// How many brackets are open, less a set's.
    depth: usize,
    /// Whether it is inside a set.
    in_set: bool,
    /// Whether it begins an item or a set's member, or ends a set.
    begins: bool,
}

fn count_breaks(gap: &str) -> usize {
    (gap.matches(LINE_ENDS).count() - gap.matches("\r\n").count()).min(2)
}

fn cells(item: &Item) -> Vec<Cell<'_>> {
    use Kind::*;
    let mut cells: Vec<Cell> = Vec::with_capacity(item.tokens().len());
    let mut occurrences = item.occurrences().peekable();
    let mut comments = item.comments().iter().filter(|it| it.span.start() > item.span().start()).peekable();
    // Each open bracket, and whether it holds a node.
    let mut open: Vec<(Kind, bool)> = Vec::new();
    let mut previous: Option<(Token, Option<Role>)> = None;
    let (mut end, mut in_set, mut past_equals) = (item.span().start(), false, false);
    for &token in item.tokens() {
        let kind = token.kind;
        let role = occurrences.next_if(|it| it.span == token.span).map(|it| it.role);
        let (before, role_before) = previous.map_or((Unknown, None), |(token, role)| (token.kind, role));
        let is_keyword = role == Some(Role::Keyword);
        let ends_set = in_set && open.is_empty() && kind == CloseBrace;
        let opens_set = kind == OpenBrace && role_before == Some(Role::Definition);
        let begins = previous.is_none() || ends_set || (in_set && is_keyword && kind != Root);
        let in_features = open.last().is_some_and(|(bracket, _)| *bracket == OpenBracket);
        let in_node = open.last().is_some_and(|(_, is_node)| *is_node);
        let is_spec = open.is_empty() && past_equals && !in_set && item.keyword() != Some(Tree);
        let is_call = kind == OpenParen
            && matches!((before, role_before), (Deps, Some(Role::Keyword)) | (_, Some(Role::Formalism)));
        let spaced = match (before, kind) {
            _ if previous.is_none() || is_call => false,
            (_, CloseParen | CloseBracket | CloseBrace | Comma | Dot | Colon) => false,
            (Comma, _) => true,
            _ if in_features || kind.is_mark() => false,
            (OpenParen | OpenBrace | Dot | Hash | Colon | Plus, _) => false,
            (_, OpenBrace) => opens_set,
            (_, OpenBracket) => is_spec && !continues_node_spec(&cells),
            (_, Hash) => is_spec,
            _ => true,
        };
        let starts_child =
            matches!(role, Some(Role::Label | Role::Terminal)) || matches!(kind, OpenParen | DEdge);
        let (rank, fills) = match before {
            _ if begins || kind.is_closer() => (None, false),
            Equals if open.is_empty() => (Some(0), false),
            _ if is_keyword && kind.is_clause() => (Some(0), false),
            Comma => {
                (Some(1), !open.is_empty() || !matches!(item.keyword(), Some(Word | Lemma | Form | Default)))
            }
            DEdge => (None, false),
            _ if in_node && starts_child && spaced => (Some(0), false),
            _ if (is_spec && spaced) || kind.is_constraint() => (Some(2), true),
            CloseBracket if kind == OpenBracket => (Some(3), true),
            _ => (None, false),
        };
        let depth = open.len();
        let level = rank.map(|rank| depth * 4 + rank);
        let mut follows = None;
        while let Some(comment) = comments.next_if(|comment| comment.span < token.span) {
            let breaks = count_breaks(&item.text()[end..comment.span.start()]);
            let (text, kind) = (item.written(comment.span).trim_end(), comment.kind);
            cells.push(Cell { text, kind, spaced: true, breaks, level: None, fills, depth, in_set, begins });
            (end, follows) = (comment.span.end(), Some(kind));
        }
        let written = count_breaks(&item.text()[end..token.span.start()]);
        let breaks = match () {
            _ if previous.is_none() || (ends_set && before == OpenBrace && follows.is_none()) => 0,
            _ if ends_set => 1,
            _ if begins => written.clamp(1, if before == OpenBrace { 1 } else { 2 }),
            _ if level.is_some() || follows.is_some() || before == DEdge => written.min(1),
            _ => 0,
        };
        in_set &= !ends_set;
        let (text, spaced) = (item.written(token.span), spaced || follows.is_some());
        cells.push(Cell { text, kind, spaced, breaks, level, fills, depth, in_set, begins });
        if opens_set {
            in_set = true;
        } else if kind.closer().is_some() {
            open.push((kind, kind == OpenParen && !is_call));
        } else if kind.is_closer() {
            open.pop();
        }
        past_equals |= kind == Equals && open.is_empty();
        (end, previous) = (token.span.end(), Some((token, role)));
    }
    cells
}

/// Whether a `[` after these cells is the top or the bottom of a `#name` in the lexicon.
fn continues_node_spec(cells: &[Cell]) -> bool {
    let outer = cells.iter().rev().filter(|cell| cell.depth == 0 && !cell.kind.is_comment());
    outer.take(3).map(|cell| cell.kind).enumerate().any(|(back, kind)| kind == Kind::Hash && back > 0)
        && cells.iter().rev().filter(|cell| cell.depth == 0).take(1).all(|cell| cell.kind != Kind::Comma)
}

struct Writer {
    text: String,
    line_end: &'static str,
}

impl Writer {
    fn gap(&mut self, breaks: usize, indent: usize, spaced: bool) {
        if breaks > 0 {
            (0..breaks).for_each(|_| self.text.push_str(self.line_end));
            self.text.extend(std::iter::repeat_n(' ', indent));
        } else if spaced {
            self.text.push(' ');
        }
    }

    /// The comments before an item, and the break before its first token.
    fn leading(&mut self, item: &Item) {
        let mut end = 0;
        let comments = item.comments().iter().take_while(|comment| comment.span < item.span());
        for token in comments.chain(item.tokens().first()) {
            let least = usize::from(!token.kind.is_comment() && end == 0);
            if !self.text.is_empty() {
                self.gap(count_breaks(&item.text()[end..token.span.start()]).max(least), 0, true);
            }
            if token.kind.is_comment() {
                self.text.push_str(item.written(token.span).trim_end());
            }
            end = token.span.end();
        }
    }

    fn item(&mut self, item: &Item) {
        let mut cells = cells(item);
        // Whether the item or member has been carried over to a new line outside all brackets.
        let mut hangs = false;
        let mut start = 0;
        while start < cells.len() {
            let first = &cells[start];
            hangs = !first.begins && (hangs || first.depth == 0);
            let extra = usize::from(first.level.is_some_and(|level| level % 4 >= 2));
            let indent = INDENT * (usize::from(first.in_set) + usize::from(hangs) + first.depth + extra);
            let end = start + fit(&mut cells[start..], WIDTH.saturating_sub(indent));
            for cell in &cells[start..end] {
                self.gap(cell.breaks, indent, cell.spaced);
                self.text.push_str(cell.text);
            }
            hangs &= !cells[end - 1].begins || cells[end - 1].kind.is_comment();
            start = end;
        }
    }
}

/// Breaks the line that `cells` begin with until it fits in `room` or cannot break. Returns its length.
fn fit(cells: &mut [Cell], room: usize) -> usize {
    let mut length = cells.iter().skip(1).take(LOOKAHEAD).take_while(|cell| cell.breaks == 0).count() + 1;
    loop {
        let line = &mut cells[..length];
        let mut width = 0;
        let overflow = line.iter().enumerate().position(|(index, cell)| {
            width += usize::from(cell.spaced && index > 0) + cell.text.width();
            width > room && !cell.kind.is_comment()
        });
        let Some(overflow) = overflow else { return length };
        let Some(level) = line[1..].iter().filter_map(|cell| cell.level).min() else { return length };
        let places: Vec<usize> = (1..length).filter(|&index| line[index].level == Some(level)).collect();
        length = places[0];
        if line[length].fills {
            length = places.iter().copied().take_while(|&place| place <= overflow).last().unwrap_or(length);
            line[length].breaks = 1;
        } else {
            places.into_iter().for_each(|place| line[place].breaks = 1);
        }
    }
}
