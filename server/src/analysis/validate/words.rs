//! Tests: which can be judged, and which have words that the grammar lacks.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tag_lsp_engines::{EntryKind, Grammar, Symbol};
use tag_lsp_syntax::ast::Ast;
use tag_lsp_syntax::{Kind, quote_name, quote_string};

use super::Report;
use crate::analysis::damage::Damage;
use crate::analysis::diagnostic::{Code, Diagnostic, Location, Severity};
use crate::analysis::lower::{Claim, Meaning};
use crate::analysis::snapshot::{Place, Sources, Test};
use crate::analysis::spelling::MAX_SEARCHES;
use crate::analysis::vocabulary::UnknownWord;

/// Past this many words of a sentence, only the parser finds an unknown one.
const MAX_CHECKED: usize = 1000;
/// How many structures are offered for a new entry.
const MAX_OFFERS: usize = 4;

struct Words<'a> {
    sources: &'a Sources,
    grammar: &'a Grammar,
    /// What has been found out about each word; `None` if the grammar has it.
    known: FxHashMap<Symbol, Option<UnknownWord>>,
    searches: usize,
    targets: OnceCell<Vec<Symbol>>,
}

pub(super) fn tests(report: &mut Report, damage: &Damage, grammar: &Grammar) -> Vec<Test> {
    let sources = report.sources;
    let mut words =
        Words { sources, grammar, known: FxHashMap::default(), searches: 0, targets: OnceCell::new() };
    let mut tests = Vec::new();
    for (place, unit) in sources.declarations() {
        let (Meaning::Test(claim), false) = (&unit.meaning, unit.has_errors()) else { continue };
        let mut has_unknown_word = false;
        for (index, &word) in claim.words.iter().enumerate().take(MAX_CHECKED) {
            if !damage.may_supply(word) && words.is_unknown(word) {
                has_unknown_word = true;
                report.diagnostics.extend(words.diagnostic(place, claim, index));
            }
        }
        let blocked_by = damage.blocks(&claim.words);
        tests.push(Test { place, claim: Arc::clone(claim), blocked_by, has_unknown_word });
    }
    tests
}

impl Words<'_> {
    fn is_unknown(&mut self, word: Symbol) -> bool {
        let find = || {
            (!self.sources.has_word(word)).then(|| {
                self.searches += 1;
                self.sources.unknown_word(word, self.searches <= MAX_SEARCHES)
            })
        };
        self.known.entry(word).or_insert_with(find).is_some()
    }

    fn diagnostic(&self, place: Place, claim: &Claim, index: usize) -> Option<Diagnostic> {
        let (word, located) = (claim.words[index], self.sources.locate(place));
        let UnknownWord { message, help, replacements } = self.known.get(&word)?.as_ref()?;
        let Ast::Test(test) = located.item.ast()? else { return None };
        let at = located.at(located.item.words(test.sentence).nth(index)?.0);
        let diagnostic = Diagnostic::new(Code::UnknownWord, at.clone(), message);
        let mut diagnostic = match (claim.accepts, claim.is_todo) {
            (true, false) => diagnostic.help(help),
            (true, true) => diagnostic.help(help).severity(Severity::Hint),
            (false, _) => diagnostic
                .help(format!("so this `reject` proves nothing; {help}"))
                .severity(Severity::Warning),
        };
        for replacement in replacements {
            let quoted = quote_string(replacement);
            diagnostic =
                diagnostic.fix(format!("Change to {quoted}"), at.clone(), &quoted[1..quoted.len() - 1]);
        }
        let line_end = self.sources.files[place.file].document().line_end();
        for target in self.targets.get_or_init(|| self.common_targets()) {
            let entry = format!("word {} = {}", quote_string(&word), quote_name(target));
            let text = format!("{line_end}{entry}");
            diagnostic =
                diagnostic.fix(format!("Add the entry `{entry}`"), self.place_for_entry(place), text);
        }
        Some(diagnostic)
    }

    /// What an entry for one word is likeliest to name: what most do, and what none does yet.
    fn common_targets(&self) -> Vec<Symbol> {
        let mut uses: FxHashMap<Symbol, usize> = FxHashMap::default();
        for selection in self.sources.selections() {
            if selection.entry.fillers.len() == 1 || matches!(selection.entry.kind, EntryKind::Default(_)) {
                *uses.entry(selection.entry.selectors[selection.selector].target).or_default() +=
                    selection.items.len();
            }
        }
        let items = self.grammar.items();
        let all = items.families.iter().map(|it| it.name).chain(items.structures.iter().map(|it| it.name));
        let mut targets: Vec<Symbol> = all.collect();
        targets.sort_by_cached_key(|target| std::cmp::Reverse(uses.get(target).copied()));
        let takes_a_word = |&name: &Symbol| self.grammar.members(name).any(|it| it.anchors().count() == 1);
        targets.into_iter().filter(takes_a_word).take(MAX_OFFERS).collect()
    }

    /// The end of the line of the last entry in the test's file, or else of the test's own line.
    fn place_for_entry(&self, test: Place) -> Location {
        let file = test.file;
        let source = &self.sources.files[file];
        let next = source.file.summary.entries.last().map_or(test.item, |(item, _)| *item) + 1;
        let trailing = source.document().items().get(next).and_then(|item| {
            let comment =
                item.comments().first().filter(|it| it.kind == Kind::LineComment && it.span < item.span())?;
            (!item.text()[..comment.span.start()].contains(['\n', '\r'])).then(|| comment.span.end())
        });
        let offset = source.document().offset(next) + trailing.unwrap_or(0);
        Location { file, range: offset..offset }
    }
}
