//! From files to grammars, diagnostics and verdicts.
//!
//! A [`Workspace`] holds the files. Each item is lowered once, to a unit that lasts until the item is
//! edited, and each file is summarized once. A [`Snapshot`] joins the files of one grammar, validates
//! them as a whole, and is then immutable: any thread may judge its tests.

mod damage;
mod diagnostic;
pub(crate) mod explain;
mod features;
mod file;
mod limits;
mod locate;
mod lower;
mod outline;
mod roots;
mod snapshot;
mod spelling;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod validate;
mod verdict;
mod vocabulary;
mod workspace;

pub(crate) use diagnostic::{Code, Diagnostic, FileId, Fix, Location, Severity};
pub(crate) use limits::{FileLimits, MOST_WORDS};
pub(crate) use locate::Located;

pub(crate) use snapshot::{Place, Snapshot, Test};
pub(crate) use verdict::{Failure, Outcome, Verdict};
pub(crate) use vocabulary::UnknownWord;
pub(crate) use workspace::{Workspace, canonical};
