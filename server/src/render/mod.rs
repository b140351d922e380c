//! Pictures of trees.
//!
//! `structure` and `derivation` say what a [`Picture`] shows, `layout` says where it goes, and
//! `text`, `svg` and `latex` draw it. Nothing here recurses over a tree.

mod canvas;
mod derivation;
mod latex;
mod layout;
pub(crate) mod markdown;
mod palette;
mod picture;
mod structure;
mod svg;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use latex::latex_document;
pub(crate) use palette::Theme;
pub(crate) use picture::{Origin, Picture, printable};
pub(crate) use structure::constraints;
pub(crate) use svg::{SvgStyle, svg_sheet};
pub(crate) use text::TextStyle;
