//! What kind of thing each token is, for semantic highlighting.

use std::ops::Range;

use tag_lsp_syntax::{Document, Kind, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    Comment,
    String,
    Number,
    Mark,
    Structure,
    Label,
    Node,
    Feature,
    Value,
    Variable,
    Template,
    Constraint,
}

pub(crate) struct Coloured {
    pub(crate) range: Range<usize>,
    pub(crate) class: Class,
    pub(crate) is_definition: bool,
}

/// The tokens of the items that meet `range`, in order.
pub(crate) fn colour(document: &Document, range: Range<usize>) -> Vec<Coloured> {
    let mut coloured = Vec::new();
    let items = document.iter().skip(document.item_at(range.start).unwrap_or(0));
    for (offset, item) in items.take_while(|(offset, _)| *offset <= range.end) {
        let first = coloured.len();
        for token in item.tokens().iter().chain(item.comments()) {
            let class = match token.kind {
                Kind::LineComment | Kind::BlockComment | Kind::UnclosedComment => Class::Comment,
                Kind::Substitution | Kind::Foot | Kind::Anchor | Kind::DEdge | Kind::Greater => Class::Mark,
                kind if kind.is_constraint() => Class::Constraint,
                _ => continue,
            };
            coloured.push(Coloured { range: token.span.at(offset), class, is_definition: false });
        }
        coloured.extend(item.occurrences().map(|it| Coloured {
            range: it.span.at(offset),
            class: class(it.role),
            is_definition: super::names::defines(it.role),
        }));
        coloured[first..].sort_by_key(|it| it.range.start);
    }
    coloured
}

fn class(role: Role) -> Class {
    match role {
        Role::Keyword => Class::Keyword,
        Role::Number => Class::Number,
        Role::Definition | Role::Reference | Role::MemberDefinition | Role::MemberReference => {
            Class::Structure
        }
        Role::NodeDefinition | Role::NodeReference | Role::LexiconNode => Class::Node,
        Role::TemplateDefinition | Role::TemplateReference => Class::Template,
        Role::Label => Class::Label,
        Role::Feature => Class::Feature,
        Role::Value | Role::Formalism => Class::Value,
        Role::Variable => Class::Variable,
        Role::Terminal | Role::Word | Role::Lemma | Role::Sentence | Role::Dependency | Role::Path => {
            Class::String
        }
    }
}
