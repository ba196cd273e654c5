rte_runtime::rte! {
    alphabet u8 { Num/0 = n @ 0..=9, Var/0 = 10, Neg/1 = 11, Add/2 = 12, List/{usize::from(*n)} = n }

    #[engine(dfa)]
    selector States { top -> () { List(.., Var, _{40}) => () } }

    selector Bits { top -> () { List(.., Var, (Num, Var, Num, Var){9000}) => () } }
}

fn main() {}
