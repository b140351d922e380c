//! Which sentences the broken items could affect. It errs towards "could".

use rustc_hash::FxHashMap;
use tag_lsp_engines::internal::words_of;
use tag_lsp_engines::{Entry, EntryKind, Spec, Structure, Symbol};
use tag_lsp_syntax::{Item, Kind, Role};

use super::lower::{Meaning, symbol};
use super::snapshot::{Place, Sources};

/// What is in doubt, each with the broken item that is the cause.
type Doubts = FxHashMap<Symbol, Place>;

#[derive(Default)]
pub(super) struct Damage {
    pub(super) everything: Option<Place>,
    /// Under its first word, each group of words that is affected when all occur in a sentence.
    groups: FxHashMap<Symbol, Vec<(Vec<Symbol>, Place)>>,
    /// Structures and families.
    names: Doubts,
    templates: Doubts,
    lemmas: Doubts,
    /// The labels of `default` entries.
    defaults: Doubts,
}

impl Damage {
    /// The damage that the items with errors do, directly or through the items that use them.
    pub(super) fn of(sources: &Sources, broken: &[Place]) -> Damage {
        let mut damage = Damage::default();
        for &place in broken {
            damage.add(sources, place, place);
        }
        let has_tests = || sources.declarations().any(|(_, unit)| matches!(unit.meaning, Meaning::Test(_)));
        if damage.everything.is_none() && !broken.is_empty() && has_tests() {
            damage.spread(sources);
        }
        damage
    }

    /// A broken item that could affect this sentence.
    pub(super) fn blocks(&self, sentence: &[Symbol]) -> Option<Place> {
        let groups = sentence.iter().filter_map(|word| self.groups.get(word)).flatten();
        let mut present = groups.filter(|(words, _)| words.iter().all(|word| sentence.contains(word)));
        self.everything.or_else(|| present.next().map(|(_, cause)| *cause))
    }

    /// Whether mending a broken item could bring this word into the grammar.
    pub(super) fn may_supply(&self, word: Symbol) -> bool {
        self.everything.is_some() || self.groups.contains_key(&word)
    }

    fn add_group(&mut self, words: impl IntoIterator<Item = Symbol>, cause: Place) {
        let words: Vec<Symbol> = words.into_iter().collect();
        match words.first() {
            Some(&first) => self.groups.entry(first).or_default().push((words, cause)),
            None => self.everything = self.everything.or(Some(cause)),
        }
    }

    fn add(&mut self, sources: &Sources, place: Place, cause: Place) {
        match &sources.unit(place).meaning {
            Meaning::Test(_) => {}
            Meaning::Structure(structure, _) => self.add_structure(structure, cause),
            Meaning::Family(family) => drop(self.names.insert(family.name, cause)),
            Meaning::Template(template) => drop(self.templates.insert(template.name, cause)),
            Meaning::Entry(entry) => self.add_entry(entry, cause),
            Meaning::Form(form) => self.add_group(words_of(form.text), cause),
            Meaning::Nothing => self.add_unparsed(sources.locate(place).item, cause),
            Meaning::Formalism(_) | Meaning::Start(_) | Meaning::Include => self.add_group([], cause),
        }
    }

    fn add_structure(&mut self, structure: &Structure, cause: Place) {
        self.names.insert(structure.name, cause);
        if structure.anchors().next().is_none() && !structure.trees.is_empty() {
            self.add_group(structure.words(), cause);
        }
    }

    fn add_entry(&mut self, entry: &Entry, cause: Place) {
        let texts = || entry.fillers.iter().map(|filler| filler.text);
        match entry.kind {
            EntryKind::Default(label) => drop(self.defaults.insert(label, cause)),
            EntryKind::Word => self.add_group(texts().flat_map(words_of), cause),
            EntryKind::Lemma => {
                let first = texts().find(|text| !text.is_empty()).unwrap_or_default();
                self.lemmas.insert(first, cause);
                self.add_group(words_of(first), cause);
            }
        }
    }

