//! A grammar on its way from a reader to text, and the tidying that all formats share.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{
    Category, Entry, EntryKind, Family, Features, Form, Formalism, Node, NodeId, NodeKind, Selector, Spec,
    Structure, Symbol, Template, Tree,
};
use unicode_normalization::UnicodeNormalization;

use super::layout::Conversion;
use super::report::Report;

/// How often a list must recur to be given a name.
const RECURRING: usize = 3;

/// Text as a name. No name can be empty or hold a backtick or a control character.
pub(super) fn symbol(text: &str) -> Symbol {
    let awkward = |c: char| c == '`' || c.is_control() || (c.is_whitespace() && c != ' ');
    match text.trim() {
        "" => "_".into(),
        text if text.is_ascii() && !text.contains(awkward) => text.into(),
        text => text.replace(awkward, "_").nfc().collect::<String>().as_str().into(),
    }
}

/// Text as the words of a string.
pub(super) fn phrase(text: &str) -> Symbol {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").nfc().collect::<String>().as_str().into()
}

/// Hands out names, each once.
#[derive(Clone, Default)]
pub(super) struct Names(FxHashMap<Symbol, usize>);

impl Names {
    pub(super) fn fresh(&mut self, wanted: &str) -> Symbol {
        let wanted = symbol(wanted);
        let (mut name, mut tries) = (wanted, self.0.get(&wanted).copied().unwrap_or(1));
        while self.0.contains_key(&name) {
            tries += 1;
            name = format!("{wanted}-{tries}").as_str().into();
        }
        self.0.insert(name, 1);
        self.0.insert(wanted, tries);
        name
    }
}

/// Adds a node to a tree that is being built in preorder.
pub(super) fn append(nodes: &mut Vec<Node>, parent: Option<NodeId>, node: Node) -> NodeId {
    let id = nodes.len();
    nodes.push(node);
    if let Some(parent) = parent {
        nodes[parent].children.push(id);
    }
    id
}

/// A leaf of words, or `ε` if there are none.
pub(super) fn terminal(text: &str) -> Node {
    Node::new(Symbol::default(), NodeKind::Terminal(tag_lsp_engines::words(&phrase(text))))
}

pub(super) fn single(tree: Tree) -> Structure {
    Structure { name: tree.name, is_set: false, trees: vec![tree], links: Vec::new() }
}

/// Why nodes do not make an elementary tree, if they do not.
pub(super) fn shape_fault(nodes: &[Node]) -> Option<&'static str> {
    let mut feet = nodes.iter().filter(|node| node.kind == NodeKind::Foot);
    if nodes.first().is_none_or(|root| matches!(root.kind, NodeKind::Terminal(_))) {
        Some("it has no nonterminal at its root")
    } else if nodes.iter().any(|node| node.kind != NodeKind::Inner && !node.children.is_empty()) {
        Some("a word, foot, anchor or substitution node has children")
    } else if feet.next().is_some_and(|foot| foot.label != nodes[0].label) {
        Some("its foot and its root have different labels")
    } else {
        feet.next().map(|_| "it has two feet")
    }
}

/// Structures that belong in one file, with their doc comments.
#[derive(Default)]
pub(super) struct Group {
    pub(super) title: String,
    pub(super) structures: Vec<(String, Structure)>,
    pub(super) families: Vec<Family>,
}

/// What an entry or a reading that is written twice means in a format.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Repeats {
    #[default]
    Merged,
    Counted,
}

#[derive(Default)]
pub(super) struct Draft {
    /// The name of the source's format.
    pub(super) origin: &'static str,
    pub(super) repeats: Repeats,
    pub(super) start_features: Features,
    pub(super) groups: Vec<Group>,
    /// Families that only shorten the lexicon.
    pub(super) lists: Vec<Family>,
    pub(super) templates: Vec<Template>,
    pub(super) entries: Vec<Entry>,
    pub(super) forms: Vec<Form>,
    /// Of structures and families.
    pub(super) names: Names,
    pub(super) template_names: Names,
    pub(super) report: Report,
}

