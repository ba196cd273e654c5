//! The Thompson engine, the fallback to it, and the derivatives behind `explain`.

mod explain;
mod nfa;
