//! Which kernel runs.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use super::vector;
use crate::input::program::Program;

/// The kernels, from the slowest to the fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kernel {
    Plain,
    Interleaved,
    Avx2,
    Avx512,
}

#[cfg(feature = "std")]
std::thread_local!(static LIMIT: core::cell::Cell<Kernel> = const { core::cell::Cell::new(Kernel::Avx512) });

impl Kernel {
    /// Shorter inputs take the plain kernel.
    pub const SHORTEST: usize = 4096;

    /// Those that this processor has, slowest first.
    pub fn available() -> impl DoubleEndedIterator<Item = Self> {
        [Self::Plain, Self::Interleaved, Self::Avx2, Self::Avx512].into_iter().filter(|kernel| {
            match kernel {
                Self::Plain | Self::Interleaved => true,
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                _ => vector::is_available(*kernel),
                #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
                _ => false,
            }
        })
    }

    /// The fastest that can run `program` here.
    #[inline]
    pub fn choose<P: Program>(program: P) -> Self {
        Self::fastest(program.vector_tables())
    }

    fn fastest(tables: Option<&crate::engine::VectorTables<'_>>) -> Self {
        #[cfg(feature = "std")]
        let limit = LIMIT.get();
        #[cfg(not(feature = "std"))]
        let limit = Self::Avx512;
        let bytes = tables.map(|tables| tables.left.used + tables.right.used + tables.cells.used);
        let fits = |kernel: &Self| match kernel {
            Self::Plain | Self::Interleaved => true,
            // A shuffle reads only 16 bytes of a table, so a step takes longer as the tables grow. Past
            // this size the interleaved kernel is faster.
            Self::Avx2 => bytes.is_some_and(|bytes| bytes <= 1280),
            Self::Avx512 => bytes.is_some(),
        };
        Self::available().filter(fits).rfind(|kernel| *kernel <= limit).unwrap_or(Self::Plain)
    }

    /// Runs `work` with no kernel faster than this one on this thread, for tests and benchmarks.
    #[cfg(feature = "std")]
    pub fn at_most<R>(self, work: impl FnOnce() -> R) -> R {
        struct Restore(Kernel);
        impl Drop for Restore {
            fn drop(&mut self) {
                LIMIT.set(self.0);
            }
        }
        let _restore = Restore(LIMIT.replace(self));
        work()
    }
}
