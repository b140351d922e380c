//! A whole grammar, with the indexes that selection needs.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::fingerprint::Fingerprints;
use crate::model::{
    Category, Entry, Family, Features, Form, Formalism, Sister, Structure, Symbol, Template, TreeRef,
};
use crate::select::{Lexicon, WordTable, plain_structures};

/// The items of a grammar. They must be well formed (see the crate's documentation), but may name
/// things that are absent: such a name matches nothing.
#[derive(Clone, Debug, Default)]
pub struct Items {
    /// Empty means `S`.
    pub start: Vec<Category>,
    pub structures: Vec<Arc<Structure>>,
    pub families: Vec<Arc<Family>>,
    pub entries: Vec<Arc<Entry>>,
    pub forms: Vec<Arc<Form>>,
    pub templates: Vec<Arc<Template>>,
}

/// A grammar ready to parse with. Making one costs a pass over the structures' names; the lexicon
/// is indexed when a sentence first needs it.
pub struct Grammar {
    formalism: Formalism,
    items: Items,
    pub(crate) structures: FxHashMap<Symbol, usize>,
    families: FxHashMap<Symbol, usize>,
    templates: FxHashMap<Symbol, usize>,
    plain: OnceLock<WordTable>,
    pub(crate) lexicon: OnceLock<Arc<Lexicon>>,
    pub(crate) fingerprints: Fingerprints,
}

impl Grammar {
    /// With no start category among the items, it is `S`.
    pub fn new(formalism: Formalism, mut items: Items) -> Grammar {
        if items.start.is_empty() {
            items.start.push(Category { label: "S".into(), features: Features::default() });
        }
        Grammar {
            formalism,
            structures: items.structures.iter().enumerate().map(|(id, item)| (item.name, id)).collect(),
            families: items.families.iter().enumerate().map(|(id, item)| (item.name, id)).collect(),
            templates: items.templates.iter().enumerate().map(|(id, item)| (item.name, id)).collect(),
            plain: OnceLock::new(),
            lexicon: OnceLock::new(),
            fingerprints: Fingerprints::new(&items),
            items,
        }
    }

    pub fn formalism(&self) -> Formalism {
        self.formalism
    }

    pub fn items(&self) -> &Items {
        &self.items
    }

    pub fn structure(&self, name: Symbol) -> Option<&Arc<Structure>> {
        self.structures.get(&name).map(|&id| &self.items.structures[id])
    }

    #[doc(hidden)]
    pub fn family(&self, name: Symbol) -> Option<&Arc<Family>> {
        self.families.get(&name).map(|&id| &self.items.families[id])
    }

    #[doc(hidden)]
    pub fn template(&self, name: Symbol) -> Option<&Arc<Template>> {
        self.templates.get(&name).map(|&id| &self.items.templates[id])
    }

    /// The structures that a name stands for: the one so named, or a family's members.
    #[doc(hidden)]
    pub fn members(&self, name: Symbol) -> impl Iterator<Item = &Arc<Structure>> {
        self.member_ids(name).map(|id| &self.items.structures[id])
    }

    /// Whether an entry of an adjunction constraint names this tree of `structure`.
    #[doc(hidden)]
    pub fn names_tree(&self, entry: TreeRef, structure: &Structure, tree: usize) -> bool {
        entry.tree.is_none_or(|name| structure.trees[tree].name == name)
            && self.members(entry.name).any(|member| member.name == structure.name)
    }

    /// Whether a sister-adjunction constraint allows `structure`.
    #[doc(hidden)]
    pub fn allows_sister(&self, sisters: &[Sister], structure: &Structure) -> bool {
        sisters.iter().any(|sister| match *sister {
            Sister::Named(name) => self.names_tree(TreeRef { name, tree: None }, structure, 0),
            Sister::Root(label) => structure.trees[0].root().label == label,
        })
    }

    /// The places of [`Grammar::members`] in [`Items::structures`].
    #[doc(hidden)]
    pub fn member_ids(&self, name: Symbol) -> impl Iterator<Item = usize> {
        let own = self.structures.get(&name).copied();
        let family = self.family(name).filter(|_| own.is_none()).into_iter();
        let members = family.flat_map(|family| &family.members);
        own.into_iter().chain(members.filter_map(|member| self.structures.get(member).copied()))
    }

    /// Indexes the lexicon now, so that the first sentence does not wait for that.
    #[doc(hidden)]
    pub fn prepare(&self) {
        self.plain();
        self.lexicon();
    }

    pub(crate) fn plain(&self) -> &WordTable {
        self.plain.get_or_init(|| plain_structures(&self.items))
    }

    pub(crate) fn lexicon(&self) -> &Lexicon {
        self.lexicon.get_or_init(|| Arc::new(Lexicon::new(&self.items)))
    }
}
