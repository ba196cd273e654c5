//! A `bool` as a type, so that an item holds memory only for what its rules need.

use super::storage::{Fixed, Storage};

pub trait Switch: 'static {
    const IS_ON: bool;
    /// `S`, or no memory.
    type Storage<S: Storage>: Storage;
    /// `T`, or `()`.
    type If<T: Clone + Default>: Clone + Default;

    /// Keeps `value`, or drops it.
    fn keep<T: Clone + Default>(value: T) -> Self::If<T>;

    fn get<T: Clone + Default>(kept: &Self::If<T>) -> Option<&T>;
}

/// The item needs the memory.
pub enum On {}

/// It does not.
pub enum Off {}

impl Switch for On {
    const IS_ON: bool = true;
    type Storage<S: Storage> = S;
    type If<T: Clone + Default> = T;

    #[inline(always)]
    fn keep<T: Clone + Default>(value: T) -> T {
        value
    }

    #[inline(always)]
    fn get<T: Clone + Default>(kept: &T) -> Option<&T> {
        Some(kept)
    }
}

impl Switch for Off {
    const IS_ON: bool = false;
    type Storage<S: Storage> = Fixed<0>;
    type If<T: Clone + Default> = ();

    #[inline(always)]
    fn keep<T: Clone + Default>(_: T) {}

    #[inline(always)]
    fn get<T: Clone + Default>((): &()) -> Option<&T> {
        None
    }
}
