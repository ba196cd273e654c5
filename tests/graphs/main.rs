//! Arms, variables and parameters, and matchers that read graphs in place.

mod arms;
mod limits;
mod many_rules;
mod ssa;
