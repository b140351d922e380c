//! A grammar's `entry` and `mcset` elements, as structures.

use itertools::Itertools;
use tag_lsp_engines::{Adjunction, Features, Node, NodeId, NodeKind, NodeRef, Structure, Symbol, Tree};

use super::super::build::{append, shape_fault, terminal};
use super::super::draft::Draft;
use super::super::graph::{CellId, Graph, Unsolved};
use super::super::input::{Error, Input};
use super::super::names::{Names, symbol};
use super::super::report::Report;
use super::xml::{self, Element, Halves, Values, children, descend};

/// How many structures one entry may become when its categories are not fixed.
const MAX_VARIANTS: usize = 256;

/// What XMG puts before the name of a node that the metagrammar left unnamed.
const GENERATED: [&str; 3] = ["XMGVAR_", "XMG_VAR_", "XMGN_"];

/// A structure, with what the lexicon needs to know about it.
#[derive(Clone)]
pub(super) struct Schema<'a> {
    pub(super) structure: Structure,
    pub(super) doc: String,
    pub(super) family: &'a str,
    pub(super) graph: Graph,
    pub(super) interface: CellId,
    pub(super) sites: Vec<Site<'a>>,
}

/// A nonterminal.
#[derive(Clone)]
pub(super) struct Site<'a> {
    pub(super) at: NodeRef,
    pub(super) written_name: &'a str,
    /// The name that it gets if an entry needs one.
    pub(super) handle: Symbol,
    pub(super) is_main_anchor: bool,
    pub(super) halves: Halves,
}

/// The labels and node features that a whole grammar uses.
pub(super) struct Vocabulary {
    pub(super) labels: Vec<Symbol>,
    pub(super) features: Vec<Symbol>,
}

enum Failure {
    Unsolved(Unsolved),
    Malformed(Error),
}

impl From<Unsolved> for Failure {
    fn from(problem: Unsolved) -> Failure {
        Failure::Unsolved(problem)
    }
}

struct Builder<'a, 'b> {
    input: &'a Input,
    name: &'a str,
    values: Values<'a>,
    trees: Vec<Tree>,
    sites: Vec<Site<'a>>,
    handles: Names,
    report: &'b mut Report,
}

/// The structures that an `entry` or `mcset` stands for: usually one.
pub(super) fn read<'a>(
    input: &'a Input,
    element: Element<'a>,
    vocabulary: &Vocabulary,
    draft: &mut Draft,
) -> Result<Vec<Schema<'a>>, Error> {
    let name = element.attribute("name").or(element.attribute("id")).unwrap_or("unnamed");
    let (values, handles) = (Values::default(), Names::default());
    let builder = Builder {
        input,
        name,
        values,
        trees: Vec::new(),
        sites: Vec::new(),
        handles,
        report: &mut draft.report,
    };
    let built = builder.schema(element).and_then(|schema| Ok(variants(schema, vocabulary, draft)?));
    match built {
        Ok(schemas) => Ok(schemas),
        Err(Failure::Malformed(error)) => Err(error),
        Err(Failure::Unsolved(problem)) => {
            draft.report.dropped(unsolved(problem), name);
            Ok(Vec::new())
        }
    }
}

fn unsolved(problem: Unsolved) -> &'static str {
    match problem {
        Unsolved::Clash => "trees whose features contradict each other",
        Unsolved::Unwieldy => {
            "trees whose features are cyclic or too large, or leave too many categories open"
        }
    }
}

