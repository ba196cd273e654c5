//! What each kind of item needs besides an automaton.

pub mod fixed;
pub mod grammar;
pub mod matcher;
pub mod selector;
pub mod walk;
