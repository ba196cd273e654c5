//! What users write means what it would in Rust: literals, strings, names, attributes and generics.

#![deny(warnings)]

mod attributes;
mod clashes;
mod generics;
mod literals;
mod sameness;
mod strings;
