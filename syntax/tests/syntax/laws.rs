//! What holds of any text. The fuzz targets check these too.

use std::ops::Range;

use tag_lsp_syntax::{Document, Item, format};

/// The tree accounts for every byte, and every question about it has an answer.
pub(crate) fn parses_losslessly(text: &str) -> Document {
    let document = Document::parse(text);
    assert_eq!(document.items().iter().map(|item| item.text()).collect::<String>(), text);
    for (offset, item) in document.iter() {
        let mut spans: Vec<_> = item.tokens().iter().chain(item.comments()).map(|token| token.span).collect();
        spans.sort();
        let mut end = 0;
        for span in spans.iter().copied().chain([item.span().after()]) {
            let gap = &item.text()[end..span.start()];
            assert!(gap.chars().all(|it| it.is_whitespace() || it == '\u{feff}'), "{gap:?} lost in {text:?}");
            end = span.end();
        }
        assert!(item.ast().is_some() || item.is_broken() || item.tokens().is_empty(), "{text:?}");
        for error in item.errors() {
            assert!(
                !item.written(error.span).is_empty() && !error.message.is_empty(),
                "{error:?} in {text:?}"
            );
        }
        for occurrence in item.occurrences().take(50) {
            assert!(item.token_at(occurrence.span.start()).is_some());
            document.context_at(offset + occurrence.span.end());
        }
        for string in item.tokens().iter().filter(|token| token.kind.is_string()) {
            assert!(item.words(string.span).all(|(span, _)| !item.written(span).is_empty()));
        }
    }
    document
}

pub(crate) fn edits_like_a_fresh_parse(document: &mut Document, range: Range<usize>, inserted: &str) {
    let mut text = document.rope().to_string();
    let range = text.floor_char_boundary(range.start)..text.floor_char_boundary(range.end);
    let before = text.clone();
    text.replace_range(range.clone(), inserted);
    document.edit(range.clone(), inserted);
    assert!(*document == Document::parse(&text), "{inserted:?} at {range:?} of {before:?}");
}

pub(crate) fn formats_safely(text: &str) -> String {
    let before = Document::parse(text);
    let formatted = format(&before);
    let after = Document::parse(&formatted);
    assert_eq!(content(&before), content(&after), "{text:?}");
    assert_eq!(format(&after), formatted, "{text:?}");
    formatted
}

/// Each item's tokens, comments and doc comment, and its text if it is broken.
fn content(document: &Document) -> Vec<(Vec<&str>, Option<String>, Option<&str>)> {
    fn of(item: &Item) -> (Vec<&str>, Option<String>, Option<&str>) {
        let mut tokens: Vec<_> =
            item.tokens().iter().chain(item.comments()).map(|token| token.span).collect();
        tokens.sort();
        let written = tokens.into_iter().map(|span| item.written(span).trim_end()).collect();
        (written, item.doc(), item.is_broken().then(|| item.text()))
    }
    document.items().iter().map(|item| of(item)).filter(|(tokens, ..)| !tokens.is_empty()).collect()
}
