//! What each name and string stands for, judged from the tokens around it, so that it holds in
//! broken text too.

use crate::lexer::{LINE_ENDS, begins_member};
use crate::split::close;
use crate::{Document, Item, Kind, Span, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Keyword,
    Formalism,
    Number,
    /// The name of a top-level tree, a set or a family, where it is defined.
    Definition,
    /// A top-level tree, a set or a family, where it is used.
    Reference,
    /// The name of a set's tree, where it is defined.
    MemberDefinition,
    /// A set's tree: in a link, or after `set.`, where the set is the qualifier.
    MemberReference,
    /// `#name` on a node.
    NodeDefinition,
    /// The node after `tree.` in a link or a SIC; the tree is the qualifier.
    NodeReference,
    /// `#name` in the lexicon: a node's name or label.
    LexiconNode,
    TemplateDefinition,
    TemplateReference,
    Label,
    /// The qualifier is the feature whose value holds it, if any.
    Feature,
    /// The qualifier is its feature.
    Value,
    /// The qualifier is its feature.
    Variable,
    /// A string or `ε` in a tree, or in the tree of a `derives`.
    Terminal,
    /// A string of a `word` entry, or an inflected form.
    Word,
    /// A string of a `lemma` entry, or of a reading.
    Lemma,
    Sentence,
    /// A string in `deps`.
    Dependency,
    /// The file of an `include`.
    Path,
}

/// A name, keyword or string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub span: Span,
    pub role: Role,
    pub qualifier: Option<Span>,
    /// The name of the tree that it is in.
    pub tree: Option<Span>,
}

/// What may be written at a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Context {
    /// The role that a name would have. `Keyword` means an item's, or a clause's after a sentence;
    /// inside `{`, `tree` or `link`.
    pub name: Option<Role>,
    /// The role that a string would have.
    pub string: Option<Role>,
    pub qualifier: Option<Span>,
    /// The name of the tree that the place is in.
    pub tree: Option<Span>,
    /// The innermost open bracket.
    pub bracket: Option<Kind>,
    /// The constraint whose list the place is in.
    pub constraint: Option<Kind>,
    /// The token before the place.
    pub previous: Option<Kind>,
}

#[derive(Clone, Copy)]
struct Bracket {
    kind: Kind,
    /// The token before it.
    opener: Option<Kind>,
    /// The feature whose value it is.
    feature: Option<Span>,
}

/// The state of a walk over an item's tokens.
#[derive(Default)]
struct Walk {
    /// The keyword of the item, or of the set's member or the test's clause.
    keyword: Option<Kind>,
    past_equals: bool,
    open: Vec<Bracket>,
    previous: Option<(Token, Option<Role>)>,
    last_name: Option<Span>,
    feature: Option<Span>,
    tree: Option<Span>,
}

impl Walk {
    fn context(&self) -> Context {
        let bracket = self.open.last();
        let previous = self.previous.map(|(token, _)| token.kind);
        let constraint = bracket.filter(|it| it.kind == Kind::OpenBrace).and_then(|it| it.opener);
        let constraint = constraint.filter(|opener| opener.is_constraint());
        let name = match bracket.map(|bracket| bracket.kind) {
            Some(Kind::OpenBracket) => Some(match previous {
                Some(Kind::Question) => Role::Variable,
                Some(Kind::Equals | Kind::Bar | Kind::Colon) => Role::Value,
                _ => Role::Feature,
            }),
            _ if constraint.is_some() => Some(match (constraint, previous) {
                (Some(Kind::AtSic | Kind::AtOnly), Some(Kind::Dot)) => Role::NodeReference,
                (Some(Kind::AtSic | Kind::AtOnly), _) | (_, Some(Kind::Root)) => Role::Label,
                (_, Some(Kind::Dot)) => Role::MemberReference,
                _ => Role::Reference,
            }),
            _ => self.name_outside_lists(previous),
        };
        let qualifier = match name {
            Some(Role::Feature) => bracket.and_then(|bracket| bracket.feature),
            Some(Role::Value | Role::Variable) => self.feature,
            _ => self.last_name.filter(|_| previous == Some(Kind::Dot)),
        };
        let bracket = bracket.map(|bracket| bracket.kind);
        let string = self.string().filter(|_| bracket != Some(Kind::OpenBracket) && constraint.is_none());
        Context { name, string, qualifier, tree: self.tree, bracket, constraint, previous }
    }

    fn follows_keyword(&self) -> bool {
        self.previous.is_some_and(|(_, role)| role == Some(Role::Keyword))
    }

    fn name_outside_lists(&self, previous: Option<Kind>) -> Option<Role> {
        use Kind::*;
        let Some(keyword) = self.keyword else { return Some(Role::Keyword) };
        let in_parens = self.open.last().is_some_and(|bracket| bracket.kind == OpenParen);
        if self.follows_keyword() {
            return match keyword {
                Formalism => Some(Role::Formalism),
                Start | Default | Derives => Some(Role::Label),
                Tree if !self.open.is_empty() => Some(Role::MemberDefinition),
                Tree | Set | Family => Some(Role::Definition),
                Features => Some(Role::TemplateDefinition),
                Link => Some(Role::MemberReference),
                Parses => Some(Role::Number),
                Todo => Some(Role::Keyword),
                _ => None,
            };
        }
        Some(match (keyword, previous?) {
            (Tree | Derives, Hash) => Role::NodeDefinition,
            (Tree, Equals) | (Start, Comma) | (Form, Colon) => Role::Label,
            (Tree | Derives, _) if in_parens => Role::Label,
            (Formalism, OpenParen) => Role::Number,
            (Link, Greater) => Role::MemberReference,
            (Link, Dot) => Role::NodeReference,
            (_, Hash) => Role::LexiconNode,
            (_, Plus) => Role::TemplateReference,
            (Family | Word | Lemma | Default, Equals | Comma) => Role::Reference,
            (_, Equals | Comma) => return None,
            _ if in_parens => return None,
            _ => Role::Keyword,
        })
    }

