//! Renaming that keeps the grammar's meaning, or refuses.

use tag_lsp_syntax::{Kind, Role, quote_atom, quote_name};
use unicode_normalization::UnicodeNormalization;

use super::names::{Mention, Namesakes, Space};
use super::{Cursor, items};
use crate::analysis::{Location, Snapshot};

/// The name under the cursor, and where it is written.
pub(crate) fn renamable(cursor: Cursor) -> Option<(Location, String)> {
    cursor.mention().map(|mention| (mention.location(), mention.name().into_owned()))
}

/// The edits, none if the cursor is not on a name; or why the name cannot be given.
pub(crate) fn rename(cursor: Cursor, typed: &str) -> Result<Vec<(Location, String)>, String> {
    let snapshot = cursor.snapshot();
    let Some(mention) = cursor.mention() else { return Ok(Vec::new()) };
    let (old, new) = (mention.name(), meant(typed.trim(), mention.space));
    if new.is_empty() || new.contains(['`', '\n', '\r']) {
        return Err("A name cannot be empty, or hold a backtick or a line break.".to_owned());
    } else if new == old {
        return Ok(Vec::new());
    }
    let namesakes = Namesakes::among(snapshot, items(snapshot), &old);
    let renamed = namesakes.bound_to(&mention);
    let has = |role: Role| renamed.iter().any(|it| it.occurrence.role == role);
    let others = Namesakes::among(snapshot, items(snapshot), &new);
    if let Some(other) =
        others.mentions.iter().find(|other| renamed.iter().any(|it| clash(snapshot, it, other)))
    {
        let source = &snapshot.sources()[other.location().file];
        let (line, _) = source.document().line_column(other.location().range.start);
        let file = source.name.file_name().unwrap_or_default().display();
        return Err(format!("`{new}` is already in use, on line {} of {file}.", line + 1));
    } else if has(Role::Label) && has(Role::NodeDefinition) {
        return Err(format!(
            "In the lexicon, `#{old}` means a node's name in some structures and a label in others. \
             Give the name to the nodes with that label first."
        ));
    }
    let written = if mention.space == Space::Value { quote_atom(&new) } else { quote_name(&new) };
    let mut edits: Vec<_> = renamed.iter().map(|it| (it.location(), spelt(it, &written))).collect();
    if has(Role::Label) && old == "S" && items(snapshot).all(|it| it.item.keyword() != Some(Kind::Start)) {
        // The start category was `S` only by default.
        let root = snapshot.sources()[0].document();
        let formalism = items(snapshot).find(|it| it.item.keyword() == Some(Kind::Formalism));
        let at = formalism.map(|it| it.at(it.item.span().after()));
        edits.extend(at.map(|at| (at, format!("{}start {written}", root.line_end()))));
    }
    Ok(edits)
}

/// The name without the backticks or the sign that may have been typed with it.
fn meant(typed: &str, space: Space) -> String {
    let sign = match space {
        Space::Variable => "?",
        Space::Node => "#",
        Space::Template => "+",
        _ => "",
    };
    let typed = typed.strip_prefix(sign).unwrap_or(typed);
    typed.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(typed).nfc().collect()
}

/// The new name as it must be written at a mention. A keyword is safe anywhere in backticks,
/// and a name that loses its backticks must not run into its neighbours.
fn spelt(mention: &Mention, written: &str) -> String {
    let item = mention.located.item;
    let is_keyword = super::glossary::explain(written).is_some();
    let span = mention.occurrence.span;
    let (before, after) = (&item.text()[..span.start()], &item.text()[span.end()..]);
    let is_crowded = before.ends_with(char::is_alphanumeric) || after.starts_with(char::is_alphanumeric);
    if !written.starts_with('`') && (is_keyword || is_crowded) {
        format!("`{written}`")
    } else {
        written.to_owned()
    }
}

/// Whether `renamed` would come to mean the same as `other`, or change what `other` means.
fn clash(snapshot: &Snapshot, renamed: &Mention, other: &Mention) -> bool {
    let captures = |lexicon: &Mention, node: &Mention| {
        let structure = node.located.item.defined_name().map(|span| node.located.item.name(span));
        lexicon.occurrence.role == Role::LexiconNode
            && matches!(node.occurrence.role, Role::Label | Role::NodeDefinition)
            && structure.is_some_and(|name| lexicon.scope.reaches(snapshot, &name))
    };
    let shares = renamed.space == Space::Variable && renamed.scope.meets(snapshot, &other.scope);
    (renamed.space == other.space && (renamed.scope == other.scope || shares))
        || captures(renamed, other)
        || captures(other, renamed)
}
