//! XMG's XML grammars with their lemma and morph files, as TuLiPA reads them.

mod lemmas;
mod morphs;
mod trees;
mod xml;

use std::path::Path;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tag_lsp_engines::{Family, Structure, Symbol};

use super::draft::{Draft, Group, Repeats};
use super::input::{Error, Files, Input};
use super::names::symbol;
use lemmas::Lexicon;
use trees::{Schema, Vocabulary};
use xml::Element;

pub(super) fn read(
    grammar: &Path,
    lemmas: Option<&Path>,
    morphs: Option<&Path>,
    files: &dyn Files,
) -> Result<Draft, Error> {
    let mut draft = Draft { repeats: Repeats::Counted, ..Draft::new("XMG") };
    let open = |path: Option<&Path>| path.map(|path| Input::read(path, files)).transpose();
    let (input, lemmas, morphs) = (Input::read(grammar, files)?, open(lemmas)?, open(morphs)?);
    let document = xml::parse(&input)?;
    let root = document.root_element();
    let vocabulary = vocabulary(root);
    let mut schemas = Vec::new();
    for element in root.children().filter(|it| it.has_tag_name("entry") || it.has_tag_name("mcset")) {
        schemas.extend(trees::read(&input, element, &vocabulary, &mut draft)?);
    }
    drop_wordless(&mut schemas, &mut draft);

    let (mut group, mut families) = (Group::default(), FxHashMap::<&str, (Symbol, Vec<usize>)>::default());
    for (id, schema) in schemas.iter().enumerate().filter(|(_, schema)| !schema.family.is_empty()) {
        families
            .entry(schema.family)
            .or_insert_with(|| (draft.names.fresh(schema.family), Vec::new()))
            .1
            .push(id);
    }
    for (name, members) in
        schemas.iter().map(|schema| schema.family).unique().filter_map(|it| families.get(it))
    {
        let members = members.iter().map(|&member| schemas[member].structure.name).collect();
        group.families.push(Family { name: *name, members });
    }
    let forms = morphs.map(|input| morphs::read(&input, &mut draft.report)).transpose()?;
    if let Some(input) = &lemmas {
        Lexicon { schemas: &mut schemas, families: &families, forms: forms.as_deref(), draft: &mut draft }
            .read(input)?;
    } else {
        for schema in schemas.iter().filter(|schema| schema.structure.anchors().next().is_some()) {
            draft.report.kept("trees whose anchors nothing fills without --lemmas", schema.structure.name);
        }
    }
    draft.forms = forms.unwrap_or_default();
    group.structures = schemas.into_iter().map(|schema| (schema.doc, schema.structure)).collect();
    draft.groups.push(group);
    Ok(draft)
}

fn vocabulary(root: Element) -> Vocabulary {
    let nodes =
        || root.descendants().filter(|it| it.has_tag_name("node") && it.attribute("type") != Some("lex"));
    let written =
        || nodes().filter_map(|node| xml::descend(node, &["narg", "fs"])).flat_map(|fs| fs.descendants());
    let features = || written().flat_map(xml::features);
    let categories = features().filter(|(name, _)| *name == "cat").flat_map(|(_, value)| value.descendants());
    Vocabulary {
        labels: categories.filter_map(|sym| sym.attribute("value")).map(symbol).unique().collect_vec(),
        features: features()
            .map(|it| it.0)
            .filter(|it| !["cat", "top", "bot"].contains(it))
            .map(symbol)
            .unique()
            .collect_vec(),
    }
}

/// Where trees are anchored, one with no word is a stray fragment of the metagrammar, which no lemma could
/// select. As a structure it would take part in every derivation. A set with no word is never allowed.
fn drop_wordless(schemas: &mut Vec<Schema>, draft: &mut Draft) {
    let has_anchor = |structure: &Structure| structure.anchors().next().is_some();
    let is_anchored = schemas.iter().any(|schema| has_anchor(&schema.structure));
    schemas.retain(|Schema { structure, .. }| {
        let stays =
            has_anchor(structure) || structure.words().next().is_some() || !(is_anchored || structure.is_set);
        if !stays {
            draft.report.dropped("trees and sets with no anchor and no word", structure.name);
        }
        stays
    });
}
