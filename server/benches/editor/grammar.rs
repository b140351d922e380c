//! A grammar of 2,000 trees and 300 tests, in one file.

use std::fmt::Write;

pub(crate) const TESTS: usize = 300;
const TREES: usize = 2000;

const SHARED: &str = r#"formalism tag
start S[mode=ind]
tree name = (NP[agr=?a, case=?c] N<>[agr=?a, case=?c])
tree noun = (NP[agr=?a] D![agr=?a] N<>[agr=?a])
tree det = D<>
tree verb-pp = (VP[][agr=?a, mode=?m] VP*[agr=?a, mode=?m] (PP P<> NP![case=acc]))
tree noun-pp = (NP NP* (PP P<> NP![case=acc]))
tree z = (S[mode=ind] "z")
tree z-left = (S (S "z") (S (S S* (S "z"))))
tree z-right = (S (S (S (S "z") S*)) "z")
word "Mary" = name [agr=[num=sg, pers=3]]
word "them" = name [agr=[num=pl, pers=3], case=acc]
word "dog" = noun [agr=[num=sg, pers=3]]
word "the" = det [agr=[num=sg|pl]]
word "with" = verb-pp, noun-pp
"#;

/// Each verb has four trees of its own. Test n has verb n, and from 4 to 13 words.
pub(crate) fn text() -> String {
    let mut text = SHARED.to_owned();
    let (subject, object) = ("NP![agr=?a, case=nom]", "NP![case=acc]");
    let phrase = |rest: &str| format!("(VP[agr=?a, mode=?m][agr=?b, mode=?n] V<>[agr=?b, mode=?n]{rest})");
    for verb in 0..(TREES - SHARED.matches("\ntree ").count()) / 4 {
        let frames = [
            ("transitive", format!("{subject}\n  {}", phrase(&format!(" {object}")))),
            ("intransitive", format!("{subject}\n  {}", phrase(""))),
            ("ditransitive", format!("{subject}\n  {}", phrase(&format!(" {object} {object}")))),
            ("topicalized", format!("{object}\n  (S {subject} {})", phrase(" (NP @NA ε)"))),
        ];
        for (frame, children) in &frames {
            writeln!(text, "/// A frame of verb {verb}.\ntree {frame}-{verb} = (S[][mode=?m] {children})")
                .unwrap();
        }
        let members = frames.map(|(frame, _)| format!("{frame}-{verb}")).join(", ");
        writeln!(text, "family verb-{verb} = {members}").unwrap();
        writeln!(text, "word \"v{verb}\" = verb-{verb} [mode=ind, agr=[num=sg, pers=3]]\n").unwrap();
    }
    for test in 0..TESTS {
        let (phrases, count) = (" with the dog".repeat(test % 4), [1, 2, 5, 14][test % 4]);
        writeln!(text, "accept \"Mary v{test} the dog{phrases}\" parses {count}").unwrap();
    }
    text
}

/// A test that takes minutes.
pub(crate) fn slow_test() -> String {
    format!("accept \"{}\" parses 1\n", ["z"; 301].join(" "))
}