impl<'a> Builder<'a, '_> {
    fn schema(mut self, element: Element<'a>) -> Result<Schema<'a>, Failure> {
        let mut entries: Vec<Element> =
            if element.has_tag_name("mcset") { children(element, "entry").collect() } else { vec![element] };
        entries.sort_by_key(|entry| entry.attribute("type") != Some("anc"));
        let (interface, mut tree_names) = (self.values.graph.unknown()?, Names::default());
        for &entry in &entries {
            for (tag, what) in [("semantics", "semantic representations"), ("frame", "frames")] {
                if children(entry, tag).any(|it| it.first_element_child().is_some()) {
                    self.report.dropped(what, self.name);
                }
            }
            let name = tree_names.fresh(entry.attribute("name").unwrap_or("part"));
            self.trees.push(Tree { name, nodes: Vec::new() });
            if let Some(root) = descend(entry, &["tree", "node"]) {
                self.node(root, None)?;
            }
            if let Some(fs) = descend(entry, &["interface", "fs"]) {
                let written = self.values.value(fs)?;
                self.values.graph.unify(interface, written)?;
            }
        }
        let classes =
            entries.iter().flat_map(|&entry| children(entry, "trace")).flat_map(|it| children(it, "class"));
        let classes = classes.map(xml::text).unique().join(", ");
        let family = entries.first().and_then(|&head| descend(head, &["family"])).map_or("", xml::text);
        Ok(Schema {
            structure: Structure {
                name: symbol(self.name),
                is_set: self.trees.len() > 1,
                trees: self.trees,
                links: Vec::new(),
            },
            doc: if classes.is_empty() { classes } else { format!("Classes: {classes}.") },
            family,
            graph: self.values.graph,
            interface,
            sites: self.sites,
        })
    }

    fn node(&mut self, element: Element<'a>, parent: Option<NodeId>) -> Result<(), Failure> {
        let (tree, fs) = (self.trees.len() - 1, descend(element, &["narg", "fs"]));
        let is_leaf = children(element, "node").next().is_none();
        let written_type = element.attribute("type").unwrap_or("std");
        let kind = match written_type {
            "lex" if is_leaf => {
                append(&mut self.trees[tree].nodes, parent, terminal(word(element, fs)));
                return Ok(());
            }
            "std" | "nadj" | "" => NodeKind::Inner,
            "subst" | "lex" if !is_leaf => {
                self.report.repaired("substitution or word nodes with children, made inner nodes", self.name);
                NodeKind::Inner
            }
            "subst" => NodeKind::Substitution,
            "foot" => NodeKind::Foot,
            "anchor" | "nadjanc" | "coanchor" | "nadjcoanc" => NodeKind::Anchor,
            other => {
                let message = format!("there is no node type `{}`", symbol(other));
                return Err(Failure::Malformed(xml::error(self.input, element, message)));
            }
        };
        let mut halves = self.values.halves()?;
        if kind == NodeKind::Substitution {
            halves.bottom = halves.top;
        }
        if let Some(fs) = fs {
            self.values.describe(halves, fs)?;
        }
        if let Some(root) = self.sites.iter().find(|site| kind == NodeKind::Foot && site.at.tree == tree) {
            // A foot that differs from its root is reported with the other faults of shape.
            self.values.graph.unify(root.halves.category, halves.category).ok();
        }

        let written_name = element.attribute("name").unwrap_or_default();
        let own_name = GENERATED.iter().fold(written_name, |name, prefix| name.trim_start_matches(prefix));
        let handle = self.handles.fresh(if own_name.is_empty() { "node" } else { own_name });
        let is_main_anchor = matches!(written_type, "anchor" | "nadjanc");
        let is_named =
            own_name == written_name && !own_name.is_empty() || kind == NodeKind::Anchor && !is_main_anchor;
        let is_trace = is_leaf && kind == NodeKind::Inner;
        let mut node = Node::new(Symbol::default(), kind);
        node.name = is_named.then_some(handle);
        if written_type.starts_with("nadj") {
            node.adjunction = Adjunction::Null;
        }
        let id = append(&mut self.trees[tree].nodes, parent, node);
        self.sites.push(Site {
            at: NodeRef { tree, node: id },
            written_name,
            handle,
            is_main_anchor,
            halves,
        });
        if is_trace {
            append(&mut self.trees[tree].nodes, Some(id), terminal(""));
            self.report.repaired("leaves with no type of their own, read as empty", self.name);
        }
        children(element, "node").try_for_each(|child| self.node(child, Some(id)))
    }
}

/// The word at a `lex` node, where `phon=e` means none.
fn word<'a>(element: Element<'a>, fs: Option<Element<'a>>) -> &'a str {
    let feature = |wanted: &str| xml::features(fs?).find(|(name, _)| *name == wanted)?.1.attribute("value");
    match feature("phon") {
        Some("e") => "",
        phon => element.attribute("value").or(feature("lex")).or(phon).or(feature("cat")).unwrap_or_default(),
    }
}

