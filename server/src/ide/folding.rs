//! Items, brackets and comments that span lines.

use tag_lsp_syntax::{Document, Kind, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fold {
    pub(crate) first_line: usize,
    pub(crate) last_line: usize,
    pub(crate) is_comment: bool,
}

/// In order, and at most one from each line.
pub(crate) fn folds(document: &Document) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    for (offset, item) in document.iter().filter(|(_, item)| item.text().trim().contains(['\n', '\r'])) {
        let line = |local: usize| document.rope().byte_to_line(offset + local);
        let fold = |span: Span, is_comment| Fold {
            first_line: line(span.start()),
            last_line: line(span.end()),
            is_comment,
        };
        let mut run: Option<Fold> = None;
        for comment in item.comments() {
            let next = fold(comment.span, true);
            let before = item.text()[..comment.span.start()].trim_end_matches([' ', '\t']);
            let has_own_line = before.ends_with(['\n', '\r']) || (before.is_empty() && offset == 0);
            match &mut run {
                Some(run) if has_own_line && run.last_line + 1 == next.first_line => {
                    run.last_line = next.last_line
                }
                _ if has_own_line => folds.extend(run.replace(next)),
                _ => folds.push(next),
            }
        }
        folds.extend(run);
        folds.push(fold(item.span(), false));
        let mut open = Vec::new();
        for token in item.tokens() {
            match token.kind {
                Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => open.push(token.span),
                Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => {
                    folds.extend(open.pop().map(|start| fold(start.to(token.span), false)));
                }
                _ => {}
            }
        }
        folds.extend(item.ast().into_iter().flat_map(|ast| ast.trees()).map(|tree| fold(tree.span, false)));
    }
    folds.retain(|fold| fold.first_line < fold.last_line);
    folds.sort_by_key(|fold| (fold.first_line, std::cmp::Reverse(fold.last_line)));
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}
