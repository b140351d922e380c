//! A grammar for one sentence, with some constraints lifted.
//!
//! Its structures have names of their own. Each name that a constraint mentions becomes a family of the
//! stand-ins for what it named, and each SIC becomes the list of nodes that it matched.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lift::{Kind, Lift, Lifted, Writer};
use super::variant::{Variant, variants};
use crate::grammar::{Grammar, Items};
use crate::model::{
    Adjunction, Category, Family, Features, Formalism, Node, NodeKind, NodeRef, Pattern, Sic, Sister,
    Structure, Symbol, TreeRef, Value,
};
use crate::select::{Anchored, Equation, Half};

// No name in a grammar is an empty string or holds a line break.
const MODIFIERS: &str = "";
const COMPONENTS: &str = "\n";

const MAX_STAND_INS: usize = 2500;

fn numbered(number: usize) -> Symbol {
    Symbol::from(&format!("\n{number}"))
}

/// One structure of the relaxed grammar.
pub(super) struct StandIn<'a> {
    pub(super) original: &'a Arc<Structure>,
    pub(super) variant: Variant,
}

pub(super) struct Relaxed<'a> {
    pub(super) source: &'a Grammar,
    pub(super) grammar: Grammar,
    pub(super) stand_ins: Vec<StandIn<'a>>,
    /// The stand-in and the grammar's copy that a relaxed copy comes from, by its `selector`.
    pub(super) origins: Vec<(usize, &'a Anchored)>,
}

/// The root labels of the pieces that can be substituted or begin a derivation.
pub(super) fn root_labels<'a>(copies: impl IntoIterator<Item = &'a Anchored>) -> Vec<Symbol> {
    let trees =
        copies.into_iter().flat_map(|copy| &copy.structure.trees).filter(|tree| tree.foot().is_none());
    let mut labels: Vec<Symbol> =
        trees.flat_map(|tree| tree.components().into_iter().map(|root| tree.nodes[root].label)).collect();
    labels.sort();
    labels.dedup();
    labels
}

impl<'a> Relaxed<'a> {
    /// The relaxed grammar and its copies, unless it would have too many structures.
    pub(super) fn new(
        source: &'a Grammar,
        pool: &[&'a Anchored],
        lifted: Lifted,
    ) -> Option<(Relaxed<'a>, Vec<Anchored>)> {
        let labels = root_labels(pool.iter().copied());
        let mut stand_ins: Vec<StandIn> = Vec::new();
        let mut ranges: FxHashMap<Symbol, std::ops::Range<usize>> = FxHashMap::default();
        for original in pool.iter().map(|copy| &copy.structure) {
            ranges.entry(original.name).or_insert_with(|| {
                let start = stand_ins.len();
                let found = variants(original, lifted, &labels);
                stand_ins.extend(found.into_iter().map(|variant| StandIn { original, variant }));
                start..stand_ins.len()
            });
        }
        if stand_ins.len() > MAX_STAND_INS {
            return None;
        }
        let formalism = if lifted.all(Kind::Locality) { Formalism::Vector } else { source.formalism() };
        let rewriting =
            Rewriting { source, stand_ins: &stand_ins, lifted, drops_values: lifted.drops_values() };
        let structures: Vec<Arc<Structure>> =
            (0..stand_ins.len()).map(|it| Arc::new(rewriting.structure(it))).collect();

        let (mut copies, mut origins) = (Vec::new(), Vec::new());
        let (mut made, mut stripped) = (vec![false; stand_ins.len()], FxHashMap::default());
        for &copy in pool {
            for number in ranges[&copy.structure.name].clone() {
                let variant = &stand_ins[number].variant;
                let anchored = variant.is_anchored(copy);
                if std::mem::replace(&mut made[number], true) && !anchored {
                    continue;
                }
                let equations = copy.equations.iter().filter(|_| anchored).filter_map(|equation| {
                    let address = Arc::as_ptr(&equation.features).addr();
                    let features = stripped.entry(address).or_insert_with(|| {
                        let mut features = Features::clone(&equation.features);
                        rewriting.strip(&mut features, Writer::Lexicon(address));
                        Arc::new(features)
                    });
                    let at = variant.forward(equation.at).filter(|_| !features.is_empty())?;
                    Some(Equation { at, features: Arc::clone(features), anchor: None, ..*equation })
                });
                copies.push(Anchored {
                    structure: Arc::clone(&structures[number]),
                    entry: None,
                    selector: origins.len(),
                    anchors: variant.anchors(copy),
                    equations: equations.collect(),
                });
                origins.push((number, copy));
            }
        }
        let families = rewriting.families(&structures, &ranges);
        let items = Items { start: rewriting.start(&labels), structures, families, ..Items::default() };
        Some((Relaxed { source, grammar: Grammar::new(formalism, items), stand_ins, origins }, copies))
    }
}

struct Rewriting<'a> {
    source: &'a Grammar,
    stand_ins: &'a [StandIn<'a>],
    lifted: Lifted<'a>,
    drops_values: bool,
}

