//! No name and no trait is in scope.

#![deny(warnings)]

mod items {
    #![no_implicit_prelude]
    use ::rte_runtime::rte;
    include!("items.rs");
}

include!("calls.rs");

fn main() {
    check_items();
}
