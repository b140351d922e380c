//! `new`: a starter grammar.

use std::fs::File;
use std::io::{ErrorKind, Write};

use tag_lsp_engines::Formalism;

use super::arguments::New;
use super::console::{Console, Failure};
use crate::wording::describe_formalism;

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
    let body = match formalism {
        Formalism::Tag => include_str!("starters/tag.dtg"),
        Formalism::Segmented => include_str!("starters/r-mctag.dtg"),
        Formalism::Vector => include_str!("starters/vtag.dtg"),
        Formalism::DTree => include_str!("starters/dtg.dtg"),
        _ => include_str!("starters/sets.dtg"),
    };
    let summary = describe_formalism(formalism).replacen(": ", ":\n// ", 1);
    format!("// {summary}\nformalism {formalism}\n{body}")
}
