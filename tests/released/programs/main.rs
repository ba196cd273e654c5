//! Programs written against released versions.

#![allow(dead_code, reason = "the examples show more variants than they build")]
#![allow(deprecated, non_camel_case_types, reason = "a warning breaks no program")]
#![allow(clippy::all, reason = "these programs stay as they were written")]

mod calls;
#[rustfmt::skip]
mod manual;
mod syntax;
mod types;
