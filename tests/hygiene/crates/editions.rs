//! Built in each edition.

#![deny(warnings)]

mod items {
    use rte_runtime::rte;
    include!("items.rs");
}

include!("calls.rs");

fn main() {
    check_items();
}
