//! The parts of the `rte` command, for its tests and fuzz targets. Nothing here is stable.
#![doc(hidden)]
#![allow(missing_docs)]

pub mod load;
