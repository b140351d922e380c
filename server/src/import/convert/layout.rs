//! Shares a converted grammar among files that are small enough to edit.

use tag_lsp_engines::{Category, Formalism};

use super::draft::Draft;
use super::names::Names;
use super::report::Report;
use super::write;

/// In bytes. A grammar that is no larger stays in one file.
const FILE_SIZE: usize = 200_000;

pub(crate) struct Conversion {
    header: String,
    sections: Vec<Section>,
    pub(crate) report: Report,
}

struct Section {
    title: String,
    /// Each item's text, after a word that would name a file beginning with it.
    items: Vec<(&'static str, String)>,
}

/// Letters that every file system takes.
fn portable(title: &str) -> String {
    title.chars().filter(|&c| c.is_ascii_alphanumeric() || "_-".contains(c)).take(40).collect()
}

/// The first line of an included file. A later import knows its own files by it.
pub(crate) fn part_heading(path: &str) -> String {
    format!("// Imported as {path}.")
}

impl Conversion {
    pub(super) fn new(formalism: Formalism, start: &Category, draft: Draft) -> Conversion {
        let (origin, start) = (draft.origin, write::category(start));
        let header = format!("// Imported from {origin}.\nformalism {formalism}\nstart {start}\n");
        let mut sections = Vec::new();
        let mut add = |title: &str, items: Vec<(&'static str, String)>| {
            sections.extend((!items.is_empty()).then(|| Section { title: title.to_owned(), items }));
        };
        for group in &draft.groups {
            let families = group.families.iter().map(|family| ("", write::family(family)));
            let structures =
                group.structures.iter().map(|(doc, it)| ("", format!("\n{}", write::structure(doc, it))));
            let title = if group.title.is_empty() {
                "trees".to_owned()
            } else {
                format!("trees/{}", portable(&group.title))
            };
            add(title.trim_end_matches('/'), families.chain(structures).collect());
        }
        add("lists", draft.lists.iter().map(|family| ("", write::family(family))).collect());
        add("templates", draft.templates.iter().map(|template| ("", write::template(template))).collect());
        let entries = draft
            .entries
            .iter()
            .map(|it| (it.fillers.first().map_or("", |it| it.text.as_str()), write::entry(it)));
        add("lexicon", entries.collect());
        add("forms", draft.forms.iter().map(|form| (form.text.as_str(), write::form(form))).collect());
        Conversion { header, sections, report: draft.report }
    }

    /// The whole grammar as one file.
    pub(crate) fn text(&self) -> String {
        let mut text = self.header.clone();
        for section in &self.sections {
            text.push('\n');
            text.extend(section.items.iter().map(|(_, item)| item.as_str()));
        }
        write::formatted(&text)
    }

    /// The root's text, and the files that it includes from `folder`, by their paths within it.
    pub(crate) fn split(&self, folder: &str) -> (String, Vec<(String, String)>) {
        let items = self.sections.iter().flat_map(|section| &section.items);
        if items.map(|(_, item)| item.len()).sum::<usize>() <= FILE_SIZE {
            return (self.text(), Vec::new());
        }
        let (mut root, mut files, mut taken) = (format!("{}\n", self.header), Vec::new(), Names::default());
        for (title, text) in self.sections.iter().flat_map(Section::files) {
            // Some file systems ignore case.
            let suffix = &taken.fresh(&title.to_lowercase()).as_str()[title.len()..];
            let path = format!("{title}{suffix}.dtg");
            root += &write::include(&format!("{folder}/{path}"));
            let text = write::formatted(&format!("{}\n\n{text}", part_heading(&path)));
            files.push((path, text));
        }
        (write::formatted(&root), files)
    }
}

impl Section {
    /// One file or, for a large section, a folder of files named by their first words.
    fn files(&self) -> Vec<(String, String)> {
        let mut chunks: Vec<(&str, String)> = Vec::new();
        for (word, item) in &self.items {
            match chunks.last_mut() {
                Some((_, text)) if text.len() + item.len() <= FILE_SIZE => text.push_str(item),
                _ => chunks.push((word, item.clone())),
            }
        }
        if chunks.len() == 1 {
            return vec![(self.title.clone(), chunks.remove(0).1)];
        }
        let title = |number: usize, word| format!("{}/{number:02}-{}", self.title, portable(word));
        let numbered = chunks.into_iter().zip(1..);
        numbered
            .map(|((word, text), number)| (title(number, word).trim_end_matches('-').to_owned(), text))
            .collect()
    }
}
