//! A grammar on its way from a reader to text.

use std::cmp::Reverse;

use tag_lsp_engines::{
    Category, Entry, EntryKind, Family, Features, Form, Formalism, Structure, Symbol, Template,
};

use super::layout::Conversion;
use super::names::{Names, symbol};
use super::report::Report;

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
        self.tidy();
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
}
