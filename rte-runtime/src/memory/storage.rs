//! Where working memory lives: in arrays of a fixed length, or on the heap.

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, vec::Vec};
use core::ops::{Deref, DerefMut};

use crate::ErrorKind;

/// The kind of memory in a [`Workspace`](crate::Workspace): [`Fixed`] or [`Auto`].
///
/// ```
/// # use rte_runtime::{Fixed, Storage, Workspace, rte};
/// # rte! { alphabet u8 { One/0 = b'1' } matcher Any = _; }
/// fn nodes<S: Storage>(tokens: &[u8], workspace: &mut Workspace<Any, S>) -> usize {
///     Any::find_iter_in(tokens, workspace).count()
/// }
/// assert_eq!(nodes(b"11", &mut Workspace::<_, Fixed<4>>::fixed()), 2);
/// ```
pub trait Storage: Sealed + 'static {
    #[doc(hidden)]
    type List<T: Blank>: List<T>;
    #[doc(hidden)]
    type Slots<T: Blank>: Slots<T>;
    #[doc(hidden)]
    type Lazy<T: Blank>: Lazy<T>;
    /// `Self` if it grows, and no memory otherwise.
    #[doc(hidden)]
    type IfGrows: Storage;
    #[doc(hidden)]
    const GROWS: bool;
}

pub trait Sealed {}

/// Inline arrays of `N` entries each. It never allocates; running out is
/// [`ErrorKind::StackFull`].
///
/// ```
/// # use rte_runtime::{Fixed, Workspace, rte};
/// # rte! { alphabet u8 { One/0 = b'1' } matcher Any = _; }
/// let mut workspace = Workspace::<Any, Fixed<1>>::fixed();
/// assert!(Any::find_iter_in(b"11", &mut workspace).any(|found| found.is_err()));
/// ```
#[derive(Debug)]
pub enum Fixed<const N: usize> {}

/// The heap with the `alloc` feature, and [`Fixed<64>`](Fixed) without it.
///
/// ```
/// # use rte_runtime::{Auto, Workspace, rte};
/// # rte! { alphabet u8 { One/0 = b'1' } matcher Any = _; }
/// let mut workspace = Workspace::<Any, Auto>::new();
/// assert_eq!(Any::find_iter_in(b"11", &mut workspace).count(), 2);
/// ```
#[derive(Debug)]
pub enum Auto {}

/// The capacity of [`Auto`] without `alloc`, and the longest input that never allocates with it.
pub const INLINE: usize = 64;

impl<const N: usize> Sealed for Fixed<N> {}
impl Sealed for Auto {}

impl<const N: usize> Storage for Fixed<N> {
    type List<T: Blank> = ArrayList<T, N>;
    type Slots<T: Blank> = [T; N];
    type Lazy<T: Blank> = [T; 1];
    type IfGrows = Fixed<0>;
    const GROWS: bool = false;
}

#[cfg(feature = "alloc")]
impl Storage for Auto {
    type List<T: Blank> = Vec<T>;
    type Slots<T: Blank> = Vec<T>;
    type Lazy<T: Blank> = Option<Box<T>>;
    type IfGrows = Self;
    const GROWS: bool = true;
}

#[cfg(not(feature = "alloc"))]
impl Storage for Auto {
    type List<T: Blank> = ArrayList<T, INLINE>;
    type Slots<T: Blank> = [T; INLINE];
    type Lazy<T: Blank> = [T; 1];
    type IfGrows = Fixed<0>;
    const GROWS: bool = false;
}

/// A value that fills unused memory. Every blank is all zero bits where it can be, so that a
/// `static` runner takes no flash.
#[doc(hidden)]
pub trait Blank: Sized {
    const BLANK: Self;
}

macro_rules! blank_is_zero {
    ($($integer:ty)*) => {$(impl Blank for $integer { const BLANK: Self = 0; })*};
}
blank_is_zero!(u8 u16 u32 u64 u128 usize);

impl Blank for () {
    const BLANK: Self = ();
}

impl<T> Blank for Option<T> {
    const BLANK: Self = None;
}

impl<T: Blank, const N: usize> Blank for [T; N] {
    const BLANK: Self = [const { T::BLANK }; N];
}

/// An integer that needs no alignment on 64-bit targets, where padding would double a runner's
/// overhead. Smaller processors cannot load it in one instruction unless it is aligned.
#[cfg_attr(target_pointer_width = "64", repr(Rust, packed))]
pub struct Unpadded<T>(pub T);

/// A vector whose growth can fail.
pub trait List<T: Blank>: Blank + DerefMut<Target = [T]> {
    fn add(&mut self, value: T) -> Result<(), ErrorKind>;

    fn take_last(&mut self) -> Option<T>;

    /// Drops everything from `len` on.
    fn cut(&mut self, len: usize);

    fn add_all(&mut self, values: &[T]) -> Result<(), ErrorKind>
    where
        T: Copy,
    {
        values.iter().try_for_each(|value| self.add(*value))
    }

