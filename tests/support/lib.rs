//! What the tests, benchmarks and examples share.

// An example must not warn when it is pasted, except of what it leaves unused.
#![doc(test(attr(deny(warnings), allow(dead_code))))]

#[cfg(doctest)]
mod docs;
pub mod expanded_arms;
pub mod expansions;
pub mod loaded;
pub mod naive;
