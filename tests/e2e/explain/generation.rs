//! Generating with grammars that are too large for one forest.

use crate::support::{Scratch, data, repository};

/// The sentences that `generate` prints, all of which must parse.
fn generate(scratch: &Scratch, grammar: &str, flags: &[&str]) -> Vec<String> {
    let output = scratch.run(&[&["generate", grammar, "--timeout=600"], flags].concat());
    assert_eq!(output.code, 0, "{}", output.stderr);
    let parsed =
        scratch.run_with_input(&["parse", grammar, "--max=0", "--timeout=600"], output.stdout.as_bytes());
    assert_eq!(parsed.code, 0, "{}", parsed.stdout);
    output.stdout.lines().map(str::to_owned).collect()
}

#[test]
fn the_showcase_grammars_list_their_own_short_tests_and_sample_long_sentences() {
    let scratch = Scratch::with(&[]);
    for name in ["german", "english"] {
        let path = repository(&format!("examples/{name}.dtg"));
        let (text, path) = (std::fs::read_to_string(&path).unwrap(), path.to_str().unwrap());
        let listed = generate(&scratch, path, &["--max-length=3"]);
        let tests = text.lines().filter_map(|line| line.strip_prefix("accept \"")?.split('"').next());
        let short: Vec<&str> = tests.filter(|test| test.split(' ').count() <= 3).collect();
        assert!(short.len() > 3);
        short.iter().for_each(|test| assert!(listed.iter().any(|it| it == test), "{test}"));

        let sampled = generate(&scratch, path, &["--seed=1", "--max=8", "--max-length=7"]);
        assert_eq!(sampled.len(), 8);
        assert!(sampled.iter().any(|sentence| sentence.split(' ').count() > 4), "{sampled:?}");
    }
}

#[test]
fn xtag_gives_samples_and_a_sentence_for_a_tree() {
    let Some(folder) = data("xtag-english") else { return };
    let scratch = Scratch::with(&[]);
    assert_eq!(scratch.run(&["import", "xtag", folder.to_str().unwrap(), "-o", "xtag.dtg"]).code, 0);
    assert_eq!(generate(&scratch, "xtag.dtg", &["--seed=1", "--max=5", "--max-length=6"]).len(), 5);
    let [passive] = &generate(&scratch, "xtag.dtg", &["--using=alphanx1Vbynx0"])[..] else { panic!("one") };
    assert!(passive.contains(" by "), "{passive}");
}
