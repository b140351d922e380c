//! One item to the engine's model, with the problems that it shows on its own, in any formalism.

mod lexicon;
mod links;
mod test;
mod tree;
mod variables;

use std::sync::Arc;

use itertools::Itertools;
use tag_lsp_engines::{
    Category, Entry, Family, Features, Form, Formalism, FormalismError, Structure, Symbol, Template, Value,
};
use tag_lsp_syntax::ast::{self, Ast};
use tag_lsp_syntax::{Item, Span};

pub(super) use links::{Order, find_node};
pub(crate) use test::Claim;
pub(super) use variables::uses as variable_uses;

use super::diagnostic::{Code, Problem};
use super::outline::Outline;
use super::spelling::{Spelling, nearest};
use crate::wording::raise_anywhere;

pub(super) struct Unit {
    pub(super) meaning: Meaning,
    pub(super) problems: Box<[Problem]>,
}

/// What an item adds to its grammar.
pub(super) enum Meaning {
    /// It does not parse, is past a limit, or is only comments.
    Nothing,
    Formalism(Formalism),
    Start(Box<[Category]>),
    Include,
    /// It is malformed if the unit has errors.
    Structure(Arc<Structure>, Box<Outline>),
    Family(Arc<Family>),
    Template(Arc<Template>),
    Entry(Arc<Entry>),
    Form(Arc<Form>),
    Test(Arc<Claim>),
}

impl Unit {
    pub(super) fn of(item: &Item, max_values: usize) -> Unit {
        let problems = item.errors().iter().map(Problem::from).collect();
        let mut lowering = Lowering { item, problems, values: 0, max_values };
        let mut meaning = item.ast().map_or(Meaning::Nothing, |ast| lowering.meaning(ast));
        if lowering.values > max_values {
            let help = raise_anywhere("--max-feature-size", "maxFeatureSize");
            lowering.past_limit(lowering.values, max_values, "feature values", &help);
        }
        if lowering.problems.iter().any(|problem| problem.code == Code::Syntax) {
            meaning = Meaning::Nothing;
        }
        Unit { meaning, problems: lowering.problems.into() }
    }

    pub(super) fn has_errors(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }
}

pub(super) fn symbol(item: &Item, name: Span) -> Symbol {
    Symbol::from(&item.name(name))
}

struct Lowering<'a> {
    item: &'a Item,
    problems: Vec<Problem>,
    /// How many feature values the item has.
    values: usize,
    max_values: usize,
}

impl Lowering<'_> {
    fn meaning(&mut self, ast: &Ast) -> Meaning {
        match ast {
            Ast::Formalism { name, bound } => self.formalism(*name, *bound),
            Ast::Start(categories) => Meaning::Start(categories.iter().map(|it| self.category(it)).collect()),
            Ast::Include(_) => Meaning::Include,
            Ast::Tree(tree) => self.structure(tree.name, ast),
            Ast::Set(set) => self.structure(set.name, ast),
            Ast::Family { name, members } => Meaning::Family(Arc::new(self.family(*name, members))),
            Ast::Template { name, specs } => {
                Meaning::Template(Arc::new(Template { name: self.symbol(*name), specs: self.specs(specs) }))
            }
            Ast::Entry(entry) => Meaning::Entry(Arc::new(self.entry(entry))),
            Ast::Form { text, readings } => Meaning::Form(Arc::new(self.form(*text, readings))),
            Ast::Test(test) => Meaning::Test(Arc::new(self.claim(test))),
        }
    }

    fn symbol(&self, name: Span) -> Symbol {
        symbol(self.item, name)
    }

    fn words(&self, text: Span) -> Vec<Symbol> {
        self.item.words(text).map(|(_, word)| Symbol::from(&word)).collect()
    }

    fn past_limit(&mut self, count: usize, limit: usize, what: &str, help: &str) {
        let at = self.item.defined_name().unwrap_or(self.item.tokens()[0].span);
        let message = format!("this item has {count} {what}, and the limit is {limit}");
        self.problems.push(Problem::new(Code::Syntax, at, message).help(help));
    }

    fn formalism(&mut self, name: Span, bound: Option<Span>) -> Meaning {
        let written = self.symbol(name);
        let error = match Formalism::named(&written, bound.map(|bound| self.item.written(bound))) {
            Ok(formalism) => return Meaning::Formalism(formalism),
            Err(error) => error,
        };
        let whole = name.to(self.item.span());
        let mut problem = Problem::new(Code::Formalism, whole, error.to_string());
        let known = Formalism::all(1).map(|formalism| Spelling::of(formalism.name().into()));
        let (at, corrections) = match error {
            FormalismError::Unknown(_) => {
                (name, nearest(written, known).iter().map(Symbol::to_string).collect())
            }
            FormalismError::MissingBound(name) => (whole, vec![format!("{name}(2)")]),
            FormalismError::SurplusBound(name) => (whole, vec![name.to_owned()]),
            _ => (whole, vec![]),
        };
        for text in corrections {
            problem = problem.fix(format!("Change to `{text}`"), at, text);
        }
        self.problems.push(problem);
        Meaning::Nothing
    }

    fn category(&mut self, category: &ast::Category) -> Category {
        Category { label: self.symbol(category.label), features: self.optional(category.features.as_ref()) }
    }

    fn optional(&mut self, features: Option<&ast::Features>) -> Features {
        features.map(|features| self.features(features)).unwrap_or_default()
    }

    fn features(&mut self, features: &ast::Features) -> Features {
        Features(features.pairs.iter().map(|(name, value)| (self.symbol(*name), self.value(value))).collect())
    }

    fn value(&mut self, value: &ast::Value) -> Value {
        self.values += 1;
        match value {
            ast::Value::Atom(atom) => Value::Atoms(vec![self.symbol(*atom)]),
            ast::Value::Atoms(atoms) => {
                self.values += atoms.len() - 1;
                Value::Atoms(self.distinct(atoms))
            }
            ast::Value::Structure(features) => Value::Structure(self.features(features)),
            ast::Value::Variable(name, value) => {
                Value::Variable(self.symbol(*name), value.as_ref().map(|value| Box::new(self.value(value))))
            }
        }
    }

    /// The names, each once.
    fn distinct(&self, names: &[Span]) -> Vec<Symbol> {
        names.iter().map(|&name| self.symbol(name)).unique().collect()
    }
}