/// Labels are fixed in `.dtg`, so each choice of the open categories is a structure of its own.
fn variants<'a>(
    mut schema: Schema<'a>,
    vocabulary: &Vocabulary,
    draft: &mut Draft,
) -> Result<Vec<Schema<'a>>, Unsolved> {
    share_whole_halves(&mut schema, vocabulary)?;
    let (name, graph) = (schema.structure.name, &schema.graph);
    let mut choices: Vec<Vec<(CellId, Symbol)>> = vec![Vec::new()];
    let mut fixed = Vec::new();
    for cell in schema.sites.iter().map(|site| graph.resolve(site.halves.category)).unique() {
        let mut sites = schema.sites.iter().filter(|site| graph.resolve(site.halves.category) == cell);
        let combines =
            sites.any(|site| site.at.node == 0 || schema.structure.node(site.at).kind != NodeKind::Inner);
        match graph
            .atoms_of(cell)
            .or((combines && !vocabulary.labels.is_empty()).then_some(&vocabulary.labels))
        {
            None => {
                draft.report.repaired("nodes with no category, labelled X", name);
                fixed.push((cell, Symbol::from("X")));
            }
            Some(&[label]) => fixed.push((cell, label)),
            Some(labels) if labels.len() * choices.len() > MAX_VARIANTS => return Err(Unsolved::Unwieldy),
            Some(labels) => {
                let longer = |before: &Vec<_>| {
                    labels.iter().map(|&it| [&before[..], &[(cell, it)]].concat()).collect::<Vec<_>>()
                };
                choices = choices.iter().flat_map(longer).collect();
            }
        }
    }
    if choices.len() > 1 {
        draft.report.repaired("trees with an open category, written once for each label", name);
    }
    let mut made = Vec::new();
    for choice in choices {
        let mut variant = schema.clone();
        variant.label(&[&choice[..], &fixed].concat())?;
        let fault = variant.structure.trees.iter().find_map(|tree| shape_fault(&tree.nodes));
        if let Some(fault) = fault.or(variant.structure.trees.is_empty().then_some("it is empty")) {
            draft.report.dropped("entries that hold no elementary tree", format_args!("{name}: {fault}"));
            break;
        }
        let suffix: String = choice.iter().map(|(_, label)| format!("-{label}")).collect();
        variant.structure.name = draft.names.fresh(&format!("{name}{suffix}"));
        if !variant.structure.is_set {
            variant.structure.trees[0].name = variant.structure.name;
        }
        made.push(variant);
    }
    Ok(made)
}

/// No variable stands for a node's whole top or bottom, so two that are one share every feature instead.
fn share_whole_halves(schema: &mut Schema, vocabulary: &Vocabulary) -> Result<(), Unsolved> {
    let mut cells: Vec<CellId> =
        schema.written_halves().iter().map(|&cell| schema.graph.resolve(cell)).collect();
    cells.sort_unstable();
    for shared in cells.chunk_by(|a, b| a == b).filter(|run| run.len() > 1) {
        vocabulary.features.iter().try_for_each(|&name| schema.graph.feature(shared[0], name).map(drop))?;
    }
    Ok(())
}

impl Schema<'_> {
    fn has_bottom(&self, site: &Site) -> bool {
        self.structure.node(site.at).kind != NodeKind::Substitution
    }

    fn written_halves(&self) -> Vec<CellId> {
        let halves =
            |site: &Site| [Some(site.halves.top), self.has_bottom(site).then_some(site.halves.bottom)];
        self.sites.iter().flat_map(halves).flatten().collect()
    }

    pub(super) fn node_mut(&mut self, at: NodeRef) -> &mut Node {
        &mut self.structure.trees[at.tree].nodes[at.node]
    }

    /// Gives the nodes their labels and features.
    fn label(&mut self, labels: &[(CellId, Symbol)]) -> Result<(), Unsolved> {
        for &(cell, label) in labels {
            let atom = self.graph.atoms([label])?;
            self.graph.unify(cell, atom)?;
        }
        self.graph.forget_changes();
        let mut solved = self.graph.read(&self.written_halves(), "")?.into_iter();
        for site in self.sites.clone() {
            let label = self.graph.atoms_of(site.halves.category).map_or(Symbol::default(), |atoms| atoms[0]);
            let top = solved.next().unwrap_or_default();
            let bottom =
                if self.has_bottom(&site) { solved.next().unwrap_or_default() } else { Features::default() };
            let node = self.node_mut(site.at);
            (node.label, node.top, node.bottom) = (label, top, bottom);
        }
        Ok(())
    }
}
