//! Families, entries, forms and their features.

use std::sync::Arc;

use itertools::Itertools;
use tag_lsp_engines::{Entry, EntryKind, Family, Filler, Form, Reading, Selector, Spec, Symbol};
use tag_lsp_syntax::{Kind, Span, ast};

use super::Lowering;

impl Lowering<'_> {
    pub(super) fn family(&self, name: Span, members: &[Span]) -> Family {
        Family { name: self.symbol(name), members: self.distinct(members) }
    }

    pub(super) fn entry(&mut self, entry: &ast::Entry) -> Entry {
        let kind = match (entry.label, entry.keyword) {
            (Some(label), _) => EntryKind::Default(self.symbol(label)),
            (None, Kind::Lemma) => EntryKind::Lemma,
            (None, _) => EntryKind::Word,
        };
        let filler = |filler: &ast::Filler| Filler {
            text: self.phrase(filler.text),
            anchor: filler.anchor.map(|name| self.symbol(name)),
        };
        let fillers = entry.fillers.iter().map(filler).collect();
        let selector =
            |it: &ast::Selector| Selector { target: self.symbol(it.name), specs: self.specs(&it.specs) };
        Entry { kind, fillers, selectors: entry.selectors.iter().map(selector).collect() }
    }

    pub(super) fn form(&mut self, text: Span, readings: &[ast::Reading]) -> Form {
        let text = self.phrase(text);
        let reading = |reading: &ast::Reading| Reading {
            lemma: self.phrase(reading.lemma),
            label: reading.label.map(|label| self.symbol(label)),
            specs: self.specs(&reading.specs),
        };
        Form { text, readings: readings.iter().map(reading).collect() }
    }

    pub(super) fn specs(&mut self, specs: &[ast::Spec]) -> Vec<Spec> {
        let spec = |spec: &ast::Spec| match spec {
            ast::Spec::Anchor(features) => Spec::Anchor(Arc::new(self.features(features))),
            ast::Spec::Node { name, top, bottom } => Spec::Node {
                name: self.symbol(*name),
                top: Arc::new(self.features(top)),
                bottom: Arc::new(self.optional(bottom.as_deref())),
            },
            ast::Spec::Template(name) => Spec::Template(self.symbol(*name)),
        };
        specs.iter().map(spec).collect()
    }

    /// A string's words, joined by single spaces.
    fn phrase(&self, text: Span) -> Symbol {
        let text = self.item.string(text);
        if text.contains(char::is_whitespace) {
            Symbol::from(&text.split_whitespace().join(" "))
        } else {
            Symbol::from(&text)
        }
    }
}
