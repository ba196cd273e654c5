//! Finds a cheapest cover of a tree by tiles, and runs their actions.
//!
//! ```text
//! reg  -> Reg { Var => …, #[cost(1)] Const => …, #[cost(1)] Load(addr) => … }
//! addr -> Addr { Add(reg, Const) => …, reg => … }
//!
//! tokens   Var          Const        Add               Load
//! derives  reg, addr    reg, addr    addr              reg, addr
//! actions  Var          -            Add(reg, Const)   Load(addr)      at a total cost of 1
//! ```
//!
//! 1. [`label`] goes up the tree once. It finds each node's children and its state, which says by
//!    which rule each nonterminal is cheapest there. Where that depends on a guard or a computed
//!    cost, the state asks a *question*, and the answer leads to another state.
//!    [`graph`] does the same for a user's graph.
//! 2. [`dynamic`] prices the nodes for which the tables cannot say that. Most trees have none.
//! 3. Generated code goes down from the root. The function of the rule chosen at a node asks
//!    [`reduce`] for each operand's rule, calls that, and runs its own action on the values.
//!
//! The last pass recurses only within a small budget of stack. Beyond it, and in fixed memory,
//! [`plan`] lists the rules first and they run in a loop. `cost` and `cover` read that list too.
//!
//! Each pass takes time linear in the tree, besides the bindings that a guard is offered.
//! `rte_format::selector` explains *items*, *productions* and *searched* tiles.

mod calls;
mod cover;
mod dynamic;
mod graph;
mod input;
mod label;
mod plan;
mod reduce;

pub use calls::{Selector, Space, TablesOf, choose, cost, cover, job};
pub use cover::{Applied, Chosen, Cover};
pub use graph::{Edges, GraphSpace, Listing, choose_in_graph, graph_job};
pub use input::{
    Fit, Job, Price, Prices, SliceJob, SlicePrice, Spanned, Subject, TablesSource, computed_cost,
};
pub use label::{Labelled, Selection};
pub use reduce::{Operands, Reducer, changed, inconsistent};

pub use crate::notation::forest::Links;

/// A selector's tables.
pub type Tables<'a> = rte_format::selector::Tables<&'a [u8]>;
