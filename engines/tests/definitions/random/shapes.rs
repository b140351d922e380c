//! Bare trees, d-trees, sets and links.

use rand::Rng;
use rand::seq::SliceRandom;
use tag_lsp_engines::{Formalism, Link, Node, NodeKind, NodeRef, Sic, Structure, Symbol, Tree};

use super::Dice;

/// A tree before its nodes are numbered.
struct Shape(Node, Vec<Shape>);

fn leaf(label: Symbol, kind: NodeKind) -> Shape {
    Shape(Node::new(label, kind), Vec::new())
}

fn terminal(words: Vec<Symbol>) -> Shape {
    leaf(Symbol::default(), NodeKind::Terminal(words))
}

impl Shape {
    fn into_tree(self, name: Symbol) -> Tree {
        let mut tree = Tree { name, nodes: Vec::new() };
        self.append_to(&mut tree.nodes);
        tree
    }

    fn append_to(self, nodes: &mut Vec<Node>) {
        let id = nodes.len();
        nodes.push(self.0);
        for child in self.1 {
            let next = nodes.len();
            nodes[id].children.push(next);
            child.append_to(nodes);
        }
    }
}

/// The name by which a link or a SIC refers to a node.
pub(super) fn name_node(tree: &mut Tree, node: usize) -> Symbol {
    *tree.nodes[node].name.insert(format!("n{node}").as_str().into())
}

impl Dice {
    pub(super) fn structures(&mut self) -> Vec<Structure> {
        let (singles, multiples) = match self.formalism {
            Formalism::Tag => (self.pick(&[3, 4, 5]), 0),
            _ => (self.pick(&[1, 2, 2, 3]), self.pick(&[1, 1, 2])),
        };
        let mut structures = Vec::new();
        for number in 0..singles + multiples {
            let name = Symbol::from(&format!("t{number}"));
            let multiple = number >= singles;
            let worded = !self.chance(self.wordless) || multiple && !self.allows_wordless_sets();
            let pieces = if number == singles { self.pieces } else { 1 + usize::from(multiple) };
            if multiple && self.formalism != Formalism::DTree {
                structures.push(self.set(name, pieces, worded));
                continue;
            }
            let shape = match number {
                0 => self.base(worded),
                _ if self.formalism == Formalism::DTree => self.d_tree(pieces, worded),
                1 if multiples > 0 && self.chance(0.3) => {
                    let mut leaves = self.leaves(worded, 1.0);
                    leaves.push(leaf(self.label(), NodeKind::Substitution));
                    self.assemble("S".into(), leaves, 1)
                }
                _ => {
                    let auxiliary = self.chance(0.6);
                    self.elementary(auxiliary, worded)
                }
            };
            let is_set = !matches!(self.formalism, Formalism::Tag | Formalism::Segmented | Formalism::DTree)
                && self.chance(0.05);
            let tree = shape.into_tree(if is_set { "m0".into() } else { name });
            structures.push(Structure { name, is_set, trees: vec![tree], links: Vec::new() });
        }
        structures
    }

    /// A tree that is a sentence by itself, with room for sets to adjoin.
    fn base(&mut self, worded: bool) -> Shape {
        let mut leaves = vec![if worded { self.word() } else { terminal(Vec::new()) }];
        if self.chance(0.15) {
            leaves.push(terminal(Vec::new()));
        }
        let extra =
            if self.formalism == Formalism::Tag { 0 } else { self.pieces - self.pick(&[0, 1, 1, 1, 2]) };
        self.assemble("S".into(), leaves, extra)
    }

    fn word(&mut self) -> Shape {
        if self.chance(self.anchored) { leaf(self.label(), NodeKind::Anchor) } else { terminal(self.words()) }
    }

    /// Words and substitution nodes.
    fn leaves(&mut self, worded: bool, substitution: f64) -> Vec<Shape> {
        let mut leaves = Vec::new();
        for _ in 0..if worded { self.pick(&[1, 1, 1, 1, 1, 1, 2]) } else { 0 } {
            leaves.push(self.word());
        }
        for chance in [substitution, substitution / 4.0] {
            if self.chance(chance) {
                leaves.push(leaf(self.label(), NodeKind::Substitution));
            }
        }
        if self.chance(0.05) {
            leaves.push(terminal(Vec::new()));
        }
        leaves
    }

