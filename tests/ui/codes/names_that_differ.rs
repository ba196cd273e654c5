#![allow(non_upper_case_globals)]

struct Reg;

impl Reg {
    const Zero: u8 = 0;
}

const Zero: u8 = 31;

rte_runtime::rte! {
    alphabet u8 { Use/0 = number }

    assert equal(Use[Zero], Use[Reg::Zero]);
}

fn main() {}
