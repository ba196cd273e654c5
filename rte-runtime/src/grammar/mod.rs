//! Parsers for the flat token sequences of a `grammar`.
//!
//! A grammar in which one token decides every choice is compiled to Rust functions, which keep
//! their state in a [`descent::Parser`]. Any other is compiled to tables, which [`general`] runs.
//! Both report a [`ParseError`] in the terms of a `Vocabulary`, and both hand repeated captures
//! to an action as `Captures`.
//!
//! | word | meaning |
//! |---|---|
//! | code | the number of a class of tokens that the grammar cannot tell apart |
//! | terminal | a symbol with its payload test, as written in a rule; it takes one or more codes |
//! | definition | a nonterminal, a `let`, or what fills a hole |
//! | phrase | the tokens that one call of a definition takes |

mod captures;
pub mod descent;
mod error;
mod expected;
#[cfg(feature = "alloc")]
pub mod general;
mod vocabulary;

pub use error::ParseError;

/// All that a grammar's expansion names.
pub mod for_generated_code {
    pub use super::captures::{Capture, Captures};
    pub use super::descent;
    pub use super::error::inconsistent;
    #[cfg(feature = "alloc")]
    pub use super::general;
    pub use super::vocabulary::Vocabulary;
}
