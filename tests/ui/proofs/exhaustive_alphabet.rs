enum Op {
    Const(i32),
    Neg,
    Mul,
}

rte_runtime::rte! {
    #[exhaustive]
    alphabet Op { Const/0, Neg/1 }
}

rte_runtime::rte! {
    #[exhaustive]
    alphabet u8 { Low = ..0x80, Even = byte if byte % 2 == 0 }
}

rte_runtime::rte! {
    #[exhaustive]
    alphabet Op { Negative/0 = Op::Const(..0), Natural/0 = Op::Const(0..), Neg/1, Mul/2 }
}

fn main() {}
