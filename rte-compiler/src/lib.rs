//! Compiles regular tree expressions to automata and Rust code.
#![allow(dead_code, unused_imports)]

mod diagnostic;
mod limits;
mod resolve;
mod syntax;
mod util;

/// Expands the body of an invocation.
pub fn expand(input: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
    input
}
