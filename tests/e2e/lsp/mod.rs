//! The language server, driven over standard input and output as an editor would.

mod actions;
mod completion;
mod connection;
mod diagnostics;
mod editor;
mod hover;
mod includes;
mod navigation;
mod outline;
mod robustness;
mod verdicts;
