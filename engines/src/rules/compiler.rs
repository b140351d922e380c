//! What compiling has in common for all formalisms: leaves, children, and classes of pieces.
//!
//! It works down from the start labels, so a piece that nothing can take gets no rules.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::segments::Segments;
use super::{Body, Dot, DotInfo, Input, JOIN, Rule, Rules, Side, Step, StepId, Window, input};
use crate::budget::Budget;
use crate::grammar::Grammar;
use crate::model::{Formalism, Node, NodeId, NodeKind, NodeRef, Sister, Symbol, TreeRef};
use crate::options::Limit;
use crate::shape::{Shape, ShapeId};

/// The pieces that may stand in one place.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Class<'a> {
    Start(Symbol),
    /// Initial trees; in `dtg`, components.
    Initial(Symbol),
    Auxiliary(Symbol, Option<&'a [TreeRef]>),
    /// The components that may begin a sister-adjoined region.
    Sisters(&'a [Sister]),
    /// The `r-mctag` sets that two sites take, carrying a site-segment.
    Sets {
        sites: [(Symbol, Option<&'a [TreeRef]>); 2],
        segment: Dot,
    },
}

/// A node, and the way in which it is being recognized.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) shape: ShapeId,
    pub(super) at: NodeRef,
    pub(super) mode: Mode,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mode {
    Plain,
    /// `r-mctag`: as part of a site-segment that ends at this node.
    Segment(NodeId),
    /// `r-mctag`: in an upper tree, whose foot holds this site-segment and the lower tree.
    Carrying(Dot),
}

impl Place {
    pub(super) fn plain(shape: ShapeId, at: NodeRef) -> Place {
        Place { shape, at, mode: Mode::Plain }
    }

    pub(super) fn to(self, node: NodeId) -> Place {
        Place { at: NodeRef { node, ..self.at }, ..self }
    }
}

pub(super) struct Compiler<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) shapes: &'a [Shape],
    pub(super) out: Rules,
    pub(super) segments: Segments,
    /// The pieces that fit the sentence, by their root's label and whether they have a foot.
    pub(super) pieces: FxHashMap<(Symbol, bool), Vec<(ShapeId, NodeRef)>>,
    input: &'a Input,
    windows: Vec<Vec<Window>>,
    words: FxHashMap<Option<Symbol>, Dot>,
    feet: FxHashMap<Symbol, Dot>,
    classes: FxHashMap<Class<'a>, Dot>,
    unfilled: Vec<(Class<'a>, Dot)>,
    exports: FxHashMap<Place, (Dot, StepId)>,
    budget: Budget<'a>,
    /// Once a limit is reached, the rules so far are of no use.
    cut: Option<Limit>,
}

/// What a rule takes with its dot and its step, in lists that grow by doubling.
const RULE_BYTES: usize = 2 * (size_of::<Rule>() + size_of::<DotInfo>() + size_of::<Step>());

pub(crate) fn compile(
    grammar: &Grammar,
    shapes: &mut Vec<Shape>,
    input: &Input,
    budget: &mut Budget,
) -> Result<Rules, Limit> {
    let silent = silent_labels(shapes);
    let mut windows: Vec<Vec<Window>> = Vec::with_capacity(shapes.len());
    shapes.retain(|shape| input.windows(shape, &silent).map(|found| windows.push(found)).is_some());
    let mut pieces: FxHashMap<(Symbol, bool), Vec<(ShapeId, NodeRef)>> = FxHashMap::default();
    for (shape, id) in shapes.iter().zip(0..) {
        for &piece in &shape.pieces {
            let key = (shape.structure.node(piece).label, shape.foot(piece.tree).is_some());
            pieces.entry(key).or_default().push((id, piece));
        }
    }
    for shape in shapes.iter_mut() {
        super::tag::split_sites(shape, grammar.formalism(), |label| pieces.contains_key(&(label, true)));
    }
    let compiler = Compiler {
        grammar,
        shapes,
        out: Rules { steps: vec![Step::Join], ..Rules::default() },
        segments: Segments::default(),
        pieces,
        input,
        windows,
        words: FxHashMap::default(),
        feet: FxHashMap::default(),
        classes: FxHashMap::default(),
        unfilled: Vec::new(),
        exports: FxHashMap::default(),
        budget: budget.clone(),
        cut: None,
    };
    let rules = compiler.run()?;
    budget.spend(rules.rules.len() * RULE_BYTES).map(|()| rules)
}

/// The root labels of initial pieces that may have no word of their own.
fn silent_labels(shapes: &[Shape]) -> FxHashSet<Symbol> {
    let mut labels = FxHashSet::default();
    for shape in shapes {
        for &piece in shape.pieces.iter().filter(|piece| shape.foot(piece.tree).is_none()) {
            if !has_words(shape, piece) {
                labels.insert(shape.structure.node(piece).label);
            }
        }
    }
    labels
}

fn has_words(shape: &Shape, at: NodeRef) -> bool {
    let end = shape.structure.trees[at.tree].subtree_end(at.node);
    (at.node..end).any(|node| !shape.words_at(NodeRef { node, ..at }).is_empty())
}

impl<'a> Compiler<'a> {
    fn run(mut self) -> Result<Rules, Limit> {
        self.out.goal = self.dot(false, self.anywhere());
        let mut labels = FxHashSet::default();
        for start in self.grammar.items().start.iter().filter(|start| labels.insert(start.label)) {
            let (class, step) = (self.class(Class::Start(start.label)), self.step(Step::Start(start.label)));
            self.guest_rule(self.out.goal, Body::Unary(class), step);
        }
        while let Some((class, dot)) = self.unfilled.pop() {
            for root in self.members(&class) {
                let (top, step) = self.export(root);
                self.rule(dot, Body::Unary(top), step);
                self.cut.map_or(Ok(()), Err)?;
            }
        }
        Ok(self.out)
    }

    /// Pays for one step of work. Returns whether the limits allow more.
    pub(super) fn afford(&mut self, bytes: usize) -> bool {
        self.cut = self.cut.or_else(|| self.budget.spend(bytes).err());
        self.cut.is_none()
    }

    fn members(&self, class: &Class<'a>) -> Vec<Place> {
        let rooted = |label: Symbol, footed: bool| {
            let pieces = self.pieces.get(&(label, footed)).into_iter().flatten();
            pieces.map(|&(shape, at)| Place::plain(shape, at))
        };
        let formalism = self.grammar.formalism();
        let single = |place: &Place| self.shape(*place).pieces.len() == 1;
        match *class {
            Class::Start(label) => {
                let sets_allowed = matches!(formalism, Formalism::Vector | Formalism::DTree);
                rooted(label, false).filter(|it| it.at.node == 0 && (sets_allowed || single(it))).collect()
            }
            Class::Initial(label) => rooted(label, false).collect(),
            Class::Auxiliary(label, list) => rooted(label, true)
                .filter(|it| (formalism != Formalism::Segmented || single(it)) && self.is_listed(list, *it))
                .collect(),
            Class::Sisters(sisters) => self.region_tops(sisters),
            Class::Sets { sites, segment } => self.sets_for(sites, segment),
        }
    }

    fn export(&mut self, root: Place) -> (Dot, StepId) {
        if let Some(&found) = self.exports.get(&root) {
            return found;
        }
        let top = self.top(root);
        let step = match root.mode {
            Mode::Carrying(_) => Step::ExportSet(root.shape),
            _ => Step::Export(root.shape, root.at),
        };
        let found = (self.or_empty(top), self.step(step));
        self.exports.insert(root, found);
        found
    }

    /// A node with all that attaches at it. `None` stands for an empty span about which nothing is decided.
    pub(super) fn top(&mut self, place: Place) -> Option<Dot> {
        match (&self.node(place).kind, self.grammar.formalism()) {
            (NodeKind::Terminal(_), _) => self.leaves(place),
            (NodeKind::Substitution | NodeKind::DEdge(_), _) => {
                let (class, step) = self.substitute(place);
                let dot = self.dot(false, self.window(place));
                self.guest_rule(dot, Body::Unary(class), step);
                Some(dot)
            }
            (_, Formalism::DTree) => self.bottom(place),
            (_, Formalism::Segmented) => self.segmented_top(place),
            _ => {
                let bottom = self.bottom(place);
                self.adjunction_site(place, bottom)
            }
        }
    }

    /// A node with its children, before adjunction.
    pub(super) fn bottom(&mut self, place: Place) -> Option<Dot> {
        let node = self.node(place);
        let children = match node.kind {
            NodeKind::Foot => return Some(self.foot(node.label)),
            NodeKind::Anchor => self.anchor(place),
            _ => self.complete(place),
        };
        let inside = self.sister_adjoin(place, children);
        if !self.input.bracketed {
            return inside;
        }
        let (open, close) = (self.scan(Some(input::opening(node.label))), self.scan(Some(input::closing())));
        let opened = self.join(inside, Some(open), Side::Left, self.window(place));
        self.join(opened, Some(close), Side::Right, self.window(place))
    }

    /// Puts a node's children together, outwards from one that has a word, so that spans start from
    /// the sentence and not from every place where a substitution might be.
    fn complete(&mut self, place: Place) -> Option<Dot> {
        let (shape, node) = (self.shape(place), self.node(place));
        let children: SmallVec<[Place; 4]> = node.children.iter().map(|&child| place.to(child)).collect();
        let head = children.iter().position(|child| has_words(shape, child.at)).unwrap_or(0);
        let mut window = self.window(*children.get(head)?);
        let mut done = self.top(children[head]);
        let rightwards = children[head + 1..].iter().map(|&child| (child, Side::Right));
        for (child, side) in rightwards.chain(children[..head].iter().rev().map(|&child| (child, Side::Left)))
        {
            match side {
                Side::Left => window.start = self.window(child).start,
                Side::Right => window.end = self.window(child).end,
            }
            done = match (done, &self.node(child).kind) {
                (Some(host), NodeKind::Substitution | NodeKind::DEdge(_)) => {
                    let (class, step) = self.substitute(child);
                    let dot = self.dot(self.has_gap(host), window);
                    self.beside(dot, host, class, side, step);
                    Some(dot)
                }
                _ => {
                    let sibling = self.top(child);
                    self.join(done, sibling, side, window)
                }
            };
        }
        done
    }

    fn substitute(&mut self, site: Place) -> (Dot, StepId) {
        (self.class(Class::Initial(self.node(site).label)), self.step(Step::Attach(site.shape, site.at)))
    }

    fn anchor(&mut self, place: Place) -> Option<Dot> {
        let words = self.leaves(place);
        if self.shape(place).structure.anchors().next() != Some(place.at) {
            return words;
        }
        let (words, step) = (self.or_empty(words), self.step(Step::Anchor(place.shape)));
        let dot = self.dot(false, self.window(place));
        self.rule(dot, Body::Unary(words), step);
        Some(dot)
    }

    fn leaves(&mut self, place: Place) -> Option<Dot> {
        let words = self.shape(place).words_at(place.at);
        if words.is_empty() && self.input.bracketed {
            return Some(self.scan(Some(input::empty_leaf())));
        }
        words.iter().fold(None, |done, &word| {
            let next = self.scan(Some(word));
            self.join(done, Some(next), Side::Right, self.window(place))
        })
    }

    fn scan(&mut self, word: Option<Symbol>) -> Dot {
        if let Some(&dot) = self.words.get(&word) {
            return dot;
        }
        let dot = self.dot(false, self.anywhere());
        self.rule(dot, word.map_or(Body::Empty, Body::Word), JOIN);
        self.words.insert(word, dot);
        dot
    }

    pub(super) fn or_empty(&mut self, dot: Option<Dot>) -> Dot {
        dot.unwrap_or_else(|| self.scan(None))
    }

    pub(super) fn foot(&mut self, label: Symbol) -> Dot {
        if let Some(&dot) = self.feet.get(&label) {
            return dot;
        }
        let dot = self.dot(true, self.anywhere());
        self.rule(dot, Body::Foot, JOIN);
        self.feet.insert(label, dot);
        dot
    }

    fn join(&mut self, host: Option<Dot>, guest: Option<Dot>, side: Side, window: Window) -> Option<Dot> {
        let (Some(host), Some(guest)) = (host, guest) else { return host.or(guest) };
        let dot = self.dot(self.has_gap(host) || self.has_gap(guest), window);
        self.beside(dot, host, guest, side, JOIN);
        Some(dot)
    }

    pub(super) fn beside(&mut self, head: Dot, host: Dot, guest: Dot, side: Side, step: StepId) {
        match side {
            Side::Left => self.guest_rule(head, Body::Concat(guest, host), step),
            Side::Right => self.rule(head, Body::Concat(host, guest), step),
        }
    }

    /// `outer`, whose foot has `label`, around `inner`.
    pub(super) fn around(&mut self, head: Dot, outer: Dot, inner: Dot, label: Symbol, step: Step) {
        let (foot, step) = (self.foot(label), self.step(step));
        self.guest_rule(head, Body::Wrap { outer, inner, foot }, step);
    }

    pub(super) fn class(&mut self, class: Class<'a>) -> Dot {
        if let Some(&dot) = self.classes.get(&class) {
            return dot;
        }
        let dot = self.dot(matches!(class, Class::Auxiliary(..) | Class::Sets { .. }), self.anywhere());
        self.classes.insert(class.clone(), dot);
        self.unfilled.push((class, dot));
        dot
    }

    pub(super) fn dot(&mut self, has_gap: bool, window: Window) -> Dot {
        self.out.dots.push(DotInfo { has_gap, window });
        self.out.dots.len() as Dot - 1
    }

    pub(super) fn step(&mut self, step: Step) -> StepId {
        self.out.steps.push(step);
        self.out.steps.len() as StepId - 1
    }

    pub(super) fn rule(&mut self, head: Dot, body: Body, step: StepId) {
        self.afford(RULE_BYTES);
        self.out.rules.push(Rule { head, body, step, guest_first: false });
    }

    fn guest_rule(&mut self, head: Dot, body: Body, step: StepId) {
        self.afford(RULE_BYTES);
        self.out.rules.push(Rule { head, body, step, guest_first: true });
    }

    pub(super) fn has_gap(&self, dot: Dot) -> bool {
        self.out.dots[dot as usize].has_gap
    }

    pub(super) fn shape(&self, place: Place) -> &'a Shape {
        &self.shapes[place.shape as usize]
    }

    pub(super) fn node(&self, place: Place) -> &'a Node {
        self.shape(place).structure.node(place.at)
    }

    pub(super) fn window(&self, place: Place) -> Window {
        self.windows[place.shape as usize][self.shape(place).node_task(place.at)]
    }

    fn anywhere(&self) -> Window {
        Window { start: 0, end: self.input.len() }
    }
}
