//! `new`: a starter grammar.

use std::fs::File;
use std::io::{ErrorKind, Write};

use tag_lsp_engines::Formalism;

use super::arguments::New;
use super::console::{Console, Failure};

pub(super) fn run(console: &Console, New { file, formalism }: &New) -> Result<(), Failure> {
    let name = file.display();
    let written = File::create_new(file).and_then(|mut out| out.write_all(starter(*formalism).as_bytes()));
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Failure(format!("{name} exists already; give another name")),
        _ => Failure(format!("cannot write {name}: {error}")),
    })?;
    console.print(&format!("Wrote {name}, a `{formalism}` grammar. Run its tests with `tag-lsp check`.\n"));
    Ok(())
}

fn starter(formalism: Formalism) -> String {
    let sets = include_str!("starters/sets.dtg");
    let (summary, body) = match formalism {
        Formalism::Tag => (
            "Tree-Adjoining Grammar: trees combine by substitution and adjunction.",
            include_str!("starters/tag.dtg"),
        ),
        Formalism::TreeLocal => ("Tree-local MCTAG: all trees of a set attach to one tree.", sets),
        Formalism::SetLocal => {
            ("Set-local MCTAG: all trees of a set attach to trees of one other set.", sets)
        }
        Formalism::NonSimultaneous(_) => {
            ("Non-simultaneous MCTAG: a set's trees attach within d steps of a common ancestor.", sets)
        }
        Formalism::RestrictedVector(_) => {
            ("Restricted V-TAG: a set's trees form a chain, within d steps of a common ancestor.", sets)
        }
        Formalism::Delayed(_) => ("Delayed MCTAG: at most d sets are incomplete at any point.", sets),
        Formalism::Segmented => (
            "Restricted MCTAG: a set is an upper and a lower auxiliary tree.",
            include_str!("starters/r-mctag.dtg"),
        ),
        Formalism::Vector => {
            ("V-TAG: a set's trees attach anywhere that its links allow.", include_str!("starters/vtag.dtg"))
        }
        Formalism::DTree => (
            "D-Tree Grammar: trees combine by subsertion and sister-adjunction.",
            include_str!("starters/dtg.dtg"),
        ),
    };
    format!("// {summary}\nformalism {formalism}\n{body}")
}
