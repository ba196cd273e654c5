//! Working memory: in arrays or on the heap, made for one call or lent by the caller.

pub mod storage;
pub mod workspace;
