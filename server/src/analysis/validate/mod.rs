//! The checks that need the formalism, or more than one item.

mod formalism;
mod lexicon;
mod names;
mod sets;
mod usage;
mod words;

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{Formalism, Grammar, Items, Symbol};

pub(super) use names::Names;

use super::damage::Damage;
use super::diagnostic::{Diagnostic, Problem};
use super::lower::Meaning;
use super::snapshot::{Place, Snapshot, Sources};

/// Collects what the checks find.
struct Report<'a> {
    sources: &'a Sources,
    diagnostics: Vec<Diagnostic>,
    /// The items with errors.
    broken: FxHashSet<Place>,
    /// For each undefined name, its near matches and how often it has been reported.
    undefined: FxHashMap<(names::Namespace, Symbol), (Vec<Symbol>, usize)>,
}

impl Report<'_> {
    fn add(&mut self, place: Place, problem: Problem) {
        self.add_placed(place, self.sources.locate(place).diagnostic(problem));
    }

    fn add_placed(&mut self, place: Place, diagnostic: Diagnostic) {
        if diagnostic.is_error() {
            self.broken.insert(place);
        }
        self.diagnostics.push(diagnostic);
    }
}

pub(super) fn run(sources: Sources, given: Option<Formalism>) -> Snapshot {
    let (diagnostics, broken, undefined) = Default::default();
    let mut report = Report { sources: &sources, diagnostics, broken, undefined };
    let formalism = formalism::choose(&mut report, given);
    names::report_gaps(&mut report);
    let names = Names::collect(&mut report);
    for (place, unit) in sources.declarations() {
        let is_overridden = |it: &&Problem| given.is_some() && it.code == super::Code::Formalism;
        unit.problems.iter().filter(|it| !is_overridden(it)).for_each(|it| report.add(place, it.clone()));
        if let (Meaning::Structure(structure, outline), Some(formalism)) = (&unit.meaning, formalism) {
            formalism::check(&mut report, place, structure, outline, formalism);
        }
    }
    // What is broken so far is malformed. The engine copes with the rest, such as undefined names.
    let items = collect(&report, formalism.is_some());
    let grammar = Arc::new(Grammar::new(formalism.unwrap_or(Formalism::Tag), items));
    names.check_references(&mut report);
    lexicon::check(&mut report, &names, &grammar);

    let mut broken: Vec<Place> = report.broken.iter().copied().collect();
    broken.sort_unstable();
    let mut damage = Damage::of(&sources, &broken);
    damage.everything = damage.everything.or(formalism.is_none().then_some(Place { file: 0, item: 0 }));
    let tests = words::tests(&mut report, &damage, &grammar);
    let Report { diagnostics: faults, broken, .. } = report;
    Snapshot { sources, names, grammar, formalism, faults, broken, diagnostics: OnceLock::new(), tests }
}

/// A snapshot's faults, and the warnings about what is of no use, by file and place.
pub(super) fn diagnostics(snapshot: &Snapshot) -> Vec<Diagnostic> {
    let mut all = usage::check(snapshot);
    all.extend_from_slice(&snapshot.faults);
    all.sort_by_key(|it| (it.at.file, it.at.range.start, it.severity));
    all
}

/// The well-formed items. Without a formalism, no structure is known to be.
fn collect(report: &Report, has_formalism: bool) -> Items {
    let mut items = Items::default();
    for (_, unit) in report.sources.declarations().filter(|(place, _)| !report.broken.contains(place)) {
        match &unit.meaning {
            Meaning::Start(categories) => items.start.extend_from_slice(categories),
            Meaning::Structure(structure, _) if has_formalism => items.structures.push(Arc::clone(structure)),
            Meaning::Family(family) => items.families.push(Arc::clone(family)),
            Meaning::Template(template) => items.templates.push(Arc::clone(template)),
            _ => {}
        }
    }
    for source in &report.sources.files {
        items.entries.extend(source.file.summary.entries.iter().map(|(_, entry)| Arc::clone(entry)));
        items.forms.extend(source.file.summary.forms.iter().map(|(_, form)| Arc::clone(form)));
    }
    items
}
