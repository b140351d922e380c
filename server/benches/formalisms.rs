//! Exact counts on long sentences, each engine's growth with sentence length, and the showcase grammars.
//! Prints Markdown tables, and fails if a count is wrong or a target is missed.

mod support;

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use tag_lsp_engines::BigUint;

use support::{BINARY, Parser, repository};

const MAX_MILLIS: f64 = 1000.0;
const MAX_MEGABYTES: f64 = 500.0;

/// Growth is measured between the last two lengths, the longer being the first to take this long.
const GROWTH_MILLIS: f64 = 300.0;

const BOTH: &[&str] = &["cky", "earley"];

/// A test of `examples/german.dtg`.
const SCRAMBLED: &str = "dass das alte Buch dem kleinen Kind den Lehrer dem Kunden der Direktor gestern zu geben zu bitten versprochen hat";

fn main() -> ExitCode {
    let met = [long_sentences(), growth(), showcases()];
    if met.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

fn repeat(words: &str, times: usize) -> String {
    vec![words; times].join(" ")
}

fn factorial(n: u32) -> BigUint {
    (1..=n).map(BigUint::from).product()
}

/// The Thue-Morse word, which repeats itself in no simple way.
fn irregular(length: u32) -> String {
    (0..length).map(|at| if at.count_ones() % 2 == 0 { "a" } else { "b" }).collect::<Vec<_>>().join(" ")
}

fn long_sentences() -> bool {
    let one = || BigUint::from(1_u8);
    let count5 = ["a", "b", "c", "d", "e"].map(|letter| repeat(letter, 12)).join(" ");
    let cases: [(&str, &str, String, BigUint, &[&str]); 8] = [
        ("tag-copy", "100 words", repeat(&irregular(50), 2), one(), BOTH),
        ("tag-copy", "100 times a", repeat("a", 100), one(), BOTH),
        (
            "tag-english",
            "20 times \"with Mary\"",
            format!("Mary sees them {}", repeat("with Mary", 20)),
            24_466_267_020_u64.into(),
            BOTH,
        ),
        (
            "vtag-links",
            "20 a, 20 b, x",
            format!("{} {} x", repeat("a", 20), repeat("b", 20)),
            factorial(20),
            BOTH,
        ),
        ("dtg-count5", "12 of each letter", count5, factorial(11).pow(4), BOTH),
        ("sl-mctag-wwww", "40 words", repeat(&irregular(10), 4), one(), &["cky"]),
        ("sl-mctag-wwww", "40 times a", repeat("a", 40), one(), &["cky"]),
        (
            "r-mctag-raising",
            "30 times \"to be likely\"",
            format!("does John seem {} to sleep", repeat("to be likely", 30)),
            one(),
            &["cky"],
        ),
    ];
    println!("| Grammar | Sentence | Algorithm | Count | ms | MB |\n|---|---|---|---|---|---|");
    let mut met = true;
    for (grammar, description, sentence, expected, algorithms) in cases {
        for algorithm in algorithms {
            let path = repository(&format!("tests/conformance/{grammar}.dtg"));
            let mut parser = Parser::start(&path, &["--algorithm", algorithm]);
            let (reply, peak) = (parser.parse(&sentence), parser.peak_megabytes());
            let exact = reply.count == Some(expected.to_string());
            met &= exact && reply.millis < MAX_MILLIS && peak.is_none_or(|peak| peak < MAX_MEGABYTES);
            let (count, peak) =
                (if exact { "exact" } else { "WRONG" }, peak.map_or("?".to_owned(), |it| format!("{it:.0}")));
            println!("| {grammar} | {description} | {algorithm} | {count} | {:.1} | {peak} |", reply.millis);
        }
    }
    met
}

/// Trees that wrap a word around either side of any span: as ambiguous as TAG gets.
const WRAPPING: &str = r#"
    tree base = (S "a")
    tree left = (S (S "a" (S S*)))
    tree right = (S (S (S S*) "a"))
"#;

const PAIR: &str = r#"
    set pair { tree upper = (S "a" S*) tree lower = (S S* "a") link upper > lower }
"#;

const D_TREES: &str = r#"
    tree base = (S "a")
    tree both = (S S! "a" S!)
    tree split = (S "a" (S .. (S S! "a")))
"#;

fn growth() -> bool {
    let sets = format!("{WRAPPING}{PAIR}");
    let engines: [(&str, &str, &[&str], &str); 9] = [
        ("tag", WRAPPING, BOTH, "n^6"),
        ("tl-mctag", &sets, &["cky"], "n^6"),
        ("ns-mctag(2)", &sets, &["cky"], "n^6"),
        ("restricted-vtag(2)", &sets, &["cky"], "n^6"),
        ("delayed-mctag(2)", &sets, &["cky"], "n^6"),
        ("r-mctag", &sets, &["cky"], "n^6"),
        ("sl-mctag", &sets, &["cky"], "polynomial for a fixed grammar"),
        ("vtag", &sets, BOTH, "n^10 with one link; n^8 for Earley"),
        ("dtg", D_TREES, BOTH, "polynomial"),
    ];
    println!("\n| Formalism | Algorithm | Words | ms | Growth | Paper's bound |\n|---|---|---|---|---|---|");
    let folder = tempfile::tempdir().expect("a scratch folder");
    let mut met = true;
    for (formalism, trees, algorithms, bound) in engines {
        let path = folder.path().join("growth.dtg");
        std::fs::write(&path, format!("formalism {formalism}\n{trees}")).expect("the grammar is written");
        for algorithm in algorithms {
            let mut parser = Parser::start(&path, &["--algorithm", algorithm]);
            let mut time = |words: usize| {
                let replies = [(); 3].map(|()| parser.parse(&repeat("a", words)));
                met &= replies.iter().all(|reply| reply.status == "accepted" && reply.count.is_some());
                (words, replies.iter().map(|reply| reply.millis).fold(f64::INFINITY, f64::min))
            };
            let (mut short, mut long) = (time(5), time(7));
            while long.1 < GROWTH_MILLIS && long.0 < 500 {
                (short, long) = (long, time((long.0 * 4 / 3) | 1));
            }
            let exponent = (long.1 / short.1).ln() / (long.0 as f64 / short.0 as f64).ln();
            let (words, millis) =
                (format!("{} to {}", short.0, long.0), format!("{:.0} to {:.0}", short.1, long.1));
            println!("| {formalism} | {algorithm} | {words} | {millis} | n^{exponent:.1} | {bound} |");
        }
    }
    met
}

fn showcases() -> bool {
    println!("\n| Showcase | Algorithm | ms | Target |\n|---|---|---|---|");
    let mut met = true;
    for algorithm in BOTH {
        for name in ["german", "english"] {
            let (path, start) = (repository(&format!("examples/{name}.dtg")), Instant::now());
            let mut check = Command::new(BINARY);
            check
                .arg("check")
                .arg(path)
                .args(["--algorithm", algorithm])
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            let passed = check.status().expect("tag-lsp runs").success();
            let millis = start.elapsed().as_secs_f64() * 1000.0;
            met &= passed && millis < 1000.0;
            println!("| `check` {name}.dtg | {algorithm} | {millis:.0} | 1000 |");
        }
        let reply =
            Parser::start(&repository("examples/german.dtg"), &["--algorithm", algorithm]).parse(SCRAMBLED);
        met &= reply.status == "accepted" && reply.millis < 100.0;
        let words = SCRAMBLED.split(' ').count();
        println!("| {words} words, five scrambled arguments | {algorithm} | {:.1} | 100 |", reply.millis);
    }
    met
}
