#![deny(unreachable_patterns)]

enum Op {
    Const(i32),
    Name(String),
    Trap { code: u8 },
    Neg,
}

rte_runtime::rte! {
    alphabet Op {
        Negative/0 = Op::Const(..0),
        Digit/0 = Op::Const(0..=9),
        Even/0 = Op::Const(n) if n % 2 == 0,
        Five/0 = Op::Const(5),
        Const/0,
        Keyword/0 = Op::Name("if" | "else"),
        If/0 = Op::Name("if"),
        Name/0,
        Abort/0 = Op::Trap { code: 0 },
        Trap/0 = Op::Trap { code },
        Other/0 = _,
        Neg/1,
    }

    matcher Hidden = Const[-1..=1] | Name["else"] | Trap[0];
    matcher Visible = Const[9..=10] | Const[12] | Name["else" | "x"] | Trap[1];
    #[allow(unreachable_patterns)]
    matcher Allowed = Const[3];
}

fn main() {}
