//! A library that passes the macro on.

#![deny(warnings)]

pub use trees::rte;

/// Defines a matcher of sums.
#[macro_export]
macro_rules! sum_matcher {
    ($name:ident) => {
        $crate::rte! {
            alphabet u8 { One/0 = b'1', Add/2 = b'+' }
            #[cfg(all())]
            matcher $name = Add(_, _);
        }
    };
}
