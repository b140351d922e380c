//! The phrases that the command line, the editor and explanations share.

use itertools::Itertools;
use tag_lsp_engines::{BigUint, Count, Formalism, Limit, Structure, Symbol};

/// As in `1 error` and `2 errors`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    series(items, "and")
}

/// `a`, `a or b`, `a, b or c`.
pub(crate) fn one_of(choices: impl IntoIterator<Item = String>) -> String {
    series(choices, "or")
}

fn series(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

pub(crate) fn joined(words: &[Symbol]) -> String {
    words.iter().join(" ")
}

/// A structure's name, or `set.tree` for one tree of a set.
pub(crate) fn tree_name(structure: &Structure, tree: usize) -> String {
    match structure.is_set {
        true => format!("{}.{}", structure.name, structure.trees[tree].name),
        false => structure.name.to_string(),
    }
}

/// Where a message is shown, which decides whether it names a flag or a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Front {
    CommandLine,
    Editor,
}

/// "no derivation", "1 derivation", "infinitely many derivations".
pub(crate) fn describe_count(count: &Count) -> String {
    match count {
        Count::Infinite => "infinitely many derivations".to_owned(),
        Count::Finite(count) if *count == BigUint::ZERO => "no derivation".to_owned(),
        Count::Finite(count) if *count == BigUint::from(1u8) => "1 derivation".to_owned(),
        Count::Finite(count) => format!("{count} derivations"),
    }
}

/// For a message that both fronts show.
pub(crate) fn raise_anywhere(flag: &str, setting: &str) -> String {
    format!("raise it with `{flag}` or the setting `tag-lsp.{setting}`")
}

/// What cut a search short, and what raises that limit.
pub(crate) fn describe_limit(limit: Limit, front: Front) -> String {
    let raise = |flag: &str, setting: &str| match front {
        Front::CommandLine => format!("raise it with `{flag}`"),
        Front::Editor => format!("raise it with the setting `tag-lsp.{setting}`"),
    };
    match limit {
        Limit::Time => format!("the search reached the time limit; {}", raise("--timeout", "timeout")),
        Limit::Memory => {
            format!("the search reached the memory limit; {}", raise("--max-memory", "maxMemory"))
        }
        Limit::Links => "the search reached the limit on open links; raise it with `--max-links`".to_owned(),
        Limit::Length => {
            format!("the sentence has more words than the limit; {}", raise("--max-words", "maxWords"))
        }
        Limit::FeatureSize => format!(
            "a feature structure grew past the limit on its size; look for a tree that nests a feature inside \
             itself, or {}",
            raise("--max-feature-size", "maxFeatureSize")
        ),
        _ => "the search was stopped".to_owned(),
    }
}

/// One or two sentences of Markdown.
pub(crate) fn describe_formalism(formalism: Formalism) -> &'static str {
    match formalism {
        Formalism::Tag => "Tree-adjoining grammar: single trees, combined by substitution and adjunction.",
        Formalism::TreeLocal => "Tree-local multi-component TAG: all the trees of a set attach to one tree.",
        Formalism::SetLocal => {
            "Set-local multi-component TAG: all the trees of a set attach to trees of one other instance."
        }
        Formalism::NonSimultaneous(_) => {
            "Non-simultaneous multi-component TAG: the trees of a set have a common ancestor in the derivation tree, at most d edges above each."
        }
        Formalism::RestrictedVector(_) => {
            "Restricted V-TAG: as `ns-mctag(d)`, and the links of each set order its trees totally."
        }
        Formalism::Delayed(_) => {
            "Delayed tree-local multi-component TAG: no subtree of the derivation tree holds some but not all trees of more than d instances."
        }
        Formalism::Segmented => {
            "Restricted multi-component TAG: a set is an upper and a lower auxiliary tree. It adjoins around a site-segment of one tree, or into another set."
        }
        Formalism::Vector => {
            "V-TAG: the trees of a set attach anywhere and in any order, so long as its dominance links hold."
        }
        Formalism::DTree => "D-Tree Grammar: d-trees, combined by subsertion and sister-adjunction.",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_formalism_is_described() {
        assert!(Formalism::all(1).into_iter().all(|it| !describe_formalism(it).is_empty()));
    }
}
