//! Constraints and features for bare structures.

use rand::Rng;
use tag_lsp_engines::{
    Adjunction, Category, Features, Formalism, Node, NodeKind, Pattern, Sic, Sister, Structure, Symbol,
    TreeRef, Value,
};

use super::shapes::name_node;
use super::{Dice, FAMILY};

/// The feature that SIC patterns test. It is only ever written with plain atoms.
const MARK: &str = "k";

impl Dice {
    pub(super) fn constrain(&mut self, structures: &mut [Structure]) {
        let mut references = vec![TreeRef { name: FAMILY.into(), tree: None }];
        let mut named_nodes = Vec::new();
        for structure in structures.iter_mut() {
            let name = structure.name;
            references.push(TreeRef { name, tree: None });
            for tree in &mut structure.trees {
                references.extend(structure.is_set.then_some(TreeRef { name, tree: Some(tree.name) }));
                let node = self.rng.random_range(0..tree.nodes.len());
                if self.formalism == Formalism::DTree
                    && !matches!(tree.nodes[node].kind, NodeKind::Terminal(_))
                {
                    named_nodes.push(Pattern::Node { tree: name, node: name_node(tree, node) });
                }
            }
        }
        for structure in structures {
            // A large set needs many sites, and with many of its own it would swamp the enumerator.
            let closed = match structure.trees.len() {
                _ if self.pieces <= 2 => self.closed,
                1 | 2 => self.closed / 3.0,
                _ => 0.6 + self.closed / 2.0,
            };
            for node in structure.trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
                match node.kind {
                    NodeKind::Terminal(_) | NodeKind::Substitution => {}
                    NodeKind::DEdge(_) => node.kind = NodeKind::DEdge(self.sic(&named_nodes)),
                    _ if self.formalism == Formalism::DTree => {
                        (node.left, node.right) = (self.sac(&references), self.sac(&references));
                    }
                    _ => node.adjunction = self.adjunction(node, closed, &references),
                }
            }
        }
    }

    /// From one to `most` different things.
    fn some<T: PartialEq>(&mut self, most: usize, mut make: impl FnMut(&mut Dice) -> T) -> Vec<T> {
        let mut made = Vec::new();
        for _ in 0..self.rng.random_range(1..=most) {
            let next = make(self);
            if !made.contains(&next) {
                made.push(next);
            }
        }
        made
    }

    fn adjunction(&mut self, node: &Node, closed: f64, references: &[TreeRef]) -> Adjunction {
        let is_foot = node.kind == NodeKind::Foot;
        let list = self.chance(0.5).then(|| self.some(3, |dice| dice.pick(references)));
        if self.chance(if is_foot { 0.08 } else { closed }) {
            Adjunction::Null
        } else if self.chance(0.04) {
            Adjunction::Obligatory(list)
        } else if self.chance(if is_foot { 0.25 } else { 0.12 }) {
            Adjunction::Selective(list)
        } else {
            Adjunction::Unmarked
        }
    }

    fn sac(&mut self, references: &[TreeRef]) -> Vec<Sister> {
        if !self.chance((0.5 - self.closed) / 2.0 + 0.03) {
            return Vec::new();
        }
        self.some(2, |dice| match dice.chance(0.3) {
            true => Sister::Root(dice.label()),
            false => Sister::Named(dice.pick(references).name),
        })
    }

    fn sic(&mut self, named_nodes: &[Pattern]) -> Sic {
        let pattern = |dice: &mut Dice| {
            if !named_nodes.is_empty() && dice.chance(0.35) {
                return dice.pick(named_nodes);
            }
            let marks = dice.chance(0.5).then(|| (MARK.into(), dice.atoms()));
            Pattern::Category(Category { label: dice.label(), features: Features(Vec::from_iter(marks)) })
        };
        let forbidden = if self.chance(0.3) { self.some(2, pattern) } else { Vec::new() };
        Sic { forbidden, only: self.chance(0.15).then(|| self.some(2, pattern)) }
    }

    pub(super) fn add_features(&mut self, structure: &mut Structure) {
        // A cycle of wordless trees could nest values for ever, which no parser decides.
        let nested = self.wordless == 0.0 || structure.words().next().is_some();
        let is_dtg = self.formalism == Formalism::DTree;
        for node in structure.trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
            if matches!(node.kind, NodeKind::Terminal(_)) {
                continue;
            }
            if self.chance(self.featured) {
                node.top = self.features(nested);
            }
            if is_dtg && self.chance(0.3) {
                node.top.0.push((MARK.into(), self.atoms()));
            } else if !is_dtg && self.chance(self.featured) {
                node.bottom = self.features(nested);
            }
        }
    }

    pub(super) fn features(&mut self, nested: bool) -> Features {
        self.features_to(if nested { 2 } else { 0 })
    }

    /// `f` and `g` hold atoms, and `h` structures. Now and then a variable confuses the two kinds.
    fn features_to(&mut self, depth: usize) -> Features {
        let names = self.some(2, |dice| dice.symbol(&["f", "f", "g", "h"]));
        let pair = |name: Symbol| {
            let is_nested = name == "h";
            let variable = self.symbol(if is_nested { &["u", "u", "v", "v", "x"] } else { &["x", "x", "y"] });
            let value = match (is_nested, depth) {
                _ if self.chance(0.5) => None,
                (false, _) => Some(self.atoms()),
                (true, 0) => None,
                (true, _) if self.chance(0.1) => Some(Value::Structure(Features::default())),
                (true, _) => Some(Value::Structure(self.features_to(depth - 1))),
            };
            match value {
                Some(value) if self.chance(0.8) => (name, value),
                value => (name, Value::Variable(variable, value.map(Box::new))),
            }
        };
        Features(names.into_iter().map(pair).collect())
    }

    fn atoms(&mut self) -> Value {
        let choices: [&[&str]; 7] = [&["p"], &["p"], &["p"], &["q"], &["p", "q"], &["q", "r"], &["p", "r"]];
        Value::Atoms(self.pick(&choices).iter().map(|&atom| atom.into()).collect())
    }
}
