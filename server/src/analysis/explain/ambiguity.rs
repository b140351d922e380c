//! Why a sentence has so many readings, in words.

use std::fmt;

use itertools::Itertools;
use serde_json::{Value, json};
use tag_lsp_engines::internal::{Alternative, Choice, Topic};
use tag_lsp_engines::{Anchored, Operation, Options, Parse, Symbol};

use super::names::stretch;
use crate::render::printable;
use crate::wording::tree_name;

const MOST_CHOICES: usize = 4;

/// Text lists no more alternatives of one choice.
const MOST_ALTERNATIVES: usize = 4;

/// Where a sentence's derivations differ. `Display` gives plain lines, aligned for a fixed-width font.
#[derive(Clone, Debug)]
pub(crate) struct Readings {
    choices: Vec<Question>,
    notes: Vec<String>,
}

#[derive(Clone, Debug)]
struct Question {
    /// From 1.
    word: usize,
    text: String,
    /// How many derivations give each answer.
    answers: Vec<(String, String)>,
}

impl Readings {
    /// `None` if there is nothing to say, or no time to work it out.
    pub(crate) fn of(parse: &Parse, sentence: &[Symbol], options: &Options) -> Option<Readings> {
        let ambiguity = parse.ambiguity(MOST_CHOICES, options).ok()?;
        let names = |names: &[Symbol]| names.iter().map(|name| format!("`{}`", printable(name))).join(", ");
        let mut notes = Vec::new();
        if !ambiguity.regrouped.is_empty() {
            notes.push(format!(
                "the pieces of {} can be grouped in several ways",
                names(&ambiguity.regrouped)
            ));
        }
        if !ambiguity.repeatable.is_empty() {
            notes
                .push(format!("{} can repeat without end, and without a word", names(&ambiguity.repeatable)));
        }
        let choices: Vec<Question> =
            ambiguity.choices.iter().map(|choice| question(choice, sentence)).collect();
        (!choices.is_empty() || !notes.is_empty()).then_some(Readings { choices, notes })
    }

    pub(crate) fn json(&self) -> Value {
        let answer = |(count, text): &(String, String)| json!({"count": count, "message": text});
        let choice = |it: &Question| json!({"word": it.word, "message": it.text, "alternatives": it.answers.iter().map(answer).collect::<Value>()});
        json!({"choices": self.choices.iter().map(choice).collect::<Value>(), "notes": self.notes})
    }
}

impl fmt::Display for Readings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Question { text, answers, .. } in &self.choices {
            writeln!(f, "the derivations differ in {text}:")?;
            let width = answers.iter().map(|(count, _)| count.len()).max().unwrap_or(0);
            for (count, answer) in answers.iter().take(MOST_ALTERNATIVES) {
                writeln!(f, "  {count:>width$}  {answer}")?;
            }
            if answers.len() > MOST_ALTERNATIVES {
                writeln!(f, "  {:>width$}  and {} more", "", answers.len() - MOST_ALTERNATIVES)?;
            }
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))
    }
}

fn question(choice: &Choice, sentence: &[Symbol]) -> Question {
    let word = stretch(sentence, choice.word..choice.word + 1);
    let first = &choice.alternatives[0];
    let same_tree =
        |it: &Alternative| (it.copy.structure.name, it.tree) == (first.copy.structure.name, first.tree);
    let text = match choice.topic {
        Topic::Tree if choice.alternatives.iter().all(same_tree) => format!("where {word} attaches"),
        Topic::Tree => format!("which tree {word} takes"),
        Topic::Entry => format!("which entry {word} has"),
        Topic::WordlessHost => format!("where the tree that holds {word} attaches"),
    };
    let answer = |it: &Alternative| {
        let text = if choice.topic == Topic::Entry { entry(&it.copy) } else { attachment(it, sentence) };
        (it.count.to_string(), printable(&text))
    };
    Question {
        word: choice.word + 1,
        text: printable(&text),
        answers: choice.alternatives.iter().map(answer).collect(),
    }
}

fn attachment(Alternative { copy, tree, site, .. }: &Alternative, sentence: &[Symbol]) -> String {
    let name = tree_name(&copy.structure, *tree);
    let Some(site) = site else { return format!("{name} is the root") };
    let verb = match site.operation {
        Operation::Substitute => "substitutes at",
        Operation::Adjoin => "adjoins at",
        Operation::AdjoinAbove => "adjoins above its lower tree at",
        Operation::Merge => "goes in the d-edge at",
        Operation::Left(_) => "sister-adjoins left at",
        Operation::Right(_) => "sister-adjoins right at",
    };
    let host = &site.host.structure;
    let (label, address) = (host.node(site.at).label, host.trees[site.at.tree].address(site.at.node));
    let holding = site
        .word
        .map(|place| format!(", the tree of {}", stretch(sentence, place..place + 1)))
        .unwrap_or_default();
    format!("{name} {verb} {label} ({address}) in {}{holding}", tree_name(host, site.at.tree))
}

/// What tells one copy from another: its structure, its lemmas and the features that the lexicon adds.
fn entry(copy: &Anchored) -> String {
    let forms = copy.anchors.iter().filter_map(|anchor| anchor.form.as_ref());
    let mut parts: Vec<String> = vec![copy.structure.name.to_string()];
    parts.extend(forms.map(|(form, reading)| format!("\"{}\"", form.readings[*reading].lemma)));
    parts.extend(copy.equations.iter().map(|equation| match equation.template {
        Some(template) => format!("+{template}"),
        None => equation.features.to_string(),
    }));
    parts.dedup();
    parts.join(" ")
}
