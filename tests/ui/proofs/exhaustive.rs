#[derive(PartialEq)]
enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
    Flag(Option<u8>),
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    #[exhaustive]
    matcher Kind { Leaf = Const | Reg; Load = Load(_); Binary = Add(_, _) | Mul(_, Const); }

    #[exhaustive(Const)]
    matcher Sign { Negative = Const[..0]; Positive = Const[1..]; }

    #[exhaustive(Add(_, _))]
    matcher Sum { Double = Add(x @ _, y @ _) if x == y; Other = Add(Const, _); }
}

rte_runtime::rte! {
    alphabet Op { Flag/0 }

    #[exhaustive]
    matcher Flags { Clear = Flag[None]; Set = Flag[Some(_)]; }
}

fn main() {}
