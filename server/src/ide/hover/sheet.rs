//! A hover's Markdown, kept within what editors will show.

use itertools::Itertools;

use crate::render::markdown::{code, escape, fenced, image};
use crate::render::{Picture, SvgStyle, TextStyle, Theme};

/// VS Code cuts a hover at 100,000 characters.
const MAX_LENGTH: usize = 99_000;
/// What an SVG must leave for the text after it.
const RESERVE: usize = 9_000;
/// The most that a table adds around one cell.
const CELL_MARKUP: usize = 8;
/// A wider drawing would wrap, and is written as an outline.
const MAX_COLUMNS: usize = 110;

pub(super) struct Sheet {
    text: String,
    svg: Option<Theme>,
    is_cut: bool,
    /// Captions and images that wait to be set side by side, since an editor's hover is wide but low.
    row: Vec<[String; 2]>,
}

impl Sheet {
    pub(super) fn new(svg: Option<Theme>) -> Sheet {
        Sheet { text: String::new(), svg, is_cut: false, row: Vec::new() }
    }

    pub(super) fn markdown(&mut self, block: &str) {
        if self.len() + block.len() > MAX_LENGTH {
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
        if !self.text.is_empty() && self.row.is_empty() {
            self.markdown("---");
        }
    }

    fn len(&self) -> usize {
        self.text.len() + self.row.iter().flatten().map(|cell| cell.len() + CELL_MARKUP).sum::<usize>()
    }

    /// A picture as SVG, if the editor shows that and there is room.
    fn image(&self, description: &str, picture: &Picture) -> Option<String> {
        let svg = self.svg.map(|theme| image(description, &picture.svg(SvgStyle { theme, ids: false })));
        svg.filter(|svg| self.len() + svg.len() + RESERVE <= MAX_LENGTH)
    }

    pub(super) fn picture(&mut self, description: &str, picture: &Picture) {
        let style = TextStyle { colour: false, max_width: Some(MAX_COLUMNS) };
        self.markdown(
            &self.image(description, picture).unwrap_or_else(|| fenced("text", &picture.text(style))),
        );
    }

    /// A picture under a caption in Markdown. An image waits for [`Sheet::end_row`], after any text.
    pub(super) fn figure(&mut self, caption: &str, description: &str, picture: &Picture) {
        // A bar would end its cell.
        let fits_cell = |image: &String| !image.contains('|') && !caption.contains('|');
        if let Some(image) = self.image(description, picture).filter(fits_cell) {
            self.row.push([caption.to_owned(), image]);
        } else {
            self.markdown(caption);
            self.picture(description, picture);
        }
    }

    pub(super) fn end_row(&mut self) {
        let row = std::mem::take(&mut self.row);
        let line = |part: usize| row.iter().map(|cell| cell[part].as_str()).join(" | ");
        if !row.is_empty() {
            self.markdown(&format!("| {} |\n{}|\n| {} |", line(0), "|:-:".repeat(row.len()), line(1)));
        }
    }

    pub(super) fn finish(mut self) -> Option<String> {
        self.end_row();
        if self.is_cut {
            self.text.push_str("*Some of this is too large for a hover.*");
        }
        self.text.truncate(self.text.trim_end().len());
        Some(self.text).filter(|text| !text.is_empty())
    }
}
