//! The definitions of the nine formalisms, read as literally as possible.
//!
//! `search` proposes every way of putting pieces together, and [`Candidate::fault`] judges each whole.
//! Only the engines' plain data types are used here, and none of their methods.

mod derived;
mod dtg;
mod search;
mod tag;
mod unify;

use std::fmt::Write;

use tag_lsp_engines::{
    Attachment, Category, Features, Formalism, Items, Node, NodeId, NodeKind, NodeRef, Operation, Part, Spec,
    Structure, Symbol, Tree,
};

pub(crate) use search::deepest;

pub(crate) struct Oracle<'a> {
    pub(crate) formalism: Formalism,
    pub(crate) items: &'a Items,
    pub(crate) copies: Vec<Lexical<'a>>,
    start: Vec<Category>,
}

/// A structure without anchors, or a template filled by a `word` entry.
pub(crate) struct Lexical<'a> {
    pub(crate) structure: &'a Structure,
    /// The entry and which of its selectors.
    pub(crate) source: Option<(usize, usize)>,
    anchors: Vec<(NodeRef, Vec<Symbol>)>,
    /// On the bottom of the first anchor.
    features: Vec<&'a Features>,
    words: Vec<Symbol>,
    /// The tree and root of each elementary tree or component.
    pieces: Vec<(usize, NodeId)>,
}

/// Pieces put together and grouped into instances; perhaps a derivation.
#[derive(Clone)]
pub(crate) struct Candidate<'a> {
    pub(crate) oracle: &'a Oracle<'a>,
    /// Places in [`Oracle::copies`].
    pub(crate) instances: Vec<usize>,
    pub(crate) parts: Vec<Part>,
}

/// The rule that a candidate breaks.
pub(crate) type Fault = &'static str;

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}

fn nodes_of(structure: &Structure) -> Vec<(NodeRef, &Node)> {
    let mut all = Vec::new();
    for (tree, written) in structure.trees.iter().enumerate() {
        all.extend(written.nodes.iter().enumerate().map(|(node, data)| (NodeRef { tree, node }, data)));
    }
    all
}

fn foot_of(tree: &Tree) -> Option<NodeId> {
    tree.nodes.iter().position(|node| node.kind == NodeKind::Foot)
}

/// `node` and all below it, down to the upper ends of d-edges.
fn subtree(tree: &Tree, node: NodeId) -> Vec<NodeId> {
    let mut found = vec![node];
    if !matches!(tree.nodes[node].kind, NodeKind::DEdge(_)) {
        found.extend(tree.nodes[node].children.iter().flat_map(|&child| subtree(tree, child)));
    }
    found
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(formalism: Formalism, items: &'a Items) -> Oracle<'a> {
        let mut start = items.start.clone();
        if start.is_empty() {
            start.push(Category { label: "S".into(), features: Features::default() });
        }
        let mut oracle = Oracle { formalism, items, copies: Vec::new(), start };
        for structure in &items.structures {
            oracle.copies.extend(Lexical::new(structure, None, &[], &[]));
            for (number, entry) in items.entries.iter().enumerate() {
                let strings: Vec<Symbol> = entry.fillers.iter().map(|filler| filler.text).collect();
                for (place, selector) in entry.selectors.iter().enumerate() {
                    if oracle.names(selector.target, structure) {
                        let source = Some((number, place));
                        oracle.copies.extend(Lexical::new(structure, source, &strings, &selector.specs));
                    }
                }
            }
        }
        oracle
    }

    /// Whether `name` is the structure's own, or that of a family that holds it.
    fn names(&self, name: Symbol, structure: &Structure) -> bool {
        name == structure.name
            || self.items.families.iter().any(|it| it.name == name && it.members.contains(&structure.name))
    }

    pub(crate) fn has_wordless_sets(&self) -> bool {
        self.copies.iter().any(|copy| copy.words.is_empty() && copy.pieces.len() > 1)
    }

    pub(crate) fn is_lexicalized(&self) -> bool {
        self.copies.iter().all(|copy| !copy.words.is_empty())
    }
}

impl<'a> Lexical<'a> {
    fn new(
        structure: &'a Structure,
        source: Option<(usize, usize)>,
        strings: &[Symbol],
        specs: &'a [Spec],
    ) -> Option<Lexical<'a>> {
        let (mut places, mut words) = (Vec::new(), Vec::new());
        let mut pieces: Vec<(usize, NodeId)> = (0..structure.trees.len()).map(|tree| (tree, 0)).collect();
        for (at, node) in nodes_of(structure) {
            match &node.kind {
                NodeKind::Anchor => places.push(at),
                NodeKind::Terminal(written) => words.extend(written),
                NodeKind::DEdge(_) => pieces.push((at.tree, node.children[0])),
                _ => {}
            }
        }
        if places.len() != strings.len() {
            return None;
        }
        let split = |text: &Symbol| text.split_whitespace().map(Symbol::from).collect::<Vec<_>>();
        words.extend(strings.iter().flat_map(split));
        let anchors = places.into_iter().zip(strings.iter().map(split)).collect();
        let features = specs.iter().map(|spec| match spec {
            Spec::Anchor(features) => &**features,
            _ => panic!("the enumerator reads only plain `word` entries"),
        });
        Some(Lexical { structure, source, anchors, features: features.collect(), words, pieces })
    }

    /// What an instance takes from the search's bound: its words or, if it has none, its pieces.
    fn size(&self) -> usize {
        if self.words.is_empty() { self.pieces.len() } else { self.words.len() }
    }

    /// The features that the entry adds to a node.
    fn added(&self, at: NodeRef) -> &[&'a Features] {
        if self.anchors.first().is_some_and(|(first, _)| *first == at) { &self.features } else { &[] }
    }
}

