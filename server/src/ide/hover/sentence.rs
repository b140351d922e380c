//! Hovers on a test's sentence and its words.

use std::time::Duration;

use tag_lsp_engines::{Count, NodeKind, NodeRef, Options};

use super::names::enumerate;
use super::sheet::Sheet;
use crate::analysis::explain::Readings;
use crate::ide::Cursor;
use crate::ide::pictures::{Summary, View, explanation, summary};
use crate::render::Picture;
use crate::render::markdown::{code, escape, fenced};

const MOST_DERIVATIONS: usize = 3;
/// How long a hover spends on finding where the derivations differ.
const READINGS_TIME: Duration = Duration::from_secs(1);

pub(super) fn sentence(sheet: &mut Sheet, cursor: Cursor, test: usize) {
    let parse = cursor.revision.parse(test, cursor.cancel);
    let Summary { lines, report } = summary(cursor, test, parse.as_deref());
    sheet.markdown(&format!("**{}**", escape(&lines[0])));
    lines[1..].iter().for_each(|line| sheet.plain(line));
    for figure in report.iter().flat_map(|report| explanation(report)) {
        sheet.figure("", &figure.title, &figure.picture);
    }
    let Some(parse) = parse else { return };
    let count = parse.count().ok();
    let is_ambiguous = count != Some(Count::Finite(1u8.into()));
    let options = Options { timeout: Some(READINGS_TIME), ..cursor.revision.options(cursor.cancel) };
    let words = &cursor.snapshot().tests()[test].claim.words;
    if let Some(readings) = is_ambiguous.then(|| Readings::of(&parse, words, &options)).flatten() {
        sheet.markdown(&fenced("text", &readings.to_string()));
    }
    // The report on a `reject` has drawn the derivation that lets it in.
    let is_drawn = report.is_some() && !is_ambiguous && !cursor.snapshot().tests()[test].claim.accepts;
    for (derivation, number) in parse.derivations().take(if is_drawn { 0 } else { MOST_DERIVATIONS }).zip(1..)
    {
        if is_ambiguous {
            let all =
                if let Some(Count::Finite(all)) = &count { format!(" of {all}") } else { String::new() };
            sheet.markdown(&format!("**Derivation {number}{all}**"));
        }
        for figure in [View::Derivation, View::Derived].map(|view| view.of(&derivation)) {
            sheet.figure(&escape(&figure.title), &figure.title, &figure.picture);
        }
        sheet.end_row();
    }
}

/// The tree that holds a word in the first derivation; with no derivation, those that could hold it.
pub(super) fn word(sheet: &mut Sheet, cursor: Cursor, test: usize, number: usize) {
    let words = &cursor.snapshot().tests()[test].claim.words;
    let Some(&word) = words.get(number) else { return };
    let parse = cursor.revision.parse(test, cursor.cancel);
    if let Some(derivation) = parse.as_ref().and_then(|parse| parse.derivations().next()) {
        let (_, part, node) = derivation.words()[number];
        let (instance, tree) = (derivation.parts[part].instance, derivation.parts[part].tree);
        let structure = &derivation.instances[instance].structure;
        let verb =
            if structure.node(NodeRef { tree, node }).kind == NodeKind::Anchor { "anchors" } else { "is in" };
        let is_ambiguous = parse.is_some_and(|parse| parse.derivations().nth(1).is_some());
        let which = if is_ambiguous { " in derivation 1" } else { "" };
        let caption = format!("{} {verb} {}{which}", code(&word), code(&structure.name));
        sheet.figure(&caption, &structure.name, &Picture::instance(&derivation, instance, true));
    } else {
        let mut copies = cursor.copies(words);
        copies.retain(|copy| copy.words().any(|it| it == word));
        let Some(first) = copies.first() else { return };
        let verb = if copies.iter().all(|copy| copy.entry.is_some()) { "can anchor" } else { "can be in" };
        let names = enumerate(copies.iter().map(|copy| copy.structure.name.as_str()));
        sheet.markdown(&format!("{} {verb} {names}", code(&word)));
        if copies.len() == 1 {
            sheet.figure("", &first.structure.name, &Picture::anchored(first, true));
        }
    }
    sheet.rule();
}
