//! Names that are defined twice, or not at all.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use tag_lsp_engines::{Structure, Symbol};
use tag_lsp_syntax::ast::{Ast, Path, Target};
use tag_lsp_syntax::{Item, Kind, Span, quote_string};

use super::Report;
use crate::analysis::diagnostic::{Code, Diagnostic, Problem};
use crate::analysis::lower::{Meaning, find_node, symbol};
use crate::analysis::snapshot::{Gap, Place};
use crate::analysis::spelling::{MAX_SEARCHES, Spelling, nearest, undefined};
use crate::analysis::text::Unreadable;

/// How many uses of one undefined name are reported. A lexicon may have tens of thousands.
const MAX_REPORTS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Namespace {
    Structures,
    Templates,
}

/// The first definition of each name, broken or not.
#[derive(Default)]
pub(in crate::analysis) struct Names {
    /// Trees, sets and families.
    pub(in crate::analysis) structures: FxHashMap<Symbol, Place>,
    pub(in crate::analysis) templates: FxHashMap<Symbol, Place>,
}

impl Names {
    pub(super) fn collect(report: &mut Report) -> Names {
        let (mut names, sources) = (Names::default(), report.sources);
        for (place, unit) in sources.declarations() {
            let (name, table) = match &unit.meaning {
                Meaning::Structure(structure, _) => (structure.name, &mut names.structures),
                Meaning::Family(family) => (family.name, &mut names.structures),
                Meaning::Template(template) => (template.name, &mut names.templates),
                Meaning::Nothing => {
                    let item = sources.locate(place).item;
                    let Some(name) = item.defined_name() else { continue };
                    let is_template = item.keyword() == Some(Kind::Features);
                    (
                        symbol(item, name),
                        if is_template { &mut names.templates } else { &mut names.structures },
                    )
                }
                _ => continue,
            };
            match table.entry(name) {
                Entry::Vacant(vacant) => drop(vacant.insert(place)),
                Entry::Occupied(first) => {
                    let (first, second) = (sources.locate(*first.get()), sources.locate(place));
                    let message = format!("there is already {} named `{name}`", describe(first.item));
                    let diagnostic = Diagnostic::new(Code::DuplicateName, second.heading(), message)
                        .related(first.heading(), "first defined here");
                    report.add_placed(place, diagnostic.help("rename one of them"));
                }
            }
        }
        names
    }

    /// Where a name is defined. If it is not, that is reported at the span that `at` finds.
    pub(super) fn resolve(
        &self,
        report: &mut Report,
        namespace: Namespace,
        name: Symbol,
        (place, at): (Place, Span),
    ) -> Option<Place> {
        let (table, what, help) = match namespace {
            Namespace::Structures => {
                (&self.structures, "tree, set or family", "define it, or include its file")
            }
            Namespace::Templates => {
                (&self.templates, "feature template", "define it with `features name = […]`")
            }
        };
        if let Some(&found) = table.get(&name) {
            return Some(found);
        }
        let known = table.keys().take(if report.undefined.len() < MAX_SEARCHES { usize::MAX } else { 0 });
        let search = || (nearest(name, known.copied().map(Spelling::of)), 0);
        let (matches, count) = report.undefined.entry((namespace, name)).or_insert_with(search);
        *count += 1;
        if *count > MAX_REPORTS {
            report.broken.insert(place);
        } else {
            let more = if *count == MAX_REPORTS { " (its further uses are not listed)" } else { "" };
            let problem = undefined(at, format!("there is no {what} named `{name}`{more}"), matches, help);
            report.add(place, problem);
        }
        None
    }

