//! Makes a payload of any integer type an index into a table.

#[diagnostic::on_unimplemented(message = "`{Self}` is tested against integers, and is not one")]
pub trait Integer {
    /// As many of its lowest bits as fit, in two's complement.
    fn low_bits(&self) -> usize;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $integer {
            #[inline(always)]
            fn low_bits(&self) -> usize {
                *self as usize
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[diagnostic::do_not_recommend]
impl<T: Integer> Integer for &T {
    #[inline(always)]
    fn low_bits(&self) -> usize {
        T::low_bits(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Integer> Integer for &mut T {
    #[inline(always)]
    fn low_bits(&self) -> usize {
        T::low_bits(self)
    }
}

/// How far `value` is above `least`, which is not far.
#[inline(always)]
pub fn distance(value: impl Integer, least: i64) -> usize {
    value.low_bits().wrapping_sub(least as usize)
}
