//! How a linguist would refer to the trees, nodes and words of a derivation.

use std::ops::Range;

use crate::wording::{joined, listed, tree_name};
use tag_lsp_engines::internal::{Fault, Spot};
use tag_lsp_engines::{Derivation, Label, NodeKind, NodeRef, Operation, Structure, Symbol, Tree};
use tag_lsp_syntax::quote_string;

/// A longer stretch of words is quoted by its ends.
const MAX_QUOTED: usize = 8;

/// How many structures or differences a message names.
pub(super) const MAX_NAMED: usize = 4;

pub(super) fn quoted(words: &[Symbol]) -> String {
    match words.len() {
        0..=MAX_QUOTED => quote_string(&joined(words)),
        count => quote_string(&format!("{} … {}", joined(&words[..3]), joined(&words[count - 3..]))),
    }
}

/// Some words of a sentence, with their place if the sentence has them more than once.
pub(super) fn stretch(sentence: &[Symbol], range: Range<usize>) -> String {
    let words = &sentence[range.clone()];
    match sentence.windows(words.len().max(1)).filter(|other| *other == words).count() {
        0 | 1 => quoted(words),
        _ => format!("{} at word {}", quoted(words), range.start + 1),
    }
}

/// The place before the word `next`.
pub(super) fn gap(sentence: &[Symbol], next: usize) -> String {
    match next {
        0 => "at the start".to_owned(),
        _ if next == sentence.len() => "at the end".to_owned(),
        _ => format!("after {}", stretch(sentence, next - 1..next)),
    }
}

/// As [`listed`], but only counting those past the first few.
pub(super) fn some_of(items: Vec<String>) -> String {
    let more = (items.len() > MAX_NAMED).then(|| format!("{} more", items.len() - MAX_NAMED));
    listed(items.into_iter().take(MAX_NAMED).chain(more))
}

/// The grammatical function that a substitution node has by its configuration, under the usual labels.
fn function(tree: &Tree, node: usize) -> Option<&'static str> {
    let parent = &tree.nodes[tree.parent(node)?];
    let sisters = |labels: &[&str]| {
        parent.children.iter().filter(|&&it| labels.contains(&&*tree.nodes[it].label)).count()
    };
    let nominal = ["NP", "DP"];
    let is_argument =
        tree.nodes[node].kind == NodeKind::Substitution && nominal.contains(&&*tree.nodes[node].label);
    match parent.label.as_str() {
        _ if !is_argument || sisters(&nominal) > 1 => None,
        "VP" | "V'" | "V′" if sisters(&["V"]) > 0 => Some("object"),
        "S" | "IP" | "TP" if sisters(&["VP", "I'", "I′", "T'", "T′"]) > 0 => Some("subject"),
        _ => None,
    }
}

pub(super) struct Names<'a> {
    pub(super) derivation: &'a Derivation,
    pub(super) sentence: Vec<Symbol>,
    /// The terminal or anchor that holds each word.
    holders: Vec<Spot>,
    /// For each leaf that the sentence lacks, the number of words before it.
    gaps: Vec<(Spot, usize)>,
}

impl<'a> Names<'a> {
    pub(super) fn new(derivation: &'a Derivation, faults: &[Fault]) -> Names<'a> {
        let mut names = Names { derivation, sentence: Vec::new(), holders: Vec::new(), gaps: Vec::new() };
        let derived = derivation.derived();
        let mut stack = vec![&derived];
        while let Some(node) = stack.pop() {
            let spot = derivation.spot(node.origin.0, node.origin.1);
            match node.label {
                Label::Word(word) if !faults.contains(&Fault::MissingWords(spot)) => {
                    names.sentence.push(word);
                    names.holders.push(spot);
                }
                _ if node.children.is_empty() => names.gaps.push((spot, names.sentence.len())),
                _ => stack.extend(node.children.iter().rev()),
            }
        }
        names
    }

    pub(super) fn structure(&self, instance: usize) -> &'a Structure {
        &self.derivation.instances[instance].structure
    }

    /// Where in the sentence an unfilled node or a missing word would be.
    pub(super) fn gap(&self, spot: Spot) -> String {
        gap(&self.sentence, self.gaps.iter().find(|(leaf, _)| *leaf == spot).map_or(0, |&(_, next)| next))
    }

