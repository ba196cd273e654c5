//! `grammar`, and the determinism test on children.

mod actions;
mod children;
mod cyk;
mod languages;
mod loaded;
mod random;
mod sizes;
