//! The optimiser as the tests and the benchmarks use it.

pub mod module;
pub mod ops;
pub mod rules;
#[path = "../wasm/trees.rs"]
mod trees;
