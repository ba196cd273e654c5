#![allow(non_upper_case_globals)]

struct Reg;

impl Reg {
    const FP: u8 = 8;
    const S0: u8 = 8;
}

const Low: u8 = 0;
const Off: u8 = 0;

rte_runtime::rte! {
    alphabet u8 { Use/0 = number }

    assert disjoint(Use[Reg::FP], Use[Reg::S0]);
    assert disjoint(Use[Low], Use[Off]);
}

fn main() {}
