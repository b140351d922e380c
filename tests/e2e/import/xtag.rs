use super::{OUTPUT, assert_counts, assert_says, import, refusal};
use crate::support::Scratch;

const GRAMMAR: [&str; 2] = ["xtag", "g"];

const INDEX: &str = r#";; A comment.
#+DB
(defgrammar tiny (:default-pathname (setf x "") :start-feature "<mode> = ind/imp <wh> = <inv>")
  (:tree-files "lex" (:default-pathname "grammar")) (:lexicon-files "words"))"#;

const LOOSE_TREES: &str = r#"
("αNXN" :UNIFICATION-EQUATIONS "NP.b:<agr> = N.t:<agr>
NP.b:<case> = N.t:<case>" :COMMENTS "A \"bare\" noun.
Two lines." :SHAPE NIL)
(((("NP" . ""))) (((("N" . "")) :headp T)))
("βvxARB" :UNIFICATION-EQUATIONS "VP_r.b:<agr> = VP.t:<agr>" :COMMENTS NIL)
(((("VP" . "r"))) (((("VP" . "")) :footp T :constraints "NA")) (((("Ad" . "")) :headp T)))"#;

const INTRANSITIVE: &str = r#"
("αnx0V" :UNIFICATION-EQUATIONS "
S_r.b:<mode> = V.t:<mode>
NP_0:<agr> = Gone.t:<agr>
Gone.t:<agr> = VP.t:<agr>
VP.b:<agr> = V.t:<agr>
NP_0.b:<case> = acc
NP_0.t:<case> = nom ")
(((("S" . "r"))) (((("NP" . "0")) :substp T)) (((("VP" . ""))) (((("V" . "")) :headp T))))
("αInx0V" :UNIFICATION-EQUATIONS "V.t:<mode> = base")
(((("S" . "r"))) (((("NP" . "0"))) (((("PRO" . ""))))) (((("VP" . "")) :constraints "NA") (((("V" . "")) :headp T)) (((("ε" . ""))))))
("αbroken" :UNIFICATION-EQUATIONS "S.t:<mode> = ind S.t:<mode> = imp")
(((("S" . ""))) (((("V" . "")) :headp T)))"#;

const PREPOSITIONAL: &str = r#"
("αnx0VPnx1" :UNIFICATION-EQUATIONS "")
(((("S" . "r"))) (((("NP" . "0")) :substp T)) (((("V" . "")) :headp T)) (((("P" . "1")) :headp T)) (((("NP" . "1")) :substp T)))
("αfronted" :UNIFICATION-EQUATIONS "")
(((("S" . "r"))) (((("P" . "1")) :headp T)) (((("NP" . "1")) :substp T)) (((("V" . "")) :headp T)) (((("by" . "")))) (((("NP" . "0")) :substp T)))"#;

const TEMPLATES: &str = "; Templates.
@sg <agr num> = sing!
@pl <agr num> = plur! ; a comment
@refsg <ref num> = @sg!
@nom <case> = nom!
@ACC <case> = acc!
@PRES <mode> = ind,
   @sg !
@INF <mode> = ind/base!
@IND <mode> = ind, @pl!
@BASE <mode> = base!
@SBJNCT <mode> = sbjnct!
#obj+ NP_1.t:<case> = acc, S_9.t:<mode> = ind!
#odd S_r.t:<wh> = +, S_r.t:<inv> = -!";

const LEXICON: &str = "<<INDEX>>sleep <<ENTRY>>sleep<<POS>>V<<FAMILY>>Tnx0V
<<INDEX>>rely<<ENTRY>>on<<POS>>P1<<ENTRY>>rely<<POS>>V<<FAMILY>>Tnx0VPnx1 Tabsent<<FEATURES>>#obj+
<<INDEX>>snore<<ENTRY>>snore<<POS>>V<<FAMILY>>Tnx0V<<FEATURES>>#odd
<<INDEX>>well<<ENTRY>>well<<POS>>Ad<<TREES>>βvxARB
<<INDEX>>ε_Ad<<ENTRY>>ε_Ad<<POS>>Ad<<TREES>>βvxARB";

const MORPHOLOGY: &str = "sleeps \t\tsleep\tV PRES#sleep\tN pl
sleep \t\tsleep\tV INF
relies \t\trely\tV PRES
snores \t\tsnore\tV PRES
on \t\ton\tAdv
he \t\the\tPron refsg nom
him \t\the\tPron sg acc UNHEARD
dogs \t\tdog\tN pl";

fn write(scratch: &Scratch, name: &str, text: &str) {
    scratch.write(&format!("g/{name}"), text.replace('α', "\x02").replace('β', "\x03").replace('ε', "\x06"));
}

fn grammar() -> Scratch {
    let scratch = Scratch::with(&[]);
    for (name, text) in [
        ("tiny.gram", INDEX),
        ("syntax_morph.mapping", "N -> N Pron\nAd -> Adv\n"),
        ("grammar/lex.trees", LOOSE_TREES),
        ("grammar/Tnx0V.trees", INTRANSITIVE),
        ("grammar/Tnx0V_pnx1.trees", PREPOSITIONAL),
        ("syntax/templates.lex", TEMPLATES),
        ("syntax/words.flat", LEXICON),
        ("syntax/unlisted.flat", "not a lexicon"),
        ("syntax/defaults.dat", "<<INDEX>>%s<<ENTRY>>%s<<POS>>N<<TREES>>NXN"),
        ("morphology/forms.flat", MORPHOLOGY),
    ] {
        write(&scratch, name, text);
    }
    scratch
}

#[test]
fn equations_templates_morphology_and_defaults() {
    let scratch = grammar();
    import(&scratch, &GRAMMAR);
    assert_counts(
        &scratch,
        &[
            ("he sleeps", 1),
            ("he sleeps well", 1),
            ("sleeps sleep", 1),
            // Agreement passes through a node that the tree lacks.
            ("he sleep", 0),
            ("dogs sleeps well", 0),
            ("him sleeps", 0),
            ("sleep", 1),
            ("sleep well", 0),
            ("sleeps", 0),
            // The start condition equates `wh` and `inv`.
            ("he snores", 0),
            ("he relies on him", 1),
            ("he relies on he", 0),
            ("on him relies by he", 1),
        ],
    );
    assert_says(
        &scratch.read(OUTPUT),
        &["/// A \"bare\" noun.\n/// Two lines.\ntree alphaNXN", "tree alphabroken"],
    );
}

#[test]
fn the_report_counts_what_is_dropped_and_repaired() {
    let report = import(&grammar(), &GRAMMAR);
    assert_says(
        &report,
        &[
            "7 trees, 2 families",
            "2  equations on a node that the tree lacks",
            "1  equations on the bottom of a substitution node",
            "2  template equations on a node that a selected tree lacks",
            "1  selections of a tree or family that is missing (first: rely, Tabsent)",
            "1  entries with no audible word",
            "1  uses of a template that is undefined or empty (first: @UNHEARD)",
            "1  trees that contradict themselves",
            "1  readings added for co-anchors (first: on:P)",
        ],
    );
}

#[test]
fn an_empty_file_is_reported() {
    for (name, part) in [
        ("tiny.gram", ":start-feature"),
        ("syntax_morph.mapping", "*.mapping"),
        ("grammar/lex.trees", "lex.trees"),
    ] {
        let scratch = grammar();
        write(&scratch, "syntax/unlisted.flat", "");
        write(&scratch, name, "");
        assert_says(
            &import(&scratch, &GRAMMAR),
            &["1  parts of the grammar that are missing or empty", part],
        );
    }
}

#[test]
fn bad_input_is_located() {
    let tree = |equations: &str| {
        format!("(\"t\" :UNIFICATION-EQUATIONS \"{equations}\")\n((((\"S\" . \"\")) :headp T))")
    };
    for (name, text, message) in [
        ("grammar/lex.trees", "\n ((a)".to_owned(), "lex.trees:2:2: this `(` is never closed"),
        ("grammar/lex.trees", "(".repeat(100_000), "brackets nest more than"),
        ("grammar/lex.trees", "(\"t\")\n(S)".to_owned(), "lex.trees:2:1: expected a node"),
        ("grammar/lex.trees", tree("\nS.t:<a> b"), "lex.trees:2:1: expected an equation"),
        ("grammar/lex.trees", tree("S.t:<a> = S.t:<a b>"), "contain themselves"),
        ("syntax/templates.lex", "@a @b!\n@b @a!".to_owned(), "templates.lex:1:1: this template uses itself"),
        ("syntax/templates.lex", "@a <f> = x".to_owned(), "templates.lex:1:1: this template does not end"),
        ("syntax/words.flat", "\n<<INDEX>>a<<ENTRY>>a".to_owned(), "words.flat:2:1: expected <<INDEX>>"),
        ("morphology/forms.flat", "dogs \t\tdog".to_owned(), "forms.flat:1:8: expected a form"),
    ] {
        let scratch = grammar();
        write(&scratch, name, &text);
        assert_says(&refusal(&scratch, &GRAMMAR), &[message]);
    }
    assert_says(&refusal(&grammar(), &["xtag", "g/syntax"]), &["grammar/*.trees"]);
}
