//! `import`: another tool's grammar as `.dtg`.

use super::arguments::Import;
use super::console::{Console, Failure, printable_lines};
use crate::import::{self, Source};

pub(super) fn run(console: &Console, arguments: &Import) -> Result<(), Failure> {
    let (source, target) = match arguments.clone() {
        Import::Xtag { dir, target } => (Source::Xtag { dir }, target),
        Import::Xmg { grammar, lemmas, morphs, target } => (Source::Xmg { grammar, lemmas, morphs }, target),
        Import::Tulipac { file, target } => (Source::Tulipac { file }, target),
    };
    let imported = import::run(
        &source,
        target.start.as_deref(),
        target.output.as_deref(),
        target.force,
        target.size.max_file_size,
    )?;
    let report = printable_lines(&imported.report.to_string()) + "\n";
    match imported.text {
        Some(text) => {
            console.remark(&report);
            console.print_bytes(text.as_bytes());
        }
        None => console.print(&report),
    }
    Ok(())
}