    /// Says how long it will get, so that it need not be moved as it grows.
    fn expect(&mut self, _len: usize) {}

    /// Becomes `len` blanks. On the heap, those that are never written take no memory.
    fn reset(&mut self, len: usize) -> Result<(), ErrorKind>
    where
        T: Clone,
    {
        self.cut(0);
        self.pad(len)
    }

    /// Appends `count` blanks.
    fn pad(&mut self, count: usize) -> Result<(), ErrorKind> {
        (0..count).try_for_each(|_| self.add(T::BLANK))
    }
}

/// Initialised memory whose user keeps the length, so that a hot loop holds it in a register.
pub trait Slots<T>: Blank + AsMut<[T]> + AsRef<[T]> {
    /// Makes room for at least one more entry.
    fn grow(&mut self) -> Result<(), ErrorKind>;

    #[inline(always)]
    fn put(&mut self, index: usize, value: T) -> Result<(), ErrorKind> {
        while index >= self.as_ref().len() {
            self.grow()?;
        }
        *self.as_mut().get_mut(index).ok_or(ErrorKind::StackFull)? = value;
        Ok(())
    }
}

impl<T: Blank, const N: usize> Slots<T> for [T; N] {
    #[inline(always)]
    fn grow(&mut self) -> Result<(), ErrorKind> {
        Err(ErrorKind::StackFull)
    }
}

/// A value that few calls need. With a heap it is made on first use, so the others neither set it up
/// nor move it.
pub trait Lazy<T>: Blank {
    fn get(&self) -> Option<&T>;

    fn force(&mut self) -> &mut T;
}

impl<T: Blank> Lazy<T> for [T; 1] {
    #[inline(always)]
    fn get(&self) -> Option<&T> {
        Some(&self[0])
    }

    #[inline(always)]
    fn force(&mut self) -> &mut T {
        &mut self[0]
    }
}

#[cfg(feature = "alloc")]
impl<T: Blank> Lazy<T> for Option<Box<T>> {
    #[inline(always)]
    fn get(&self) -> Option<&T> {
        self.as_deref()
    }

    #[inline(always)]
    fn force(&mut self) -> &mut T {
        #[cold]
        fn make<T: Blank>() -> Box<T> {
            Box::new(T::BLANK)
        }
        self.get_or_insert_with(make)
    }
}

#[derive(Clone)]
pub struct ArrayList<T, const N: usize> {
    len: usize,
    items: [T; N],
}

impl<T: Blank, const N: usize> Blank for ArrayList<T, N> {
    const BLANK: Self = Self { len: 0, items: Blank::BLANK };
}

impl<T, const N: usize> Deref for ArrayList<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.items.get(..self.len).unwrap_or_default()
    }
}

impl<T, const N: usize> DerefMut for ArrayList<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.items.get_mut(..self.len).unwrap_or_default()
    }
}

impl<T: Blank, const N: usize> List<T> for ArrayList<T, N> {
    #[inline]
    fn add(&mut self, value: T) -> Result<(), ErrorKind> {
        self.items.put(self.len, value)?;
        self.len += 1;
        Ok(())
    }

    #[inline]
    fn take_last(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        Some(core::mem::replace(self.items.get_mut(self.len)?, T::BLANK))
    }

    #[inline]
    fn cut(&mut self, len: usize) {
        while core::mem::needs_drop::<T>() && self.len > len {
            self.take_last();
        }
        self.len = self.len.min(len);
    }
}

#[cfg(feature = "alloc")]
impl<T> Blank for Vec<T> {
    const BLANK: Self = Vec::new();
}

#[cfg(feature = "alloc")]
impl<T: Blank> List<T> for Vec<T> {
    #[inline]
    fn add(&mut self, value: T) -> Result<(), ErrorKind> {
        self.push(value);
        Ok(())
    }

    #[inline]
    fn take_last(&mut self) -> Option<T> {
        self.pop()
    }

    #[inline]
    fn cut(&mut self, len: usize) {
        self.truncate(len);
    }

    #[inline]
    fn add_all(&mut self, values: &[T]) -> Result<(), ErrorKind>
    where
        T: Copy,
    {
        self.extend_from_slice(values);
        Ok(())
    }

    #[inline]
    fn expect(&mut self, len: usize) {
        self.reserve(len.saturating_sub(self.len()));
    }

    #[inline]
    fn reset(&mut self, len: usize) -> Result<(), ErrorKind>
    where
        T: Clone,
    {
        // This asks the allocator for zeroed pages, and does not touch them.
        *self = alloc::vec![T::BLANK; len];
        Ok(())
    }

    #[inline]
    fn pad(&mut self, count: usize) -> Result<(), ErrorKind> {
        self.resize_with(self.len() + count, || T::BLANK);
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl<T: Blank> Slots<T> for Vec<T> {
    #[cold]
    fn grow(&mut self) -> Result<(), ErrorKind> {
        self.pad(self.len().max(16))
    }
}
