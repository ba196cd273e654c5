//! Compiles regular tree expressions to automata and Rust code.
//!
//! This is the library behind the macro `rte_runtime::rte!` and the `rte` command. Its one stable
//! entry point is [`generate`].

// Some of the code serves only the command.
#![cfg_attr(not(feature = "internals"), allow(dead_code, unused_imports))]

// The stages, in the order in which data flows; `driver` runs them. The feature `internals` opens
// them to the command and the tests, and they may change in any release. The macro builds without
// it, so the code that it does not use is not compiled, and this lists that code:
//
//     cargo rustc -p rte-compiler --profile check -- --force-warn dead_code
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod driver;
#[cfg(not(feature = "internals"))]
mod driver;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod front;
#[cfg(not(feature = "internals"))]
mod front;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod checks;
#[cfg(not(feature = "internals"))]
mod checks;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod automata;
#[cfg(not(feature = "internals"))]
mod automata;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod items;
#[cfg(not(feature = "internals"))]
mod items;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod emit;
#[cfg(not(feature = "internals"))]
mod emit;

mod invocation;

// What the stages share.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod diagnostic;
#[cfg(not(feature = "internals"))]
mod diagnostic;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod limits;
#[cfg(not(feature = "internals"))]
mod limits;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod util;
#[cfg(not(feature = "internals"))]
mod util;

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
