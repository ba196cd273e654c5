enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    matcher Path = Op::Load(_);
    matcher Literal = Add(_, 0);
    matcher Payload = Const(0);
    matcher Fields = Const { value: 0 };
    matcher Either = Const || Reg;
    matcher Both = Add(_, _) && Add(Reg, _);
    matcher Arms { Add(_, _) => 1, }
    matcher Commas { A = Const, B = Reg }
    matcher Unnamed { Add(_, _); }
}

fn main() {}
