//! Hovers, in Markdown.

mod names;
mod sentence;
mod sheet;

use std::ops::Range;

use tag_lsp_engines::Formalism;
use tag_lsp_syntax::Role;

use self::sheet::Sheet;
use super::{Cursor, glossary};
use crate::render::Theme;
use crate::render::markdown::code;
use crate::wording::describe_formalism;

/// The range that the hover is about, and its text. With a theme, pictures are SVG where they fit.
pub(crate) fn hover(cursor: Cursor, svg: Option<Theme>) -> Option<(Range<usize>, String)> {
    let (located, local) = cursor.item()?;
    let item = located.item;
    // The pointer is on a character, so a mark wins over the name that ends where it starts.
    let under =
        item.tokens().iter().find(|token| token.span.range().contains(&local) && token.kind.is_mark());
    let token = under.copied().or_else(|| item.token_at(local))?;
    let occurrence = item.occurrences().find(|occurrence| occurrence.span == token.span);
    let (mut sheet, mut span) = (Sheet::new(svg), token.span);
    let written = item.written(token.span);
    match (occurrence.map(|occurrence| occurrence.role), cursor.test()) {
        (Some(Role::Sentence), Some(test)) => {
            if let Some((number, word, _)) = cursor.word() {
                span = word;
                sentence::word(&mut sheet, cursor, test, number);
            }
            sentence::sentence(&mut sheet, cursor, test);
        }
        (Some(Role::Formalism), _) => {
            let formalism = Formalism::all(1).into_iter().find(|it| it.name() == item.name(span))?;
            sheet.markdown(describe_formalism(formalism));
        }
        (Some(Role::Word | Role::Lemma), _) => names::entry(&mut sheet, cursor, located, span),
        (role @ (Some(Role::Keyword | Role::Terminal) | None), test)
            if role.is_some() || !token.kind.is_name() =>
        {
            sheet.markdown(&format!("{} — {}", code(written), glossary::explain(written)?));
            if let Some(test) = test.filter(|_| matches!(written, "accept" | "reject")) {
                sheet.rule();
                sentence::sentence(&mut sheet, cursor, test);
            }
        }
        _ => names::name(&mut sheet, cursor, &cursor.mention()?),
    }
    Some((located.at(span).range, sheet.finish()?))
}