    fn elementary(&mut self, auxiliary: bool, worded: bool) -> Shape {
        let label = self.label();
        let mut leaves = self.leaves(worded, if auxiliary { 0.3 / self.pieces as f64 } else { 0.4 });
        if auxiliary {
            leaves.push(leaf(label, NodeKind::Foot));
        }
        let extra = self.pick(&[0, 0, 0, 1, 1, 2]);
        self.assemble(label, leaves, extra)
    }

    fn d_tree(&mut self, components: usize, worded: bool) -> Shape {
        let wordy = self.rng.random_range(0..components);
        let mut below: Vec<Shape> = Vec::new();
        for number in 0..components {
            let has_word = worded && (number == wordy || self.chance(0.4));
            let mut leaves = self.leaves(has_word, 0.4);
            let branches = number + 1 < components && self.chance(0.3);
            for lower in below.drain(if branches { below.len().. } else { 0.. }) {
                leaves.push(Shape(Node::new(self.label(), NodeKind::DEdge(Sic::default())), vec![lower]));
            }
            let (label, extra) = (self.label(), self.pick(&[0, 0, 0, 1]));
            below.push(self.assemble(label, leaves, extra));
        }
        below.remove(0)
    }

    /// A tree over `leaves` with `extra` nodes between them and the root.
    fn assemble(&mut self, label: Symbol, mut leaves: Vec<Shape>, extra: usize) -> Shape {
        if leaves.is_empty() {
            leaves.push(terminal(Vec::new()));
        }
        if extra == 0 && leaves.len() == 1 && leaves[0].0.label == label && self.chance(0.6) {
            return leaves.remove(0);
        }
        leaves.shuffle(&mut self.rng);
        for _ in 0..extra {
            let from = self.rng.random_range(0..leaves.len());
            let to = self.rng.random_range(from..leaves.len());
            let children = leaves.drain(from..=to).collect();
            leaves.insert(from, Shape(Node::new(self.label(), NodeKind::Inner), children));
        }
        Shape(Node::new(label, NodeKind::Inner), leaves)
    }

    fn set(&mut self, name: Symbol, size: usize, worded: bool) -> Structure {
        let is_pair = self.formalism == Formalism::Segmented;
        let is_chain = is_pair || matches!(self.formalism, Formalism::RestrictedVector(_));
        let edges: Vec<(usize, usize)> = match self.pick(&[0.0, 0.5, 1.0]) {
            _ if is_chain => {
                let pairs = (0..size).flat_map(|to| (0..to).map(move |from| (from, to)));
                pairs.filter(|(from, to)| from + 1 == *to || self.chance(0.2)).collect()
            }
            _ if size == 4 && self.chance(0.6) => vec![(0, 1), (0, 2), (1, 3), (2, 3)],
            density => {
                let pairs = (0..size).flat_map(|to| (0..to).map(move |from| (from, to)));
                pairs.filter(|_| self.chance(density)).collect()
            }
        };
        // Links go from lower to higher ranks, and ranks are not the written order.
        let mut ranks: Vec<usize> = (0..size).collect();
        ranks.shuffle(&mut self.rng);
        let wordy = self.rng.random_range(0..size);
        let mut trees = Vec::new();
        for (place, rank) in ranks.iter().enumerate() {
            let auxiliary = is_pair
                || edges.iter().any(|(from, _)| from == rank)
                || self.chance(0.5 + size as f64 / 10.0);
            let has_word = worded && (place == wordy || self.chance(2.0 / (size * size) as f64));
            trees.push(self.elementary(auxiliary, has_word).into_tree(format!("m{place}").as_str().into()));
        }
        let place = |rank| ranks.iter().position(|&it| it == rank).expect("a rank");
        let mut links = Vec::new();
        for (from, to) in edges {
            let target = &mut trees[place(to)];
            let node = self.rng.random_range(0..target.nodes.len());
            let named =
                !is_pair && !matches!(target.nodes[node].kind, NodeKind::Terminal(_)) && self.chance(0.6);
            if named {
                name_node(target, node);
            }
            let to = NodeRef { tree: place(to), node: if named { node } else { 0 } };
            links.push(Link { from: place(from), to });
        }
        Structure { name, is_set: true, trees, links }
    }
}
