//! The crate `rte_runtime` is known here only as `trees`.

#![deny(warnings)]

mod items {
    use trees::rte;
    include!("items.rs");
}

include!("calls.rs");

fn main() {
    check_items();
}
