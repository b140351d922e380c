//! End-to-end tests of the `tag-lsp` binary.

mod analysis;
mod cli;
mod docs;
mod explain;
mod import;
mod lsp;
mod support;
