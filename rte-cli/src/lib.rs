//! The parts of the `rte` command, for its tests and fuzz targets. Nothing here is stable.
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
