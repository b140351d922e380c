//! The words, lemmas and files that could stand in a string.

use std::path::Path;

use rustc_hash::FxHashSet;
use tag_lsp_engines::{EntryKind, NodeKind, Symbol};
use tag_lsp_syntax::{Kind, Role};

use super::{Collector, Sort};
use crate::wording::joined;

impl Collector<'_> {
    /// `typed` runs from the opening quote to the cursor.
    pub(super) fn strings(&mut self, role: Role, typed: &str) {
        let Some(here) = self.here else { return };
        let items = self.cursor.snapshot().grammar().items();
        let readings = items.forms.iter().flat_map(|form| &form.readings);
        let strings = |kind| {
            items
                .entries
                .iter()
                .filter(move |it| it.kind == kind)
                .flat_map(|it| &it.fillers)
                .map(|it| it.text)
        };
        let texts: Vec<Symbol> = match (role, here.item.keyword()) {
            (Role::Path, _) => return self.files(typed),
            (Role::Sentence, _) => {
                let inflected: FxHashSet<Symbol> = readings.map(|reading| reading.lemma).collect();
                let uninflected = strings(EntryKind::Lemma).filter(|lemma| !inflected.contains(lemma));
                self.terminals();
                strings(EntryKind::Word)
                    .chain(items.forms.iter().map(|form| form.text))
                    .chain(uninflected)
                    .collect()
            }
            (Role::Dependency | Role::Terminal, Some(Kind::Accept | Kind::Todo)) => {
                let sentence = here.item.occurrences().find(|it| it.role == Role::Sentence);
                let words = sentence.into_iter().flat_map(|it| here.item.words(it.span));
                return words.for_each(|(_, word)| self.offer(Sort::Word, word));
            }
            (Role::Lemma, Some(Kind::Form)) => strings(EntryKind::Lemma).collect(),
            (Role::Lemma, _) => readings.map(|reading| reading.lemma).collect(),
            _ => return,
        };
        texts.iter().filter(|text| !text.is_empty()).for_each(|text| self.offer(Sort::Word, text.as_str()));
    }

    fn terminals(&mut self) {
        for (_, node) in self.cursor.snapshot().grammar().items().structures.iter().flat_map(|it| it.nodes())
        {
            if let NodeKind::Terminal(words) = &node.kind
                && !words.is_empty()
            {
                self.offer(Sort::Word, joined(words));
            }
        }
    }

    fn files(&mut self, typed: &str) {
        let own = &self.cursor.snapshot().sources()[self.cursor.file].path;
        let written = typed[typed.ceil_char_boundary(1)..].rsplit_once('/').map_or("", |(folder, _)| folder);
        let folder = own.parent().unwrap_or(Path::new("")).join(written);
        for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
            let Some(name) =
                path.file_name().and_then(|name| name.to_str()).filter(|it| !it.starts_with('.'))
            else {
                continue;
            };
            if path.is_dir() {
                self.offer(Sort::File, format!("{name}/"));
            } else if name.ends_with(".dtg") && path != *own {
                self.offer(Sort::File, name.to_owned());
            }
        }
    }
}
