//! Entries, forms and templates.

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{Entry, EntryKind, Formalism, Grammar, NodeRef, Selector, Spec, Structure, Symbol};
use tag_lsp_syntax::Span;
use tag_lsp_syntax::ast::{self, Ast};

use super::Report;
use super::names::{Names, Namespace};
use crate::analysis::diagnostic::{Code, Diagnostic, Problem};
use crate::analysis::features::clash;
use crate::analysis::file::{Shape, shape};
use crate::analysis::lower::Meaning;
use crate::analysis::snapshot::Place;
use crate::wording::counted;

struct Lexicon<'a> {
    names: &'a Names,
    grammar: &'a Grammar,
    /// Whether entries of a shape fit what a name stands for.
    fits: FxHashMap<(Shape, Symbol), bool>,
    /// The names and labels by which `#x` can find a node.
    nodes: std::cell::OnceCell<FxHashSet<Symbol>>,
}

/// Checks each distinct selector and spec of a file once, and visits only the items with a faulty one.
pub(super) fn check(report: &mut Report, names: &Names, grammar: &Grammar) {
    let sources = report.sources;
    let mut lexicon = Lexicon { names, grammar, fits: FxHashMap::default(), nodes: Default::default() };
    for (file, source) in sources.files.iter().enumerate() {
        let summary = &source.file.summary;
        let mut suspects: Vec<usize> = Vec::new();
        for selection in &summary.selections {
            if !lexicon.is_sound(report, &selection.entry, &selection.entry.selectors[selection.selector]) {
                suspects.extend(&selection.items);
            }
        }
        let faulty = summary.form_specs.iter().filter(|(spec, _)| !lexicon.is_sound_spec(report, spec, None));
        suspects.extend(faulty.flat_map(|(_, items)| items));
        let is_template = |&&item: &&usize| matches!(source.file.units[item].meaning, Meaning::Template(_));
        suspects.extend(summary.declarations.iter().filter(is_template));
        suspects.sort_unstable();
        suspects.dedup();
        suspects.into_iter().for_each(|item| lexicon.check_item(report, Place { file, item }));
    }
    check_cycles(report, names, grammar);
}

