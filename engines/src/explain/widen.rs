//! Selecting the copies of which a sentence has some words but not all.

use rustc_hash::FxHashSet;

use super::variant::worded_leaves;
use crate::allowance::Allowance;
use crate::grammar::Grammar;
use crate::model::{self, NodeKind, Symbol};
use crate::select::Anchored;

/// A word that takes part in more entries of several words than this, as a light verb does, gives no
/// clue to which was meant.
const MAX_PARTNERS: usize = 8;

/// The copies that the sentence would select if it had the other words of what it touches.
pub(super) fn partly_selected(
    grammar: &Grammar,
    sentence: &[Symbol],
    selected: &[Anchored],
    allowance: &mut Allowance,
) -> Vec<Anchored> {
    let items = grammar.items();
    let mut words = sentence.to_vec();
    let mut add = |run: &[Symbol]| {
        if !run.is_empty() && !words.windows(run.len()).any(|window| window == run) {
            words.extend(run);
        }
    };
    for structure in &items.structures {
        let leaves = worded_leaves(structure);
        let touched =
            structure.anchors().next().is_some() || structure.words().any(|it| sentence.contains(&it));
        if leaves.len() > 1 && touched {
            for at in leaves {
                if let NodeKind::Terminal(run) = &structure.node(at).kind {
                    add(run);
                }
            }
        }
    }
    let forms = items.forms.iter().filter(|form| sentence.contains(&form.text));
    let mut keys: Vec<Symbol> = forms.flat_map(|form| &form.readings).map(|it| it.lemma).collect();
    keys.extend(sentence);
    let shared: Vec<_> = items.entries.iter().filter(|entry| entry.fillers.len() > 1).collect();
    for key in keys {
        let holds = |text: Symbol| text == key || text.split(' ').any(|word| word == key.as_str());
        let entries = shared.iter().filter(|entry| entry.fillers.iter().any(|filler| holds(filler.text)));
        let entries: Vec<_> = entries.take(MAX_PARTNERS + 1).collect();
        if entries.len() <= MAX_PARTNERS {
            entries
                .iter()
                .flat_map(|entry| &entry.fillers)
                .for_each(|filler| add(&model::words(&filler.text)));
        }
    }
    if words.len() == sentence.len() {
        return Vec::new();
    }
    let known: FxHashSet<(Symbol, Vec<Symbol>)> =
        selected.iter().map(|copy| (copy.structure.name, copy.words().collect())).collect();
    let mut copies = allowance.select(grammar, &words).unwrap_or_default();
    copies.retain(|copy| {
        let anchored = copy.anchors.iter().any(|anchor| anchor.words.iter().any(|it| sentence.contains(it)));
        let touched = anchored || copy.anchors.is_empty() && copy.words().any(|it| sentence.contains(&it));
        touched && !known.contains(&(copy.structure.name, copy.words().collect()))
    });
    copies
}
