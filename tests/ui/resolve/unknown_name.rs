enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    let constant = Const | Add(constant, constant);
    matcher Typo = Add(Cosnt, constnat);
    matcher Case = load(_);
    matcher Variable = Mul(x, _);
    matcher Far = Subtract(_, _);
}

fn main() {}