    fn string(&self) -> Option<Role> {
        match (self.keyword?, self.past_equals) {
            (Kind::Tree | Kind::Derives, _) => Some(Role::Terminal),
            (Kind::Word | Kind::Form, false) => Some(Role::Word),
            (Kind::Lemma, false) | (Kind::Form, true) => Some(Role::Lemma),
            (Kind::Accept | Kind::Reject, _) => Some(Role::Sentence),
            (Kind::Deps, _) => Some(Role::Dependency),
            (Kind::Include, _) => Some(Role::Path),
            _ => None,
        }
    }

    /// Takes the first of `tokens`.
    fn step(&mut self, tokens: &[Token]) -> Option<Occurrence> {
        let token = *tokens.first()?;
        let ahead = |index: usize| tokens.get(index).map_or(Kind::Unknown, |token| token.kind);
        let context = self.context();

        let role = match (token.kind, context.name) {
            _ if begins_member(tokens) && context.bracket == Some(Kind::OpenParen) => {
                self.open.truncate(1);
                Some(Role::Keyword)
            }
            (kind, _) if kind.is_string() => context.string,
            (Kind::Plus | Kind::Minus, Some(Role::Value)) => context.name,
            (kind, _) if !kind.is_name() => None,
            (Kind::Name | Kind::Number | Kind::Epsilon, Some(Role::Keyword)) => None,
            (Kind::Epsilon, Some(Role::Label)) if context.previous != Some(Kind::OpenParen) => {
                context.string.or(context.name)
            }
            (Kind::Root, Some(Role::Reference)) if context.constraint.is_some() && ahead(1).is_name() => {
                Some(Role::Keyword)
            }
            (_, Some(Role::Label)) if ahead(1) == Kind::Dot => Some(Role::Reference),
            (_, role) => role,
        };
        match role {
            Some(Role::Keyword) if token.kind != Kind::Root => {
                (self.keyword, self.past_equals, self.tree) = (Some(token.kind), false, None);
            }
            Some(Role::Definition | Role::MemberDefinition) if self.keyword == Some(Kind::Tree) => {
                self.tree = Some(token.span);
            }
            Some(Role::Feature) => self.feature = Some(token.span),
            _ if token.kind == Kind::Equals => self.past_equals = true,
            _ if token.kind.closer().is_some() => {
                let feature = self.feature.filter(|_| context.name == Some(Role::Value));
                self.open.push(Bracket { kind: token.kind, opener: context.previous, feature });
            }
            _ if token.kind.is_closer() => {
                close(&mut self.open, token.kind, |bracket| bracket.kind.closer().unwrap_or(Kind::Unknown));
            }
            _ => {}
        }
        self.previous = Some((token, role));
        self.last_name = Some(token.span).filter(|_| token.kind.is_name()).or(self.last_name);
        Some(Occurrence { span: token.span, role: role?, qualifier: context.qualifier, tree: self.tree })
    }
}

/// The context before the token at `index`.
pub(crate) fn context(tokens: &[Token], index: usize) -> Context {
    let mut walk = Walk::default();
    for start in 0..index {
        walk.step(&tokens[start..]);
    }
    walk.context()
}

impl Item {
    /// Its names, keywords and strings, in written order.
    pub fn occurrences(&self) -> impl Iterator<Item = Occurrence> {
        let mut walk = Walk::default();
        (0..self.tokens.len()).filter_map(move |start| walk.step(&self.tokens[start..]))
    }

    /// The name, keyword or string that holds `offset` or ends at it.
    pub fn occurrence_at(&self, offset: usize) -> Option<Occurrence> {
        let token = self.token_at(offset)?;
        self.occurrences().find(|occurrence| occurrence.span == token.span)
    }
}

impl Document {
    /// What may be written at `offset`, in the place of any name, constraint or string that is being
    /// typed there. Also gives the index of the item that the context's spans are in. `None` in a comment.
    pub fn context_at(&self, offset: usize) -> Option<(usize, Context)> {
        let Some(mut index) = self.item_at(offset) else { return Some((0, Walk::default().context())) };
        let item = &self.items()[index];
        let local = offset - self.offset(index);
        let holds = |it: &Token, with_end: bool| {
            it.span.start() < local && local < it.span.end() + usize::from(with_end)
        };
        if item.comments.iter().any(|comment| holds(comment, comment.kind == Kind::LineComment)) {
            return None;
        }
        let is_typed = |token: &Token| {
            let is_open = matches!(token.kind, Kind::UnclosedString | Kind::UnclosedName);
            holds(token, is_open || token.kind.is_name() || item.written(token.span).starts_with('@'))
        };
        let mut count = item.tokens.partition_point(|token| token.span.end() <= local && !is_typed(token));
        if count == 0 && index > 0 {
            // The item above may be unfinished, or open to more.
            let above = &self.items()[index - 1];
            let before = item.text.get(..local.min(item.span().start())).unwrap_or_default();
            let is_test = matches!(above.keyword(), Some(Kind::Accept | Kind::Todo));
            if !before.ends_with(LINE_ENDS) && (above.is_broken() || is_test || !before.contains(LINE_ENDS)) {
                (index, count) = (index - 1, above.tokens.len());
            }
        }
        Some((index, context(&self.items()[index].tokens, count)))
    }
}
