//! The command line.

mod check;
mod conformance;
mod explore;
mod files;
pub(crate) mod limits;
mod long;
mod parse;

use crate::support::{Scratch, repository};

/// A scratch folder with a conformance grammar as `g.dtg`.
fn grammar(name: &str) -> Scratch {
    let text = std::fs::read_to_string(repository(&format!("tests/conformance/{name}.dtg"))).unwrap();
    Scratch::with(&[("g.dtg", &text)])
}

const SMALL: &str = r#"formalism tag
tree sleeps = (S NP! (VP "sleeps"))
tree mary = (NP "Mary")
tree often = (VP "often" VP*)
accept "Mary sleeps"
"#;

/// A scratch folder with a small grammar, and `more` after it, as `g.dtg`.
fn small(more: &str) -> Scratch {
    Scratch::with(&[("g.dtg", &format!("{SMALL}{more}"))])
}
