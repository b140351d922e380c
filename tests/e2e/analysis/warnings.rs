//! Warnings, each beside a near twin that must not get one.

use super::assert_marked;

#[test]
fn unusable_nodes_and_constraints() {
    assert_marked(
        r#"formalism tag
        tree noun = (NP[case=nom|acc] "n") tree adverb = (VP[f=a] "v" VP*)
        tree ok = (S NP![case=acc] (VP[f=a][f=b] "a") (VP @OA{adverb} "b"))
        tree t1 = (S NP![case=dat] "a") //~ unusable: features of every `NP` tree
        tree t2 = (S VP! "a") //~ unusable: no initial tree
        tree t3 = (S (X @OA "a")) //~ unusable: no auxiliary tree
        tree t4 = (S (VP[f=b] @OA "a")) //~ unusable: rule out
        tree t5 = (S (VP[f=a][f=b] @NA "a")) //~ unusable: `f` cannot be both `a` and `b`
        tree t6 = (S (VP @SA{adverb, noun} "a")) //~ unusable: `noun` has no effect"#,
    );
}

#[test]
fn unusable_features() {
    assert_marked(
        r#"formalism tag
        tree t1 = (S[f=?x, g=?y:a] "a") //~ unusable: `?x` has no effect
        tree t2 = (S[f=?x:a][g=?x:b] "a") //~ unusable: can have no value
        tree t3 = (S[f=?x:[g=?y]] (A[f=?y:[g=?x]] "a")) //~ unusable: would contain itself
        tree t4 = (S[f=?x:[g=?y, h=?y]] (A[f=?y:[g=a], g=?x] "a"))
        tree shared = (S[f=?entry] V<>) word "s" = shared [g=?entry]
        tree sg = (S V<>[][agr=[num=sg]]) tree pl = (S#top V<>) family both = sg, pl tree plain = (S "p")
        word "a" = both [agr=[num=pl]] #top[f=a]
        word "b" = sg [agr=[num=pl]] //~ unusable: `agr.num` cannot be both
        word "c" = sg #top[f=a] //~ unusable: no node `#top`
        word "d" = sg, plain //~ unusable: no anchor
        features f = #nowhere[f=a] //~ unusable: no node `#nowhere`"#,
    );
}

#[test]
fn unusable_d_edges() {
    assert_marked(
        r#"formalism dtg
        tree bridge = (S "b" A!) tree step = (A "s" B!) tree end = (B @left{root Adv} "e") tree now = (Adv "n")
        tree ok = (S .. @sic{B} (B "a"))
        tree t1 = (S "a" (B .. (A "a"))) //~ unusable: can never be removed
        tree t2 = (S "a" (A .. @sic{A} (B "a"))) //~ unusable: that its SIC allows
        tree t3 = (S "a" (B[f=a] .. (B[f=b] "a"))) //~ unusable: `f` cannot be both
        tree t4 = (S .. @sic{B[f=a], B[f=c]} (S "a")) //~ unusable: `B[f=c]` has no effect
        tree t6 = (S .. @sic{V[f=a]} (S V<>)) word "v" = t6 [f=a] //~ unusable: `V[f=a]` has no effect
        tree t5 = (S @right{root Z} "a") //~ unusable: no tree has the root `Z`"#,
    );
}

#[test]
fn unused_structures() {
    assert_marked(
        r#"formalism vtag start S, T
        tree s = (S @NA (A @SA{listed} "a") (B "b") C!) tree t = (T "t") tree c = (C "c")
        tree listed = (A @NA "l" A*)
        set mutual { tree p = (B "p" D! B*) tree q = (D "q") }
        tree unlisted = (A "u" A*) //~ unused: lets it adjoin
        tree closed = (S "c" S*) //~ unused: lets it adjoin
        tree wordless = (T N<>) //~ unused: no entry
        tree endless = (E "e" E!) //~ unused: can be completed
        tree far = (F "f") //~ unused: not a start label
        set half { tree p = (B "p" B*) tree q = (G "q" G*) } //~ unused: `G`"#,
    );
}

#[test]
fn what_a_broken_item_might_use_is_not_unused() {
    assert_marked(
        r#"formalism tag
        tree s = (S NP! (VP V! //~ syntax
        tree n = NP<>
        tree adverb = (VP Adv! VP* "x")
        word "a" = n [ //~ syntax
        tree adv = (Adv "b" X) //~ node-shape
        tree far = (F "f") //~ unused"#,
    );
}

#[test]
fn site_segments() {
    let set = |name: &str, upper: &str, lower: &str| {
        format!(
            "set {name} {{ tree u = ({upper} \"u\" {upper}*) tree l = ({lower} \"l\" {lower}*) link u > l }}"
        )
    };
    assert_marked(&format!(
        "formalism r-mctag
        tree base = (S (A (B \"x\")) (C @NA (D \"y\")) (E @SA{{host}} (F \"z\")) (G \"w\"))
        tree aux = (G (H \"h\") (I G*))
        tree broken = (X (Y Z \"z\")) //~ node-shape
        set unlinked {{ tree u = (H \"u\" H*) tree l = (A \"l\" A*) }} //~ pair-shape
        {} {} {} {} {}
        {} //~ no-site-segment: does not dominate
        {} //~ no-site-segment: `C` is closed
        {} //~ no-site-segment: would hold the foot
        {} //~ no-site-segment: no other tree has both",
        set("fine", "A", "B"),
        set("waiting", "X", "Y"),
        set("spine", "G", "I"),
        set("host", "E", "F"),
        set("guest", "E", "F"),
        set("inverted", "B", "A"),
        set("closed", "C", "D"),
        set("off-spine", "G", "H"),
        set("apart", "A", "H"),
    ));
}