/// The lists that recur, the commonest first.
fn recurring<T: Hash + Ord>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut counts: FxHashMap<Vec<T>, usize> = FxHashMap::default();
    lists
        .filter(|list| list.len() >= 3 && distinct(list).len() == list.len())
        .for_each(|list| *counts.entry(list).or_default() += 1);
    let mut found: Vec<_> = counts.into_iter().map(|(list, count)| (Reverse(count), list)).collect();
    found.sort_unstable();
    found.into_iter().filter(|(count, _)| count.0 >= RECURRING).map(|(_, list)| list).collect()
}

impl Draft {
    pub(super) fn new(origin: &'static str) -> Draft {
        Draft { origin, ..Draft::default() }
    }

    pub(super) fn structures(&self) -> impl Iterator<Item = &Structure> {
        self.groups.iter().flat_map(|group| &group.structures).map(|(_, structure)| structure)
    }

    pub(super) fn finish(mut self, start: Option<&str>) -> Result<Conversion, String> {
        if self.structures().next().is_none() {
            return Err(format!("found no tree to import; is this a grammar in the {} format?", self.origin));
        }
        let start = Category { label: self.start_label(start)?, features: self.start_features.clone() };
        let has_sets = self.structures().any(|structure| structure.is_set);
        self.name_tree_lists();
        self.name_template_lists();
        self.merge_entries();
        self.merge_forms();
        let count_entries =
            |kinds: fn(EntryKind) -> bool| self.entries.iter().filter(|it| kinds(it.kind)).count();
        self.report.made = vec![
            (self.structures().filter(|it| !it.is_set).count(), "tree", "trees"),
            (self.structures().filter(|it| it.is_set).count(), "set", "sets"),
            (self.groups.iter().map(|group| group.families.len()).sum(), "family", "families"),
            (self.templates.len(), "feature template", "feature templates"),
            (count_entries(|kind| !matches!(kind, EntryKind::Default(_))), "entry", "entries"),
            (count_entries(|kind| matches!(kind, EntryKind::Default(_))), "default", "defaults"),
            (self.forms.len(), "form", "forms"),
        ];
        Ok(Conversion::new(if has_sets { Formalism::Vector } else { Formalism::Tag }, &start, self))
    }

    fn start_label(&mut self, chosen: Option<&str>) -> Result<Symbol, String> {
        let trees = self.structures().flat_map(|structure| &structure.trees);
        let mut roots: Vec<Symbol> =
            trees.filter(|it| it.foot().is_none()).map(|it| it.root().label).collect();
        roots.sort_unstable();
        let mut labels: Vec<&[Symbol]> = roots.chunk_by(|a, b| a == b).collect();
        labels.sort_by_key(|run| Reverse(run.len()));
        let labels: Vec<Symbol> = labels.into_iter().map(|run| run[0]).collect();
        if let Some(chosen) = chosen.map(symbol) {
            let known: Vec<&str> = labels.iter().take(12).map(Symbol::as_str).collect();
            let problem =
                format!("no initial tree has the root `{chosen}`; `--start` may be {}", known.join(", "));
            return if labels.contains(&chosen) || labels.is_empty() { Ok(chosen) } else { Err(problem) };
        }
        if let Some(&label) = labels.iter().find(|label| label.eq_ignore_ascii_case("s")) {
            return Ok(label);
        }
        let label = labels.first().copied().unwrap_or("S".into());
        self.report.repaired("start labels guessed; choose with --start", label);
        Ok(label)
    }

