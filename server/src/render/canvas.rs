//! A sparse grid of character cells, on which lines join up.

use std::collections::BTreeMap;
use std::fmt::Write;

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::layout::Point;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;

/// The character for each set of directions.
const JOINTS: [char; 16] = [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'];

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub(super) dashed: bool,
    pub(super) style: Style,
    /// Strokes join if they are of one line. Otherwise the earlier passes over the later.
    pub(super) line: usize,
}

enum Cell {
    /// Covers as many cells as it is wide.
    Text(String, Style),
    Line(u8, Pen),
}

#[derive(Default)]
pub(super) struct Canvas {
    rows: Vec<BTreeMap<i32, Cell>>,
}

/// The number of terminal cells that text covers.
pub(super) fn columns(text: &str) -> i32 {
    text.width() as i32
}

impl Canvas {
    fn row(&mut self, y: i32) -> &mut BTreeMap<i32, Cell> {
        let y = y as usize;
        if self.rows.len() <= y {
            self.rows.resize_with(y + 1, BTreeMap::new);
        }
        &mut self.rows[y]
    }

    pub(super) fn write(&mut self, at: Point, text: String, style: Style) {
        self.row(at.y).insert(at.x, Cell::Text(text, style));
    }

    /// Draws through `corners`, each of which is level with or plumb with the last.
    pub(super) fn stroke(&mut self, corners: &[Point], pen: Pen) {
        let Some(&first) = corners.first() else { return };
        let (mut at, mut from) = (first, 0);
        for &corner in &corners[1..] {
            while at != corner {
                let step = Point { x: (corner.x - at.x).signum(), y: (corner.y - at.y).signum() };
                let (towards, back) = match step {
                    Point { x: 1, .. } => (RIGHT, LEFT),
                    Point { x: -1, .. } => (LEFT, RIGHT),
                    Point { y: 1, .. } => (DOWN, UP),
                    _ => (UP, DOWN),
                };
                self.join(at, from | towards, pen);
                (at, from) = (Point { x: at.x + step.x, y: at.y + step.y }, back);
            }
        }
        self.join(at, from, pen);
    }

    fn join(&mut self, at: Point, directions: u8, pen: Pen) {
        match self.row(at.y).entry(at.x).or_insert(Cell::Line(0, pen)) {
            Cell::Line(drawn, earlier) => {
                let crossing = matches!((*drawn, directions), (3, 12) | (12, 3));
                if earlier.line == pen.line || !crossing {
                    *drawn |= directions;
                }
            }
            Cell::Text(..) => {}
        }
    }

    pub(super) fn finish(self, colour: bool) -> String {
        let mut out = String::new();
        for row in self.rows {
            let (mut column, mut current) = (0, Style::new());
            for (x, cell) in row {
                if x < column {
                    continue;
                }
                out.extend(std::iter::repeat_n(' ', (x - column) as usize));
                let (text, style) = match cell {
                    Cell::Text(text, style) => (text, style),
                    Cell::Line(directions, pen) => (glyph(directions, pen.dashed).to_string(), pen.style),
                };
                if colour && style != current {
                    let _ = write!(out, "{current:#}{style}");
                    current = style;
                }
                column = x + columns(&text);
                out += &text;
            }
            let _ = writeln!(out, "{current:#}");
        }
        out
    }
}

fn glyph(directions: u8, dashed: bool) -> char {
    match JOINTS[directions as usize] {
        '│' if dashed => '┆',
        '─' if dashed => '┄',
        solid => solid,
    }
}
