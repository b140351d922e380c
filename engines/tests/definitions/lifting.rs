//! Rewrites a grammar without the constraints that an explanation blames. It shares nothing with the
//! search that found them.

use std::sync::Arc;

use tag_lsp_engines::internal::{Explanation, Fault, NearMiss, Source, Spot, Written};
use tag_lsp_engines::{
    Adjunction, Anchored, Category, Entry, EntryKind, Features, Filler, Formalism, Grammar, Half, Items,
    Link, Node, NodeId, NodeKind, NodeRef, Operation, Options, Pattern, Selector, Sister, Spec, Status,
    Structure, Symbol, Tree, TreeRef, Value,
};

/// Panics unless all that `explanation` says is so.
pub(crate) fn assert_true(grammar: &Grammar, sentence: &[Symbol], explanation: &Explanation, context: &str) {
    let options = Options { max_memory: 200 << 20, ..Options::default() };
    let parses =
        |grammar: &Grammar, words: &[Symbol]| grammar.parse(words, &options).status() != Status::Rejected;
    for miss in &explanation.misses {
        let faults = &miss.faults;
        assert!(parses(&lifted(grammar, miss), sentence), "lifting {faults:#?} is not enough for {context}");
        let is_missing = |part, node| faults.contains(&Fault::MissingWords(miss.derivation.spot(part, node)));
        let words = miss.derivation.words().into_iter().filter(|&(_, part, node)| !is_missing(part, node));
        assert_eq!(words.map(|(word, ..)| word).collect::<Vec<_>>(), sentence, "{context}");
    }
    for piece in explanation.pieces.iter().flatten() {
        let label = piece.derivation.node(piece.derivation.root_of(0)).label;
        let start = vec![Category { label, features: Features::default() }];
        let alone = Grammar::new(grammar.formalism(), Items { start, ..grammar.items().clone() });
        assert!(
            parses(&alone, &sentence[piece.words.clone()]),
            "{:?} is no {label} in {context}",
            piece.words
        );
    }
    if let Some(repair) = explanation.repair {
        assert!(parses(grammar, &repair.apply(sentence)), "{repair:?} does not mend {context}");
    }
}

fn lifted(grammar: &Grammar, miss: &NearMiss) -> Grammar {
    let original = grammar.items();
    let mut lifting = Lifting {
        miss,
        original,
        items: original.clone(),
        formalism: grammar.formalism(),
        added: Vec::new(),
    };
    lifting.name_sic_nodes();
    miss.faults.iter().for_each(|fault| lifting.waive(fault));
    (0..miss.derivation.instances.len()).for_each(|instance| lifting.bend(instance));
    std::mem::take(&mut lifting.added).into_iter().for_each(|added| lifting.cover(added));
    Grammar::new(lifting.formalism, lifting.items)
}

struct Lifting<'a> {
    miss: &'a NearMiss,
    original: &'a Items,
    items: Items,
    formalism: Formalism,
    /// Each added structure's original, its own name, and whether it is a loose component.
    added: Vec<(Symbol, Symbol, bool)>,
}

