rte_runtime::rte! {
    alphabet u8 { Num/0 = n @ 0..=9, Var/0 = 10, Neg/1 = 11, Add/2 = 12 }

    #[exhaustive]
    selector NoSum { reg -> () { Num => (), Var => (), Neg(reg) => (), Add(reg, Num) => () } }

    #[exhaustive(Add(Num, Num))]
    selector Small { reg -> () { Num[0..=4] => (), Add(reg, reg) => () } }

    #[exhaustive(Add(Var, Var))]
    selector Guarded { reg -> () { Add(a @ Var, b @ Var) if a == b => () } }
}

fn main() {}
