//! Other people's grammars, against what their own parsers answer.

use std::fs;
use std::path::Path;

use super::{assert_counts, assert_says, counts, import};
use crate::support::{Scratch, data};

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// On at least 95% of the rows, the two counts must be `alike`.
fn assert_agrees(scratch: &Scratch, rows: &[(&str, u64)], alike: fn(u64, u64) -> bool) {
    let sentences: Vec<&str> = rows.iter().map(|&(sentence, _)| sentence).collect();
    let answers = rows.iter().zip(counts(scratch, &sentences));
    let differences: Vec<_> = answers.filter(|((_, theirs), ours)| !alike(*theirs, *ours)).collect();
    assert!(!rows.is_empty() && differences.len() * 20 <= rows.len(), "of {}: {differences:#?}", rows.len());
}

#[test]
fn altos_grammars() {
    let Some(folder) = data("tulipac") else { return };
    for (file, expected) in [
        ("english.tag", [("whom does john like", 1), ("whom john like", 0)]),
        ("chasing.tag", [("der hund jagt den schnellen hasen", 1), ("der hund jagt den schnelle hasen", 0)]),
    ] {
        let scratch = Scratch::with(&[]);
        import(&scratch, &["tulipac", text(&folder.join(file))]);
        assert_counts(&scratch, &expected);
    }
}

#[test]
fn xtag_agrees_with_lem() {
    let (Some(grammar), Some(corpus)) = (data("xtag-english"), data("xtag-corpus.tsv")) else { return };
    let scratch = Scratch::with(&[]);
    let report = import(&scratch, &["xtag", text(&grammar)]);
    assert_says(&report, &["1226 trees, 57 families", "440  equations on a node that the tree lacks"]);
    let corpus = fs::read_to_string(corpus).unwrap();
    let columns = corpus.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = columns.filter_map(|row| Some((row[1], row[4].parse().ok()?))).collect();
    assert_eq!(rows.len(), 248);
    assert_agrees(&scratch, &rows, |theirs, ours| (theirs == 0) == (ours == 0));
}

#[test]
fn xmg_grammars_agree_with_tulipa() {
    let Some(folder) = data("xmg") else { return };
    for name in ["alternations", "copy", "frenchtag", "german-lvc", "kbgen", "tulipa-verbs", "xmg-xtag"] {
        let [grammar, lemmas, morphs, expected] = ["grammar.xml", "lemma.xml", "morph.xml", "expected.tsv"]
            .map(|file| folder.join(name).join(file));
        let mut arguments = vec!["xmg", text(&grammar)];
        if lemmas.exists() {
            arguments.extend(["--lemmas", text(&lemmas), "--morphs", text(&morphs)]);
        }
        let scratch = Scratch::with(&[]);
        import(&scratch, &arguments);
        if !["frenchtag", "kbgen"].contains(&name) {
            let table = fs::read_to_string(expected).unwrap();
            let rows = table.lines().filter_map(|line| line.split_once('\t'));
            let rows: Vec<_> = rows.map(|(sentence, count)| (sentence, count.parse().unwrap())).collect();
            assert_agrees(&scratch, &rows, |theirs, ours| theirs == ours);
        }
    }
}
