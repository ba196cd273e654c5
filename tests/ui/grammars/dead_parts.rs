#![deny(deprecated)]

use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    grammar Sums {
        sum -> () { Num => (), (Plus, endless) => () }
        endless -> () { (If, endless) => () }
        spare -> () { Else => () }
    }

    grammar NoRules { goal -> () {} }
}

fn main() {}
