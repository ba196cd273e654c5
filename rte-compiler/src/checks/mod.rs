//! What is proved of the patterns at build time, and the warnings that follow from it.

pub mod ambiguity;
pub mod inclusion;
pub mod names;
pub mod proofs;
pub mod rewrites;
