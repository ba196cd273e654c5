#![deny(deprecated)]

rte_runtime::rte! {
    alphabet u8 { Num/0 = n @ 0..=9, Var/0 = 10, Neg/1 = 11, Add/2 = 12 }

    selector Warns {
        top -> () { Add(int, Num) => (), Add(float, Var) => () }
        int -> () { Var => (), #[cost(1)] Neg(int) => () }
        float -> () { Var => (), #[cost(2)] Neg(float) => () }
    }

    #[engine(dfa)]
    selector Refuses {
        top -> () { Add(int, Num) => (), Add(float, Var) => () }
        int -> () { Var => (), #[cost(1)] Neg(int) => () }
        float -> () { Var => (), #[cost(2)] Neg(float) => () }
    }
}

fn main() {}
