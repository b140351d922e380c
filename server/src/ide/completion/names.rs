//! The names that could stand at the cursor.

use rustc_hash::FxHashSet;
use tag_lsp_engines::{NodeKind, Symbol};
use tag_lsp_syntax::{Kind, Occurrence, Role, Span};

use super::{Collector, Sort};
use crate::analysis::Located;
use crate::ide::items;
use crate::ide::names::{Scope, may_hold, scope};
use crate::render::markdown::escape;

fn is_structure(located: &Located) -> bool {
    matches!(located.item.keyword(), Some(Kind::Tree | Kind::Set))
}

impl<'a> Collector<'a> {
    pub(super) fn names(&mut self, role: Role) {
        let Some(here) = self.here else { return };
        let (snapshot, context) = (self.cursor.snapshot(), self.context);
        let local = self.cursor.offset - here.at(Span::default()).range.start;
        let span = Span::new(local, local);
        let own = scope(here, Occurrence { span, role, qualifier: context.qualifier, tree: context.tree });
        let qualifier = context.qualifier.map(|span| here.item.name(span));
        match (role, &own) {
            (Role::Reference, _) => {
                let is_family = here.item.keyword() == Some(Kind::Family);
                self.defined(
                    Sort::Structure,
                    if is_family { &[Kind::Tree, Kind::Set] } else { &[Kind::Tree, Kind::Set, Kind::Family] },
                );
                if matches!(context.constraint, Some(Kind::AtLeft | Kind::AtRight)) {
                    self.offer(Sort::Keyword, "root");
                }
            }
            (Role::TemplateReference, _) => self.defined(Sort::Template, &[Kind::Features]),
            (Role::Label, _) => {
                self.labels(here);
                if matches!(context.constraint, Some(Kind::AtSic | Kind::AtOnly)) {
                    self.defined(Sort::Structure, &[Kind::Tree]);
                }
            }
            (Role::Feature | Role::Value, _) => {
                if role == Role::Feature {
                    self.exclude_siblings(here, local);
                }
                let near = items(snapshot).filter(|it| may_hold(it, qualifier.as_deref().unwrap_or("[")));
                let sort = if role == Role::Feature { Sort::Feature } else { Sort::Value };
                self.used(sort, near, |at, it| {
                    it.role == role && it.qualifier.map(|span| at.item.name(span)) == qualifier
                });
            }
            (Role::Variable, _) => {
                let is_reached = |it: &Located| {
                    it.item.defined_name().is_some_and(|span| own.reaches(snapshot, &it.item.name(span)))
                };
                self.used(Sort::Variable, [here].into_iter(), |at, it| {
                    it.role == role && scope(*at, it) == own
                });
                if matches!(own, Scope::Selection(..)) {
                    self.used(
                        Sort::Variable,
                        items(snapshot).filter(is_structure).filter(is_reached),
                        |_, it| it.role == role,
                    );
                }
            }
            (Role::MemberReference | Role::NodeReference, Scope::Structure(structure, _)) => {
                let (sort, wanted) = if role == Role::NodeReference {
                    (Sort::Node, Role::NodeDefinition)
                } else {
                    (Sort::Structure, Role::MemberDefinition)
                };
                let structure = Symbol::from_existing(structure).and_then(|name| snapshot.definition(name));
                self.used(sort, structure.into_iter().chain([here]), |at, it| {
                    it.role == wanted && scope(*at, it) == own
                });
            }
            (Role::LexiconNode, _) => {
                let is_anchor = matches!(context.string, Some(Role::Word | Role::Lemma))
                    && here.item.keyword() != Some(Kind::Form);
                let is_open = matches!(&own, Scope::Selection(_, _, targets) if targets.is_empty());
                let structures = snapshot
                    .grammar()
                    .items()
                    .structures
                    .iter()
                    .filter(|it| is_open || own.reaches(snapshot, &it.name));
                for (_, node) in structures.flat_map(|structure| structure.nodes()) {
                    if node.kind == NodeKind::Anchor || !(is_anchor || node.label.is_empty()) {
                        self.offer(Sort::Node, node.name.unwrap_or(node.label).as_str());
                    }
                }
            }
            _ => {}
        }
    }

    /// The grammar has its labels ready; only the items that it lacks, and this one, are read as text.
    fn labels(&mut self, here: Located<'a>) {
        let snapshot = self.cursor.snapshot();
        let (mut labels, mut unread) = (FxHashSet::default(), Vec::new());
        for located in items(snapshot) {
            match snapshot.structure_at(located.place).filter(|_| located.place != here.place) {
                Some(structure) => labels.extend(structure.nodes().map(|(_, node)| node.label)),
                None if is_structure(&located) || located.item.keyword() == Some(Kind::Start) => {
                    unread.push(located)
                }
                None => {}
            }
        }
        labels
            .iter()
            .filter(|label| !label.is_empty())
            .for_each(|label| self.offer(Sort::Label, label.as_str()));
        self.used(Sort::Label, unread.into_iter(), |_, it| it.role == Role::Label);
    }

    fn defined(&mut self, sort: Sort, keywords: &[Kind]) {
        for Located { item, .. } in items(self.cursor.snapshot()) {
            let name =
                item.defined_name().filter(|_| item.keyword().is_some_and(|it| keywords.contains(&it)));
            name.into_iter().for_each(|span| self.offer(sort, item.name(span)));
        }
    }

    /// Offers the names that are `wanted`, but for the one that is being typed.
    fn used(
        &mut self,
        sort: Sort,
        among: impl Iterator<Item = Located<'a>>,
        wanted: impl Fn(&Located<'a>, Occurrence) -> bool,
    ) {
        for located in among {
            let is_here = self.here.is_some_and(|here| here.place == located.place);
            for occurrence in located.item.occurrences().filter(|&it| wanted(&located, it)) {
                let is_typed = |range: std::ops::Range<usize>| {
                    range.start < self.cursor.offset && self.cursor.offset <= range.end
                };
                if !(is_here && is_typed(located.at(occurrence.span).range)) {
                    self.offer(sort, located.item.name(occurrence.span));
                }
            }
        }
    }

    /// A feature may stand only once between its brackets.
    fn exclude_siblings(&mut self, here: Located<'a>, local: usize) {
        let tokens = here.item.tokens();
        let mut open: Vec<Vec<Span>> = Vec::new();
        for (index, token) in tokens.iter().enumerate().take_while(|(_, token)| token.span.end() <= local) {
            match (token.kind, open.last_mut()) {
                (Kind::OpenBracket, _) => open.push(Vec::new()),
                (Kind::CloseBracket, _) => drop(open.pop()),
                (Kind::Equals, Some(features)) => features.push(tokens[index - 1].span),
                _ => {}
            }
        }
        self.seen.extend(open.pop().into_iter().flatten().map(|span| here.item.name(span)));
    }

    pub(super) fn doc_comment(&self, name: &str, sort: Sort) -> Option<String> {
        let (snapshot, name) = (self.cursor.snapshot(), Symbol::from_existing(name)?);
        let located = match sort {
            Sort::Structure if self.context.name != Some(Role::MemberReference) => snapshot.definition(name),
            Sort::Template => snapshot.template(name),
            _ => None,
        };
        Some(escape(&located?.item.doc()?))
    }
}
