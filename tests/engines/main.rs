//! The Thompson engine, the fallback to it, and the derivatives behind `explain`.

mod explain;
mod explainer;
mod nfa;
mod resources;
