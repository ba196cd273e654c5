//! Matchers, against the naive interpreter and the table of cases.

mod constants;
mod corners;
mod derivatives;
mod engines;
mod firmware;
mod generated;
mod growth;
mod linear;
mod memory;
mod notations;
mod oracle;
mod papers;
mod proofs;
mod rust;
#[path = "../support/seeds.rs"]
mod seeds;
mod thompson;
mod variables;

use seeds::for_seeds;
