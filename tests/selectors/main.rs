//! Selectors: their calls, their covers against plain dynamic programming, and the RV32IM example.

mod calls;
mod tiles;
