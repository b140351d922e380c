//! Makes a draft's lexicon short and ordered, without changing what it means.

use std::cmp::Reverse;
use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{EntryKind, Family, Selector, Spec, Symbol, Template};

use super::draft::{Draft, Repeats};
use super::report::Report;

/// How often a list must recur to be given a name.
const RECURRING: usize = 3;

/// The lists that recur, the commonest first.
fn recurring<T: Hash + Ord>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut counts: FxHashMap<Vec<T>, usize> = FxHashMap::default();
    lists
        .filter(|list| list.len() >= 3 && list.iter().all_unique())
        .for_each(|list| *counts.entry(list).or_default() += 1);
    let mut found: Vec<_> = counts.into_iter().map(|(list, count)| (Reverse(count), list)).collect();
    found.sort_unstable();
    found.into_iter().filter(|(count, _)| count.0 >= RECURRING).map(|(_, list)| list).collect()
}

impl Draft {
    pub(super) fn tidy(&mut self) {
        self.name_tree_lists();
        self.name_template_lists();
        self.merge_entries();
        self.merge_forms();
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
        let once = items.iter().unique().cloned().collect::<Vec<T>>();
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
