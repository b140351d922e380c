//! Entries and defaults: `<<INDEX>>call<<ENTRY>>call<<POS>>V<<ENTRY>>up<<POS>>PL<<FAMILY>>Tnx0Vplnx1`.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tag_lsp_engines::{Entry, EntryKind, Filler, Selector, Structure, Symbol};

use super::super::draft::Draft;
use super::super::input::{Error, Input, excerpt};
use super::super::names::{phrase, symbol};
use super::templates::{Templates, UNDEFINED};
use super::trees::{ALPHA, BETA, EPSILON};

/// The word in a line of the defaults.
const ANY_WORD: &str = "%s";

/// What entries may name.
#[derive(Default)]
pub(super) struct Targets {
    /// By their written names.
    pub(super) trees: FxHashMap<String, Structure>,
    /// By their written names: the new name, and the members' written names.
    pub(super) families: FxHashMap<String, (Symbol, Vec<String>)>,
    pub(super) templates: Templates,
}

#[derive(Default)]
struct Line<'a> {
    index: &'a str,
    /// Each word and its part of speech.
    anchors: Vec<(&'a str, &'a str)>,
    trees: Vec<&'a str>,
    families: Vec<&'a str>,
    templates: Vec<&'a str>,
}

fn fields<'a>(text: &'a str, input: &Input, draft: &mut Draft) -> Result<Line<'a>, Error> {
    let incomplete =
        |at| input.error_at(at, "expected <<INDEX>>, then <<ENTRY>> and <<POS>> for each anchor");
    let mut line = Line::default();
    for field in text.strip_prefix("<<").ok_or_else(|| incomplete(text))?.split("<<") {
        let (key, value) = field.split_once(">>").ok_or_else(|| incomplete(field))?;
        match key {
            "INDEX" => line.index = value.trim(),
            "ENTRY" => line.anchors.push((value.trim(), "")),
            "POS" => line.anchors.last_mut().ok_or_else(|| incomplete(field))?.1 = value.trim(),
            "TREES" => line.trees.extend(value.split_whitespace()),
            "FAMILY" => line.families.extend(value.split_whitespace()),
            "FEATURES" => line.templates.extend(value.split_whitespace()),
            "EXAMPLES" | "COMMENTS" => draft.report.dropped("examples and comments in entries", line.index),
            _ => return Err(input.error_at(field, format!("there is no field <<{}>>", excerpt(key)))),
        }
    }
    let complete =
        !line.index.is_empty() && !line.anchors.is_empty() && line.anchors.iter().all(|it| !it.1.is_empty());
    if complete { Ok(line) } else { Err(incomplete(text)) }
}

/// The label in a part of speech such as `P2`.
fn label(part: &str) -> &str {
    part.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// `P2` names the node `P_2`.
fn anchor_name(part: &str) -> Symbol {
    match part.split_at(label(part).len()) {
        (label, "") => symbol(label),
        (label, subscript) => symbol(&format!("{label}_{subscript}")),
    }
}

pub(super) fn read(input: &Input, targets: &Targets, draft: &mut Draft) -> Result<(), Error> {
    for text in input.lines().filter(|line| !line.starts_with(';')) {
        let mut line = fields(text, input, draft)?;
        // The index word goes first, since that is the one that an entry belongs to.
        match line.anchors.iter().position(|&(word, _)| word == line.index) {
            Some(head) => line.anchors[..=head].rotate_right(1),
            None => {
                draft.report.repaired("entries that lack their index word, now their first", line.index);
                line.anchors[0].0 = line.index;
            }
        }
        if line.anchors.iter().all(|(word, _)| word.starts_with(EPSILON)) {
            draft.report.dropped("entries with no audible word", line.index.replace(EPSILON, "ε"));
            continue;
        }
        let filler = |&(word, part): &(&str, &str)| Filler {
            text: phrase(if word.starts_with(EPSILON) { "" } else { word }),
            anchor: (line.anchors.len() > 1).then(|| anchor_name(part)),
        };
        let (kind, fillers) = match line.anchors[..] {
            [(ANY_WORD, part)] => (EntryKind::Default(symbol(label(part))), Vec::new()),
            _ => (EntryKind::Lemma, line.anchors.iter().map(filler).collect()),
        };
        select(&line, Entry { kind, fillers, selectors: Vec::new() }, targets, draft);
    }
    Ok(())
}

fn select(line: &Line, mut entry: Entry, targets: &Targets, draft: &mut Draft) {
    let mut specs = Vec::new();
    for name in line.templates.iter().unique() {
        match targets.templates.get(name) {
            Some(spec) => specs.push(spec),
            None => draft.report.dropped(UNDEFINED, name),
        }
    }
    let nodes = line.templates.iter().flat_map(|name| targets.templates.nodes(name)).unique().collect_vec();
    let tree = |name: &str| {
        // The defaults leave out the α or β.
        let prefixed = |prefix| targets.trees.get(&format!("{prefix}{name}"));
        let found = targets.trees.get(name).or_else(|| prefixed(ALPHA)).or_else(|| prefixed(BETA))?;
        Some((found.name, vec![found]))
    };
    let family = |name: &str| {
        let (name, members) = targets.families.get(name)?;
        Some((*name, members.iter().filter_map(|member| targets.trees.get(member)).collect()))
    };
    let named =
        line.trees.iter().map(|&it| (it, tree(it))).chain(line.families.iter().map(|&it| (it, family(it))));
    for (written, found) in named {
        let Some((target, members)) = found else {
            draft.report.dropped(
                "selections of a tree or family that is missing",
                format_args!("{}, {written}", line.index),
            );
            continue;
        };
        let mut fits_any = false;
        for member in members {
            let example = format_args!("{}, {}", line.index, member.name);
            let head = entry.fit(member).map(|anchors| member.node(anchors[0]));
            if head.is_none_or(|head| head.label != label(line.anchors[0].1)) {
                draft.report.dropped("selections of a tree whose anchors are not the entry's", example);
                continue;
            }
            fits_any = true;
            if nodes.iter().any(|&node| member.find(node).is_none()) {
                draft.report.dropped(
                    "template equations on a node that a selected tree lacks, by selection",
                    example,
                );
            }
        }
        entry.selectors.extend(fits_any.then(|| Selector { target, specs: specs.clone() }));
    }
    if !entry.selectors.is_empty() {
        draft.entries.push(entry);
    }
}
