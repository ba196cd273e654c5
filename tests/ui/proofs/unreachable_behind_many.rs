#![deny(deprecated)]

enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    matcher Digit {
        R0 = Reg[0]; R1 = Reg[1]; R2 = Reg[2]; R3 = Reg[3]; R4 = Reg[4]; R5 = Reg[5];
        Low = Reg[0..6];
    }
}

fn main() {}