impl Lexicon<'_> {
    /// Whether nothing that a name stands for is broken, so that its members are known.
    fn is_intact(&self, report: &Report, name: Symbol) -> bool {
        let is_known = |member: &Symbol| self.grammar.structure(*member).is_some();
        let is_whole =
            self.grammar.family(name).map_or_else(|| is_known(&name), |it| it.members.iter().all(is_known));
        is_whole && self.names.structures.get(&name).is_some_and(|place| !report.broken.contains(place))
    }

    /// Whether an entry fits, or might once something broken is mended.
    fn may_fit(&mut self, report: &Report, entry: &Entry, target: Symbol) -> bool {
        let key = (shape(entry), target);
        if let Some(&known) = self.fits.get(&key) {
            return known;
        }
        let fits =
            self.grammar.members(target).any(|it| entry.fit(it).is_some()) || !self.is_intact(report, target);
        *self.fits.entry(key).or_insert(fits)
    }

    fn is_sound(&mut self, report: &Report, entry: &Entry, selector: &Selector) -> bool {
        self.names.structures.contains_key(&selector.target)
            && self.may_fit(report, entry, selector.target)
            && self.clash(report, entry, selector).is_none()
            && selector.specs.iter().all(|spec| self.is_sound_spec(report, spec, Some(selector.target)))
    }

    /// A spec, a node and how they clash, if every structure that the selector fits has such a clash.
    fn clash(
        &self,
        report: &Report,
        entry: &Entry,
        selector: &Selector,
    ) -> Option<(usize, Symbol, NodeRef, String)> {
        if selector.specs.iter().all(|spec| matches!(spec, Spec::Template(_))) {
            return None;
        }
        let is_dtg = self.grammar.formalism() == Formalism::DTree;
        let mut found = None;
        for member in self.grammar.members(selector.target) {
            let Some(anchors) = entry.fit(member) else { continue };
            let in_spec = |(index, spec): (usize, &Spec)| {
                let (at, top, bottom) = match spec {
                    Spec::Anchor(features) if is_dtg => (anchors[0], Some(features), None),
                    Spec::Anchor(features) => (anchors[0], None, Some(features)),
                    Spec::Node { name, top, bottom } => (member.find(*name)?, Some(top), Some(bottom)),
                    Spec::Template(_) => return None,
                };
                let node = member.node(at);
                let fault =
                    top.and_then(|it| clash(it, &node.top)).or_else(|| clash(bottom?, &node.bottom))?;
                Some((index, member.name, at, fault.to_string()))
            };
            found.get_or_insert(selector.specs.iter().enumerate().find_map(in_spec)?);
        }
        found.filter(|_| self.is_intact(report, selector.target))
    }

    fn is_sound_spec(&self, report: &Report, spec: &Spec, target: Option<Symbol>) -> bool {
        match spec {
            Spec::Anchor(_) => true,
            Spec::Template(name) => self.names.templates.contains_key(name),
            Spec::Node { name, bottom, .. } => {
                (bottom.is_empty() || self.grammar.formalism() != Formalism::DTree)
                    && self.has_node(report, *name, target)
            }
        }
    }

    /// Whether `#name` could find a node in what `target` stands for, or else anywhere.
    fn has_node(&self, report: &Report, name: Symbol, target: Option<Symbol>) -> bool {
        let Some(target) = target else {
            let nodes = || self.grammar.items().structures.iter().flat_map(|structure| structure.nodes());
            let all =
                self.nodes.get_or_init(|| nodes().map(|(_, node)| node.name.unwrap_or(node.label)).collect());
            let items = self.grammar.items();
            return all.contains(&name)
                || items.structures.len() + items.families.len() < self.names.structures.len();
        };
        self.grammar.members(target).any(|it| it.find(name).is_some()) || !self.is_intact(report, target)
    }

    fn check_item(&mut self, report: &mut Report, place: Place) {
        let sources = report.sources;
        match (&sources.unit(place).meaning, sources.locate(place).item.ast()) {
            (Meaning::Entry(entry), Some(Ast::Entry(written))) => {
                self.check_entry(report, place, entry, written)
            }
            (Meaning::Template(template), Some(Ast::Template { specs, .. })) => {
                self.check_specs(report, place, &template.specs, specs, None);
            }
            (Meaning::Form(form), Some(Ast::Form { readings, .. })) => {
                for (reading, written) in form.readings.iter().zip(readings) {
                    self.check_specs(report, place, &reading.specs, &written.specs, None);
                }
            }
            _ => {}
        }
    }

    fn check_entry(&mut self, report: &mut Report, place: Place, entry: &Entry, written: &ast::Entry) {
        let fits_any = entry.selectors.iter().any(|selector| self.may_fit(report, entry, selector.target));
        for (selector, syntax) in entry.selectors.iter().zip(&written.selectors) {
            let Selector { target, specs } = selector;
            if let Some((spec, structure, at, clash)) = self.clash(report, entry, selector) {
                let span = syntax.specs[spec].features().next().map_or(syntax.span, |features| features.span);
                let message = format!("this entry can never use `{target}`: {clash}");
                let node = report.sources.locate(self.names.structures[&structure]).label(at);
                let diagnostic =
                    Diagnostic::new(Code::Unusable, report.sources.locate(place).at(span), message);
                let help = "an entry's features must unify with those written on the node";
                report.add_placed(
                    place,
                    diagnostic.related(node, "the other value is on this node").help(help),
                );
            }
            let found = self.names.resolve(report, Namespace::Structures, *target, (place, syntax.name));
            if let Some(found) = found.filter(|_| !self.may_fit(report, entry, *target)) {
                let code = if fits_any { Code::Unusable } else { Code::Anchor };
                let diagnostic =
                    report.sources.locate(place).diagnostic(self.misfit(code, syntax.name, entry, *target));
                report.add_placed(
                    place,
                    diagnostic.related(report.sources.locate(found).heading(), "defined here"),
                );
            }
            self.check_specs(report, place, specs, &syntax.specs, Some(*target));
        }
    }

    fn misfit(&self, code: Code, at: Span, entry: &Entry, target: Symbol) -> Problem {
        let counted =
            |count: usize, what: &str| if count == 0 { format!("no {what}") } else { counted(count, what) };
        let anchors = |structure: &Structure| structure.anchors().count();
        let strings = entry.fillers.len();
        let (fault, help) = match (entry.kind, self.grammar.structure(target)) {
            (EntryKind::Default(label), _) => (
                format!("nothing that `{target}` stands for has just one anchor, labelled `{label}`"),
                "a default fills a structure's only anchor, which must have its label",
            ),
            _ if self.grammar.members(target).any(|it| anchors(it) == strings) => {
                let named: Vec<String> =
                    entry.fillers.iter().filter_map(|it| it.anchor).map(|it| format!("`#{it}`")).collect();
                (
                    format!(
                        "`{target}` does not have the anchors that this entry names: {}",
                        named.join(", ")
                    ),
                    "`#x` means the anchor named x, or else an unnamed anchor labelled x",
                )
            }
            (_, Some(structure)) => (
                format!(
                    "this entry has {}, but `{target}` has {}",
                    counted(strings, "string"),
                    counted(anchors(structure), "anchor")
                ),
                "an entry gives one string for each anchor, and an anchor is marked `<>`",
            ),
            (_, None) => (
                format!(
                    "no member of `{target}` has {}, one for each string of this entry",
                    counted(strings, "anchor")
                ),
                "an entry gives one string for each anchor, and an anchor is marked `<>`",
            ),
        };
        Problem::new(code, at, fault).help(help)
    }

    fn check_specs(
        &self,
        report: &mut Report,
        place: Place,
        specs: &[Spec],
        written: &[ast::Spec],
        target: Option<Symbol>,
    ) {
        for pair in specs.iter().zip(written) {
            match pair {
                (Spec::Template(name), ast::Spec::Template(at)) => {
                    self.names.resolve(report, Namespace::Templates, *name, (place, *at));
                }
                (Spec::Node { name, .. }, ast::Spec::Node { name: at, bottom, .. }) => {
                    if let Some(bottom) =
                        bottom.as_ref().filter(|_| self.grammar.formalism() == Formalism::DTree)
                    {
                        let problem =
                            Problem::new(Code::NotInFormalism, bottom.span, "`dtg` has no bottom features");
                        report.add(
                            place,
                            problem.help("a node of a d-tree has one feature structure; merge the two"),
                        );
                    }
                    if !self.has_node(report, *name, target) {
                        let holder =
                            target.map_or_else(|| "the grammar".to_owned(), |target| format!("`{target}`"));
                        let message =
                            format!("these features have no effect: {holder} has no node `#{name}`");
                        let help = "`#x` means the node named x, or else the first unnamed node labelled x";
                        report.add(place, Problem::new(Code::Unusable, *at, message).help(help));
                    }
                }
                _ => {}
            }
        }
    }
}

