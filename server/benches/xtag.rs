//! The xtag benchmark.

fn main() {}
