//! The formatter's layout.

use crate::laws::formats_safely;
use crate::random::SAMPLE;

#[test]
fn spacing_is_normalized() {
    for (text, expected) in [
        ("formalism ns-mctag ( 2 ) start S [ a = b ] ,T", "formalism ns-mctag(2)\nstart S[a=b], T\n"),
        (
            "tree  a=( S # n [ ] [ f = ? x : a | b,g=+ ]@SA { s . t }NP !\"x\"\n)",
            "tree a = (S#n[][f=?x:a|b, g=+] @SA{s.t} NP! \"x\")\n",
        ),
        ("set s{tree a=S* link a>b . n}", "set s {\n  tree a = S*\n  link a > b.n\n}\n"),
        (
            "lemma\"a\" # V=f+t#S [ ] [a=b][c=d]+u[e=f],g",
            "lemma \"a\"#V = f +t #S[][a=b] [c=d] +u [e=f], g\n",
        ),
        ("word \"a\"#V=f[a=b]#S[c=d]+t[e=f]", "word \"a\"#V = f [a=b] #S[c=d] +t [e=f]\n"),
        ("features f=#S[a=b]", "features f = #S[a=b]\n"),
        (
            "todo  accept\"a\"derives(S\"a\")deps (\"a\">\"b\")",
            "todo accept \"a\" derives (S \"a\") deps(\"a\" > \"b\")\n",
        ),
        ("\n\n  start S // c  \n\n\n\n\tstart T", "start S // c\n\nstart T\n"),
    ] {
        assert_eq!(formats_safely(text), expected);
    }
}

#[test]
fn the_writers_breaks_are_kept_and_indented() {
    let text = "tree a =\n(S NP!\n(VP // verb\nV<>\n// object\nNP!))\nset s { // pair\ntree a =\nS*\n\n/// Doc.\ntree b = (S\nS*)\n// end\n}";
    let expected = "tree a =\n  (S NP!\n    (VP // verb\n      V<>\n      // object\n      NP!))\n\
                    set s { // pair\n  tree a =\n    S*\n\n  /// Doc.\n  tree b = (S\n    S*)\n  // end\n}\n";
    assert_eq!(formats_safely(text), expected);
}

#[test]
fn mixed_line_ends_settle_in_one_run() {
    assert_eq!(formats_safely("formalism\rs\ns\ntree l=l"), "formalism s\ns\ntree l = l\n");
}

#[test]
fn long_lines_break_at_their_outermost_places() {
    let features =
        |count: usize| (0..count).map(|n| format!("feature{n}=?value{n}")).collect::<Vec<_>>().join(", ");
    let formatted =
        formats_safely(&format!("tree a = (S[{}] NP![{1}] (VP V<>[{1}]))", features(9), features(3)));
    let starts: Vec<&str> = formatted.lines().map(|line| &line[..8]).collect();
    assert_eq!(starts, ["tree a =", "  (S[fea", "      fe", "    NP![", "    (VP "], "{formatted}");
    assert!(formatted.lines().all(|line| line.len() <= 110));
}

#[test]
fn broken_items_and_line_ends_stay() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "start  S\n  tree  a=(S   \"x\"\nword  \"a\"=a\n".replace('\n', end);
        assert_eq!(
            formats_safely(&text),
            "start S\n  tree  a=(S   \"x\"\nword \"a\" = a\n".replace('\n', end)
        );
    }
}

#[test]
fn a_comment_may_stand_between_any_two_tokens() {
    let document = tag_lsp_syntax::Document::parse(SAMPLE);
    let ends =
        document.iter().flat_map(|(offset, item)| item.tokens().iter().map(move |it| offset + it.span.end()));
    for end in ends {
        for comment in ["/* c */", "// c\n "] {
            let formatted = formats_safely(&format!("  {}{comment}{}", &SAMPLE[..end], &SAMPLE[end..]));
            assert!(formatted.starts_with("// Every"), "it gave up on {formatted}");
        }
    }
}
