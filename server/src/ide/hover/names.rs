//! Hovers on names, and on the strings of the lexicon.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use tag_lsp_engines::internal::{Generated, Shortfall};
use tag_lsp_engines::{Structure, Symbol};
use tag_lsp_syntax::{Kind, Role, Span, quote_name, quote_string};

use super::sheet::Sheet;
use crate::analysis::{Located, Snapshot};
use crate::ide::names::{Mention, Scope, Space, may_hold};
use crate::ide::{Cursor, items};
use crate::render::Picture;
use crate::render::markdown::code;
use crate::wording::{joined, tree_name};

const MOST_NAMES: usize = 12;
const MOST_COPIES: usize = 3;

/// The first few distinct names, as code, and how many more there are.
pub(super) fn enumerate<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let all: Vec<String> = names.into_iter().map(|name| code(name.as_ref())).unique().collect();
    match all.split_at_checked(MOST_NAMES + 1) {
        Some(_) => format!("{} and {} more", all[..MOST_NAMES].join(", "), all.len() - MOST_NAMES),
        None => all.join(", "),
    }
}

pub(super) fn name(sheet: &mut Sheet, cursor: Cursor, mention: &Mention) {
    let (snapshot, name) = (cursor.snapshot(), mention.name());
    let symbol = Symbol::from_existing(&name);
    let own = Some(mention.located).filter(|it| it.item.defined_name() == Some(mention.occurrence.span));
    match (mention.space, &mention.scope) {
        (Space::Structure, _) => {
            own.or_else(|| snapshot.definition(symbol?)).into_iter().for_each(|it| definition(sheet, cursor, it));
        }
        (Space::Template, _) => {
            own.or_else(|| snapshot.template(symbol?)).into_iter().for_each(|it| definition(sheet, cursor, it));
        }
        (Space::Member | Space::Node, Scope::Structure(structure, _)) => {
            let Some(located) = Symbol::from_existing(structure).and_then(|it| snapshot.definition(it)) else { return };
            let trees = located.item.ast().map_or(&[][..], |ast| ast.trees());
            let tree = trees.iter().find(|tree| mention.space == Space::Member && located.item.name(tree.name) == name);
            sheet.plain(&tree.and_then(|tree| located.item.doc_before(tree.span)).unwrap_or_default());
            definition(sheet, cursor, located);
        }
        (Space::Label, _) => label(sheet, snapshot, &name),
        (Space::Feature, _) => feature(sheet, snapshot, &name),
        (Space::Variable, _) => sheet.markdown(&format!(
            "Variable {}: it has one value in each instance of a structure, across all its trees and its entry.",
            code(&format!("?{name}"))
        )),
        _ => {}
    }
}

fn definition(sheet: &mut Sheet, cursor: Cursor, located: Located) {
    let item = located.item;
    let structure = cursor.snapshot().structure_at(located.place);
    match structure {
        Some(it) => {
            sheet.source(&format!("{} {}", if it.is_set { "set" } else { "tree" }, quote_name(&it.name)))
        }
        None => sheet.source(item.written(item.span())),
    }
    sheet.plain(&item.doc().unwrap_or_default());
    if let Some(structure) = structure {
        shortest(sheet, cursor, structure);
        sheet.picture(&structure.name, &Picture::structure(structure, true));
    }
}

fn shortest(sheet: &mut Sheet, cursor: Cursor, structure: &Arc<Structure>) {
    // A malformed structure is drawn, but is not in the grammar.
    if cursor.snapshot().grammar().structure(structure.name).is_none_or(|it| !Arc::ptr_eq(it, structure)) {
        return;
    }
    let Some(Generated { sentences, shortfall }) = cursor.revision.shortest_using(structure.name) else {
        return sheet.markdown("*Still looking for the shortest sentence that uses it.*");
    };
    let is_exact = matches!(shortfall, None | Some(Shortfall::Count));
    let Some(words) = sentences.first() else {
        return sheet.markdown("No short sentence was found that uses it.");
    };
    let sentence = quote_string(&joined(words));
    sheet.markdown(&format!(
        "{}: {}",
        if is_exact { "Shortest sentence" } else { "A short sentence" },
        code(&sentence)
    ));
}

fn label(sheet: &mut Sheet, snapshot: &Snapshot, name: &str) {
    sheet.markdown(&format!("Label {}", code(name)));
    for (is_auxiliary, heading) in [(false, "Root of"), (true, "Root of the auxiliary")] {
        let trees = snapshot.grammar().items().structures.iter().flat_map(|structure| {
            let fitting = structure
                .trees
                .iter()
                .positions(|it| it.root().label == name && it.foot().is_some() == is_auxiliary);
            fitting.map(|tree| tree_name(structure, tree))
        });
        let names = enumerate(trees);
        if !names.is_empty() {
            sheet.markdown(&format!("{heading} {names}"));
        }
    }
}

fn feature(sheet: &mut Sheet, snapshot: &Snapshot, name: &str) {
    let (mut values, mut features) = (BTreeSet::new(), BTreeSet::new());
    for Located { item, .. } in items(snapshot).filter(|located| may_hold(located, name)) {
        for inner in item.occurrences().filter(|it| it.qualifier.is_some_and(|span| item.name(span) == name))
        {
            match inner.role {
                Role::Value => values.insert(item.name(inner.span)),
                Role::Feature => features.insert(item.name(inner.span)),
                _ => false,
            };
        }
    }
    sheet.markdown(&format!("Feature {}", code(name)));
    for (heading, names) in
        [("Values", values), ("Features", features)].into_iter().filter(|(_, it)| !it.is_empty())
    {
        sheet.markdown(&format!("{heading}: {}", enumerate(names)));
    }
}

/// A string of an entry or a form: a lemma's forms, and the copies that a word gets.
pub(super) fn entry(sheet: &mut Sheet, cursor: Cursor, located: Located, string: Span) {
    let (item, grammar) = (located.item, cursor.snapshot().grammar());
    let words = |span: Span| item.words(span).map(|(_, word)| Symbol::from(&word));
    sheet.plain(&item.doc().unwrap_or_default());
    if item.occurrences().any(|it| it.span == string && it.role == Role::Lemma) {
        let lemma = words(string).join(" ");
        let forms =
            grammar.items().forms.iter().filter(|form| form.readings.iter().any(|it| it.lemma == lemma));
        let forms = enumerate(forms.map(|form| form.text));
        let forms = if forms.is_empty() {
            "it stands for itself".to_owned()
        } else {
            format!("its forms are {forms}")
        };
        return sheet.markdown(&format!("Lemma {}: {forms}", code(&lemma)));
    }
    let sentence: Vec<Symbol> =
        item.occurrences().filter(|it| it.role == Role::Word).flat_map(|it| words(it.span)).collect();
    let mut copies = cursor.copies(&sentence);
    let is_here = |it: Option<Located>| it.is_some_and(|it| it.place == located.place);
    copies.retain(|copy| match item.keyword() {
        Some(Kind::Form) => {
            copy.anchors.iter().flat_map(|it| &it.form).any(|(form, _)| is_here(cursor.snapshot().form(form)))
        }
        _ => copy.entry.as_ref().is_some_and(|entry| is_here(cursor.snapshot().entry(entry))),
    });
    if !copies.is_empty() {
        let names = enumerate(copies.iter().map(|copy| copy.structure.name));
        sheet.markdown(&format!("{} anchors {names}", code(&item.string(string))));
    }
    for copy in copies.iter().take(MOST_COPIES) {
        sheet.picture(&copy.structure.name, &Picture::anchored(copy, true).titled(&copy.structure.name));
    }
}
