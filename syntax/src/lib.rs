//! Text to syntax tree and back, for `.dtg` files. This crate is part of the `tag-lsp` program, and has no
//! stable interface of its own.
//!
//! A [`Document`] is a row of [`Item`]s that together hold every byte of its text. An item's spans
//! count from its own start, so an edit elsewhere leaves it as it is, down to its `Arc`.
//!
//! ```
//! use tag_lsp_syntax::Document;
//!
//! let mut document = Document::parse("tree a = (S \"a\")\ntree b = (S \"b\")");
//! assert_eq!(document.edit(5..6, "first"), 1);
//! let item = &document.items()[0];
//! assert_eq!(item.name(item.defined_name().unwrap()), "first");
//! ```

#![cfg_attr(not(test), warn(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

pub mod ast;
mod document;
mod error;
mod format;
mod grammar;
mod item;
mod lexer;
mod parse;
mod quote;
mod repeats;
mod roles;
mod span;
mod split;

pub use document::Document;
pub use error::SyntaxError;
pub use format::format;
pub use item::Item;
pub use lexer::{Kind, Token};
pub use quote::{quote_atom, quote_name, quote_string};
pub use roles::{Context, Occurrence, Role};
pub use span::Span;

/// How deep brackets may nest in one item, unless the caller says otherwise.
pub const MAX_NESTING: usize = 400;
