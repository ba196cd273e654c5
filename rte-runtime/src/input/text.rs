//! Compares a payload of any string type with a literal.
//!
//! No one trait covers them: a `String` has `PartialEq<str>`, a `&str` has `PartialEq<&str>`, and a
//! `Box<str>` only dereferences to something that does. So each has an implementation for [`Text`]
//! behind a different number of `&`. Given `&&&&Text(payload)`, method lookup takes off one `&` after
//! another, and stops at the first that applies.

use core::ops::Deref;

/// A payload that is tested against a string literal.
#[derive(Debug)]
pub struct Text<'a, T: ?Sized>(pub &'a T);

impl<T: ?Sized> Clone for Text<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Text<'_, T> {}

/// Implemented for each way in which a payload may compare with a string.
pub trait Comparable {
    /// What has `==` with a literal.
    type Output;

    /// The trait is in scope in users' guards, so its method has a name that they would not use.
    fn __rte_comparable(self) -> Self::Output;
}

impl<'a, T: PartialEq<str> + ?Sized> Comparable for &&&&Text<'a, T> {
    type Output = &'a T;

    #[inline]
    fn __rte_comparable(self) -> &'a T {
        self.0
    }
}

impl<'a, T: PartialEq<&'static str> + ?Sized> Comparable for &&&Text<'a, T> {
    type Output = Text<'a, T>;

    #[inline]
    fn __rte_comparable(self) -> Text<'a, T> {
        ***self
    }
}

impl<T: PartialEq<&'static str> + ?Sized> PartialEq<&'static str> for Text<'_, T> {
    #[inline]
    fn eq(&self, literal: &&'static str) -> bool {
        self.0 == literal
    }
}

impl<'a, T: Deref<Target: PartialEq<str>> + ?Sized> Comparable for &&Text<'a, T> {
    type Output = &'a T::Target;

    #[inline]
    fn __rte_comparable(self) -> Self::Output {
        self.0
    }
}

impl<'a, T: Deref<Target: Deref<Target: PartialEq<str>>> + ?Sized> Comparable for &Text<'a, T> {
    type Output = &'a <T::Target as Deref>::Target;

    #[inline]
    fn __rte_comparable(self) -> Self::Output {
        self.0
    }
}

/// Any other type comes out as it is, so that rustc's error is about the user's type.
impl<'a, T: ?Sized> Comparable for Text<'a, T> {
    type Output = &'a T;

    fn __rte_comparable(self) -> &'a T {
        self.0
    }
}
