//! This crate does not depend on `rte-runtime`.

#![deny(warnings)]

mod items {
    use facade::rte;
    include!("items.rs");
}

facade::sum_matcher!(Sum);

include!("calls.rs");

fn main() {
    check_items();
    assert_eq!(Sum::is_match(b"11+"), Ok(true));
}
