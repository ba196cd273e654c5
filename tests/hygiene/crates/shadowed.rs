//! The names that generated code might rely on all mean something else.

#![deny(warnings)]

mod items {
    macro_rules! hostile {
        (types $($ty:ident)*; values $($value:ident)*; modules $($module:ident)*; macros $($name:ident)*) => {
            $(#[allow(dead_code, non_camel_case_types)] struct $ty;)*
            $(#[allow(dead_code, non_upper_case_globals)] const $value: () = ();)*
            $(mod $module {})*
            $(#[allow(unused_macros)] macro_rules! $name { (never) => {} })*
        };
    }

    hostile! {
        types Ok Err Result Some None Option Vec Box Clone Copy Debug Default Eq PartialEq Iterator
            Sized From Into Fn Error State Match Subtree N T S usize isize u8 u16 u32 u64 i64 bool str;
        values token index bound node rule state code value cx context f other;
        modules core std alloc rte_runtime;
        macros matches vec concat compile_error include_bytes stringify
    }

    /// Takes over any method that generated code calls without naming its trait.
    #[allow(dead_code)]
    trait Greedy: ::core::marker::Sized {
        fn into(self) {}
        fn try_into(self) {}
        fn clone(self) {}
        fn map(self) {}
        fn next(self) {}
    }

    impl<X> Greedy for X {}

    use ::rte_runtime::rte;
    include!("items.rs");
}

include!("calls.rs");

fn main() {
    check_items();
}
