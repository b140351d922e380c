//! Trees and sets, and the shapes that no formalism allows.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tag_lsp_engines::{
    Adjunction, Node, NodeId, NodeKind, Pattern, Sic, Sister, Structure, Symbol, Tree, TreeRef,
};
use tag_lsp_syntax::ast::{self, Ast, Target};
use tag_lsp_syntax::{Kind, Span};

use super::{Lowering, Meaning};
use crate::analysis::diagnostic::{Code, Problem};
use crate::analysis::outline::Outline;

const MAX_NODES: usize = 2000;
const MAX_TREES: usize = 64;

impl Lowering<'_> {
    pub(super) fn structure(&mut self, name: Span, ast: &Ast) -> Meaning {
        let written = ast.trees();
        let nodes = written.iter().map(|tree| tree.root.preorder().count()).sum();
        for (count, limit, what) in [(nodes, MAX_NODES, "nodes"), (written.len(), MAX_TREES, "trees")] {
            if count > limit {
                self.past_limit(count, limit, what, "split it into smaller items");
                return Meaning::Nothing;
            }
        }
        let trees = written.iter().map(|tree| self.tree(tree)).collect();
        let mut structure = Structure { name: self.symbol(name), is_set: false, trees, links: Vec::new() };
        if let Ast::Set(set) = ast {
            structure.is_set = true;
            self.check_distinct(written.iter().map(|tree| tree.name), "this set already has a tree");
            // Links to the trees that did not parse would only add noise.
            if !self.item.is_broken() {
                self.add_links(set, &mut structure);
            }
        }
        if self.values > self.max_values {
            return Meaning::Nothing;
        }
        let outline = Outline::of(&structure, self.check_variables(&structure));
        Meaning::Structure(Arc::new(structure), Box::new(outline))
    }

    fn check_distinct(&mut self, names: impl Iterator<Item = Span>, complaint: &str) {
        let mut seen: FxHashMap<Symbol, Span> = FxHashMap::default();
        for span in names {
            let name = self.symbol(span);
            let first = *seen.entry(name).or_insert(span);
            if first != span {
                let problem = Problem::new(Code::DuplicateName, span, format!("{complaint} named `{name}`"));
                self.problems.push(problem.related(first, "first named here").help("rename one of them"));
            }
        }
    }

    fn tree(&mut self, tree: &ast::Tree) -> Tree {
        let written: Vec<&ast::Node> = tree.root.preorder().collect();
        let mut nodes = Vec::with_capacity(written.len());
        self.add_node(&tree.root, &mut nodes);
        self.check_root(&tree.root);
        let heads = || written.iter().filter_map(|node| node.head.as_ref());
        self.check_distinct(heads().filter_map(|head| head.name), "this tree already has a node");
        let feet: Vec<&ast::Head> =
            heads().filter(|head| head.mark.is_some_and(|it| it.kind == Kind::Foot)).collect();
        if let Some(root) = &tree.root.head {
            self.check_feet(root, &feet);
        }
        // A bare leaf with the root's label may be meant as the foot.
        let foot_label = (feet.is_empty() && nodes.len() > 1).then_some(nodes[0].label);
        written.iter().for_each(|node| self.check_shape(node, foot_label));
        Tree { name: self.symbol(tree.name), nodes }
    }

    fn add_node(&mut self, written: &ast::Node, nodes: &mut Vec<Node>) -> NodeId {
        let id = nodes.len();
        nodes.push(match &written.head {
            None => Node::new(Symbol::default(), NodeKind::Terminal(self.words(written.span))),
            Some(head) => self.nonterminal(written, head),
        });
        nodes[id].children = written.children.iter().map(|child| self.add_node(child, nodes)).collect();
        id
    }

    fn nonterminal(&mut self, written: &ast::Node, head: &ast::Head) -> Node {
        let kind = match (&written.edge, head.mark.map(|mark| mark.kind)) {
            (Some(edge), _) => NodeKind::DEdge(self.sic(edge)),
            _ if !written.children.is_empty() => NodeKind::Inner,
            (_, Some(Kind::Foot)) => NodeKind::Foot,
            (_, Some(Kind::Anchor)) => NodeKind::Anchor,
            _ => NodeKind::Substitution,
        };
        let mut node = Node::new(self.symbol(head.label), kind);
        node.name = head.name.map(|name| self.symbol(name));
        (node.top, node.bottom) = (self.optional(head.top.as_ref()), self.optional(head.bottom.as_ref()));
        for ast::Constraint { keyword, targets, .. } in &head.constraints {
            let trees =
                || (!targets.is_empty()).then(|| targets.iter().map(|it| self.tree_ref(it)).collect());
            let sisters = || targets.iter().map(|target| self.sister(target)).collect();
            match keyword.kind {
                Kind::AtOa => node.adjunction = Adjunction::Obligatory(trees()),
                Kind::AtSa => node.adjunction = Adjunction::Selective(trees()),
                Kind::AtLeft => node.left = sisters(),
                Kind::AtRight => node.right = sisters(),
                _ => node.adjunction = Adjunction::Null,
            }
        }
        node
    }

    fn tree_ref(&self, target: &Target) -> TreeRef {
        match target {
            Target::Path(path) => {
                TreeRef { name: self.symbol(path.name), tree: path.part.map(|it| self.symbol(it)) }
            }
            other => TreeRef { name: self.symbol(other.span()), tree: None },
        }
    }

    fn sister(&self, target: &Target) -> Sister {
        let name = self.symbol(target.span());
        if matches!(target, Target::Root(_)) { Sister::Root(name) } else { Sister::Named(name) }
    }

    fn sic(&mut self, edge: &ast::DEdge) -> Sic {
        let mut sic = Sic::default();
        for constraint in &edge.sics {
            let pattern = |target: &Target| match target {
                Target::Category(category) => Pattern::Category(self.category(category)),
                other => {
                    let TreeRef { name, tree } = self.tree_ref(other);
                    Pattern::Node { tree: name, node: tree.unwrap_or_default() }
                }
            };
            let patterns = constraint.targets.iter().map(pattern).collect();
            match constraint.keyword.kind {
                Kind::AtOnly => sic.only = Some(patterns),
                _ => sic.forbidden = patterns,
            }
        }
        sic
    }

    pub(super) fn check_root(&mut self, root: &ast::Node) {
        self.require_label(root, "the root of a tree");
    }

    fn require_label(&mut self, node: &ast::Node, place: &str) {
        if node.head.is_none() {
            let problem = Problem::new(Code::NodeShape, node.span, format!("a terminal cannot be {place}"));
            let help = format!("put it under a label, as in `(X {})`", self.item.written(node.span));
            self.problems.push(problem.help(help));
        }
    }

    fn check_feet(&mut self, root: &ast::Head, feet: &[&ast::Head]) {
        let label = self.symbol(root.label);
        let Some(foot) = feet.iter().find(|foot| self.symbol(foot.label) == label).or(feet.first()) else {
            return;
        };
        for other in feet.iter().filter(|other| other.span != foot.span) {
            let mark = other.mark.map_or(other.span, |mark| mark.span);
            let problem = Problem::new(Code::Foot, other.label.to(mark), "this tree has more than one foot")
                .related(foot.label, "its other foot")
                .help("an auxiliary tree has exactly one; mark an argument with `!`");
            self.problems.push(problem.fix("Make it a substitution node", mark, "!"));
        }
        let own = self.symbol(foot.label);
        if own != label {
            let message = format!("the foot is labelled `{own}`, but the root is `{label}`");
            let problem = Problem::new(Code::Foot, foot.label, message)
                .related(root.label, "the root")
                .help("an auxiliary tree's root and foot have the same label")
                .fix(format!("Label the foot `{label}`"), foot.label, self.item.written(root.label))
                .fix(format!("Label the root `{own}`"), root.label, self.item.written(foot.label));
            self.problems.push(problem);
        }
    }

    fn check_shape(&mut self, node: &ast::Node, foot_label: Option<Symbol>) {
        let Some(head) = &node.head else { return };
        let shape = |at: Span, message: String| Problem::new(Code::NodeShape, at, message);
        let label = self.item.name(head.label);
        match (head.mark, node.children.is_empty()) {
            (None, true) => {
                let end = head.name.unwrap_or(head.label).after();
                let mut problem = shape(head.label, format!("the leaf `{label}` has no mark"))
                    .help("add `!` for substitution, `*` for the foot or `<>` for an anchor; a word goes in quotes")
                    .fix(format!("Mark it for substitution: `{label}!`"), end, "!");
                if foot_label.is_some_and(|root| root == *label) {
                    problem = problem.fix(format!("Mark it as the foot: `{label}*`"), end, "*");
                }
                self.problems.push(problem.fix(format!("Mark it as an anchor: `{label}<>`"), end, "<>"));
            }
            (Some(mark), false) => {
                let written = self.item.written(mark.span);
                let problem =
                    shape(mark.span, format!("`{label}` has children, so it cannot be marked `{written}`"))
                        .help("only a leaf is a substitution node, a foot or an anchor");
                self.problems.push(problem.fix("Remove the mark", mark.span, ""));
            }
            (Some(mark), true) if mark.kind == Kind::Substitution => {
                for constraint in &head.constraints {
                    let problem =
                        shape(constraint.span, "a substitution node takes no constraint".to_owned())
                            .help("put it on the root of the tree that substitutes here");
                    self.problems.push(problem.fix("Remove the constraint", constraint.span, ""));
                }
            }
            _ => {}
        }
        if node.edge.is_some() {
            node.children.iter().for_each(|lower| self.require_label(lower, "the lower end of a d-edge"));
            for sac in
                head.constraints.iter().filter(|it| matches!(it.keyword.kind, Kind::AtLeft | Kind::AtRight))
            {
                let problem =
                    shape(sac.span, "nothing can sister-adjoin at the upper end of a d-edge".to_owned());
                self.problems.push(problem.help("put the constraint on the lower end"));
            }
        }
    }
}
