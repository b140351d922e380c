//! A set's dominance links.

use tag_lsp_engines::{Link, NodeId, NodeRef, Structure, Tree};
use tag_lsp_syntax::{Item, Span, ast};

use super::{Lowering, symbol};
use crate::analysis::diagnostic::{Code, Problem};
use crate::analysis::spelling::{Spelling, nearest, undefined};

/// Which trees of a set lie below each, by its links or through other trees. A set has at most 64.
pub(in crate::analysis) struct Order(Vec<u64>);

impl Order {
    pub(in crate::analysis) fn of(structure: &Structure) -> Order {
        let mut order = Order(vec![0; structure.trees.len()]);
        structure.links.iter().for_each(|link| order.add(link.from, link.to.tree));
        order
    }

    fn add(&mut self, upper: usize, lower: usize) {
        let below = self.0[lower] | 1 << lower;
        for tree in 0..self.0.len() {
            if tree == upper || self.is_above(tree, upper) {
                self.0[tree] |= below;
            }
        }
    }

    pub(in crate::analysis) fn is_above(&self, upper: usize, lower: usize) -> bool {
        self.0[upper] & 1 << lower != 0
    }
}

/// The node that `tree.name` means.
pub(in crate::analysis) fn find_node(tree: &Tree, item: &Item, name: Span) -> Result<NodeId, Box<Problem>> {
    let wanted = symbol(item, name);
    tree.nodes.iter().position(|node| node.name == Some(wanted)).ok_or_else(|| {
        let matches = nearest(wanted, tree.nodes.iter().filter_map(|node| node.name).map(Spelling::of));
        let message = format!("the tree `{}` has no node named `{wanted}`", tree.name);
        let label = tree.nodes.iter().map(|node| node.label).find(|&label| label == wanted);
        let help = format!("name a node with `#`, as in `{}#{wanted}`", label.unwrap_or(tree.root().label));
        Box::new(undefined(name, message, &matches, help))
    })
}

impl Lowering<'_> {
    pub(super) fn add_links(&mut self, set: &ast::Set, structure: &mut Structure) {
        if set.trees.is_empty() {
            let problem = Problem::new(Code::Unlexicalized, set.name, "this set has no trees");
            self.problems.push(problem.help("write its trees between the braces, as `tree name = …`"));
        }
        let mut order = Order::of(structure);
        let mut placed: Vec<(Link, Span)> = Vec::new();
        for written in &set.links {
            let Some(link) = self.link(written, structure) else { continue };
            let (from, to) = (link.from, link.to.tree);
            let (upper, lower) = (structure.trees[from].name, structure.trees[to].name);
            if structure.trees[from].foot().is_none() {
                let message = format!("a link starts at a foot, and `{upper}` has none");
                let problem = Problem::new(Code::LinkSource, written.from, message)
                    .related(set.trees[from].name, "an initial tree")
                    .help(format!("give `{upper}` a foot, or turn the link round"));
                self.problems.push(problem);
            }
            if from == to || order.is_above(to, from) {
                let message = match from == to {
                    true => format!("`{upper}` is linked to itself"),
                    false => format!("these links form a cycle: `{upper}` is both above and below `{lower}`"),
                };
                let mut problem = Problem::new(Code::LinkCycle, written.span, message)
                    .help("a foot cannot dominate its own tree; remove one of the links");
                let leads_back =
                    |it: &Link| it.from == to && (it.to.tree == from || order.is_above(it.to.tree, from));
                if let Some((_, other)) = placed.iter().find(|(other, _)| leads_back(other)) {
                    problem = problem.related(*other, format!("this link puts `{lower}` above"));
                }
                self.problems.push(problem.fix("Remove this link", written.span, ""));
            } else {
                order.add(from, to);
                placed.push((link, written.span));
            }
        }
        structure.links = placed.into_iter().map(|(link, _)| link).collect();
    }

    fn link(&mut self, link: &ast::Link, structure: &Structure) -> Option<Link> {
        let [from, tree] = [link.from, link.to.name].map(|name| self.member(name, structure));
        let node = link.to.part.map_or(Ok(0), |name| match tree {
            Some(tree) => find_node(&structure.trees[tree], self.item, name),
            None => Ok(0),
        });
        let node = node.map_err(|problem| self.problems.push(*problem)).ok()?;
        Some(Link { from: from?, to: NodeRef { tree: tree?, node } })
    }

    fn member(&mut self, name: Span, structure: &Structure) -> Option<usize> {
        let wanted = self.symbol(name);
        let found = structure.trees.iter().position(|tree| tree.name == wanted);
        if found.is_none() {
            let matches = nearest(wanted, structure.trees.iter().map(|tree| Spelling::of(tree.name)));
            let message = format!("the set `{}` has no tree named `{wanted}`", structure.name);
            self.problems.push(undefined(name, message, &matches, "a link joins two trees of its own set"));
        }
        found
    }
}