    /// The first run of words that `holds` accepts the holder of, those of an anchor by preference.
    fn words(&self, holds: impl Fn(Spot) -> bool) -> Option<String> {
        let anchored = |spot: &Spot| holds(*spot) && self.derivation.node(*spot).kind == NodeKind::Anchor;
        let start = self
            .holders
            .iter()
            .position(anchored)
            .or_else(|| self.holders.iter().position(|&it| holds(it)))?;
        let length = self.holders[start..].iter().take_while(|&&it| it == self.holders[start]).count();
        Some(stretch(&self.sentence, start..start + length))
    }

    pub(super) fn instance_words(&self, instance: usize) -> Option<String> {
        self.words(|spot| spot.instance == instance)
    }

    /// As in `` `declarative` ("sees") ``.
    pub(super) fn instance(&self, instance: usize) -> String {
        with_words(format!("`{}`", self.structure(instance).name), self.instance_words(instance))
    }

    /// A part's tree with its words or, if it has none, with those of what fills it.
    pub(super) fn part(&self, part: usize) -> String {
        let derivation = self.derivation;
        let own = |wanted: usize| self.words(|spot| derivation.part_at(spot) == Some(wanted));
        let mut fillers =
            derivation.attached(part).into_iter().filter(|(at, _)| at.operation == Operation::Substitute);
        let root = derivation.root_of(part);
        let words =
            own(part).or_else(|| fillers.find_map(|(_, filler)| own(filler)).map(|it| format!("with {it}")));
        with_words(format!("`{}`", tree_name(self.structure(root.instance), root.at.tree)), words)
    }

    /// The tree of a node, with its words only if another instance has the same tree.
    pub(super) fn host(&self, spot: Spot) -> String {
        let (structure, instances) = (self.structure(spot.instance), &self.derivation.instances);
        let name = format!("`{}`", tree_name(structure, spot.at.tree));
        if instances.iter().filter(|copy| copy.structure.name == structure.name).count() == 1 {
            return name;
        }
        let in_tree = self.words(|it| (it.instance, it.at.tree) == (spot.instance, spot.at.tree));
        with_words(name, in_tree.or_else(|| self.instance_words(spot.instance)))
    }

    /// As in `NP#object↓`.
    pub(super) fn label(&self, spot: Spot) -> String {
        let node = self.derivation.node(spot);
        let mark = if node.kind == NodeKind::Substitution { "↓" } else { "" };
        format!("{}{}{mark}", node.label, node.name.map(|name| format!("#{name}")).unwrap_or_default())
    }

    /// As in ``the foot S of `bridge` `` or ``VP at 2.1 in `question` ``.
    pub(super) fn node(&self, spot: Spot) -> String {
        let (tree, node) = (&self.structure(spot.instance).trees[spot.at.tree], self.derivation.node(spot));
        let (label, host, address) = (self.label(spot), self.host(spot), tree.address(spot.at.node));
        match (&node.kind, function(tree, spot.at.node)) {
            (_, Some(function)) => format!("the {function} of {host} ({label} at {address})"),
            _ if spot.at.node == 0 => format!("the root {label} of {host}"),
            (NodeKind::Foot, _) => format!("the foot {label} of {host}"),
            (NodeKind::Anchor, _) => format!("the anchor {label} of {host}"),
            _ => format!("{label} at {address} in {host}"),
        }
    }

    /// The lower end of the d-edge with this upper end, if it is one.
    pub(super) fn lower_end(&self, upper: Spot) -> Option<Spot> {
        let node = self.derivation.node(upper);
        let lower = node.children.first().filter(|_| matches!(node.kind, NodeKind::DEdge(_)))?;
        Some(Spot { at: NodeRef { node: *lower, ..upper.at }, ..upper })
    }

    pub(super) fn d_edge(&self, upper: Spot) -> String {
        let lower = self.lower_end(upper).map(|lower| self.label(lower)).unwrap_or_default();
        format!("the d-edge {} .. {lower} of {}", self.label(upper), self.host(upper))
    }

    /// What a part does at its site, as in ``adjoins at the root S of `base` ``.
    pub(super) fn attaches(&self, part: usize) -> String {
        let Some(at) = self.derivation.parts[part].attachment else { return "is the root".to_owned() };
        let site = self.derivation.spot(at.parent, at.node);
        let verb = match at.operation {
            Operation::Merge => return format!("goes into {}", self.d_edge(site)),
            Operation::Substitute => "fills",
            Operation::Adjoin | Operation::AdjoinAbove => "adjoins at",
            Operation::Left(_) => "sister-adjoins on the left of",
            Operation::Right(_) => "sister-adjoins on the right of",
        };
        format!("{verb} {}", self.node(site))
    }
}

fn with_words(name: String, words: Option<String>) -> String {
    words.map_or_else(|| name.clone(), |words| format!("{name} ({words})"))
}
