#![deny(deprecated)]

use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, List/{usize::from(*n)} = n }

    matcher Shapes {
        Short = List(B, _);
        Far = contains(List(.., A, _{40}));
    }
}

fn main() {}
