//! Features, constraints and clauses that are given twice.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::ast::{Ast, Claim, Features, Node, Spec, Target, Value};
use crate::quote::unquote_name;
use crate::{Kind, Span, SyntaxError, Token};

pub(crate) fn find(text: &str, ast: &Ast, errors: &mut Vec<SyntaxError>) {
    let mut finder = Finder { text, errors };
    match ast {
        Ast::Start(categories) => {
            categories.iter().flat_map(|it| &it.features).for_each(|it| finder.features(it))
        }
        Ast::Tree(_) | Ast::Set(_) => ast.trees().iter().for_each(|tree| finder.node(&tree.root)),
        Ast::Template { specs, .. } => finder.specs(specs),
        Ast::Entry(entry) => entry.selectors.iter().for_each(|selector| finder.specs(&selector.specs)),
        Ast::Form { readings, .. } => readings.iter().for_each(|reading| finder.specs(&reading.specs)),
        Ast::Test(test) => {
            finder.keywords(test.clauses.iter().map(|clause| clause.keyword));
            for clause in &test.clauses {
                if let Claim::Derives(node) = &clause.claim {
                    finder.node(node);
                }
            }
        }
        Ast::Formalism { .. } | Ast::Include(_) | Ast::Family { .. } => {}
    }
}

struct Finder<'a> {
    text: &'a str,
    errors: &'a mut Vec<SyntaxError>,
}

impl Finder<'_> {
    fn report(&mut self, first: Span, second: Span, message: String, hint: &str) {
        let related = Some((first, "first given here".to_owned()));
        self.errors.push(SyntaxError { related, ..SyntaxError::new(second, message).hint(hint) });
    }

    fn specs(&mut self, specs: &[Spec]) {
        specs.iter().flat_map(Spec::features).for_each(|features| self.features(features));
    }

    fn node(&mut self, root: &Node) {
        for node in root.preorder() {
            self.keywords(node.constraints().map(|constraint| constraint.keyword));
            for target in node.constraints().flat_map(|constraint| &constraint.targets) {
                if let Target::Category(category) = target {
                    category.features.iter().for_each(|features| self.features(features));
                }
            }
            let halves = node.head.iter().flat_map(|head| head.top.iter().chain(&head.bottom));
            halves.for_each(|features| self.features(features));
        }
    }

    fn keywords(&mut self, keywords: impl Iterator<Item = Token>) {
        let class = |token: &Token| {
            if matches!(token.kind, Kind::AtOa | Kind::AtSa) { Kind::AtNa } else { token.kind }
        };
        let mut seen: Vec<Token> = Vec::new();
        for keyword in keywords {
            let written = &self.text[keyword.span.range()];
            match seen.iter().find(|first| class(first) == class(&keyword)) {
                None => seen.push(keyword),
                Some(first) if first.kind == keyword.kind => {
                    let message = format!("`{written}` is given twice");
                    self.report(first.span, keyword.span, message, "keep one, or merge their lists");
                }
                Some(first) => {
                    let message =
                        format!("`{written}` cannot be combined with `{}`", &self.text[first.span.range()]);
                    self.report(
                        first.span,
                        keyword.span,
                        message,
                        "a node has one of `@NA`, `@OA` and `@SA`",
                    );
                }
            }
        }
    }

    fn features(&mut self, features: &Features) {
        let text = self.text;
        let name = |span: Span| unquote_name(&text[span.range()]);
        // Comparing each with those before it is quicker for the few that most structures have.
        let is_long = features.pairs.len() > 8;
        let mut seen: Option<HashMap<Cow<str>, Span>> = is_long.then(HashMap::new);
        for (index, (feature, value)) in features.pairs.iter().enumerate() {
            let first = match &mut seen {
                Some(seen) => {
                    Some(*seen.entry(name(*feature)).or_insert(*feature)).filter(|it| it != feature)
                }
                None => {
                    features.pairs[..index].iter().map(|pair| pair.0).find(|it| name(*it) == name(*feature))
                }
            };
            if let Some(first) = first {
                let message = format!("the feature `{}` is given twice", name(*feature));
                self.report(first, *feature, message, "give it one value; `a|b` allows either");
            }
            let mut value = value;
            while let Value::Variable(_, Some(inner)) = value {
                value = inner;
            }
            if let Value::Structure(inner) = value {
                self.features(inner);
            }
        }
    }
}
