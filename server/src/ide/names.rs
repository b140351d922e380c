//! Which occurrences of a name mean the same thing.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use tag_lsp_engines::Symbol;
use tag_lsp_syntax::{Kind, Occurrence, Role, Span};

use crate::analysis::{Located, Location, Place, Snapshot};

/// One occurrence of a name.
#[derive(Clone)]
pub(super) struct Mention<'a> {
    pub(super) located: Located<'a>,
    pub(super) occurrence: Occurrence,
    pub(super) space: Space,
    pub(super) scope: Scope<'a>,
}

/// Names in different spaces are unrelated, but for `#x` in the lexicon, which may mean a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Structure,
    Member,
    Node,
    Template,
    Label,
    Feature,
    Value,
    Variable,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scope<'a> {
    Grammar,
    /// A structure, and the tree of it that the name is local to, if any.
    Structure(Cow<'a, str>, Option<Cow<'a, str>>),
    /// Part of an entry, and the structures and families that it selects.
    Selection(Place, Span, Vec<Cow<'a, str>>),
    /// Part of an item that shares nothing: a reading, a template, a start category.
    Private(Place, Span),
}

pub(super) fn defines(role: Role) -> bool {
    matches!(
        role,
        Role::Definition | Role::MemberDefinition | Role::NodeDefinition | Role::TemplateDefinition
    )
}

fn space(role: Role) -> Option<Space> {
    Some(match role {
        Role::Definition | Role::Reference => Space::Structure,
        Role::MemberDefinition | Role::MemberReference => Space::Member,
        Role::NodeDefinition | Role::NodeReference | Role::LexiconNode => Space::Node,
        Role::TemplateDefinition | Role::TemplateReference => Space::Template,
        Role::Label => Space::Label,
        Role::Feature => Space::Feature,
        Role::Value => Space::Value,
        Role::Variable => Space::Variable,
        _ => return None,
    })
}

/// The scope of a name with this role, qualifier and tree that stands at `span`.
pub(super) fn scope<'a>(located: Located<'a>, occurrence: Occurrence) -> Scope<'a> {
    let Occurrence { span, role, qualifier, tree } = occurrence;
    let (item, keyword) = (located.item, located.item.keyword());
    let name = |span: Option<Span>| span.map(|span| item.name(span));
    let own = name(item.defined_name()).filter(|_| matches!(keyword, Some(Kind::Tree | Kind::Set)));
    let last = |wanted: Role| {
        item.occurrences().take_while(|it| it.span <= span).filter(|it| it.role == wanted).last()
    };
    let part =
        |begun_by: Role| Scope::Private(located.place, last(begun_by).map_or(item.span(), |it| it.span));
    let within = |structure: Option<Cow<'a, str>>, tree| {
        structure.map_or_else(|| part(Role::Keyword), |it| Scope::Structure(it, tree))
    };
    match (role, keyword) {
        (Role::MemberDefinition | Role::MemberReference, _) => within(name(qualifier).or(own), None),
        (Role::NodeDefinition, _) => within(own, name(tree)),
        (Role::NodeReference, Some(Kind::Set)) => within(own, name(qualifier)),
        (Role::NodeReference, _) => within(name(qualifier), name(qualifier)),
        (Role::LexiconNode | Role::Variable, Some(Kind::Word | Kind::Lemma | Kind::Default)) => {
            // An anchor's name comes before the selectors, and counts for them all.
            let all = || item.occurrences().filter(|it| it.role == Role::Reference).collect();
            let selectors: Vec<Occurrence> = last(Role::Reference).map_or_else(all, |it| vec![it]);
            let start = selectors.first().map_or(span, |it| it.span);
            Scope::Selection(located.place, start, selectors.iter().map(|it| item.name(it.span)).collect())
        }
        (Role::Variable, Some(Kind::Form)) => part(Role::Lemma),
        (Role::Variable, Some(Kind::Start)) => part(Role::Label),
        (Role::Variable, _) => within(own, None),
        _ => Scope::Grammar,
    }
}

impl Scope<'_> {
    /// Whether a name in the lexicon with this scope can mean something in a structure.
    pub(super) fn reaches(&self, snapshot: &Snapshot, structure: &str) -> bool {
        let has_member = |family: &str| {
            let family = Symbol::from_existing(family).and_then(|name| snapshot.grammar().family(name));
            family.is_some_and(|family| family.members.iter().any(|member| member == structure))
        };
        match self {
            Scope::Grammar => true,
            Scope::Selection(_, _, targets) => targets.iter().any(|it| it == structure || has_member(it)),
            Scope::Structure(..) | Scope::Private(..) => false,
        }
    }

    /// Whether one is a structure and the other a part of the lexicon that reaches it.
    pub(super) fn meets(&self, snapshot: &Snapshot, other: &Scope) -> bool {
        match (self, other) {
            (Scope::Structure(name, _), lexicon) | (lexicon, Scope::Structure(name, _)) => {
                lexicon.reaches(snapshot, name)
            }
            _ => false,
        }
    }
}

