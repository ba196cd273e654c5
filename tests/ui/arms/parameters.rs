enum Op {
    Const(i32),
    Neg,
    Add,
    Sub,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, #[commutative] Add/2, Sub/2 }

    matcher NoName(&u8) = Const;
    matcher NoType(least) = Const;
    matcher Twice(least: u8, least: u8) = Const;
    matcher ByValue(#[graph] f: Func) = Const;
    matcher Second(least: u8, #[graph] f: &Func) = Const;
}

fn main() {}
