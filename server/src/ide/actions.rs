//! Quick fixes, and the actions that pin what a sentence does now as its expectation.

use std::ops::Range;

use tag_lsp_engines::{Anchored, Count, Derivation, Derived, Expectation, Label, Symbol};
use tag_lsp_syntax::{Document, Kind, MAX_NESTING, quote_name, quote_string};

use super::{Cursor, verdicts};
use crate::analysis::{Diagnostic, Failure, Fix, Outcome, Test};

/// The diagnostics that touch the text from the cursor to `end`, and have fixes.
pub(crate) fn fixable(cursor: Cursor, end: usize) -> impl Iterator<Item = Diagnostic> {
    let touches = move |range: &Range<usize>| range.start <= end && cursor.offset <= range.end;
    let all = verdicts::diagnostics(cursor.revision);
    all.filter(move |it| it.at.file == cursor.file && touches(&it.at.range) && !it.fixes.is_empty())
}

/// One for each clause that the test under the cursor lacks, or has and fails.
pub(crate) fn pins(cursor: Cursor) -> Vec<Fix> {
    let Some(index) = cursor.test() else { return Vec::new() };
    let test = &cursor.snapshot().tests()[index];
    let parse = test.claim.accepts.then(|| cursor.revision.parse(index, cursor.cancel)).flatten();
    let Some((parse, first)) = parse.as_ref().and_then(|it| Some((it, it.derivations().next()?))) else {
        return Vec::new();
    };
    let Expectation { derived, dependencies } = &test.claim.expectation;
    // A new clause must hold of a derivation that meets the other.
    let meeting = |other: Expectation| {
        let is_empty = other.derived.is_none() && other.dependencies.is_empty();
        let find = || {
            cursor.snapshot().grammar().find(
                &test.claim.words,
                &other,
                &cursor.revision.options(cursor.cancel),
            )
        };
        (!is_empty).then(find).and_then(|found| found.ok()?).unwrap_or_else(|| first.clone())
    };
    let outcome = cursor.revision.finding(index).map(|finding| finding.verdict.outcome);
    let fails = |it: Failure| {
        [it, Failure::TreeAndDependencies].map(|it| Some(Outcome::Failed(it))).contains(&outcome)
    };

    let mut pins = Vec::new();
    if let Ok(count @ Count::Finite(_)) = parse.count()
        && test.claim.count.as_ref() != Some(&count)
    {
        pins.push(pin(cursor, test, &format!("count ({count})"), Kind::Parses, &format!("parses {count}")));
    }
    if derived.is_none() || fails(Failure::Tree) || outcome == Some(Outcome::Failed(Failure::Count)) {
        let tree = meeting(Expectation { derived: None, dependencies: dependencies.clone() }).derived();
        if derived.as_ref().is_none_or(|derived| derived.shape().ne(tree.shape()))
            && let Some(tree) = written(&tree, MAX_NESTING)
        {
            pins.push(pin(cursor, test, "derived tree", Kind::Derives, &format!("derives {tree}")));
        }
    }
    if dependencies.is_empty() || fails(Failure::Dependencies) {
        let pairs =
            dependency_pairs(&meeting(Expectation { derived: derived.clone(), dependencies: Vec::new() }));
        if !pairs.is_empty() {
            pins.push(pin(cursor, test, "dependencies", Kind::Deps, &format!("deps({})", pairs.join(", "))));
        }
    }
    pins
}

/// Puts a clause in the place of the one of its kind, or else in the usual order, and formats the test.
fn pin(cursor: Cursor, test: &Test, what: &str, kind: Kind, clause: &str) -> Fix {
    let (located, syntax) = cursor.snapshot().test_syntax(test);
    let (item, whole) = (located.item, located.item.span());
    let same = syntax.clauses.iter().find(|it| it.keyword.kind == kind);
    let before =
        syntax.clauses.iter().rfind(|it| it.keyword.kind < kind).map_or(syntax.sentence, |it| it.span);
    let (at, space) = same.map_or((before.after(), " "), |it| (it.span, ""));
    let text = [&item.text()[whole.start()..at.start()], space, clause, &item.text()[at.end()..]].concat();
    let formatted = tag_lsp_syntax::format(&Document::parse(&text.replace("\r\n", "\n").replace('\r', "\n")));
    let text = formatted.trim_end().replace('\n', cursor.document().line_end());
    Fix { title: format!("Pin the {what}"), at: located.at(whole), text }
}

/// `None` if it is deeper than a file may be.
fn written(tree: &Derived, room: usize) -> Option<String> {
    Some(match tree.label {
        Label::Empty => "ε".to_owned(),
        Label::Word(word) => quote_string(&word),
        Label::Category(label) => {
            let room = room.checked_sub(1)?;
            let children: Option<Vec<String>> =
                tree.children.iter().map(|child| written(child, room)).collect();
            format!("({} {})", quote_name(&label), children?.join(" "))
        }
    })
}

fn dependency_pairs(derivation: &Derivation) -> Vec<String> {
    let string = |instance: usize| {
        let words: Vec<&str> =
            main_words(&derivation.instances[instance])?.iter().map(Symbol::as_str).collect();
        Some(quote_string(&words.join(" ")))
    };
    let mut pairs: Vec<String> = Vec::new();
    for edge in derivation.dependencies() {
        let pair = string(edge.head).zip(string(edge.dependent)).map(|(head, it)| format!("{head} > {it}"));
        pairs.extend(pair.filter(|pair| !pairs.contains(pair)));
    }
    pairs
}

/// The words that an instance goes by: its first anchor's, or else its first terminal's.
fn main_words(copy: &Anchored) -> Option<&[Symbol]> {
    let anchors = copy.anchors.iter().map(|anchor| anchor.at);
    let places = anchors.chain(copy.structure.nodes().map(|(at, _)| at));
    places.map(|at| copy.words_at(at)).find(|words| !words.is_empty())
}
