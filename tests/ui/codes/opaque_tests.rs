enum Op {
    Const(i32),
    Reg(u8),
    Load,
    Add,
    Mul,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Reg/0, Load/1, Add/2, Mul/2 }

    matcher Divisible {
        By2 = Const[n if n % 2 == 0];
        By3 = Const[n if n % 3 == 0];
        By5 = Const[n if n % 5 == 0];
        By7 = Const[n if n % 7 == 0];
        By11 = Const[n if n % 11 == 0];
        By13 = Const[n if n % 13 == 0];
        By17 = Const[n if n % 17 == 0];
        By19 = Const[n if n % 19 == 0];
        By23 = Const[n if n % 23 == 0];
        By29 = Const[n if n % 29 == 0];
        By31 = Const[n if n % 31 == 0];
    }
}

fn main() {}
