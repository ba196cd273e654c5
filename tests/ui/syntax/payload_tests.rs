enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    matcher Mixed = Const[value: 0, 1];
    matcher Expression = Const[1 + 1];
    matcher Comparison = Const[> 0];
    matcher Empty = Const[];
    matcher NoGuard = Const[n if];
}

fn main() {}
