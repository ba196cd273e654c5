enum Op {
    Const(i32),
    Load { offset: u32, align: u8 },
}

rte_runtime::rte! {
    alphabet Op { Const/0, Load/1 }

    matcher Far = Load[offset, .. if *offset > 0](_);
    matcher Named = Const[value: 1];
    matcher Letter = Const['a'];
}

rte_runtime::rte! {
    alphabet Op { Digit/0 = b'0', Const/0 = Op::Const(value) }

    matcher Float = Const[1.5];
}

fn main() {}
