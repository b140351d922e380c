//! The lemma file: which trees of a family a lemma selects, with its filter, equations and coanchors.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tag_lsp_engines::{Entry, EntryKind, Filler, Form, NodeKind, Reading, Selector, Spec, Symbol};

use super::super::draft::Draft;
use super::super::graph::{CellId, Unsolved};
use super::super::input::{Error, Input};
use super::super::names::{phrase, symbol};
use super::trees::{Schema, Site};
use super::xml::{self, Element, Halves, Values, children, descend, required};

/// How many entries the alternatives for one lemma's coanchors may make.
const MAX_FILLINGS: usize = 10_000;

pub(super) struct Lexicon<'a, 'b> {
    pub(super) schemas: &'b mut [Schema<'a>],
    /// By their written names: the new name, and the members' places in `schemas`.
    pub(super) families: &'b FxHashMap<&'a str, (Symbol, Vec<usize>)>,
    /// `None` without a morph file, when lemmas stand for themselves.
    pub(super) forms: Option<&'b [Form]>,
    pub(super) draft: &'b mut Draft,
}

/// An `anchor` element: one way for a lemma to select a family.
struct Selection<'a> {
    lemma: Symbol,
    label: Option<Symbol>,
    filter: Option<Element<'a>>,
    /// With the name of the node that each is about.
    equations: Vec<(&'a str, Element<'a>)>,
    /// A node's name, and the words that may fill it.
    coanchors: Vec<(&'a str, Vec<Symbol>)>,
}

/// A tree that a selection admits.
struct Admitted {
    selector: Selector,
    /// The names of the selection's coanchors in this tree.
    coanchors: Vec<Symbol>,
}

/// `family[@name=n0V]` names `n0V`.
fn family_name(tree_id: &str) -> &str {
    let inside = tree_id.split_once("@name").and_then(|(_, rest)| rest.trim_start().strip_prefix('='));
    inside.map_or(tree_id, |rest| rest.trim_end().trim_end_matches(']')).trim().trim_matches(['"', '\''])
}

fn find_site<'a>(schema: &Schema<'a>, name: &str) -> Option<Site<'a>> {
    let find = |wanted: &dyn Fn(&Site) -> bool| schema.sites.iter().find(|site| wanted(site)).cloned();
    find(&|site| site.written_name == name)
        .or_else(|| find(&|site| site.handle == name))
        .or_else(|| find(&|site| site.is_main_anchor && matches!(name, "anchor" | "anc")))
}

