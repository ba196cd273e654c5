//! The inside of the `rte` command. **Do not depend on this library.**
//!
//! It is a target of its own only so that the project's tests and fuzz targets can reach it. Its
//! items and the crate's features may change in any release. The command's flags and output are
//! stable, and `rte-compiler` is the library to use.
#![doc(hidden)]
#![allow(missing_docs)]

pub mod cover;
pub mod load;

#[cfg(feature = "command")]
pub mod analysis;
#[cfg(feature = "command")]
pub mod commands;
#[cfg(feature = "command")]
pub mod dot;
#[cfg(feature = "command")]
pub mod import;
#[cfg(feature = "command")]
pub mod input;
#[cfg(feature = "command")]
pub mod limits;
#[cfg(feature = "command")]
pub mod matching;
#[cfg(feature = "command")]
pub mod merge;
#[cfg(feature = "command")]
pub mod problem;
#[cfg(feature = "command")]
pub mod sampler;
#[cfg(feature = "command")]
pub mod scanner;
#[cfg(feature = "command")]
pub mod terminal;
#[cfg(feature = "command")]
pub mod trees;