    /// Checks the names in families and in constraints.
    pub(super) fn check_references(&self, report: &mut Report) {
        let sources = report.sources;
        let is_family = |place: Place| matches!(sources.unit(place).meaning, Meaning::Family(_));
        for (place, unit) in sources.declarations() {
            let item = sources.locate(place).item;
            match &unit.meaning {
                Meaning::Family(family) => {
                    let is_fine = |name: &Symbol| self.structures.get(name).is_some_and(|&it| !is_family(it));
                    let Some(Ast::Family { members, .. }) = item.ast() else { continue };
                    for &member in
                        members.iter().take(if family.members.iter().all(is_fine) { 0 } else { usize::MAX })
                    {
                        let name = symbol(item, member);
                        if self
                            .resolve(report, Namespace::Structures, name, (place, member))
                            .is_some_and(is_family)
                        {
                            let message =
                                format!("`{name}` is a family, and a family's members are trees and sets");
                            report
                                .add(place, undefined(member, message, &[], "list its members here instead"));
                        }
                    }
                }
                Meaning::Structure(structure, outline) if outline.has_lists || outline.has_d_tree_parts => {
                    let nodes =
                        item.ast().into_iter().flat_map(Ast::trees).flat_map(|tree| tree.root.preorder());
                    for constraint in nodes.flat_map(|node| node.constraints()) {
                        let is_sic = matches!(constraint.keyword.kind, Kind::AtSic | Kind::AtOnly);
                        for target in &constraint.targets {
                            if let Target::Path(path) = target {
                                self.check_path(report, (place, structure), *path, is_sic);
                            }
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn check_path(&self, report: &mut Report, (place, own): (Place, &Structure), path: Path, is_sic: bool) {
        let sources = report.sources;
        let item = sources.locate(place).item;
        let name = symbol(item, path.name);
        if own.is_set
            && !self.structures.contains_key(&name)
            && own.trees.iter().any(|tree| tree.name == name)
        {
            let full = format!("{}.{}", tag_lsp_syntax::quote_name(&own.name), item.written(path.name));
            let message = format!("there is no top-level tree, set or family named `{name}`");
            let problem = Problem::new(Code::UndefinedName, path.name, message)
                .help(format!("a set's tree is written `{full}`, even inside the set"));
            return report.add(place, problem.fix(format!("Change to `{full}`"), path.name, full));
        }
        let found = self.resolve(report, Namespace::Structures, name, (place, path.name));
        let Some((found, part)) = found.zip(path.part) else { return };
        let wanted = symbol(item, part);
        let problem = match &sources.unit(found).meaning {
            Meaning::Nothing => return,
            Meaning::Structure(tree, _) if is_sic && !tree.is_set => {
                match find_node(&tree.trees[0], item, part) {
                    Ok(_) => return,
                    Err(problem) => *problem,
                }
            }
            Meaning::Structure(set, _) if !is_sic && set.is_set => {
                if set.trees.iter().any(|tree| tree.name == wanted) {
                    return;
                }
                let matches = nearest(wanted, set.trees.iter().map(|tree| Spelling::of(tree.name)));
                let message = format!("the set `{name}` has no tree named `{wanted}`");
                undefined(part, message, &matches, format!("`{name}` alone allows any of its trees"))
            }
            _ => {
                let (whole, what) = if is_sic { ("tree", "node") } else { ("set", "tree") };
                let message = format!(
                    "`{name}` is {}, so it has no {what} `{wanted}`",
                    describe(sources.locate(found).item)
                );
                undefined(part, message, &[], format!("here a dot picks a {what} of a {whole}"))
            }
        };
        let diagnostic = sources.locate(place).diagnostic(problem);
        report.add_placed(place, diagnostic.related(sources.locate(found).heading(), "defined here"));
    }
}

fn describe(item: &Item) -> &'static str {
    match item.keyword() {
        Some(Kind::Set) => "a set",
        Some(Kind::Family) => "a family",
        Some(Kind::Features) => "a feature template",
        _ => "a tree",
    }
}

/// Reports the included files that could not be read.
pub(super) fn report_gaps(report: &mut Report) {
    for Gap { at, name, path, cause } in &report.sources.gaps {
        let document = report.sources.files[at.file].document();
        let place = Place { file: at.file, item: document.item_at(at.range.end).unwrap_or_default() };
        let message = format!("cannot include {}: {cause}", name.display());
        let mut diagnostic = Diagnostic::new(Code::UndefinedName, at.clone(), message);
        if *cause == Unreadable::Missing {
            diagnostic = diagnostic.help("the path is relative to the file that includes it");
            let item = report.sources.locate(place).item;
            let written = item.tokens().last().map(|token| item.string(token.span)).unwrap_or_default();
            let (folder, own) = written.split_at(written.rfind('/').map_or(0, |slash| slash + 1));
            let neighbours =
                path.parent().and_then(|it| it.read_dir().ok()).into_iter().flatten().flatten().take(1000);
            let neighbours = neighbours.filter_map(|it| it.file_name().to_str().map(Symbol::from));
            let neighbours: Vec<Symbol> = neighbours.filter(|it| it.ends_with(".dtg")).collect();
            let mut matches = nearest(own.into(), neighbours.iter().copied().map(Spelling::of));
            matches.extend(neighbours.iter().find(|it| it.strip_suffix(".dtg") == Some(own)));
            for other in matches {
                let text = quote_string(&format!("{folder}{other}"));
                diagnostic = diagnostic.fix(format!("Change to {text}"), at.clone(), text);
            }
        }
        report.add_placed(place, diagnostic);
    }
}