    /// Gives a family to each run of structures that entries often select together.
    fn name_tree_lists(&mut self) {
        let structures: FxHashSet<Symbol> = self.structures().map(|structure| structure.name).collect();
        let together = |one: &Selector, next: &Selector| {
            one.specs == next.specs && structures.contains(&one.target) && structures.contains(&next.target)
        };
        let targets = |run: &[Selector]| run.iter().map(|selector| selector.target).collect::<Vec<_>>();
        let runs = self.entries.iter().flat_map(|entry| entry.selectors.chunk_by(together)).map(targets);
        let mut names: FxHashMap<Vec<Symbol>, Symbol> = FxHashMap::default();
        for members in recurring(runs) {
            let name = self.names.fresh(&format!("{}-etc", members[0]));
            self.lists.push(Family { name, members: members.clone() });
            names.insert(members, name);
        }
        for entry in &mut self.entries {
            let shorten = |run: &[Selector]| match names.get(&targets(run)) {
                Some(&target) => vec![Selector { target, specs: run[0].specs.clone() }],
                None => run.to_vec(),
            };
            entry.selectors = entry.selectors.chunk_by(together).flat_map(shorten).collect();
        }
    }

    /// Gives a template to each list of templates that entries often use together.
    fn name_template_lists(&mut self) {
        let templates = |selector: &Selector| -> Option<Vec<Symbol>> {
            let name = |spec: &Spec| if let Spec::Template(name) = spec { Some(*name) } else { None };
            selector.specs.iter().map(name).collect()
        };
        let lists = self.entries.iter().flat_map(|entry| &entry.selectors).filter_map(templates);
        let mut names: FxHashMap<Vec<Symbol>, Symbol> = FxHashMap::default();
        for list in recurring(lists) {
            let stem = list[0].split('_').next().unwrap_or_default();
            let name = self.template_names.fresh(&format!("{stem}-features"));
            self.templates.push(Template { name, specs: list.iter().copied().map(Spec::Template).collect() });
            names.insert(list, name);
        }
        for selector in self.entries.iter_mut().flat_map(|entry| &mut entry.selectors) {
            if let Some(&name) = templates(selector).and_then(|list| names.get(&list)) {
                selector.specs = vec![Spec::Template(name)];
            }
        }
    }

    /// One entry for each list of strings, in alphabetical order after the defaults.
    fn merge_entries(&mut self) {
        self.entries.sort_by_cached_key(|entry| {
            let label = if let EntryKind::Default(label) = entry.kind { Some(label) } else { None };
            let fillers: Vec<_> = entry.fillers.iter().map(|filler| (filler.text, filler.anchor)).collect();
            (
                fillers.first().map(|(text, _)| text.to_lowercase()),
                fillers,
                entry.kind == EntryKind::Word,
                label,
            )
        });
        self.entries.dedup_by(|later, first| {
            let same = (later.kind, &later.fillers) == (first.kind, &first.fillers);
            if same {
                first.selectors.append(&mut later.selectors);
            }
            same
        });
        for entry in &mut self.entries {
            let word = entry.fillers.first().map_or("default", |filler| filler.text.as_str());
            self.repeats.apply(&mut entry.selectors, word, &mut self.report);
        }
    }

    fn merge_forms(&mut self) {
        self.forms.sort_by_cached_key(|form| (form.text.to_lowercase(), form.text));
        self.forms.dedup_by(|later, first| {
            if later.text == first.text {
                first.readings.append(&mut later.readings);
            }
            later.text == first.text
        });
        for form in &mut self.forms {
            self.repeats.apply(&mut form.readings, &form.text, &mut self.report);
        }
    }
}

impl Repeats {
    fn apply<T: Clone + Hash + Eq>(self, items: &mut Vec<T>, word: &str, report: &mut Report) {
        let once = distinct(items.iter().cloned());
        for _ in once.len()..items.len() {
            match self {
                Repeats::Merged => report.dropped("repeats of an entry or a reading", word),
                Repeats::Counted => report.kept("repeats of an entry or a reading, which raise counts", word),
            }
        }
        if self == Repeats::Merged {
            *items = once;
        }
    }
}

/// Each item once, in the order of their first occurrences.
pub(super) fn distinct<T: Clone + Hash + Eq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}
