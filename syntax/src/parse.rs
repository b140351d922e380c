//! Pieces of text to items, with recovery inside sets.

use std::sync::Arc;

use chumsky::Parser;

use crate::ast::Ast;
use crate::error::{self, SyntaxError};
use crate::grammar::{self, Member, Rule};
use crate::lexer::begins_member;
use crate::split::Piece;
use crate::{Item, Kind, Token, repeats};

type Outcome = (Option<Ast>, Vec<SyntaxError>);

/// Parses many pieces at once, since the parser has to be built for each batch.
pub(crate) fn items(pieces: Vec<Piece>, max_nesting: usize) -> Vec<Arc<Item>> {
    let outcomes: Vec<Outcome> = {
        let (item, member) = grammar::rules();
        pieces.iter().map(|piece| parse(piece, &item, &member, max_nesting)).collect()
    };
    let build = |(Piece { text, tokens, comments, .. }, (ast, errors)): (Piece, Outcome)| {
        Arc::new(Item { text: text.into(), tokens, comments, ast, errors: errors.into() })
    };
    pieces.into_iter().zip(outcomes).map(build).collect()
}

fn parse<'a>(
    piece: &'a Piece,
    item: &Rule<'a, Ast>,
    member: &Rule<'a, Member>,
    max_nesting: usize,
) -> Outcome {
    let (text, tokens) = (piece.text, &*piece.tokens);
    if tokens.is_empty() {
        return (None, Vec::new());
    } else if let Some(error) = error::too_deep(tokens, max_nesting) {
        return (None, vec![error]);
    }
    let mut errors = error::faulty_tokens(text, tokens);
    let mut failures = Vec::new();
    let ast = run(item, text, tokens).map(Some).unwrap_or_else(|failure| {
        let salvaged = salvage_set(text, tokens, member, &mut failures);
        if failures.is_empty() {
            failures.extend(failure);
        }
        salvaged
    });
    // A faulty token is the likely cause of whatever else fails.
    if errors.is_empty() {
        errors = failures;
    }
    ast.iter().for_each(|ast| repeats::find(text, ast, &mut errors));
    errors.truncate(error::MAX_ERRORS);
    (ast, errors)
}

fn run<'a, T>(rule: &Rule<'a, T>, text: &str, tokens: &'a [Token]) -> Result<T, Vec<SyntaxError>> {
    let result = rule.parse(tokens).into_result();
    result.map_err(|failures| failures.into_iter().map(|it| error::describe(text, tokens, it)).collect())
}

/// Reads the trees and links of a broken set one by one, so that each gets its own error.
fn salvage_set<'a>(
    text: &str,
    tokens: &'a [Token],
    member: &Rule<'a, Member>,
    errors: &mut Vec<SyntaxError>,
) -> Option<Ast> {
    let [keyword, name, open, body @ ..] = tokens else { return None };
    if keyword.kind != Kind::Set || !name.kind.is_name() || open.kind != Kind::OpenBrace {
        return None;
    }
    let count = |kind: Kind| body.iter().filter(|token| token.kind == kind).count();
    let ends_in_brace = body.last().is_some_and(|last| last.kind == Kind::CloseBrace);
    let body = if count(Kind::CloseBrace) <= count(Kind::OpenBrace) {
        errors.push(error::unclosed(*open, tokens.last().map(|last| (last.span.after(), "\n}"))));
        body
    } else if ends_in_brace {
        &body[..body.len() - 1]
    } else {
        return None;
    };

    let mut members = Vec::new();
    let mut start = 0;
    for end in (1..body.len())
        .filter(|&at| begins_member(&body[at..]))
        .chain((!body.is_empty()).then_some(body.len()))
    {
        match run(member, text, &body[start..end]) {
            Ok(member) => members.push(member),
            Err(error) => errors.extend(error),
        }
        start = end;
    }
    Some(grammar::set_of(name.span, members))
}
