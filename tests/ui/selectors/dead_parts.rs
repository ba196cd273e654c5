#![deny(deprecated)]

rte_runtime::rte! {
    alphabet u8 { Num/0 = n @ 0..=9, Var/0 = 10, Neg/1 = 11, Add/2 = 12 }

    selector Dead {
        reg -> () {
            #[cost(1)] Num => (),
            #[cost(1)] Add(reg, reg) => (),
            #[cost(3)] Add(reg, Num) => (),
            #[cost(1)] Num[0] => (),
            Neg(endless) => (),
            #[allow(unreachable_patterns)]
            #[cost(2)] Num[1] => (),
        }
        endless -> () { Neg(endless) => () }
        spare -> () { Var => () }
    }
}

fn main() {}
