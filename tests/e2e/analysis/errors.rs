//! Errors, beyond those of the conformance grammars.

use super::assert_marked;

#[test]
fn formalisms() {
    for text in [
        "tree t = (S \"a\") //~ formalism: names no formalism",
        "formalism tag\nformalism tag //~ formalism: already",
        "formalism ltag //~ formalism: no formalism `ltag`",
        "formalism ns-mctag //~ formalism: needs a bound",
        "formalism ns-mctag(0) //~ formalism: from 1",
        "formalism tag(2) //~ formalism: takes no bound",
    ] {
        assert_marked(text);
    }
}

#[test]
fn shapes_and_names_in_the_tag_family() {
    assert_marked(
        r#"formalism vtag
        tree s = (S "s" S!) tree n = S<> family f = n word "n" = f
        set p { tree a = (S#x "a" S*) tree b = (S "b" S*) }
        tree t1 = (S "a" S! @NA) //~ node-shape: no constraint
        tree t2 = (S @left{s} "a") //~ not-in-formalism: sister-adjunction
        tree t3 = (S#x (S#x "a")) //~ duplicate-name
        tree t4 = (S @SA{p.c} "a") //~ undefined-name: has no tree named `c`
        tree t5 = (S @SA{s.a} "a") //~ undefined-name: `s` is a tree
        set s1 { tree a = (S "a" S*) tree a = S* } //~ duplicate-name
        set s2 { tree a = (S "a" S*) link a > a } //~ link-cycle: itself
        set s3 { tree a = (S "a" S*) link a > s } //~ undefined-name: has no tree named `s`
        set s4 { tree a = (S "a" S*) tree b = S* link a > b.y } //~ undefined-name: no node named `y`
        set s5 { tree a = S* tree b = S* } //~ unlexicalized
        set s6 {} //~ unlexicalized: no trees
        family g = f //~ undefined-name: is a family
        family p = s //~ duplicate-name: a set
        accept "n" derives (S n) //~ node-shape: every leaf
        accept "n" derives "n" //~ node-shape: root"#,
    );
}

#[test]
fn shapes_in_d_trees() {
    assert_marked(
        r#"formalism dtg
        tree n = S<> word "n" = n
        tree t1 = (S .. "a") //~ node-shape: lower end
        tree t2 = (S! .. (S "a")) //~ node-shape: has children
        tree t3 = (S @NA "a") //~ not-in-formalism: adjunction constraints
        tree t4 = (S[][] "a") //~ not-in-formalism: bottom
        tree t5 = (S @right{ghost} "a") //~ undefined-name
        set s { tree a = (S "a") } //~ not-in-formalism: sets
        word "m" = n #S[][f=a] //~ not-in-formalism: bottom"#,
    );
}

#[test]
fn a_broken_tree_does_not_hide_the_faults_of_its_set() {
    assert_marked(
        r#"formalism vtag
        set s {
          tree a = (S (VP "a" S*) //~ syntax: never closed
          tree b = (S "b" VP*) //~ foot
          link a > b
        }"#,
    );
}

#[test]
fn the_lexicon() {
    assert_marked(
        r##"formalism tag
        tree one = S<> tree two = (S V<> PL#part<>) family both = one, two
        features a = [f=x] features one = +a
        lemma "call"#V "up"#part = both +one
        form "calls" = "call":V +a
        word "a" "b" "c" = both //~ anchor: no member of `both` has 3 anchors
        word "a" "b"#PL = two //~ anchor: `#PL`
        default V = both //~ anchor: labelled `V`
        word "a" = one +ghost //~ undefined-name: feature template
        form "b" = "c" +ghost //~ undefined-name: feature template
        features a = [f=y] //~ duplicate-name: feature template
        features b = +c
        features c = +b //~ undefined-name: in terms of itself
        form "went" = "go":N
        accept "calls up"
        lemma "run" = one form "runs" = "run"
        accept "run" //~ unknown-word
        accept "went" //~ unknown-word: no `lemma` entry"##,
    );
}

#[test]
fn tests_and_todo() {
    assert_marked(
        r#"formalism tag
        tree s = (S A! "to go") tree a = (A "a" ε) tree b = (A (B "a"))
        accept "a to go" parses 2 derives (S (A "a" "") "to" "go") deps("to go" > "a")
        accept "a to go" derives (S (A "a") "to go") //~ test-failed
        accept "a to go" parses 100000000000000000000000 //~ test-failed: not 100000000000000000000000
        todo accept "a" //~ test-failed
        todo reject "a" //~ test-failed: but it passes
        todo accept "zebra" //~ unknown-word"#,
    );
}

#[test]
fn sizes_past_a_limit_are_refused() {
    let many = |count: usize, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
    assert_marked(&format!(
        "formalism vtag\n\
         tree wide = (S {}) //~ syntax: limit is 2000\n\
         set large {{ {} }} //~ syntax: limit is 64\n\
         tree rich = (S[{}] \"a\") //~ syntax: limit is 10000\n\
         tree deep = {} //~ syntax: more than 400",
        "\"a\" ".repeat(2000),
        many(65, &|n| format!("tree t{n} = (S \"a\" S*) ")),
        many(10_001, &|n| format!("f{n}=a,")),
        "(S ".repeat(100_000),
    ));
}

#[test]
fn sizes_at_a_limit_are_parsed() {
    let deep = format!("{}\"a\"{}", "(S @NA ".repeat(400), ")".repeat(400));
    let set: String = (0..64).map(|n| format!("tree t{n} = (S \"c\" S*) ")).collect();
    assert_marked(&format!(
        "formalism vtag tree deep = {deep} tree wide = (S \"b\" {}) set large {{ {set} }}\n\
         accept \"a\" parses 1 derives {deep} accept \"b\" parses 1",
        "ε ".repeat(1998)
    ));
}
