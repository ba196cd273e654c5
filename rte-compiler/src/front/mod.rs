//! From tokens to a graph of checked patterns. Only this stage and `emit` know Rust syntax.

pub mod resolve;
pub mod syntax;