impl Lifting<'_> {
    fn copy(&self, instance: usize) -> &Anchored {
        &self.miss.derivation.instances[instance]
    }

    fn structure(&mut self, instance: usize) -> &mut Structure {
        let name = self.copy(instance).structure.name;
        Arc::make_mut(self.items.structures.iter_mut().find(|it| it.name == name).expect("a structure"))
    }

    fn node(&mut self, spot: Spot) -> &mut Node {
        &mut self.structure(spot.instance).trees[spot.at.tree].nodes[spot.at.node]
    }

    fn all_nodes(&mut self) -> impl Iterator<Item = &mut Node> {
        self.items
            .structures
            .iter_mut()
            .flat_map(|it| &mut Arc::make_mut(it).trees)
            .flat_map(|it| &mut it.nodes)
    }

    fn sic_lists(&mut self) -> impl Iterator<Item = &mut Vec<Pattern>> {
        self.all_nodes()
            .flat_map(|node| match &mut node.kind {
                NodeKind::DEdge(sic) => [Some(&mut sic.forbidden), sic.only.as_mut()],
                _ => [None, None],
            })
            .flatten()
    }

    /// A SIC is a fixed set of nodes, which dropping a feature or changing a label must not alter.
    fn name_sic_nodes(&mut self) {
        let (before, name) =
            (self.items.structures.clone(), |node: NodeId| Symbol::from(&format!("n{node}")));
        for patterns in self.sic_lists() {
            let nodes = before.iter().flat_map(|it| it.nodes().map(move |(at, _)| (it, at)));
            let matched = nodes.filter(|(it, at)| patterns.iter().any(|pattern| pattern.matches(it, *at)));
            *patterns =
                matched.map(|(it, at)| Pattern::Node { tree: it.name, node: name(at.node) }).collect();
        }
        for structure in self.items.structures.iter_mut().filter(|_| self.formalism == Formalism::DTree) {
            let nodes = Arc::make_mut(structure).trees[0].nodes.iter_mut();
            nodes.enumerate().for_each(|(id, node)| node.name = Some(name(id)));
        }
    }

    fn waive(&mut self, fault: &Fault) {
        let derivation = &self.miss.derivation;
        match *fault {
            Fault::Clash(ref clash) => clash.odd.iter().for_each(|written| self.erase(written, true)),
            Fault::Cycle(ref places) => places.iter().for_each(|written| self.erase(written, false)),
            Fault::Adjunction { site, .. } | Fault::Obligatory(site) => {
                self.node(site).adjunction = Adjunction::Selective(None);
            }
            Fault::Sic { edge, .. } => self.node(edge).kind = NodeKind::DEdge(Default::default()),
            Fault::Sac { part, head, site } => {
                let sister = Sister::Named(self.copy(head).structure.name);
                match derivation.parts[part].attachment.expect("a site").operation {
                    Operation::Left(_) => self.node(site).left.push(sister),
                    _ => self.node(site).right.push(sister),
                }
            }
            Fault::Link { instance, link } => {
                let link = self.copy(instance).structure.links[link];
                self.structure(instance).links.retain(|other| *other != link);
            }
            Fault::Start => {
                let label = derivation.node(derivation.root_of(0)).label;
                self.items.start.push(Category { label, features: Features::default() });
            }
            Fault::Locality { .. } => {
                let was_segmented =
                    std::mem::replace(&mut self.formalism, Formalism::Vector) == Formalism::Segmented;
                for instance in (0..derivation.instances.len()).filter(|_| was_segmented) {
                    let set = &derivation.instances[instance].structure;
                    for link in &set.links {
                        let at =
                            NodeRef { tree: link.from, node: set.trees[link.from].foot().expect("a foot") };
                        let foot = self.node(Spot { instance, at });
                        if foot.adjunction == Adjunction::Unmarked {
                            foot.adjunction = Adjunction::Selective(None);
                        }
                    }
                }
            }
            _ => {}
        }
    }

    /// Where the lifted grammar has the entry that made a copy.
    fn entry(&self, instance: usize) -> Option<usize> {
        let entry = self.copy(instance).entry.as_ref()?;
        self.original.entries.iter().position(|other| Arc::ptr_eq(other, entry))
    }

    fn erase(&mut self, written: &Written, keep_variables: bool) {
        let features = match written.source {
            Source::Node(spot, Half::Top) => &mut self.node(spot).top,
            Source::Node(spot, Half::Bottom) => &mut self.node(spot).bottom,
            Source::Start(number) => &mut self.items.start[number].features,
            Source::Lexicon { instance, .. } => {
                let (entry, selector) =
                    (self.entry(instance).expect("an entry"), self.copy(instance).selector);
                match &mut Arc::make_mut(&mut self.items.entries[entry]).selectors[selector].specs[..] {
                    [Spec::Anchor(features)] => Arc::make_mut(features),
                    _ => panic!("only plain `word` entries can be lifted"),
                }
            }
        };
        erase(features, &written.path, keep_variables);
    }

    /// Adds a structure beside the instance's own, if it is not whole.
    fn bend(&mut self, instance: usize) {
        let (miss, before) = (self.miss, self.structure(instance).clone());
        let (mut bent, mut silent, mut missing, mut apart) = (before.clone(), Vec::new(), Vec::new(), false);
        for fault in &miss.faults {
            match *fault {
                Fault::Unfilled(Spot { instance: own, at }) if own == instance => {
                    let node = &mut bent.trees[at.tree].nodes[at.node];
                    (node.kind, node.adjunction) = (NodeKind::Inner, Adjunction::Null);
                }
                Fault::Label { part, .. } => {
                    let derivation = &miss.derivation;
                    // A one-node component is its own site, and passes the label up.
                    let passes_on = |below: &usize| {
                        let above = derivation.parts[*below].attachment.expect("a site");
                        derivation.parts[above.parent].root == above.node && above.parent > 0
                    };
                    let label = derivation.node(derivation.root_of(part)).label;
                    let relabelled = derivation
                        .ancestry(part)
                        .take(1 + derivation.ancestry(part).take_while(passes_on).count());
                    for site in relabelled
                        .filter_map(|it| derivation.site_of(it))
                        .filter(|it| it.instance == instance)
                    {
                        bent.trees[site.at.tree].nodes[site.at.node].label = label;
                    }
                }
                Fault::MissingWords(Spot { instance: own, at }) if own == instance => {
                    match &mut bent.trees[at.tree].nodes[at.node].kind {
                        NodeKind::Terminal(words) => words.clear(),
                        _ => silent.push(at),
                    }
                }
                Fault::Incomplete { instance: own, missing: ref trees } if own == instance => {
                    missing.extend(trees)
                }
                Fault::Dominance(edge) | Fault::Island { edge, .. } => apart |= edge.instance == instance,
                Fault::SubsertedTwice { instance: own, .. } => apart |= own == instance,
                Fault::Heads { .. } => apart |= before.trees[0].components().len() > 1,
                _ => {}
            }
        }
        if apart {
            for root in bent.trees[0].components() {
                let (mut tree, mut sources) = (Tree { name: bent.name, nodes: Vec::new() }, Vec::new());
                cut_out(&bent.trees[0], root, &mut tree, &mut sources);
                let place =
                    |at: NodeRef| Some(NodeRef { node: sources.iter().position(|&it| it == at.node)?, ..at });
                let name =
                    self.add(instance, Structure { trees: vec![tree], ..bent.clone() }, &silent, place);
                self.added.push((bent.name, name, true));
            }
        } else if bent != before || !silent.is_empty() || !missing.is_empty() {
            let kept: Vec<usize> = (0..bent.trees.len()).filter(|tree| !missing.contains(tree)).collect();
            let tree = |old: usize| kept.iter().position(|&it| it == old);
            let place = |at: NodeRef| Some(NodeRef { tree: tree(at.tree)?, ..at });
            bent.trees = kept.iter().map(|&it| bent.trees[it].clone()).collect();
            bent.links = bent
                .links
                .iter()
                .filter_map(|it| Some(Link { from: tree(it.from)?, to: place(it.to)? }))
                .collect();
            let name = self.add(instance, bent, &silent, place);
            self.added.push((before.name, name, false));
        }
    }

    /// Adds `bent` with the instance's words, under a new name.
    fn add(
        &mut self,
        instance: usize,
        mut bent: Structure,
        silent: &[NodeRef],
        place: impl Fn(NodeRef) -> Option<NodeRef>,
    ) -> Symbol {
        let (copy, old) = (self.copy(instance).clone(), bent.name);
        let name = Symbol::from(&format!("{old}-{}", self.items.structures.len()));
        bent.name = name;
        let anchors: Vec<_> = copy.anchors.iter().filter(|anchor| place(anchor.at).is_some()).collect();
        if let Some(entry) = self.entry(instance).filter(|_| !anchors.is_empty()) {
            let fillers = anchors.iter().map(|anchor| {
                let words = anchor.words.iter().filter(|_| !silent.contains(&anchor.at)).map(Symbol::as_str);
                Filler { text: Symbol::from(&words.collect::<Vec<_>>().join(" ")), anchor: None }
            });
            let mut specs = self.items.entries[entry].selectors[copy.selector].specs.clone();
            specs.retain(|_| anchors[0].at == copy.anchors[0].at);
            let selectors = vec![Selector { target: name, specs }];
            self.items.entries.push(Arc::new(Entry {
                kind: EntryKind::Word,
                fillers: fillers.collect(),
                selectors,
            }));
        }
        self.items.structures.push(Arc::new(bent));
        name
    }

    /// Has every constraint that names a structure name what was added beside it too.
    fn cover(&mut self, (old, name, is_component): (Symbol, Symbol, bool)) {
        let families = &self.original.families;
        let covers =
            |by: Symbol| by == old || families.iter().any(|it| it.name == by && it.members.contains(&old));
        for node in self.all_nodes() {
            if let Adjunction::Selective(Some(list)) | Adjunction::Obligatory(Some(list)) =
                &mut node.adjunction
            {
                let more = list.iter().filter(|it| covers(it.name)).map(|it| TreeRef { name, ..*it });
                list.extend(more.collect::<Vec<_>>());
            }
            for sac in [&mut node.left, &mut node.right] {
                if sac.iter().any(|sister| is_component || matches!(sister, Sister::Named(by) if covers(*by)))
                {
                    sac.push(Sister::Named(name));
                }
            }
        }
        for patterns in self.sic_lists() {
            let more = patterns.iter().filter_map(|pattern| match *pattern {
                Pattern::Node { tree, node } if tree == old => Some(Pattern::Node { tree: name, node }),
                _ => None,
            });
            patterns.extend(more.collect::<Vec<_>>());
        }
    }
}