impl<'a> Candidate<'a> {
    fn copy(&self, part: usize) -> &'a Lexical<'a> {
        &self.oracle.copies[self.instances[self.parts[part].instance]]
    }

    fn tree(&self, part: usize) -> &'a Tree {
        &self.copy(part).structure.trees[self.parts[part].tree]
    }

    fn root(&self, part: usize) -> &'a Node {
        &self.tree(part).nodes[self.parts[part].root]
    }

    fn nodes(&self, part: usize) -> Vec<NodeId> {
        subtree(self.tree(part), self.parts[part].root)
    }

    fn attached(&self, parent: usize, node: NodeId, operation: Operation) -> Option<usize> {
        self.parts.iter().position(|part| part.attachment == Some(Attachment { parent, node, operation }))
    }

    /// The attachments from `part` up to the root.
    fn path(&self, part: usize) -> impl Iterator<Item = Attachment> {
        std::iter::successors(self.parts[part].attachment, |at| self.parts[at.parent].attachment)
    }

    fn members(&self, instance: usize) -> Vec<usize> {
        (0..self.parts.len()).filter(|&part| self.parts[part].instance == instance).collect()
    }

    /// The part that is a given tree or component of an instance.
    fn piece(&self, instance: usize, tree: usize, root: NodeId) -> Option<usize> {
        self.parts.iter().position(|part| (part.instance, part.tree, part.root) == (instance, tree, root))
    }

    pub(crate) fn size(&self) -> usize {
        self.instances.iter().map(|&copy| self.oracle.copies[copy].size()).sum()
    }

    /// How many trees or components its largest instance has.
    pub(crate) fn most_pieces(&self) -> usize {
        self.instances.iter().map(|&copy| self.oracle.copies[copy].pieces.len()).max().unwrap_or(0)
    }

    /// Whether the site can take the part, judging by the two alone.
    fn fits(&self, part: usize) -> bool {
        let label = self.root(part).label;
        match self.parts[part].attachment {
            None => {
                foot_of(self.tree(part)).is_none() && self.oracle.start.iter().any(|it| it.label == label)
            }
            Some(at) => {
                let site = &self.tree(at.parent).nodes[at.node];
                let initial = foot_of(self.tree(part)).is_none();
                match at.operation {
                    Operation::Left(_) => !site.left.is_empty(),
                    Operation::Right(_) => !site.right.is_empty(),
                    _ if site.label != label => false,
                    Operation::Substitute => site.kind == NodeKind::Substitution && initial,
                    Operation::Merge => matches!(site.kind, NodeKind::DEdge(_)),
                    Operation::Adjoin | Operation::AdjoinAbove => !initial && self.may_adjoin(part, at),
                }
            }
        }
    }

    /// Whether the parts form one tree of complete instances, with every site that needs it filled.
    pub(crate) fn shape(&self) -> Result<(), Fault> {
        for (id, part) in self.parts.iter().enumerate() {
            require(part.attachment.map_or(id == 0, |at| at.parent < id), "a part precedes its parent")?;
            require(self.fits(id), "a part does not fit its site")?;
            if let Some(at) = part.attachment {
                require(self.nodes(at.parent).contains(&at.node), "a site is in another component")?;
                require(self.attached(at.parent, at.node, at.operation) == Some(id), "a site is used twice")?;
                let needs = match at.operation {
                    Operation::Left(place @ 1..) => Operation::Left(place - 1),
                    Operation::Right(place @ 1..) => Operation::Right(place - 1),
                    Operation::AdjoinAbove => Operation::Adjoin,
                    same => same,
                };
                require(self.attached(at.parent, at.node, needs).is_some(), "a place at a site is skipped")?;
            }
            for node in self.nodes(id) {
                if let Some(operation) = search::obligatory(&self.tree(id).nodes[node]) {
                    require(self.attached(id, node, operation).is_some(), "a site is left open")?;
                }
            }
        }
        for (instance, &copy) in self.instances.iter().enumerate() {
            let pieces = &self.oracle.copies[copy].pieces;
            let present = pieces.iter().all(|&(tree, root)| self.piece(instance, tree, root).is_some());
            require(present && self.members(instance).len() == pieces.len(), "an instance is incomplete")?;
        }
        Ok(())
    }

    /// The formalism's rules, features aside, for a candidate in good [`shape`](Self::shape).
    pub(crate) fn rules(&self) -> Result<(), Fault> {
        if self.oracle.formalism == Formalism::DTree { self.dtg_rules() } else { self.tag_rules() }
    }

    /// Why this is not a derivation, if it is not.
    pub(crate) fn fault(&self, with_features: bool) -> Result<(), Fault> {
        self.shape()?;
        self.rules()?;
        require(!with_features || self.unifies(), "the features do not unify")
    }

    /// Pairs of instances: a head, and one that attaches to it.
    pub(crate) fn dependencies(&self) -> Vec<(usize, usize)> {
        let edge = |part: &Part| Some((self.parts[part.attachment?.parent].instance, part.instance));
        let mut edges: Vec<(usize, usize)> = match self.oracle.formalism {
            Formalism::DTree => {
                (0..self.instances.len()).filter_map(|it| Some((self.sa_parent(it)?, it))).collect()
            }
            _ => self.parts.iter().filter_map(edge).collect(),
        };
        edges.retain(|(head, dependent)| head != dependent);
        edges.sort_unstable();
        edges
    }

    pub(crate) fn has_dependency(&self, head: Symbol, dependent: Symbol) -> bool {
        let holds = |instance: usize, word| self.oracle.copies[self.instances[instance]].words.contains(word);
        self.dependencies().into_iter().any(|(upper, lower)| holds(upper, &head) && holds(lower, &dependent))
    }

    /// A text that is equal for two candidates exactly when they are the same derivation.
    pub(crate) fn canonical(&self) -> String {
        let mut text = String::new();
        self.write_part(0, &mut Vec::new(), &mut text).expect("writing to a string");
        text
    }

    /// Instances are numbered in the order in which they are `met`.
    fn write_part(&self, part: usize, met: &mut Vec<usize>, text: &mut String) -> std::fmt::Result {
        let Part { instance, root, .. } = self.parts[part];
        if !met.contains(&instance) {
            met.push(instance);
        }
        let copy = self.copy(part);
        write!(text, "{}", copy.structure.name)?;
        if copy.structure.is_set {
            write!(text, ".{}", self.tree(part).name)?;
        } else if copy.pieces.len() > 1 {
            write!(text, ".{root}")?;
        }
        if let Some((entry, selector)) = copy.source {
            write!(text, "<entry {entry}.{selector}>")?;
        }
        write!(text, "#{}", met.iter().take_while(|&&other| other != instance).count())?;
        let mut below: Vec<(NodeId, Operation, usize)> = Vec::new();
        for (id, other) in self.parts.iter().enumerate() {
            below.extend(
                other.attachment.filter(|at| at.parent == part).map(|at| (at.node, at.operation, id)),
            );
        }
        below.sort_unstable();
        for (node, operation, child) in below {
            write!(text, " ({operation:?} at {node}: ")?;
            self.write_part(child, met, text)?;
            text.push(')');
        }
        Ok(())
    }
}
