#![allow(non_upper_case_globals)]

const Low: u8 = 0;
const Off: u8 = 0;

rte_runtime::rte! {
    alphabet u8 { Signal/0 = level }

    matcher Level { Low = Signal[Low]; Off = Signal[Off]; }
}

fn main() {}
