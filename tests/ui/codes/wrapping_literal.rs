#![allow(overflowing_literals)]

rte_runtime::rte! {
    alphabet i8 { Const/0 = value }

    matcher Sign { AllOnes = Const[0xfe]; Natural = Const[0..]; }
}

fn main() {}
