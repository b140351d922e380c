//! Formatting as small edits, so that the cursor and marks stay where they are.

use std::ops::Range;

use tag_lsp_syntax::Document;

/// The formatter changes little but white space, so the two texts are walked side by side.
pub(crate) fn formatting_edits(document: &Document) -> Vec<(Range<usize>, String)> {
    let (old, new) = (document.rope().to_string(), tag_lsp_syntax::format(document));
    let (mut old_rest, mut new_rest) = (old.as_str(), new.as_str());
    let mut edits = Vec::new();
    while old_rest != new_rest {
        let start = old.len() - old_rest.len();
        let (old_space, old_text) = old_rest.split_at(old_rest.len() - old_rest.trim_start().len());
        let (new_space, new_text) = new_rest.split_at(new_rest.len() - new_rest.trim_start().len());
        let shared = old_text.chars().zip(new_text.chars()).take_while(|(a, b)| a == b && !a.is_whitespace());
        let shared: usize = shared.map(|(character, _)| character.len_utf8()).sum();
        if shared == 0 {
            edits.push((start..old.len(), new_rest.to_owned()));
            break;
        }
        if old_space != new_space {
            edits.push((start..start + old_space.len(), new_space.to_owned()));
        }
        (old_rest, new_rest) = (&old_text[shared..], &new_text[shared..]);
    }
    edits
}
