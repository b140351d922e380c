//! Other tools' grammars to `.dtg` text. Nothing here touches the disk: text comes through [`Files`].
//!
//! Each format has a reader that fills a `Draft` with the engines' model values, and the draft writes them.

mod build;
mod draft;
mod graph;
mod input;
mod layout;
mod names;
mod report;
mod tidy;
mod tulipac;
mod write;
mod xmg;
mod xtag;

use std::path::PathBuf;

pub(crate) use input::{Error, Files};
pub(crate) use layout::{Conversion, part_heading};
pub(crate) use report::Report;

/// How deep a source's trees, features, templates and includes may nest.
const MAX_DEPTH: usize = 60;

/// A grammar in another tool's format.
pub(crate) enum Source {
    Xtag { dir: PathBuf },
    Xmg { grammar: PathBuf, lemmas: Option<PathBuf>, morphs: Option<PathBuf> },
    Tulipac { file: PathBuf },
}

pub(crate) fn convert(source: &Source, start: Option<&str>, files: &dyn Files) -> Result<Conversion, Error> {
    let (path, draft) = match source {
        Source::Xtag { dir } => (dir, xtag::read(dir, files)?),
        Source::Xmg { grammar, lemmas, morphs } => {
            (grammar, xmg::read(grammar, lemmas.as_deref(), morphs.as_deref(), files)?)
        }
        Source::Tulipac { file } => (file, tulipac::read(file, files)?),
    };
    draft.finish(start).map_err(|message| Error::in_file(path, message))
}
