//! From patterns to automata, and from automata to tables. Every kind of item shares them.

pub mod codes;
pub mod derivatives;
pub mod deterministic;
pub mod positions;
pub mod tables;
pub mod thompson;
