//! Rewriters: against the naive one, at their limits, and with all the Rust that they take.

mod expanded;
mod graphs;
mod limits;
mod preserves;
mod random;
mod rust;
#[path = "../support/seeds.rs"]
mod seeds;
