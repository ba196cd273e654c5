//! Working memory: in arrays or on the heap, made for one call or lent by the caller.
//!
//! Code that needs memory is generic over a `Storage`, and asks it for a `List` or for `Slots`. With
//! `Auto` and `alloc` those are vectors. With `Fixed<N>` they are arrays, and growing past `N` is the
//! error `StackFull`. Each starts as a `Blank` constant, so a `Workspace`, which holds all the memory
//! of one item's calls, can be a `static`.

pub mod storage;
#[doc(hidden)]
pub mod switch;
pub mod workspace;
