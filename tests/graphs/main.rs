//! Arms, variables and parameters, and matchers that read graphs in place.

#[macro_use]
mod subject;

mod arms;
mod generated;
mod limits;
mod many_rules;
mod random;
#[path = "../support/seeds.rs"]
mod seeds;
mod ssa;
