//! A hover's Markdown, kept within what editors will show.

use crate::render::markdown::{code, escape, fenced, image};
use crate::render::{Picture, SvgStyle, TextStyle, Theme};

/// VS Code cuts a hover at 100,000 characters.
const MAX_LENGTH: usize = 99_000;
/// What an SVG must leave for the text after it.
const RESERVE: usize = 9_000;
/// A wider drawing would wrap, and is written as an outline.
const MAX_COLUMNS: usize = 110;

pub(super) struct Sheet {
    text: String,
    svg: Option<Theme>,
    is_cut: bool,
}

impl Sheet {
    pub(super) fn new(svg: Option<Theme>) -> Sheet {
        Sheet { text: String::new(), svg, is_cut: false }
    }

    pub(super) fn markdown(&mut self, block: &str) {
        if self.text.len() + block.len() > MAX_LENGTH {
            self.is_cut = true;
        } else if !block.is_empty() {
            self.text.push_str(block);
            self.text.push_str("\n\n");
        }
    }

    /// A message or a doc comment. What it has between backticks is code, and nothing else is markup.
    pub(super) fn plain(&mut self, text: &str) {
        let pieces: Vec<&str> = text.split('`').collect();
        // A gap between two spans keeps their fences apart.
        let is_paired = pieces.len() % 2 == 1 && !text.contains("``");

        let piece =
            |(number, piece): (usize, &&str)| if number % 2 == 1 { code(piece) } else { escape(piece) };
        self.markdown(&if is_paired { pieces.iter().enumerate().map(piece).collect() } else { escape(text) });
    }

    pub(super) fn source(&mut self, text: &str) {
        self.markdown(&fenced("dtg", text));
    }

    pub(super) fn rule(&mut self) {
        if !self.text.is_empty() {
            self.markdown("---");
        }
    }

    pub(super) fn picture(&mut self, description: &str, picture: &Picture) {
        let svg = self.svg.map(|theme| image(description, &picture.svg(SvgStyle { theme, ids: false })));
        let svg = svg.filter(|svg| self.text.len() + svg.len() + RESERVE <= MAX_LENGTH);
        let style = TextStyle { colour: false, max_width: Some(MAX_COLUMNS) };
        self.markdown(&svg.unwrap_or_else(|| fenced("text", &picture.text(style))));
    }

    pub(super) fn finish(mut self) -> Option<String> {
        if self.is_cut {
            self.text.push_str("*Some of this is too large for a hover.*");
        }
        self.text.truncate(self.text.trim_end().len());
        Some(self.text).filter(|text| !text.is_empty())
    }
}