fn erase(features: &mut Features, path: &[Symbol], keep_variables: bool) {
    let Some(place) = features.0.iter().position(|(name, _)| *name == path[0]) else { return };
    let mut value = &mut features.0[place].1;
    if path.len() == 1 && !(keep_variables && matches!(value, Value::Variable(..))) {
        features.0.remove(place);
        return;
    }
    while let Value::Variable(_, inner) = value {
        inner.take_if(|inner| path.len() == 1 && !matches!(**inner, Value::Variable(..)));
        let Some(inner) = inner else { return };
        value = inner;
    }
    if let Value::Structure(inner) = value {
        erase(inner, &path[1..], keep_variables);
    }
}

/// Copies the component below `node`, with substitution nodes for the upper ends of its d-edges.
fn cut_out(whole: &Tree, node: NodeId, component: &mut Tree, sources: &mut Vec<NodeId>) {
    let id = component.nodes.len();
    component.nodes.push(Node { children: Vec::new(), ..whole.nodes[node].clone() });
    sources.push(node);
    if matches!(whole.nodes[node].kind, NodeKind::DEdge(_)) {
        component.nodes[id].kind = NodeKind::Substitution;
        return;
    }
    for &child in &whole.nodes[node].children {
        let next = component.nodes.len();
        component.nodes[id].children.push(next);
        cut_out(whole, child, component, sources);
    }
}
