//! Tests of the parser, the reparser and the formatter.

mod errors;
mod format;
mod laws;
mod random;
mod reading;
