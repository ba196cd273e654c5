//! Compiles regular tree expressions to automata and Rust code.
//!
//! This is the library behind the macro `rte_runtime::rte!` and the `rte` command. Its one stable
//! entry point is [`generate`].

// The stages, in the order in which data flows; `driver` runs them. The command and the tests use
// them, and they may change in any release.
#[doc(hidden)]
pub mod driver;

#[doc(hidden)]
pub mod front;

#[doc(hidden)]
pub mod checks;

#[doc(hidden)]
pub mod automata;

#[doc(hidden)]
pub mod items;

#[doc(hidden)]
pub mod emit;

mod invocation;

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
pub use invocation::expand;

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
    invocation::Invocation::new(body).expand(directory)
}
