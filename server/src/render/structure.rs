//! Pictures of elementary structures.

use itertools::Itertools;
use tag_lsp_engines::{
    self as model, Adjunction, Anchored, Derivation, Features, Half, NodeKind, NodeRef, Pattern, Sister,
    Structure, Symbol, TreeRef, Value,
};

use super::picture::{Arrow, Edge, Node, Origin, Picture, Role};
use crate::wording::joined;

/// A feature structure longer than this is broken into lines.
const FEATURE_COLUMNS: usize = 24;

impl Picture {
    /// A tree, d-tree or set as it is written.
    pub(crate) fn structure(structure: &Structure, features: bool) -> Picture {
        draw(structure, None, None, |at| if features { written(structure.node(at)) } else { Vec::new() })
    }

    /// A copy with its anchors filled, and the features that its entry adds.
    pub(crate) fn anchored(copy: &Anchored, features: bool) -> Picture {
        draw(&copy.structure, Some(copy), None, |at| {
            if !features {
                return Vec::new();
            }
            let mut lines = written(copy.structure.node(at));
            for equation in copy.equations.iter().filter(|equation| equation.at == at) {
                let prefix = if equation.half == Half::Top { "+t " } else { "+ " };
                lines.extend(feature_lines(prefix, &equation.features));
            }
            lines
        })
    }

    /// One instance of a derivation, in the colour that it has in the other pictures, and with its features
    /// after unification.
    pub(crate) fn instance(derivation: &Derivation, instance: usize, features: bool) -> Picture {
        let copy = &derivation.instances[instance];
        draw(&copy.structure, Some(copy), Some(instance), |at| {
            if !features {
                return Vec::new();
            }
            match derivation.features(instance, at) {
                [top, bottom] if top == bottom => feature_lines("", &top),
                [top, bottom] => halves(&top, &bottom),
            }
        })
    }
}

fn draw(
    structure: &Structure,
    copy: Option<&Anchored>,
    instance: Option<usize>,
    features: impl Fn(NodeRef) -> Vec<String>,
) -> Picture {
    let mut picture = Picture::default();
    let owner = instance.unwrap_or(0);
    for (index, tree) in structure.trees.iter().enumerate() {
        let origin = |node| Some(Origin { structure: structure.name, at: NodeRef { tree: index, node } });
        let mut parents = vec![None; tree.nodes.len()];
        if structure.is_set {
            let heading = Node::new(&tree.name, Role::Name);
            let heading = Node { edges: Edge::Hidden, instance, origin: origin(0), ..heading };
            parents[0] = Some(picture.add(None, heading));
        }
        for (id, node) in tree.nodes.iter().enumerate() {
            let at = NodeRef { tree: index, node: id };
            let filling = copy.filter(|_| node.kind == NodeKind::Anchor).map(|copy| copy.words_at(at));
            let mut shown = match &node.kind {
                NodeKind::Terminal(words) => leaf(words),
                _ => nonterminal(node, features(at)),
            };
            (shown.instance, shown.origin) = (instance, origin(id));
            let added = picture.add(parents[id], shown);
            picture.places.insert((owner, at), added);
            node.children.iter().for_each(|&child| parents[child] = Some(added));
            if let Some(words) = filling {
                picture.add(Some(added), Node { instance, origin: origin(id), ..leaf(words) });
            }
        }
    }
    let place = |at: NodeRef| picture.places.get(&(owner, at)).copied();
    let links = structure.links.iter().filter_map(|link| {
        let foot = NodeRef { tree: link.from, node: structure.trees.get(link.from)?.foot()? };
        Some(Arrow { from: place(foot)?, to: place(link.to)? })
    });
    picture.links = links.collect();
    picture
}

pub(super) fn leaf(words: &[Symbol]) -> Node {
    match words {
        [] => Node::new("ε", Role::Category),
        _ => Node::new(&joined(words), Role::Word),
    }
}

pub(super) fn mark_of(kind: &NodeKind) -> &'static str {
    match kind {
        NodeKind::Substitution => "↓",
        NodeKind::Foot => "*",
        NodeKind::Anchor => "◇",
        NodeKind::Inner | NodeKind::Terminal(_) | NodeKind::DEdge(_) => "",
    }
}

fn nonterminal(node: &model::Node, mut details: Vec<String>) -> Node {
    details.extend(constraints(node));
    Node {
        name: node.name.map(|name| name.to_string()),
        mark: mark_of(&node.kind),
        edges: if matches!(node.kind, NodeKind::DEdge(_)) { Edge::Dashed } else { Edge::Solid },
        details,
        ..Node::new(&node.label, Role::Category)
    }
}

/// A node's constraints, as they are written.
pub(crate) fn constraints(node: &model::Node) -> Vec<String> {
    fn listing<T>(keyword: &str, entries: &[T], show: impl Fn(&T) -> String) -> Option<String> {
        (!entries.is_empty()).then(|| format!("{keyword}{{{}}}", entries.iter().map(show).join(", ")))
    }
    let tree = |it: &TreeRef| it.tree.map_or(it.name.to_string(), |tree| format!("{}.{tree}", it.name));
    let sister = |it: &Sister| match it {
        Sister::Named(name) => name.to_string(),
        Sister::Root(label) => format!("root {label}"),
    };
    let pattern = |it: &Pattern| match it {
        Pattern::Category(category) if category.features.is_empty() => category.label.to_string(),
        Pattern::Category(category) => format!("{}{}", category.label, category.features),
        Pattern::Node { tree, node } => format!("{tree}.{node}"),
    };
    let keyword = match node.adjunction {
        Adjunction::Unmarked => None,
        Adjunction::Null => Some("@NA"),
        Adjunction::Selective(_) => Some("@SA"),
        Adjunction::Obligatory(_) => Some("@OA"),
    };
    let allowed = node.adjunction.list().unwrap_or_default();
    let adjunction = keyword.map(|keyword| listing(keyword, allowed, tree).unwrap_or(keyword.to_owned()));
    let mut lines =
        vec![adjunction, listing("@left", &node.left, sister), listing("@right", &node.right, sister)];
    if let NodeKind::DEdge(sic) = &node.kind {
        lines.push(listing("@sic", &sic.forbidden, pattern));
        lines.push(listing("@only", sic.only.as_deref().unwrap_or_default(), pattern));
    }
    lines.into_iter().flatten().collect()
}

fn written(node: &model::Node) -> Vec<String> {
    halves(&node.top, &node.bottom)
}

/// A top alone needs no prefix: that is how it is written.
fn halves(top: &Features, bottom: &Features) -> Vec<String> {
    if bottom.is_empty() {
        return feature_lines("", top);
    }
    [feature_lines("t ", top), feature_lines("b ", bottom)].concat()
}

/// A feature structure on as few narrow lines as breaks between its features allow.
pub(super) fn feature_lines(prefix: &str, features: &Features) -> Vec<String> {
    let pair = |(name, value): &(Symbol, Value)| format!("{name}={value}");
    let mut pairs = features.0.iter().map(pair);
    let Some(first) = pairs.next() else { return Vec::new() };
    let (mut lines, mut line) = (Vec::new(), format!("{prefix}[{first}"));
    for pair in pairs {
        line.push(',');
        if line.chars().count() + pair.chars().count() + 2 > FEATURE_COLUMNS {
            lines.push(std::mem::replace(&mut line, pair));
        } else {
            line = format!("{line} {pair}");
        }
    }
    lines.push(line + "]");
    lines
}
