//! A file's items, kept up to date through edits.

use std::ops::Range;
use std::sync::Arc;

use ropey::Rope;

use crate::split::{Piece, Splitter};
use crate::{Item, MAX_NESTING, parse};

/// A parsed text of less than 4 GiB. Offsets are in bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Document {
    rope: Rope,
    items: Vec<Arc<Item>>,
    places: Vec<Place>,
    pub(crate) max_nesting: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Place {
    start: usize,
    /// An edit this many bytes after the start, or more, cannot change the item.
    reach: usize,
}

/// How much text beyond an edit is read at first.
const WINDOW: usize = 1024;

impl Document {
    pub fn parse(text: &str) -> Document {
        Document::parse_within(text, MAX_NESTING)
    }

    /// An item that nests deeper than `max_nesting` is broken, now and after any edit.
    pub fn parse_within(text: &str, max_nesting: usize) -> Document {
        let pieces: Vec<Piece> = Splitter::new(text).collect();
        let places = places(&pieces, 0).collect();
        Document { rope: Rope::from_str(text), items: parse::items(pieces, max_nesting), places, max_nesting }
    }

    pub fn rope(&self) -> &Rope {
        &self.rope
    }

    pub fn items(&self) -> &[Arc<Item>] {
        &self.items
    }

    /// Where an item starts, with the comments and space before it.
    pub fn offset(&self, index: usize) -> usize {
        self.places.get(index).map_or(self.rope.len_bytes(), |place| place.start)
    }

    /// Each item with its offset.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &Arc<Item>)> + ExactSizeIterator {
        self.places.iter().map(|place| place.start).zip(&self.items)
    }

    /// The index of the item that holds `offset` or ends at it.
    pub fn item_at(&self, offset: usize) -> Option<usize> {
        let after = self.places.partition_point(|place| place.start < offset);
        (!self.items.is_empty()).then(|| after.saturating_sub(1))
    }

    /// The line and the column in characters, both from 0.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let character = self.rope.byte_to_char(offset.min(self.rope.len_bytes()));
        let line = self.rope.char_to_line(character);
        (line, character - self.rope.line_to_char(line))
    }

    /// The line end that the first line has; `\n` if there is none.
    pub fn line_end(&self) -> &'static str {
        let line = self.rope.line(0);
        let mut backwards = line.bytes_at(line.len_bytes()).reversed();
        match (backwards.next(), backwards.next()) {
            (Some(b'\n'), Some(b'\r')) => "\r\n",
            (Some(b'\r'), _) => "\r",
            _ => "\n",
        }
    }

    /// Changes the whole text, as one edit of the part that differs. Returns how many items were parsed.
    pub fn replace(&mut self, text: &str) -> usize {
        let old = self.rope.to_string();
        let head =
            text.floor_char_boundary(old.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count());
        let backwards = old[head..].bytes().rev().zip(text[head..].bytes().rev());
        let end = text.ceil_char_boundary(text.len() - backwards.take_while(|(a, b)| a == b).count());
        self.edit(head..old.len() - (text.len() - end), &text[head..end])
    }

    /// Replaces a range, which is first moved onto character boundaries within the text.
    /// Returns how many items were parsed; the others keep their identity.
    pub fn edit(&mut self, range: Range<usize>, text: &str) -> usize {
        let character = |offset: usize| self.rope.byte_to_char(offset.min(self.rope.len_bytes()));
        let characters = character(range.start)..character(range.end.max(range.start));
        let removed = self.rope.char_to_byte(characters.start)..self.rope.char_to_byte(characters.end);
        let first =
            self.places.iter().position(|place| place.start + place.reach > removed.start).unwrap_or(0);
        let start = self.places.get(first).map_or(0, |place| place.start);
        self.rope.remove(characters.clone());
        self.rope.insert(characters.start, text);
        let change = Change { new_end: removed.start + text.len(), removed };
        let mut margin = WINDOW;
        loop {
            let end = (change.new_end + margin).min(self.rope.len_bytes());
            let window =
                self.rope.slice(self.rope.byte_to_char(start)..self.rope.byte_to_char(end)).to_string();
            if let Some((pieces, kept)) = self.resplit(&window, start, &change) {
                return self.splice(first..kept, start, pieces, &change);
            }
            margin *= 4;
        }
    }

    /// Cuts `window` into pieces until one ends where an old item starts, after the change; gives
    /// that item's index too. `None` if the window is too short to tell.
    fn resplit<'a>(&self, window: &'a str, start: usize, change: &Change) -> Option<(Vec<Piece<'a>>, usize)> {
        let is_whole = start + window.len() == self.rope.len_bytes();
        let (mut pieces, mut length) = (Vec::new(), 0);
        for piece in Splitter::new(window) {
            if length + piece.reach > window.len() && !is_whole {
                return None;
            }
            length += piece.text.len();
            pieces.push(piece);
            if let Some(kept) = change.old_after(start + length).and_then(|old| self.starting_at(old)) {
                return Some((pieces, kept));
            }
        }
        is_whole.then_some((pieces, self.items.len()))
    }

    fn starting_at(&self, offset: usize) -> Option<usize> {
        self.places.binary_search_by_key(&offset, |place| place.start).ok()
    }

    fn splice(&mut self, old: Range<usize>, start: usize, pieces: Vec<Piece>, change: &Change) -> usize {
        let places: Vec<Place> = places(&pieces, start).collect();
        let mut changed = Vec::new();
        let mut reused: Vec<Option<Arc<Item>>> = Vec::new();
        for (piece, place) in pieces.into_iter().zip(&places) {
            let offset = change.old_after(place.start).unwrap_or(place.start);
            let same = self.starting_at(offset).map(|index| &self.items[index]);
            let same = same.filter(|item| item.text() == piece.text && item.tokens() == &*piece.tokens);
            changed.extend(same.is_none().then_some(piece));
            reused.push(same.cloned());
        }
        let count = changed.len();
        let mut parsed = parse::items(changed, self.max_nesting).into_iter();
        for place in &mut self.places[old.end..] {
            place.start = place.start - change.removed.end + change.new_end;
        }
        self.items.splice(old.clone(), reused.into_iter().filter_map(|item| item.or_else(|| parsed.next())));
        self.places.splice(old, places);
        count
    }
}

struct Change {
    removed: Range<usize>,
    /// Where the inserted text ends.
    new_end: usize,
}

impl Change {
    /// Where an offset after the change was before it.
    fn old_after(&self, offset: usize) -> Option<usize> {
        Some(offset.checked_sub(self.new_end)? + self.removed.end)
    }
}

fn places(pieces: &[Piece], start: usize) -> impl Iterator<Item = Place> {
    pieces.iter().scan(start, |next, piece| {
        Some(Place { start: std::mem::replace(next, *next + piece.text.len()), reach: piece.reach })
    })
}
