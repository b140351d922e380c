//! The derived tree, in which each node is a top half over a bottom half.

use tag_lsp_engines::{Derived, Label, NodeId, NodeKind, NodeRef, Operation, Symbol};

use super::Candidate;

/// A half of a node of a part.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Half {
    Top(usize, NodeId),
    Bottom(usize, NodeId),
}

fn derived_node(label: Label, children: Vec<Derived>) -> Derived {
    Derived { label, children, origin: (0, 0) }
}

fn leaves(words: &[Symbol]) -> Vec<Derived> {
    match words {
        [] => vec![derived_node(Label::Empty, Vec::new())],
        _ => words.iter().map(|&word| derived_node(Label::Word(word), Vec::new())).collect(),
    }
}

fn collect_words(tree: &Derived, words: &mut Vec<Symbol>) {
    if let Label::Word(word) = tree.label {
        words.push(word);
    }
    tree.children.iter().for_each(|child| collect_words(child, words));
}

impl Candidate<'_> {
    fn top_of(&self, part: usize) -> Half {
        Half::Top(part, self.parts[part].root)
    }

    fn sisters(&self, part: usize, node: NodeId, side: fn(usize) -> Operation) -> impl Iterator<Item = Half> {
        (0..).map_while(move |place| self.attached(part, node, side(place))).map(|it| self.top_of(it))
    }

    fn below(&self, half: Half) -> Vec<Half> {
        let root_at = |part, node, operation| self.attached(part, node, operation).map(|it| self.top_of(it));
        let (part, node) = match half {
            Half::Top(part, node) => {
                let adjoined =
                    root_at(part, node, Operation::AdjoinAbove).or(root_at(part, node, Operation::Adjoin));
                return vec![adjoined.unwrap_or(Half::Bottom(part, node))];
            }
            Half::Bottom(part, node) => (part, node),
        };
        let written = &self.tree(part).nodes[node];
        match written.kind {
            NodeKind::Substitution => Vec::from_iter(root_at(part, node, Operation::Substitute)),
            NodeKind::DEdge(_) => Vec::from_iter(root_at(part, node, Operation::Merge)),
            NodeKind::Foot => match self.parts[part].attachment.expect("an auxiliary tree is adjoined") {
                at if at.operation == Operation::Adjoin => vec![Half::Bottom(at.parent, at.node)],
                at => Vec::from_iter(root_at(at.parent, at.node, Operation::Adjoin)),
            },
            _ => written.children.iter().map(|&child| Half::Top(part, child)).collect(),
        }
    }

    pub(super) fn dominates(&self, upper: Half, lower: Half) -> bool {
        upper == lower || self.below(upper).into_iter().any(|half| self.dominates(half, lower))
    }

    /// One tree or, at a terminal, its words.
    fn derive(&self, half: Half) -> Vec<Derived> {
        let all = |halves: Vec<Half>| halves.into_iter().flat_map(|it| self.derive(it)).collect::<Vec<_>>();
        let Half::Bottom(part, node) = half else { return all(self.below(half)) };
        let written = &self.tree(part).nodes[node];
        let own = match &written.kind {
            NodeKind::Terminal(words) => return leaves(words),
            NodeKind::Substitution | NodeKind::DEdge(_) | NodeKind::Foot => return all(self.below(half)),
            NodeKind::Inner => all(self.below(half)),
            NodeKind::Anchor => {
                let here = NodeRef { tree: self.parts[part].tree, node };
                leaves(&self.copy(part).anchors.iter().find(|(at, _)| *at == here).expect("filled").1)
            }
        };
        let mut children = all(self.sisters(part, node, Operation::Left).collect());
        children.extend(own);
        children.extend(all(self.sisters(part, node, Operation::Right).collect()));
        vec![derived_node(Label::Category(written.label), children)]
    }

    pub(crate) fn derived(&self) -> Derived {
        self.derive(self.top_of(0)).remove(0)
    }

    pub(crate) fn sentence(&self) -> Vec<Symbol> {
        let mut words = Vec::new();
        collect_words(&self.derived(), &mut words);
        words
    }
}