    /// Goes by the tokens of an item that does not parse.
    fn add_unparsed(&mut self, item: &Item, cause: Place) {
        let tokens = item.tokens();
        let has = |kind: Kind| tokens.iter().any(|token| token.kind == kind);
        let name = item.defined_name().map(|name| (symbol(item, name), cause));
        let strings = tokens.iter().filter(|token| token.kind.is_string());
        let mut words: Vec<Symbol> = Vec::new();
        for string in strings {
            let own: Vec<_> = item.words(string.span).map(|(_, word)| word).collect();
            self.lemmas.insert(Symbol::from(&own.join(" ")), cause);
            // An open string runs on into the brackets after its word.
            let trimmed = own.iter().flat_map(|word| word.split([')', '”', '“', '#']).next());
            words.extend(own.iter().map(|word| &**word).chain(trimmed).map(Symbol::from));
        }
        let needs_words = match item.keyword() {
            _ if has(Kind::UnclosedComment) => return self.add_group([], cause),
            Some(Kind::Accept | Kind::Reject | Kind::Todo) => return,
            Some(Kind::Formalism | Kind::Start | Kind::Include) => return self.add_group([], cause),
            Some(Kind::Features) => return self.templates.extend(name),
            Some(Kind::Family) => return self.names.extend(name),
            Some(Kind::Default) => {
                let labels = item.occurrences().filter(|it| it.role == Role::Label);
                return self.defaults.extend(labels.map(|label| (symbol(item, label.span), cause)));
            }
            Some(Kind::Tree | Kind::Set) => {
                self.names.extend(name);
                !has(Kind::Anchor)
            }
            Some(_) => {
                // A word may have been written without its quotes.
                let heading = tokens[1..].iter().take_while(|token| token.kind != Kind::Equals);
                words.extend(heading.filter(|token| token.kind.is_name()).map(|it| symbol(item, it.span)));
                false
            }
            None => tokens.iter().any(|token| token.kind.is_name()),
        };
        if words.is_empty() && needs_words {
            self.add_group([], cause);
        }
        words.into_iter().for_each(|word| self.add_group([word], cause));
    }

    fn in_specs(&self, specs: &[Spec]) -> Option<Place> {
        used_templates(specs).find_map(|name| self.templates.get(&name).copied())
    }

    fn spread(&mut self, sources: &Sources) {
        // A constraint that names a broken family is in doubt; one that names a broken tree matters only
        // where that tree could be used.
        let is_family = |place: &Place| sources.locate(*place).item.keyword() == Some(Kind::Family);
        let families: Doubts =
            self.names.iter().filter(|(_, place)| is_family(place)).map(|(a, b)| (*a, *b)).collect();
        for (_, unit) in sources.declarations().filter(|_| !families.is_empty()) {
            if let Meaning::Structure(structure, _) = &unit.meaning
                && let Some(cause) = structure.constraint_names().find_map(|name| families.get(&name))
            {
                self.add_structure(structure, *cause);
            }
        }
        let mut users: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
        for (_, unit) in sources.declarations() {
            match &unit.meaning {
                Meaning::Template(template) => {
                    used_templates(&template.specs)
                        .for_each(|used| users.entry(used).or_default().push(template.name));
                }
                Meaning::Family(family) => {
                    let cause = family.members.iter().find_map(|member| self.names.get(member).copied());
                    self.names.extend(cause.map(|cause| (family.name, cause)));
                }
                _ => {}
            }
        }
        let mut open: Vec<(Symbol, Place)> = self.templates.drain().collect();
        while let Some((name, cause)) = open.pop() {
            self.templates.entry(name).or_insert(cause);
            open.extend(users.remove(&name).into_iter().flatten().map(|user| (user, cause)));
        }
        self.spread_to_lexicon(sources);
    }

    fn spread_to_lexicon(&mut self, sources: &Sources) {
        let summaries = || sources.files.iter().map(|source| &source.file.summary).enumerate();
        for (file, summary) in summaries() {
            for selection in &summary.selections {
                let selector = &selection.entry.selectors[selection.selector];
                if let Some(cause) =
                    self.names.get(&selector.target).copied().or(self.in_specs(&selector.specs))
                {
                    selection.items.iter().for_each(|&item| self.add(sources, Place { file, item }, cause));
                }
            }
            for (spec, items) in &summary.form_specs {
                if let Some(cause) = self.in_specs(std::slice::from_ref(spec)) {
                    items.iter().for_each(|&item| self.add(sources, Place { file, item }, cause));
                }
            }
        }
        // Only the forms of the tests' words matter, and empty ones.
        let claims = sources.declarations().filter_map(|(_, unit)| match &unit.meaning {
            Meaning::Test(claim) => Some(claim),
            _ => None,
        });
        let words: rustc_hash::FxHashSet<Symbol> =
            claims.flat_map(|claim| claim.words.iter().copied()).collect();
        for word in words.into_iter().chain([Symbol::default()]) {
            let doubt = |reading: &tag_lsp_engines::Reading| {
                self.lemmas
                    .get(&reading.lemma)
                    .or(reading.label.and_then(|it| self.defaults.get(&it)))
                    .copied()
            };
            if let Some(cause) = sources.readings(word).find_map(doubt) {
                self.add_group(words_of(word), cause);
            }
        }
    }
}

fn used_templates(specs: &[Spec]) -> impl Iterator<Item = Symbol> {
    specs.iter().filter_map(|spec| match spec {
        Spec::Template(name) => Some(*name),
        _ => None,
    })
}
