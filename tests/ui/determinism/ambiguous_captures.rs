#![deny(deprecated)]

use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, K/0 = k @ 2..=9, F/1 = 10, List/{usize::from(*n)} = n }

    matcher Split {
        Halves = List(left @ A*, right @ A*);
        Somewhere = List(.., F(inner @ _), ..);
        Clear = List(left @ B*, right @ K*);
    }
}

fn main() {}
