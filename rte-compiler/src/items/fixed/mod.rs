//! Turns patterns of a fixed shape into straight-line checks, which `emit::fixed` writes as Rust.
//!
//! Take the rule `Sub(?x, Neg(?x) | Abs(?x))`.
//!
//! 1. [`Patterns::split`] makes the choices that decide what is captured. That gives two *cases*,
//!    `Sub(?x, Neg(?x))` and `Sub(?x, Abs(?x))`, in order of preference.
//! 2. [`Checks::case`] lists what a case asks of each *place*, which is a path from the root. For
//!    the first: the root is a `Sub`; child 1 is a `Neg`; child 0 equals child 0 of child 1.
//! 3. [`Plan::new`] merges the cases of many rules into a decision tree that makes shared checks once.
//!
//! A choice that captures nothing need not be split. Unless it is a plain list of symbols, it then
//! becomes a *predicate*, a function of its own, as a `!` does. A part that code cannot check, because
//! it recurses, repeats or is too large, becomes a *subpattern*, which the automaton answers. A rule
//! that captures inside a recursion or a repetition has no cases, and the runtime's walker binds it.
//!
//! A rule has at most [`CASES`](crate::limits::CASES) cases, each about as large as its pattern.

mod checks;
mod lists;
mod patterns;
mod plan;
mod split;

pub use checks::{Case, Check, Checks, Compared, Firing, Place, PlaceId, PredicateId};
pub use patterns::{Patterns, Precision};
pub use plan::Plan;
pub use split::{Split, Splitting};
