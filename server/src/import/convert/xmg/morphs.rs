//! The morph file: each form, with its lemmas and their features.

use std::sync::Arc;

use tag_lsp_engines::{Features, Form, Reading, Spec};

use super::super::graph::Unsolved;
use super::super::input::{Error, Input};
use super::super::names::{phrase, symbol};
use super::super::report::Report;
use super::xml::{self, Element, Halves, Values, children, required};

pub(super) fn read(input: &Input, report: &mut Report) -> Result<Vec<Form>, Error> {
    let document = xml::parse(input)?;
    if !document.descendants().any(|it| it.has_tag_name("morphs")) {
        return Err(xml::error(
            input,
            document.root_element(),
            "expected a morph file, which holds <morphs>",
        ));
    }
    let mut forms = Vec::new();
    for morph in document.descendants().filter(|it| it.has_tag_name("morph")) {
        let mut form = Form { text: phrase(required(input, morph, "lex")?), readings: Vec::new() };
        for reference in children(morph, "lemmaref") {
            let features = features(reference).map_err(|problem| xml::error(input, reference, problem))?;
            form.readings.push(Reading {
                lemma: phrase(required(input, reference, "name")?),
                label: reference.attribute("cat").filter(|label| !label.is_empty()).map(symbol),
                specs: Vec::from_iter((!features.is_empty()).then(|| Spec::Anchor(Arc::new(features)))),
            });
        }
        if form.readings.is_empty() {
            report.dropped("morphs with no lemma", form.text);
        } else {
            forms.push(form);
        }
    }
    Ok(forms)
}

/// They all go on the anchor's bottom.
fn features(reference: Element) -> Result<Features, Unsolved> {
    let mut values = Values::default();
    let anchor = values.halves()?;
    for fs in children(reference, "fs") {
        values.describe(Halves { top: anchor.bottom, ..anchor }, fs)?;
    }
    Ok(values.graph.read(&[anchor.bottom], "form-")?.remove(0))
}