impl<'b> Lexicon<'_, 'b> {
    pub(super) fn read(&mut self, input: &Input) -> Result<(), Error> {
        let document = xml::parse(input)?;
        if !document.descendants().any(|it| it.has_tag_name("lemmas")) {
            return Err(xml::error(
                input,
                document.root_element(),
                "expected a lemma file, which holds <lemmas>",
            ));
        }
        let mut inflections: FxHashMap<Symbol, Vec<(Symbol, &'b Reading)>> = FxHashMap::default();
        for form in self.forms.unwrap_or_default() {
            form.readings
                .iter()
                .for_each(|it| inflections.entry(it.lemma).or_default().push((form.text, it)));
        }
        for lemma in document.descendants().filter(|it| it.has_tag_name("lemma")) {
            for anchor in children(lemma, "anchor") {
                let selection = Selection::read(input, lemma, anchor)?;
                if descend(anchor, &["sem"]).is_some_and(|sem| sem.first_element_child().is_some()) {
                    self.draft.report.dropped("semantic classes of lemmas", selection.lemma);
                }
                let mut forms = inflections.get(&selection.lemma).cloned().unwrap_or_default();
                forms.retain(|(_, it)| {
                    it.label.zip(selection.label).is_none_or(|(ours, theirs)| ours == theirs)
                });
                if self.forms.is_some() && forms.is_empty() {
                    self.draft.report.dropped("entries for a lemma that no morph names", selection.lemma);
                    continue;
                }
                let family = family_name(required(input, anchor, "tree_id")?);
                self.select(selection, family, &forms)
                    .map_err(|problem| xml::error(input, anchor, problem))?;
            }
        }
        Ok(())
    }

    fn select(
        &mut self,
        mut selection: Selection,
        family: &str,
        forms: &[(Symbol, &Reading)],
    ) -> Result<(), Unsolved> {
        let (lemma, report) = (selection.lemma, &mut self.draft.report);
        let Some((name, members)) = self.families.get(family) else {
            report.dropped("entries for a family that the grammar lacks", format_args!("{lemma}, {family}"));
            return Ok(());
        };
        selection.equations.retain(|(node, _)| {
            let exists = members.iter().any(|&member| find_site(&self.schemas[member], node).is_some());
            if !exists {
                report.dropped(
                    "equations on a node that no tree of the family has",
                    format_args!("{lemma}, {node}"),
                );
            }
            exists
        });
        let mut admitted = Vec::new();
        for &member in members {
            match selection.admit(&mut self.schemas[member]) {
                Ok(found) => admitted.extend(found),
                Err(Unsolved::Clash) => {}
                Err(problem) => return Err(problem),
            }
        }
        let Some(first) = admitted.first() else {
            report.dropped("entries that fit no tree of their family", format_args!("{lemma}, {family}"));
            return Ok(());
        };
        // The family's name serves if it would select just these trees, and in one way.
        let anchors = 1 + selection.coanchors.len();
        let candidates =
            members.iter().filter(|&&it| self.schemas[it].structure.anchors().count() == anchors);
        let alike =
            |it: &Admitted| (&it.selector.specs, &it.coanchors) == (&first.selector.specs, &first.coanchors);
        if candidates.count() == admitted.len() && admitted.iter().all(alike) {
            admitted.truncate(1);
            admitted[0].selector.target = *name;
        }
        for alike in admitted.chunk_by(|one, next| one.coanchors == next.coanchors) {
            let selectors: Vec<Selector> = alike.iter().map(|it| it.selector.clone()).collect();
            self.draft.entries.extend(selection.entries(&alike[0].coanchors, selectors, forms));
        }
        Ok(())
    }
}

