//! A `bool` as a type, so that an item holds memory only for what its rules need.

use super::storage::{Fixed, Storage};

pub trait Switch: 'static {
    const IS_ON: bool;
    /// `S`, or no memory.
    type Storage<S: Storage>: Storage;
    /// `T`, or `()`.
    type If<T: Default>: Default;

    /// Keeps `value`, or drops it.
    fn keep<T: Default>(value: T) -> Self::If<T>;

    fn get<T: Default>(kept: &Self::If<T>) -> Option<&T>;

    fn get_mut<T: Default>(kept: &mut Self::If<T>) -> Option<&mut T>;
}

/// The item needs the memory.
pub enum On {}

/// It does not.
pub enum Off {}

impl Switch for On {
    const IS_ON: bool = true;
    type Storage<S: Storage> = S;
    type If<T: Default> = T;

    #[inline(always)]
    fn keep<T: Default>(value: T) -> T {
        value
    }

    #[inline(always)]
    fn get<T: Default>(kept: &T) -> Option<&T> {
        Some(kept)
    }

    #[inline(always)]
    fn get_mut<T: Default>(kept: &mut T) -> Option<&mut T> {
        Some(kept)
    }
}

impl Switch for Off {
    const IS_ON: bool = false;
    type Storage<S: Storage> = Fixed<0>;
    type If<T: Default> = ();

    #[inline(always)]
    fn keep<T: Default>(_: T) {}

    #[inline(always)]
    fn get<T: Default>((): &()) -> Option<&T> {
        None
    }

    #[inline(always)]
    fn get_mut<T: Default>((): &mut ()) -> Option<&mut T> {
        None
    }
}
