//! Feature structures at parse time: unification, and packing into a form that can be interned.

mod graph;
mod heap;
mod pack;
mod replay;

pub(crate) use graph::Graph;
pub(crate) use heap::{Address, Heap, Scope};
pub(crate) use pack::Packed;
