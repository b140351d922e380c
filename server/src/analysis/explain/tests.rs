//! The conformance grammars' `reject`s get explanations that are true.

#[path = "../../../../engines/tests/definitions/lifting.rs"]
mod lifting;

use std::path::Path;

use tag_lsp_engines::Options;

use crate::analysis::Workspace;

/// Checks every `step`th `reject` in a folder, and returns how many had a near miss and how many did not.
fn check_rejects(folder: &str, step: usize) -> (usize, usize) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests").join(folder);
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let (mut near, mut far) = (0, 0);
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "dtg")) {
        let snapshot = Workspace::default().analyse(&path, None).ok().unwrap();
        for test in snapshot.tests().iter().filter(|test| !test.claim.accepts).step_by(step) {
            let (grammar, words) = (snapshot.grammar(), &test.claim.words);
            let context = format!("{words:?} in {}", path.display());
            let explanation = grammar.explain(words, &Options::default()).expect(&context);
            lifting::assert_true(grammar, words, &explanation, &context);
            assert!(!explanation.misses.is_empty() || explanation.pieces.is_some(), "{context}");
            *if explanation.misses.is_empty() { &mut far } else { &mut near } += 1;
        }
    }
    (near, far)
}

#[test]
fn lifting_the_faults_lets_in_each_reject() {
    assert_eq!(check_rejects("conformance", 1), (55, 4));
}

#[test]
fn lifting_the_faults_lets_in_the_generated_rejects() {
    let (near, far) = check_rejects("conformance/generated", 6);
    assert!(near > 30 && far > 10, "{near} near misses, and {far} sentences without");
}
