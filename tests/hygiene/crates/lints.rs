//! Public and private items, none of them called, under strict lints and without `std`.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic, clippy::nursery)]
#![deny(rust_2018_idioms, future_incompatible, let_underscore_drop, unused_results)]
#![deny(missing_debug_implementations, trivial_casts, trivial_numeric_casts, unused_lifetimes)]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing)]
#![deny(clippy::arithmetic_side_effects, clippy::as_conversions)]

/// Exported.
pub mod public {
    use rte_runtime::rte;
    include!("items.rs");
}

extern crate alloc;

mod private {
    use alloc::vec::Vec;

    rte_runtime::rte! {
        alphabet u8 { One/0 = b'1', Add/2 = b'+' }
        matcher Unused { Sum = Add(x @ _, y @ _) if x == y; Leaf = One; }
        selector Idle(context: &mut u8) { goal -> u8 { One => *context, Add(x @ goal, goal) => x } }
    }

    // Each action is a function of its own, and most use only a part of the context.
    rte_runtime::rte! {
        alphabet u8 { One/0 = b'1', Add/2 = b'+' }
        selector Emits(code: &mut Vec<u8>, flag: &bool) {
            goal -> () { One if code.is_empty() => code.push(1), Add(goal, goal) if *flag => () }
        }
        grammar Lists(code: &mut Vec<u8>, flag: &bool) { goal -> bool { One => { code.push(1); *flag } Add => true } }
    }

    rte_runtime::rte! {
        alphabet u8 { One = b'1' }
        grammar Silent { goal -> () { One+ => () } }
    }
}
