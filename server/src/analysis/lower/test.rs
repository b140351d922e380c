//! What a test claims.

use tag_lsp_engines::{BigUint, Count, Derived, Expectation, Label, Symbol};
use tag_lsp_syntax::{Kind, ast};

use super::Lowering;
use crate::analysis::diagnostic::{Code, Problem};

/// Reading a number takes quadratic time.
const MAX_DIGITS: usize = 100_000;

#[derive(Debug)]
pub(crate) struct Claim {
    pub(crate) is_todo: bool,
    /// `accept`, as against `reject`.
    pub(crate) accepts: bool,
    pub(crate) words: Vec<Symbol>,
    /// `parses`
    pub(crate) count: Option<Count>,
    /// `derives` and `deps`
    pub(crate) expectation: Expectation,
}

impl Lowering<'_> {
    pub(super) fn claim(&mut self, test: &ast::Test) -> Claim {
        let mut claim = Claim {
            is_todo: test.todo.is_some(),
            accepts: test.keyword.kind == Kind::Accept,
            words: self.words(test.sentence),
            count: None,
            expectation: Expectation::default(),
        };
        for clause in &test.clauses {
            match &clause.claim {
                ast::Claim::Parses(number) if number.range().len() > MAX_DIGITS => {
                    self.past_limit(number.range().len(), MAX_DIGITS, "digits", "leave the count out");
                }
                ast::Claim::Parses(number) => {
                    claim.count = self.item.written(*number).parse::<BigUint>().ok().map(Count::Finite);
                }
                ast::Claim::Derives(root) => {
                    self.check_root(root);
                    claim.expectation.derived = self.derived(root).pop();
                }
                ast::Claim::Deps(pairs) => {
                    let pairs =
                        pairs.iter().map(|&(head, dependent)| (self.words(head), self.words(dependent)));
                    claim.expectation.dependencies = pairs.collect();
                }
            }
        }
        claim
    }

    /// A node as derived trees: a string of several words gives several.
    fn derived(&mut self, node: &ast::Node) -> Vec<Derived> {
        let tree = |label: Label, children: Vec<Derived>| Derived { label, children, origin: (0, 0) };
        let Some(head) = &node.head else {
            let words = self.words(node.span);
            let empty = words.is_empty().then_some(Label::Empty);
            return words
                .into_iter()
                .map(Label::Word)
                .chain(empty)
                .map(|label| tree(label, vec![]))
                .collect();
        };
        if let Some(edge) = &node.edge {
            let problem = Problem::new(Code::NodeShape, edge.dots, "a derived tree has no d-edges");
            self.problems.push(problem.help("write the tree as it is once they are removed"));
        } else if node.children.is_empty() {
            let message = "every leaf of a derived tree is a word or `ε`";
            let mut problem = Problem::new(Code::NodeShape, head.span, message)
                .help("put a word in double quotes, and a label in brackets with its children");
            if head.span == head.label {
                let quoted = tag_lsp_syntax::quote_string(&self.item.name(head.label));
                problem = problem.fix("Put the word in quotes", head.span, quoted);
            }
            self.problems.push(problem);
        }
        let children = node.children.iter().flat_map(|child| self.derived(child)).collect();
        vec![tree(Label::Category(self.symbol(head.label)), children)]
    }
}
