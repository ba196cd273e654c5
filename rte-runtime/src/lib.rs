//! Regular tree expressions, compiled at build time to table-driven matchers.
//!
//! [`rte!`] reads patterns over trees, and makes matchers, rewriters, instruction selectors and parsers
//! for your own tokens or your own IR. Start with the [tutorial](manual::tutorial); the [manual] has
//! the rest.
//!
//! ```
//! use rte_runtime::rte;
//!
//! enum Op { Const(i32), Reg(u8), Add, Mul }
//!
//! rte! {
//!     alphabet Op { Const/0, Reg/0, Add/2, Mul/2 }
//!
//!     matcher Peephole {
//!         MulAdd = Add(Mul(_, _), _);
//!         AddZero = Add(_, Const[0]);
//!     }
//! }
//!
//! let tokens = [Op::Const(2), Op::Const(3), Op::Mul, Op::Reg(1), Op::Add]; // 2 * 3 + r1
//! assert_eq!(Peephole::classify(&tokens), Ok(Some(Peephole::MulAdd)));
//! ```
//!
//! # Features
//!
//! | feature | what it adds |
//! |---|---|
//! | `alloc` | inputs of any depth, your own trees, `explain`, and the kernels for long slices |
//! | `std` (default) | `alloc`, and the choice of a vector kernel at run time |
//! | `defmt` | `defmt::Format` for [`Error`] and [`ErrorKind`] |

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
mod engine;
mod error;
#[cfg(feature = "alloc")]
mod explain;
#[doc(hidden)]
mod grammar;
#[doc(hidden)]
mod graph;
mod input;
#[cfg_attr(not(all(feature = "alloc", target_pointer_width = "64")), path = "kernel/absent.rs")]
#[doc(hidden)]
mod kernel;
// The tests run its examples from `docs/`.
#[cfg(all(doc, not(doctest)))]
pub mod manual;
#[doc(hidden)]
mod matcher;
mod memory;
#[doc(hidden)]
mod notation;
#[doc(hidden)]
mod rewriter;
#[doc(hidden)]
mod selector;
mod walk;

pub use error::{Error, ErrorKind};
#[cfg(feature = "alloc")]
pub use explain::{Explainer, Explanation, Reason};
pub use grammar::ParseError;
pub use graph::{Build, Graph};
pub use input::Input;
pub use input::subtree::Subtree;
#[cfg(feature = "alloc")]
pub use input::tree::Postorder;
pub use input::tree::Tree;
pub use matcher::found::{InGraph, Match, Nodes, Source};
pub use matcher::runner::Runner;
pub use matcher::{Matcher, MatcherOf};
pub use memory::storage::{Auto, Fixed, Storage};
pub use memory::workspace::{HasWorkspace, Workspace};
pub use rewriter::output::Output;
pub use rewriter::report::{Rewrite, RewriteError};
pub use rewriter::term::Term;
pub use selector::{Applied, Cover};

/// Compiles an alphabet and its matchers, selectors, grammars and assertions.
///
/// It stands wherever an item can. The language is described in [the manual](manual::language).
///
/// ```
/// rte_runtime::rte! {
///     alphabet char { Z/0 = 'z', S/1 = 's' }
///
///     let even = Z | S(S(even));
///     assert disjoint(even, S(even));
///     matcher Even = even;
/// }
///
/// assert_eq!(Even::is_match(&['z', 's', 's']), Ok(true));
/// ```
#[macro_export]
macro_rules! rte {
    ($($body:tt)*) => {
        $crate::__private::expand! { [$crate] [] $($body)* }
    };
}

#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_alloc {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_alloc {
    ($($item:tt)*) => {};
}

#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __without_alloc {
    ($($item:tt)*) => {};
}

#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __without_alloc {
    ($($item:tt)*) => { $($item)* };
}

/// What generated code and the `rte` command call. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use rte_format as format;
    pub use rte_macros::expand;

    pub use crate::__with_alloc as with_alloc;
    pub use crate::__without_alloc as without_alloc;
    pub use crate::engine::table::Table;
    pub use crate::engine::{Dfa, Engine, Nfa, VectorTables};
    #[cfg(feature = "alloc")]
    pub use crate::explain::{Explains, Terms, explain, explainer, first_fault, refusal};
    pub use crate::grammar::for_generated_code as grammar;
    pub use crate::graph::label::{ReadsGraphs, States};
    pub use crate::input::integer::distance;
    pub use crate::input::program::{Compiled, Program, Reads, Static};
    pub use crate::input::subtree::View;
    pub use crate::input::text::{Comparable, Text};
    #[cfg(all(feature = "alloc", target_pointer_width = "64"))]
    pub use crate::kernel::Kernel;
    pub use crate::matcher::found::{Captured, HasCaptures};
    pub use crate::matcher::repeated;
    pub use crate::matcher::runner::{Streams, runner};
    pub use crate::matcher::scan::{count as count_states, root as root_state};
    pub use crate::matcher::search::{Query, Search};
    pub use crate::matcher::{Candidates, HasCandidates, calls, focus::Focus};
    pub use crate::memory::switch::{Off, On, Switch};
    pub use crate::notation::Span;

    /// What rewriters call.
    pub mod rewrite {
        pub use crate::rewriter::focus::Focus;
        pub use crate::rewriter::order::Parts;
        pub use crate::rewriter::report::Fault;
        pub use crate::rewriter::slice::{Job, Space};
        pub use crate::rewriter::term::number;
        pub use crate::rewriter::trees::Index;
        pub use crate::rewriter::{Rewriter, RewriterSpace, graph, rewrite_in};
        #[cfg(feature = "alloc")]
        pub use crate::rewriter::{Tokens, rewrite};
    }

    /// What the checks of patterns call.
    pub mod check {
        pub use crate::graph::below::find_below;
        pub use crate::graph::excerpt::{Bindings, Held, token};
        pub use crate::input::access::{
            all_equal, ask, capture, child, count, missing, same, then, unknown,
        };
        pub use crate::matcher::found::{in_graph, walked_in_graph};
    }

    pub use crate::input::reader::Reader;
    pub use crate::memory::storage::Blank;
    pub use crate::memory::workspace::{HasWorkspace, space};
    pub use crate::notation::{Machine, Notation, Postfix, PostfixBar, Prefix};

    /// What a selector's code calls.
    pub mod selector {
        pub use crate::selector::*;
    }
}
