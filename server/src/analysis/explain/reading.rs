//! Why a sentence parses, or parses in another way than its test expects.

use tag_lsp_engines::internal::{Nearest, Phrase, Spot};
use tag_lsp_engines::{Derivation, Expectation, Grammar, Label, Options, Symbol};

use super::names::{MAX_NAMED, Names, gap, quoted, some_of, stretch};
use super::rejection::near_miss;
use super::{Cite, Report};
use crate::render::Picture;

/// A longer bracketed tree goes in a note and not in the message.
const MAX_INLINE: usize = 160;

/// The derivation that lets in a sentence that should be rejected.
pub(super) fn unwanted(grammar: &Grammar, words: &[Symbol], options: &Options) -> Option<Report> {
    let derivation = grammar.parse(words, options).derivations().next()?;
    let (names, derived) = (Names::new(&derivation, &[]), derivation.derived().to_string());
    let steps =
        (1..derivation.parts.len()).map(|part| format!("{} {}", names.part(part), names.attaches(part)));
    let instances = 0..derivation.instances.len();
    let mut report = Report {
        causes: vec!["accepted"],
        message: format!(
            "it is let in by {}",
            some_of(instances.clone().map(|it| names.instance(it)).collect())
        ),
        notes: steps.collect(),
        pictures: vec![
            Picture::derived(&derivation, false).titled("Derived tree"),
            Picture::derivation(&derivation).titled("Derivation"),
        ],
        derived: Some(derived.clone()),
        cites: Vec::new(),
    };
    match derived.len() {
        0..=MAX_INLINE => report.message += &format!(", as `{derived}`"),
        _ => report.notes.insert(0, format!("its derived tree is `{derived}`")),
    }
    for instance in instances.take(MAX_NAMED) {
        let label =
            names.instance_words(instance).map_or_else(|| "used".to_owned(), |it| format!("used for {it}"));
        report.cites.push((Cite::Structure(names.structure(instance).name), label));
    }
    Some(report)
}

/// The derivation that comes nearest to `derives` and `deps`, and how it differs.
pub(super) fn nearest(
    grammar: &Grammar,
    words: &[Symbol],
    wanted: &Expectation,
    options: &Options,
) -> Option<Report> {
    let Nearest { derivation, missing, surplus, unmet, blocked } = grammar.nearest(words, wanted, options)?;
    let (names, derived) = (Names::new(&derivation, &[]), derivation.derived().to_string());
    let mut report = Report { derived: Some(derived.clone()), ..Report::default() };
    let mut differences = Vec::new();
    let expected_words =
        wanted.derived.as_ref().map(|tree| tree.words().collect::<Vec<_>>()).filter(|leaves| leaves != words);
    if let Some(leaves) = expected_words {
        let differ = leaves.iter().zip(words).take_while(|(ours, theirs)| ours == theirs).count();
        let word = |words: &[Symbol]| words.get(differ).map_or("nothing".to_owned(), |&it| quoted(&[it]));
        let message = format!(
            "the tree has {} {}, where the sentence has {}",
            word(&leaves),
            gap(words, differ.min(words.len())),
            word(words)
        );
        return Some(Report { causes: vec!["derived-tree"], message, ..report });
    }
    if !missing.is_empty() || !surplus.is_empty() {
        let phrases = |all: &[Phrase]| some_of(all.iter().map(|it| phrase(it, words)).collect());
        differences.push(match (&missing[..], &surplus[..]) {
            (_, []) => format!("there is no {}", phrases(&missing)),
            ([], _) => format!("there is also {}", phrases(&surplus)),
            _ => format!("there is {} instead of {}", phrases(&surplus), phrases(&missing)),
        });
        let mut picture = Picture::derived(&derivation, false).titled("Nearest derived tree");
        for extra in &surplus {
            let spot = derivation.spot(extra.origin.0, extra.origin.1);
            picture.mark(spot.instance, spot.at, "not expected");
            if report.cites.len() < MAX_NAMED {
                report.cites.push((names.cite(spot), format!("this makes {}", phrase(extra, words))));
            }
        }
        report.causes.push("derived-tree");
        report.notes.push(format!("its derived tree is `{derived}`"));
        report.pictures.push(picture);
    }
    if !unmet.is_empty() {
        let mut picture = Picture::dependencies(&derivation).titled("Nearest dependencies");
        for (head, dependent) in unmet.iter().map(|&pair| &wanted.dependencies[pair]) {
            let (text, site) = attachment(&derivation, &names, head, dependent);
            differences.push(text);
            report.cites.extend(
                site.map(|(site, _)| (names.cite(site), format!("{} attaches here", quoted(dependent)))),
            );
            site.iter().for_each(|(_, root)| {
                picture.mark(root.instance, root.at, &format!("not under {}", quoted(head)))
            });
        }
        report.causes.push("dependencies");
        report.pictures.push(picture);
    }
    report.message = format!("in the nearest, {}", differences.join("; and "));
    if let Some(blocked) = blocked.map(|miss| near_miss(grammar, &miss)) {
        report.message += &format!("; in the expected one, {}", blocked.message);
        report.causes.extend(blocked.causes);
        report.notes.extend(blocked.notes);
        report.pictures.extend(blocked.pictures);
        report.cites.splice(0..0, blocked.cites);
    }
    (!differences.is_empty()).then_some(report)
}

fn phrase(phrase: &Phrase, words: &[Symbol]) -> String {
    match phrase.label {
        Label::Category(label) if phrase.words.is_empty() => {
            format!("an empty {label} {}", gap(words, phrase.words.start))
        }
        Label::Category(label) => format!("{label} {}", stretch(words, phrase.words.clone())),
        _ => format!("ε {}", gap(words, phrase.words.start)),
    }
}

/// Where `dependent` attaches instead of to `head`; with the site, and the root that attaches there.
fn attachment(
    derivation: &Derivation,
    names: &Names,
    head: &[Symbol],
    dependent: &[Symbol],
) -> (String, Option<(Spot, Spot)>) {
    let holds = |instance: usize, words: &[Symbol]| derivation.instances[instance].holds(words);
    let holder = |words: &[Symbol]| (0..derivation.instances.len()).find(|&it| holds(it, words));
    let (upper, lower) = (quoted(head), quoted(dependent));
    let edges = derivation.dependencies();
    let text = match (holder(head), holder(dependent)) {
        (None, _) => format!("no one structure holds {upper}"),
        (_, None) => format!("no one structure holds {lower}"),
        (Some(first), Some(second)) if first == second && head != dependent => {
            format!("{upper} and {lower} belong to one structure, `{}`", names.structure(first).name)
        }
        _ => match edges.iter().find(|edge| holds(edge.dependent, dependent)) {
            None => format!("{lower} heads the sentence, and does not attach to {upper}"),
            Some(edge) => {
                let site = Spot { instance: edge.head, at: edge.site };
                let host =
                    names.instance_words(edge.head).unwrap_or_else(|| "a tree without words".to_owned());
                let text = format!("{lower} attaches to {host}, at {}, and not to {upper}", names.node(site));
                return (text, Some((site, derivation.root_of(edge.part))));
            }
        },
    };
    (text, None)
}