/// Reports each use of a template that leads back to itself.
fn check_cycles(report: &mut Report, names: &Names, grammar: &Grammar) {
    // Whether each template that has been met is still being expanded.
    let mut is_open: FxHashMap<Symbol, bool> = FxHashMap::default();
    for start in &grammar.items().templates {
        let mut path = vec![(start, 0)];
        while let Some((template, index)) = path.pop() {
            if index == 0 && is_open.contains_key(&template.name) {
                continue;
            }
            is_open.insert(template.name, index < template.specs.len());
            let Some(spec) = template.specs.get(index) else { continue };
            path.push((template, index + 1));
            let Spec::Template(used) = spec else { continue };
            if is_open.get(used) != Some(&true) {
                path.extend(grammar.template(*used).map(|used| (used, 0)));
                continue;
            }
            let located = report.sources.locate(names.templates[&template.name]);
            let Some(Ast::Template { specs, .. }) = located.item.ast() else { continue };
            let ast::Spec::Template(at) = specs[index] else { continue };
            let problem = Problem::new(
                Code::UndefinedName,
                at,
                format!("the template `{used}` is defined in terms of itself"),
            );
            let diagnostic =
                located.diagnostic(problem.help("templates may use each other, but not in a cycle"));
            let origin = report.sources.locate(names.templates[used]).heading();
            report.add_placed(located.place, diagnostic.related(origin, "the cycle starts here"));
        }
    }
}
