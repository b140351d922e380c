//! What a parsed item says. Names and strings are spans: read them with
//! [`Item::name`](crate::Item::name) and [`Item::string`](crate::Item::string).

use crate::{Kind, Span, Token};

/// The span of a name, with its backticks if it has them.
pub type Name = Span;
/// The span of a string, with its quotes.
pub type Text = Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ast {
    Formalism {
        name: Name,
        bound: Option<Span>,
    },
    Start(Vec<Category>),
    Include(Text),
    Tree(Tree),
    Set(Set),
    Family {
        name: Name,
        members: Vec<Name>,
    },
    /// `features name = …`
    Template {
        name: Name,
        specs: Vec<Spec>,
    },
    Entry(Entry),
    Form {
        text: Text,
        readings: Vec<Reading>,
    },
    Test(Test),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Category {
    pub label: Name,
    pub features: Option<Features>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Features {
    pub span: Span,
    pub pairs: Vec<(Name, Value)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Atom(Name),
    /// `a|b`
    Atoms(Vec<Name>),
    Structure(Features),
    Variable(Name, Option<Box<Value>>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub span: Span,
    pub name: Name,
    pub root: Box<Node>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set {
    pub name: Name,
    /// In a broken set, only the trees and links that parse.
    pub trees: Vec<Tree>,
    pub links: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub span: Span,
    pub from: Name,
    pub to: Path,
}

/// `name` or `name.part`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    pub name: Name,
    pub part: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// All of it, with its brackets and children.
    pub span: Span,
    /// `None` on a terminal, whose span is a string or `ε`.
    pub head: Option<Head>,
    /// On the upper end of a d-edge, whose one child is the lower end.
    pub edge: Option<DEdge>,
    pub children: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Head {
    pub span: Span,
    pub label: Name,
    pub name: Option<Name>,
    pub mark: Option<Token>,
    pub top: Option<Features>,
    pub bottom: Option<Features>,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DEdge {
    pub dots: Span,
    pub sics: Vec<Constraint>,
}

/// `@NA`, `@OA`, `@SA`, `@left`, `@right`, `@sic` or `@only`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub span: Span,
    pub keyword: Token,
    /// Empty if it has no list.
    pub targets: Vec<Target>,
}

/// An entry in a constraint's list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A tree, set or family; `set.tree`; or in a SIC, `tree.node`.
    Path(Path),
    /// `root label`
    Root(Name),
    Category(Category),
}

/// A `word`, `lemma` or `default` item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub keyword: Kind,
    /// The label of a `default`.
    pub label: Option<Name>,
    pub fillers: Vec<Filler>,
    pub selectors: Vec<Selector>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filler {
    pub text: Text,
    pub anchor: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selector {
    pub span: Span,
    pub name: Name,
    pub specs: Vec<Spec>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub span: Span,
    pub lemma: Text,
    pub label: Option<Name>,
    pub specs: Vec<Spec>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spec {
    Anchor(Features),
    Node { name: Name, top: Features, bottom: Option<Box<Features>> },
    Template(Name),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub todo: Option<Span>,
    /// `accept` or `reject`
    pub keyword: Token,
    pub sentence: Text,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    pub span: Span,
    pub keyword: Token,
    pub claim: Claim,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Parses(Span),
    Derives(Box<Node>),
    /// Pairs of a head and a dependent.
    Deps(Vec<(Text, Text)>),
}

impl Ast {
    /// The trees of a `tree` or a `set`.
    pub fn trees(&self) -> &[Tree] {
        match self {
            Ast::Tree(tree) => std::slice::from_ref(tree),
            Ast::Set(set) => &set.trees,
            _ => &[],
        }
    }
}

impl Node {
    /// This node and all below it, in written order.
    pub fn preorder(&self) -> impl Iterator<Item = &Node> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children.iter().rev());
            Some(node)
        })
    }

    /// Its label, or the whole of a terminal.
    pub fn label_span(&self) -> Span {
        self.head.as_ref().map_or(self.span, |head| head.label)
    }

    /// The constraints on its head and on its d-edge.
    pub fn constraints(&self) -> impl Iterator<Item = &Constraint> {
        let own = self.head.iter().flat_map(|head| &head.constraints);
        own.chain(self.edge.iter().flat_map(|edge| &edge.sics))
    }
}

impl Path {
    pub fn span(self) -> Span {
        self.name.to(self.part.unwrap_or(self.name))
    }
}

impl Target {
    pub fn span(&self) -> Span {
        match self {
            Target::Path(path) => path.span(),
            Target::Root(label) => *label,
            Target::Category(Category { label, features }) => {
                label.to(features.as_ref().map_or(*label, |features| features.span))
            }
        }
    }
}

impl Spec {
    /// The feature structures written in it.
    pub fn features(&self) -> impl Iterator<Item = &Features> {
        let (first, second) = match self {
            Spec::Anchor(features) => (Some(features), None),
            Spec::Node { top, bottom, .. } => (Some(top), bottom.as_deref()),
            Spec::Template(_) => (None, None),
        };
        first.into_iter().chain(second)
    }
}
