//! Inflected forms: `bridges  bridge  N 3pl#bridge  V 3sg PRES`.

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{Form, Reading, Spec, Symbol};

use super::super::draft::Draft;
use super::super::input::{Error, Input};
use super::super::names::{phrase, symbol};
use super::templates::{Templates, UNDEFINED};

/// The anchor labels that each of the morphology's parts of speech stands for.
pub(super) type Labels<'a> = FxHashMap<&'a str, Vec<Symbol>>;

/// Each line is `LABEL -> POS…`.
pub(super) fn labels(inputs: &[Input]) -> Result<Labels<'_>, Error> {
    let mut labels = Labels::default();
    for input in inputs {
        for line in input.lines().filter(|line| !line.starts_with(';')) {
            let problem = || input.error_at(line, "expected a line such as `N -> N PropN Pron`");
            let (label, parts) = line.split_once("->").ok_or_else(problem)?;
            parts.split_whitespace().for_each(|part| labels.entry(part).or_default().push(symbol(label)));
        }
    }
    Ok(labels)
}

pub(super) fn read(
    input: &Input,
    labels: &Labels,
    templates: &Templates,
    draft: &mut Draft,
) -> Result<(), Error> {
    // `@INF` says nothing about agreement, and would let in "he sleep". XTAG's parser reads it as these three.
    let bare_verb: Option<Vec<Spec>> =
        ["@IND", "@BASE", "@SBJNCT"].iter().map(|it| templates.get(it)).collect();
    for line in input.lines().filter(|line| !line.starts_with(";;")) {
        let problem = |at| input.error_at(at, "expected a form, and then its lemma and part of speech");
        let (text, analyses) = line.split_once(char::is_whitespace).ok_or_else(|| problem(line))?;
        let mut form = Form { text: phrase(text), readings: Vec::new() };
        for analysis in split_analyses(analyses.trim_start()) {
            let mut fields = analysis.split_whitespace();
            let (Some(lemma), Some(part)) = (fields.next(), fields.next()) else {
                return Err(problem(analysis));
            };
            let (mut specs, mut choices) = (Vec::new(), vec![None]);
            for field in fields {
                match (&bare_verb, templates.get(&format!("@{field}"))) {
                    (Some(three), _) if field == "INF" => {
                        choices = three.iter().cloned().map(Some).collect();
                        draft.report.repaired("INF readings, split into IND, BASE and SBJNCT", text);
                    }
                    (_, Some(spec)) => specs.push(spec),
                    (_, None) => draft.report.dropped(UNDEFINED, format_args!("@{field}")),
                }
            }
            for &label in labels.get(part).unwrap_or(&vec![symbol(part)]) {
                form.readings.extend(choices.iter().map(|choice| Reading {
                    lemma: phrase(lemma),
                    label: Some(label),
                    specs: choice.iter().chain(&specs).cloned().collect(),
                }));
            }
        }
        draft.forms.push(form);
    }
    Ok(())
}

/// A co-anchor that the morphology knows, but not as that part of speech, would make its entry useless.
pub(super) fn add_co_anchors(draft: &mut Draft) {
    let readings = || draft.forms.iter().flat_map(|form| &form.readings);
    let lemmas: FxHashSet<Symbol> = readings().map(|reading| reading.lemma).collect();
    let mut known: FxHashSet<_> = readings().map(|reading| (reading.lemma, reading.label)).collect();
    for filler in draft.entries.iter().flat_map(|entry| entry.fillers.iter().skip(1)) {
        let (lemma, label) = (filler.text, filler.anchor.and_then(|name| name.split('_').next().map(symbol)));
        if lemmas.contains(&lemma) && known.insert((lemma, label)) {
            draft.report.repaired(
                "readings added for co-anchors",
                format_args!("{lemma}:{}", label.unwrap_or_default()),
            );
            draft
                .forms
                .push(Form { text: lemma, readings: vec![Reading { lemma, label, specs: Vec::new() }] });
        }
    }
}

/// Splits at `#`, except where it begins a lemma.
fn split_analyses(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let lemma = rest.find(char::is_whitespace).unwrap_or(rest.len());
        let end = rest[lemma..].find('#').map_or(rest.len(), |at| lemma + at);
        let analysis = (!rest.is_empty()).then_some(&rest[..end]);
        rest = rest.get(end + 1..).unwrap_or_default().trim_start();
        analysis
    })
}
