//! Compiles regular tree expressions to automata and Rust code.
//!
//! This is the library behind the macro `rte_runtime::rte!` and the `rte` command. Its one stable
//! entry point is [`generate`].

// The stages, in the order in which data flows. The command and the tests use them; they may change
// in any release.
#[doc(hidden)]
pub mod syntax;

#[doc(hidden)]
pub mod resolve;

#[doc(hidden)]
pub mod codes;

#[doc(hidden)]
pub mod positions;

#[doc(hidden)]
pub mod automaton;

#[doc(hidden)]
pub mod proofs;

#[doc(hidden)]
pub mod walk;

#[doc(hidden)]
pub mod tables;

#[doc(hidden)]
pub mod thompson;

#[doc(hidden)]
pub mod derivatives;

#[doc(hidden)]
pub mod matcher;

#[doc(hidden)]
pub mod determinism;

#[doc(hidden)]
pub mod grammar;

#[doc(hidden)]
pub mod selector;

#[doc(hidden)]
pub mod emit;

#[doc(hidden)]
pub mod driver;

// What the stages share.
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod util;

use std::path::Path;

use proc_macro2::TokenStream;

#[doc(hidden)]
pub use emit::invocation::expand;

/// The Rust items that `rte! { body }` stands for, in a crate that depends on `rte_runtime`.
///
/// `include` is relative to `directory`. Errors and warnings are among the items, and rustc reports
/// them when it compiles those.
///
/// ```
/// let body = "alphabet u8 { One/0 = b'1' } matcher Any = _;".parse().unwrap();
/// let items = rte_compiler::generate(body, ".".as_ref());
/// assert!(items.to_string().contains("struct Any"));
/// ```
#[must_use]
pub fn generate(body: TokenStream, directory: &Path) -> TokenStream {
    emit::invocation::Invocation::new(body).expand(directory)
}
