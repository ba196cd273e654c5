//! The stacks of a parse. Most parses never push, so an unused stack costs almost nothing to make.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

#[cfg(not(feature = "alloc"))]
use crate::memory::storage::INLINE;
use crate::{Auto, Fixed};

/// The captures that `parse` holds before it allocates.
#[cfg(feature = "alloc")]
const INLINE_ENTRIES: usize = 24;

/// Where the stacks live: [`Auto`] for `parse`, and [`Fixed`] for `parse_fixed`.
pub trait Memory {
    type Frames<T>: Stack<Entry = T>;
    type Captures<T>: Stack<Entry = T>;
    /// The capacity of a stack, unless it can grow.
    const ENTRIES: Option<usize>;
}

impl<const N: usize> Memory for Fixed<N> {
    type Frames<T> = InlineStack<T, N>;
    type Captures<T> = InlineStack<T, N>;
    const ENTRIES: Option<usize> = Some(N);
}

#[cfg(feature = "alloc")]
impl Memory for Auto {
    type Frames<T> = Vec<Option<T>>;
    type Captures<T> = GrowingStack<T>;
    const ENTRIES: Option<usize> = None;
}

#[cfg(not(feature = "alloc"))]
impl Memory for Auto {
    type Frames<T> = InlineStack<T, INLINE>;
    type Captures<T> = InlineStack<T, INLINE>;
    const ENTRIES: Option<usize> = Some(INLINE);
}

pub trait Stack: Default {
    type Entry;

    fn len(&self) -> usize;

    /// Says whether there was room.
    #[must_use]
    fn push(&mut self, entry: Self::Entry) -> bool;

    fn truncate(&mut self, len: usize);

    /// They are `Option`s, so that values can be moved out of the middle.
    fn entries(&mut self) -> &mut [Option<Self::Entry>];

    fn pop(&mut self) -> Option<Self::Entry> {
        let last = self.entries().last_mut()?.take();
        self.truncate(self.len() - 1);
        last
    }
}

pub struct InlineStack<T, const N: usize> {
    len: usize,
    /// Filled in by the first push.
    array: Option<[Option<T>; N]>,
}

impl<T, const N: usize> Default for InlineStack<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Self { len: 0, array: None }
    }
}

impl<T, const N: usize> InlineStack<T, N> {
    #[inline(never)]
    fn prepare(&mut self) {
        self.array = const { Some([const { None }; N]) };
    }
}

impl<T, const N: usize> Stack for InlineStack<T, N> {
    type Entry = T;

    #[inline]
    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn push(&mut self, entry: T) -> bool {
        if self.array.is_none() {
            self.prepare();
        }
        let Some(free) = self.array.as_mut().and_then(|array| array.get_mut(self.len)) else {
            return false;
        };
        *free = Some(entry);
        self.len += 1;
        true
    }

    #[inline]
    fn truncate(&mut self, len: usize) {
        debug_assert!(len <= self.len);
        if core::mem::needs_drop::<T>() {
            self.entries().get_mut(len..).unwrap_or_default().fill_with(|| None);
        }
        self.len = len;
    }

    #[inline]
    fn entries(&mut self) -> &mut [Option<T>] {
        self.array.as_mut().and_then(|array| array.get_mut(..self.len)).unwrap_or_default()
    }
}

#[cfg(feature = "alloc")]
impl<T> Stack for Vec<Option<T>> {
    type Entry = T;

    fn len(&self) -> usize {
        Vec::len(self)
    }

    fn push(&mut self, entry: T) -> bool {
        Vec::push(self, Some(entry));
        true
    }

    fn truncate(&mut self, len: usize) {
        Vec::truncate(self, len);
    }

    fn entries(&mut self) -> &mut [Option<T>] {
        self
    }
}

/// Inline until that is full, and on the heap from then on.
#[cfg(feature = "alloc")]
pub enum GrowingStack<T> {
    Inline(InlineStack<T, INLINE_ENTRIES>),
    Heap(Vec<Option<T>>),
}

#[cfg(feature = "alloc")]
impl<T> Default for GrowingStack<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::Inline(InlineStack::default())
    }
}

#[cfg(feature = "alloc")]
impl<T> GrowingStack<T> {
    #[cold]
    fn move_to_heap(&mut self, entry: T) {
        let mut heap = Vec::with_capacity(4 * INLINE_ENTRIES);
        heap.extend(self.entries().iter_mut().map(Option::take));
        heap.push(Some(entry));
        *self = Self::Heap(heap);
    }
}

#[cfg(feature = "alloc")]
impl<T> Stack for GrowingStack<T> {
    type Entry = T;

    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Inline(inline) => inline.len(),
            Self::Heap(heap) => heap.len(),
        }
    }

    #[inline]
    fn push(&mut self, entry: T) -> bool {
        match self {
            Self::Inline(inline) if inline.len() < INLINE_ENTRIES => return inline.push(entry),
            Self::Inline(_) => self.move_to_heap(entry),
            Self::Heap(heap) => heap.push(Some(entry)),
        }
        true
    }

    #[inline]
    fn truncate(&mut self, len: usize) {
        match self {
            Self::Inline(inline) => inline.truncate(len),
            Self::Heap(heap) => heap.truncate(len),
        }
    }

    #[inline]
    fn entries(&mut self) -> &mut [Option<T>] {
        match self {
            Self::Inline(inline) => inline.entries(),
            Self::Heap(heap) => heap,
        }
    }
}
