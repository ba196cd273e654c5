#![deny(deprecated)]

enum Ty {
    I32,
    I64,
}

rte_runtime::rte! {
    alphabet Ty { Var/0 = ty }

    assert subset(Var[Ty::I32 | Ty::I64], Var[Ty::I32]);
    matcher Width { Any = Var[Ty::I32 | Ty::I64]; Narrow = Var[Ty::I32]; }
}

fn main() {}
