//! Selectors: their calls, their covers against plain dynamic programming, and the RV32IM example.

mod calls;
mod covers;
#[allow(dead_code)]
#[path = "../../examples/rv32/mod.rs"]
mod example;
mod expanded;
mod graphs;
mod guards;
mod large;
mod oracle;
mod random;
mod rv32;
#[path = "../support/seeds.rs"]
mod seeds;
mod tiles;