impl<'a> Selection<'a> {
    fn read(input: &Input, lemma: Element<'a>, anchor: Element<'a>) -> Result<Selection<'a>, Error> {
        let equation = |it| Ok((required(input, it, "node_id")?, it));
        let coanchor = |it| {
            Ok((required(input, it, "node_id")?, children(it, "lex").map(xml::text).map(phrase).collect()))
        };
        let selection = Selection {
            lemma: phrase(required(input, lemma, "name")?),
            label: lemma.attribute("cat").filter(|label| !label.is_empty()).map(symbol),
            filter: descend(anchor, &["filter", "fs"]).filter(|&fs| xml::features(fs).next().is_some()),
            equations: children(anchor, "equation").map(equation).collect::<Result<_, Error>>()?,
            coanchors: children(anchor, "coanchor").map(coanchor).collect::<Result<_, Error>>()?,
        };
        match selection.coanchors.iter().fold(1_usize, |ways, (_, words)| ways.saturating_mul(words.len())) {
            0 => Err(xml::error(input, anchor, "each <coanchor> needs a <lex>")),
            1..=MAX_FILLINGS => Ok(selection),
            _ => Err(xml::error(
                input,
                anchor,
                format!("the coanchors can be filled in over {MAX_FILLINGS} ways"),
            )),
        }
    }

    fn admit(&self, schema: &mut Schema) -> Result<Option<Admitted>, Unsolved> {
        let mut free: Vec<_> = schema.structure.anchors().collect();
        let mut coanchors = Vec::new();
        for (name, _) in &self.coanchors {
            let site = find_site(schema, name).filter(|site| free.contains(&site.at) && !site.is_main_anchor);
            let Some(site) = site else { return Ok(None) };
            free.retain(|&at| at != site.at);
            coanchors.push(site.handle);
        }
        let [main] = free[..] else { return Ok(None) };
        if self.label.is_some_and(|label| label != schema.structure.node(main).label) {
            return Ok(None);
        }
        let specs = if self.filter.is_none() && self.equations.is_empty() {
            Some(Vec::new())
        } else {
            self.specs(schema)?
        };
        Ok(specs
            .map(|specs| Admitted { selector: Selector { target: schema.structure.name, specs }, coanchors }))
    }

    /// What the filter, through the interface, and the equations add to a tree's nodes.
    /// `None` if the tree lacks an equation's node.
    fn specs(&self, schema: &mut Schema) -> Result<Option<Vec<Spec>>, Unsolved> {
        let mut values = Values::over(schema.graph.clone());
        if let Some(filter) = self.filter {
            let filter = values.value(filter)?;
            values.graph.unify(schema.interface, filter)?;
        }
        for &(name, equation) in &self.equations {
            let Some(Site { halves, .. }) = find_site(schema, name) else { return Ok(None) };
            let halves = match equation.attribute("type") {
                Some("top") => Halves { bottom: halves.top, ..halves },
                Some("bot") => Halves { top: halves.bottom, ..halves },
                _ => halves,
            };
            children(equation, "fs").try_for_each(|fs| values.describe(halves, fs))?;
        }
        let graph = &values.graph;
        let changed =
            |cell: CellId| graph.arcs(cell).iter().copied().filter(|it| graph.has_changed(it.1)).collect();
        let halves = |site: &Site| match schema.structure.node(site.at).kind {
            NodeKind::Substitution => [changed(site.halves.top), Vec::new()],
            _ => [changed(site.halves.top), changed(site.halves.bottom)],
        };
        let added = graph.read_arcs(&schema.sites.iter().flat_map(halves).collect::<Vec<_>>(), "lemma-")?;
        let mut specs = Vec::new();
        for (site, pair) in schema.sites.clone().into_iter().zip(added.chunks(2)) {
            if pair.iter().any(|half| !half.is_empty()) {
                schema.node_mut(site.at).name = Some(site.handle);
                let (top, bottom) = (Arc::new(pair[0].clone()), Arc::new(pair[1].clone()));
                specs.push(Spec::Node { name: site.handle, top, bottom });
            }
        }
        Ok(Some(specs))
    }

    /// A coanchor is a word as it stands, while every string of a `lemma` entry would be inflected.
    /// So a lemma with coanchors gets a `word` entry for each of its forms.
    fn entries(
        &self,
        anchors: &[Symbol],
        selectors: Vec<Selector>,
        forms: &[(Symbol, &Reading)],
    ) -> Vec<Entry> {
        let mut fillings: Vec<Vec<Filler>> = vec![vec![Filler { text: self.lemma, anchor: None }]];
        for (&anchor, (_, words)) in anchors.iter().zip(&self.coanchors) {
            let longer = |before: &Vec<Filler>| -> Vec<Vec<Filler>> {
                words
                    .iter()
                    .map(|&text| [&before[..], &[Filler { text, anchor: Some(anchor) }]].concat())
                    .collect()
            };
            fillings = fillings.iter().flat_map(longer).collect();
        }
        let mut entries = Vec::new();
        for mut fillers in fillings {
            if anchors.is_empty() || forms.is_empty() {
                entries.push(Entry { kind: EntryKind::Lemma, fillers, selectors: selectors.clone() });
                continue;
            }
            for (text, reading) in forms {
                fillers[0].text = *text;
                let inflect = |it: &Selector| Selector {
                    target: it.target,
                    specs: [&reading.specs[..], &it.specs].concat(),
                };
                entries.push(Entry {
                    kind: EntryKind::Word,
                    fillers: fillers.clone(),
                    selectors: selectors.iter().map(inflect).collect(),
                });
            }
        }
        entries
    }
}
