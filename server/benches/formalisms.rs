//! The formalisms benchmark.

fn main() {}
