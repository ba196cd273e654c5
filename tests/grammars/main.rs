//! `grammar`, and the determinism test on children.

mod actions;
mod children;
mod cyk;
mod expanded;
mod languages;
mod operators;
mod parser;
mod random;
mod sizes;