impl<'a> Mention<'a> {
    pub(super) fn new(located: Located<'a>, occurrence: Occurrence) -> Option<Mention<'a>> {
        Some(Mention {
            located,
            occurrence,
            space: space(occurrence.role)?,
            scope: scope(located, occurrence),
        })
    }

    pub(super) fn name(&self) -> Cow<'a, str> {
        self.located.item.name(self.occurrence.span)
    }

    pub(super) fn location(&self) -> Location {
        self.located.at(self.occurrence.span)
    }

    fn group(&self) -> Group<'a> {
        (self.space, self.scope.clone())
    }

    fn labels_unnamed_node(&self) -> bool {
        let trees = self.located.item.ast().into_iter().flat_map(|ast| ast.trees());
        let mut heads = trees.flat_map(|tree| tree.root.preorder()).flat_map(|node| &node.head);
        heads.any(|head| head.label == self.occurrence.span && head.name.is_none())
    }
}

/// Whether an item's text could hold a name. Text beyond ASCII may be composed otherwise.
pub(super) fn may_hold(located: &Located, name: &str) -> bool {
    located.item.text().contains(name) || !located.item.text().is_ascii()
}

/// Every occurrence of one name, whatever it means.
pub(super) struct Namesakes<'a> {
    snapshot: &'a Snapshot,
    pub(super) mentions: Vec<Mention<'a>>,
}

impl<'a> Namesakes<'a> {
    pub(super) fn among(
        snapshot: &'a Snapshot,
        items: impl Iterator<Item = Located<'a>>,
        name: &str,
    ) -> Self {
        let mentions = items.filter(|located| may_hold(located, name)).flat_map(|located| {
            let same = located
                .item
                .occurrences()
                .filter(move |it| space(it.role).is_some() && located.item.name(it.span) == name);
            same.filter_map(move |occurrence| Mention::new(located, occurrence))
        });
        Namesakes { snapshot, mentions: mentions.collect() }
    }

    /// The nodes that `#x` in the lexicon means: in each structure that it reaches, those named x or,
    /// failing that, the unnamed ones labelled x.
    pub(super) fn nodes_meant(&self, scope: &Scope) -> Vec<&Mention<'a>> {
        let is_named = |it: &&Mention| {
            it.occurrence.role == Role::NodeDefinition && scope.meets(self.snapshot, &it.scope)
        };
        let mut meant: Vec<&Mention> = self.mentions.iter().filter(is_named).collect();
        for label in self.mentions.iter().filter(|it| it.space == Space::Label) {
            let is_settled = || meant.iter().any(|it| it.located.place == label.located.place);
            let structure = label.located.item.defined_name().map(|span| label.located.item.name(span));
            if structure.is_some_and(|it| scope.reaches(self.snapshot, &it))
                && !is_settled()
                && label.labels_unnamed_node()
            {
                meant.push(label);
            }
        }
        meant
    }

    /// The mentions that must keep the same name as `start`. An entry shares node names and variables
    /// with its structures, and so ties those structures together.
    pub(super) fn bound_to(&self, start: &Mention<'a>) -> Vec<&Mention<'a>> {
        let mut ties = self.ties(start.space);
        let mut groups = FxHashSet::from_iter([start.group()]);
        while let Some(at) = ties.iter().position(|tie| tie.iter().any(|group| groups.contains(group))) {
            groups.extend(ties.swap_remove(at));
        }
        self.mentions.iter().filter(|mention| groups.contains(&mention.group())).collect()
    }

    /// For each part of the lexicon, itself and what it means in structures.
    fn ties(&self, space: Space) -> Vec<Vec<Group<'a>>> {
        let is_in_lexicon = |it: &&Mention| match space {
            Space::Variable => it.space == space && matches!(it.scope, Scope::Selection(..)),
            Space::Node | Space::Label => it.occurrence.role == Role::LexiconNode,
            _ => false,
        };
        // A large lexicon selects the same few structures again and again.
        let mut ties: Vec<(Option<_>, Vec<Group>)> = Vec::new();
        for mention in self.mentions.iter().filter(is_in_lexicon) {
            let targets =
                if let Scope::Selection(_, _, targets) = &mention.scope { Some(&targets[..]) } else { None };
            if let Some((_, tie)) = ties.iter_mut().find(|(known, tie)| *known == targets && tie.len() > 1) {
                tie.push(mention.group());
                continue;
            }
            let shares = |it: &&Mention| it.space == space && mention.scope.meets(self.snapshot, &it.scope);
            let meant = match space {
                Space::Variable => self.mentions.iter().filter(shares).collect(),
                _ => self.nodes_meant(&mention.scope),
            };
            ties.push((targets, meant.into_iter().chain([mention]).map(Mention::group).collect()));
        }
        ties.into_iter().map(|(_, tie)| tie).collect()
    }
}

/// The mentions with one space and scope.
type Group<'a> = (Space, Scope<'a>);
