enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    matcher Few = Add(_);
    matcher Many = Load(_, _);
    matcher Bare = Load(Mul);
    matcher Leaf = Const(_);
    matcher Rests = Add(.., ..);
}

fn main() {}
