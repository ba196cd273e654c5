//! What the tests, benchmarks and examples share.

#[cfg(doctest)]
mod docs;
pub mod expansions;
pub mod loaded;
pub mod naive;
