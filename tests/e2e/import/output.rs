//! Where the result goes, and what is never overwritten.

use std::fs;

use super::{OUTPUT, assert_counts, assert_says, import, refusal};
use crate::support::Scratch;

const SMALL: &str = "tree t: S+ word w: t";

/// A grammar too large for one file.
fn large() -> Scratch {
    let words: String = (0..3000).map(|number| format!("word {}{number}: t\n", "w".repeat(60))).collect();
    Scratch::with(&[("g.tag", &format!("{SMALL}\n{words}"))])
}

fn listing(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path(folder)).unwrap();
    let mut names: Vec<String> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn without_an_output_the_grammar_alone_is_printed() {
    let scratch = Scratch::with(&[("g.tag", SMALL)]);
    let printed = scratch.run(&["import", "tulipac", "g.tag"]);
    assert_says(&printed.stderr, &["Imported 1 tree, 1 entry."]);
    import(&scratch, &["tulipac", "g.tag"]);
    assert_eq!(printed.stdout, scratch.read(OUTPUT));
}

#[test]
fn a_file_is_replaced_only_by_force_and_a_source_never() {
    let scratch = Scratch::with(&[("g.tag", SMALL), (OUTPUT, "mine")]);
    let refused = scratch.run(&["import", "tulipac", "g.tag", "-o", OUTPUT]);
    assert_eq!((refused.code, scratch.read(OUTPUT).as_str()), (2, "mine"));
    assert_says(&refused.stderr, &["--force"]);
    let refused = scratch.run(&["import", "tulipac", "g.tag", "-o", "./g.tag", "--force"]);
    assert_eq!((refused.code, scratch.read("g.tag").as_str()), (2, SMALL));
    import(&scratch, &["tulipac", "g.tag", "--force"]);
    assert_eq!(listing(&scratch, ""), ["g.tag", OUTPUT]);
}

#[test]
fn a_large_grammar_is_split_and_its_parts_are_guarded_too() {
    let scratch = large();
    scratch.write("out-parts/trees.dtg", "mine");
    scratch.write("out-parts/notes.txt", "mine");
    assert_says(&refusal(&scratch, &["tulipac", "g.tag"]), &["trees.dtg", "--force"]);
    assert_eq!(listing(&scratch, "out-parts"), ["notes.txt", "trees.dtg"]);
    import(&scratch, &["tulipac", "g.tag", "--force"]);
    assert_eq!(listing(&scratch, "out-parts"), ["lexicon", "notes.txt", "trees.dtg"]);
    assert_eq!(listing(&scratch, "out-parts/lexicon").len(), 2);
    assert_counts(&scratch, &[("w", 1), (&format!("{}999", "w".repeat(60)), 1)]);
}

#[test]
fn force_removes_the_parts_of_an_earlier_import_and_nothing_else() {
    let scratch = large();
    import(&scratch, &["tulipac", "g.tag"]);
    scratch.write("out-parts/lexicon/copy.dtg", scratch.read("out-parts/lexicon/01-w.dtg"));
    scratch.write("g.tag", SMALL);
    import(&scratch, &["tulipac", "g.tag", "--force"]);
    assert_eq!(listing(&scratch, "out-parts"), ["lexicon"]);
    assert_eq!(listing(&scratch, "out-parts/lexicon"), ["copy.dtg"]);
}

#[test]
fn a_failure_half_way_puts_everything_back() {
    let scratch = large();
    let trees: String = (0..3000).map(|number| format!("tree {}{number}: S+\n", "t".repeat(60))).collect();
    scratch.write("g.tag", scratch.read("g.tag") + &trees);
    scratch.write("out-parts/lexicon/01-w.dtg", "mine");
    scratch.write("out-parts/trees", "a file, where a folder is needed");
    assert_says(&refusal(&scratch, &["tulipac", "g.tag", "--force"]), &["cannot be written"]);
    assert_eq!(listing(&scratch, ""), ["g.tag", "out-parts"]);
    assert_eq!(listing(&scratch, "out-parts/lexicon"), ["01-w.dtg"]);
    assert_eq!(scratch.read("out-parts/lexicon/01-w.dtg"), "mine");
}
