#![deny(deprecated)]

enum Op {
    Const(i32),
    Neg,
    Add,
    Sub,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, #[commutative] Add/2, Sub/2 }

    matcher M -> u8 {
        #[ordered] Add(Const, Neg(_)) => 0,
        #[ordered] Neg(Add(Const, Neg(_))) => 1,
    }
}

fn main() {}
