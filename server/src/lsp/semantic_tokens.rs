//! Coloured tokens in the protocol's relative encoding.

use std::ops::Range;

use tower_lsp::lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};

use super::state::View;
use crate::ide::colouring::{Class, colour};

const TYPES: [(Class, Type); 13] = [
    (Class::Keyword, Type::KEYWORD),
    (Class::Comment, Type::COMMENT),
    (Class::String, Type::STRING),
    (Class::Number, Type::NUMBER),
    (Class::Mark, Type::OPERATOR),
    (Class::Structure, Type::FUNCTION),
    (Class::Label, Type::TYPE),
    (Class::Node, Type::PARAMETER),
    (Class::Feature, Type::PROPERTY),
    (Class::Value, Type::ENUM_MEMBER),
    (Class::Variable, Type::VARIABLE),
    (Class::Template, Type::MACRO),
    (Class::Constraint, Type::DECORATOR),
];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, name)| name).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

/// Walks the text once, since looking up each token's position would be slow on a large lexicon.
pub(super) fn tokens(view: &View, range: Range<usize>) -> SemanticTokens {
    let (text, encoding) = (view.document().rope(), view.abilities.encoding);
    let coloured = colour(view.document(), range);
    let mut offset = coloured.first().map_or(0, |first| first.range.start);
    let mut characters = text.chars_at(text.byte_to_char(offset)).peekable();
    let (mut at, mut last) = (encoding.position(text, offset), Position::default());
    let (mut data, classes) = (Vec::with_capacity(coloured.len()), TYPES.map(|(class, _)| class));
    for token in coloured {
        // A token is sent line by line, since few clients take one that spans lines.
        let mut is_begun = false;
        while offset < token.range.end
            && let Some(character) = characters.next()
        {
            let width = encoding.width(character) as u32;
            if matches!(character, '\n' | '\r') {
                at = Position::new(
                    at.line + u32::from(character == '\n' || characters.peek() != Some(&'\n')),
                    0,
                );
                is_begun = false;
            } else {
                if offset >= token.range.start && !is_begun {
                    data.push(SemanticToken {
                        delta_line: at.line - last.line,
                        delta_start: at.character - if at.line == last.line { last.character } else { 0 },
                        length: 0,
                        token_type: classes.iter().take_while(|&&class| class != token.class).count() as u32,
                        token_modifiers_bitset: token.is_definition.into(),
                    });
                    (last, is_begun) = (at, true);
                }
                data.last_mut().filter(|_| is_begun).into_iter().for_each(|piece| piece.length += width);
                at.character += width;
            }
            offset += character.len_utf8();
        }
    }
    SemanticTokens { result_id: None, data }
}
