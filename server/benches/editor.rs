//! The editor benchmark.

fn main() {}