impl Rewriting<'_> {
    fn structure(&self, number: usize) -> Structure {
        let StandIn { original, variant } = &self.stand_ins[number];
        let mut structure = Structure { name: numbered(number), ..Structure::clone(original) };
        for (at, _) in original.nodes() {
            let node = &mut structure.trees[at.tree].nodes[at.node];
            self.strip(&mut node.top, Writer::Node(original.name, at, Half::Top));
            self.strip(&mut node.bottom, Writer::Node(original.name, at, Half::Bottom));
            match self.source.formalism() {
                Formalism::DTree => self.d_tree_node(node, original.name, at),
                _ => self.tag_node(node, original, at),
            }
        }
        variant.apply(&mut structure);
        structure
    }

    fn tag_node(&self, node: &mut Node, structure: &Structure, at: NodeRef) {
        let closed_foot =
            node.kind == NodeKind::Foot && node.adjunction == Adjunction::Unmarked && at.node > 0;
        let constrained = closed_foot || node.adjunction != Adjunction::Unmarked;
        if constrained && self.lifted.at(Kind::of_adjunction(node), structure.name, at) {
            node.adjunction = Adjunction::Selective(None);
        } else if closed_foot
            && self.source.formalism() == Formalism::Segmented
            && self.lifted.all(Kind::Locality)
            && structure.links.iter().any(|link| link.from == at.tree)
        {
            // `vtag` knows nothing of the set-local step, which an upper foot takes unmarked.
            let uppers = self.stand_ins.iter().flat_map(|StandIn { original, .. }| {
                let upper =
                    |from: usize| TreeRef { name: original.name, tree: Some(original.trees[from].name) };
                original.links.iter().map(move |link| upper(link.from))
            });
            node.adjunction = Adjunction::Selective(Some(uppers.collect()));
        }
    }

    fn d_tree_node(&self, node: &mut Node, structure: Symbol, at: NodeRef) {
        node.name = Some(numbered(at.node));
        let opened = self.lifted.at(Kind::of_sisters(node), structure, at);
        match &mut node.kind {
            NodeKind::DEdge(sic) if self.lifted.at(Kind::Sic, structure, at) => *sic = Sic::default(),
            NodeKind::DEdge(sic) => {
                for patterns in [&mut sic.forbidden].into_iter().chain(&mut sic.only) {
                    *patterns = self.matched(patterns);
                }
            }
            NodeKind::Inner | NodeKind::Anchor => {
                for sisters in [&mut node.left, &mut node.right] {
                    if opened {
                        *sisters = vec![Sister::Named(MODIFIERS.into())];
                    } else if !sisters.is_empty() {
                        // A loose component does not tell which instance heads its region.
                        sisters.push(Sister::Named(COMPONENTS.into()));
                    }
                }
            }
            NodeKind::Terminal(_) | NodeKind::Substitution | NodeKind::Foot => {}
        }
    }

    /// The nodes of the stand-ins that the grammar's own patterns match.
    fn matched(&self, patterns: &[Pattern]) -> Vec<Pattern> {
        let mut found = Vec::new();
        for (number, StandIn { original, .. }) in
            self.stand_ins.iter().enumerate().filter(|_| !patterns.is_empty())
        {
            let nodes =
                original.nodes().filter(|&(at, _)| patterns.iter().any(|it| it.matches(original, at)));
            found.extend(
                nodes.map(|(at, _)| Pattern::Node { tree: numbered(number), node: numbered(at.node) }),
            );
        }
        found
    }

    fn families(
        &self,
        structures: &[Arc<Structure>],
        ranges: &FxHashMap<Symbol, std::ops::Range<usize>>,
    ) -> Vec<Arc<Family>> {
        let mut names: Vec<Symbol> = Vec::new();
        for (_, node) in structures.iter().flat_map(|structure| structure.nodes()) {
            names.extend(node.adjunction.list().unwrap_or_default().iter().map(|entry| entry.name));
            names.extend(node.left.iter().chain(&node.right).filter_map(|sister| match sister {
                Sister::Named(name) => Some(*name),
                Sister::Root(_) => None,
            }));
        }
        names.sort();
        names.dedup();
        let family = |name: Symbol| {
            let all = 0..structures.len();
            let numbers: Vec<usize> = match name.as_str() {
                MODIFIERS => all.filter(|&it| self.may_modify(self.stand_ins[it].original)).collect(),
                COMPONENTS => all.filter(|&it| self.stand_ins[it].variant.is_component()).collect(),
                _ => self
                    .source
                    .members(name)
                    .filter_map(|it| ranges.get(&it.name).cloned())
                    .flatten()
                    .collect(),
            };
            Arc::new(Family { name, members: numbers.into_iter().map(|it| structures[it].name).collect() })
        };
        names.into_iter().map(family).collect()
    }

    /// Whether a structure could be meant to sister-adjoin: some SAC allows it, or nothing else can take it.
    fn may_modify(&self, structure: &Structure) -> bool {
        let Items { start, structures, .. } = self.source.items();
        let nodes = || structures.iter().flat_map(|it| it.nodes()).map(|(_, node)| node);
        let tree = &structure.trees[0];
        let roots: Vec<Symbol> = tree.components().into_iter().map(|root| tree.nodes[root].label).collect();
        let sites = nodes().filter(|node| node.kind == NodeKind::Substitution).map(|node| node.label);
        nodes()
            .flat_map(|node| [&node.left, &node.right])
            .any(|sac| self.source.allows_sister(sac, structure))
            || sites.chain(start.iter().map(|it| it.label)).all(|label| !roots.contains(&label))
    }

    fn start(&self, labels: &[Symbol]) -> Vec<Category> {
        let mut start = self.source.items().start.clone();
        for (number, category) in start.iter_mut().enumerate() {
            self.strip(&mut category.features, Writer::Start(number));
        }
        if self.lifted.all(Kind::Start) {
            let others = labels.iter().filter(|&&label| start.iter().all(|it| it.label != label));
            let others: Vec<Category> =
                others.map(|&label| Category { label, features: Features::default() }).collect();
            start.extend(others);
        }
        start
    }

    fn strip(&self, features: &mut Features, writer: Writer) {
        if self.drops_values {
            self.strip_below(features, writer, &mut Vec::new());
        }
    }

    fn strip_below(&self, features: &mut Features, writer: Writer, path: &mut Vec<Symbol>) {
        features.0.retain_mut(|(name, value)| {
            if self.lifted.0.iter().any(|lift| matches!(lift, Lift::Feature(dropped) if dropped == name)) {
                return false;
            }
            path.push(*name);
            let here = |lift: &Lift| matches!(lift, Lift::Value(by, at) if *by == writer && at == path);
            let dropped = self.lifted.0.iter().any(here);
            let kept = self.strip_value(value, dropped, writer, path);
            path.pop();
            kept
        });
    }

    /// Whether anything is left: a dropped value leaves the variables that name it.
    fn strip_value(&self, value: &mut Value, dropped: bool, writer: Writer, path: &mut Vec<Symbol>) -> bool {
        match value {
            Value::Variable(_, inner) => {
                _ = inner.take_if(|inner| !self.strip_value(inner, dropped, writer, path))
            }
            _ if dropped => return false,
            Value::Structure(inner) => self.strip_below(inner, writer, path),
            Value::Atoms(_) => {}
        }
        true
    }
}
