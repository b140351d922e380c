//! Byte offsets to and from the client's lines and columns.

use std::ops::Range;

use ropey::Rope;
use tower_lsp::lsp_types::{self as lsp, Position, PositionEncodingKind};

/// What the client's columns count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub(super) fn choose(offered: &[PositionEncodingKind]) -> Encoding {
        [Encoding::Utf8, Encoding::Utf32]
            .into_iter()
            .find(|it| offered.contains(&it.kind()))
            .unwrap_or_default()
    }

    pub(super) fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub(super) fn width(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }

    /// How many units come before a byte.
    fn units(self, text: &Rope, byte: usize) -> usize {
        match self {
            Encoding::Utf8 => byte,
            Encoding::Utf16 => text.char_to_utf16_cu(text.byte_to_char(byte)),
            Encoding::Utf32 => text.byte_to_char(byte),
        }
    }

    pub(super) fn position(self, text: &Rope, offset: usize) -> Position {
        let offset = offset.min(text.len_bytes());
        let line = text.byte_to_line(offset);
        let column = self.units(text, offset) - self.units(text, text.line_to_byte(line));
        Position::new(line as u32, column as u32)
    }

    pub(super) fn range(self, text: &Rope, span: &Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(text, span.start), self.position(text, span.end))
    }

    /// A position past the end of its line or of the text means that end. One inside a character means its start.
    pub(super) fn offset(self, text: &Rope, position: Position) -> usize {
        let Some(line) = text.get_line(position.line as usize) else { return text.len_bytes() };
        let line_end = line.chars_at(line.len_chars()).reversed().take_while(|it| matches!(it, '\r' | '\n'));
        let line = line.slice(..line.len_chars() - line_end.count());
        let column = position.character as usize;
        let characters = match self {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Encoding::Utf32 => column.min(line.len_chars()),
        };
        text.line_to_byte(position.line as usize) + line.char_to_byte(characters)
    }

    pub(super) fn span(self, text: &Rope, range: lsp::Range) -> Range<usize> {
        let (start, end) = (self.offset(text, range.start), self.offset(text, range.end));
        start.min(end)..start.max(end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];

    #[test]
    fn every_character_boundary_round_trips() {
        let text = "aß𝒳\n\n木\r𝒳\u{2028}b\u{85}\u{b}c\n";
        let rope = Rope::from_str(text);
        for encoding in ALL {
            for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
                assert_eq!(encoding.offset(&rope, encoding.position(&rope, offset)), offset);
            }
        }
        let ends = ALL.map(|encoding| encoding.position(&rope, text.len() - 1));
        assert_eq!(ends, [12, 7, 6].map(|column| Position::new(3, column)), "only LF and CR break lines");
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        let rope = Rope::from_str("𝒳b\r\ncd");
        for encoding in ALL {
            assert_eq!(encoding.offset(&rope, Position::new(0, u32::MAX)), 5);
            assert_eq!(encoding.offset(&rope, Position::new(2, 0)), 9);
        }
        assert_eq!(Encoding::Utf16.offset(&rope, Position::new(0, 1)), 0);
    }
}
