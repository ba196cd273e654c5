enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    matcher Mixed = Add(k @ Reg, Const[k]) if k > 0;
}

fn main() {}
