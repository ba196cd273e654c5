enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    matcher Char = Const['0'];
    matcher Fields = Reg[0, 1];
    matcher Guard = Const[k] if k;
    matcher Typo = Load(address @ _) if adress.range().len() == 1;
}

fn main() {}
