macro_rules! registers {
    ($($name:ident = $value:literal)*) => { $(const $name: u8 = $value;)* };
}

registers!(RA = 1 SP = 2 GP = 3 TP = 4 T0 = 5 T1 = 6 T2 = 7 S0 = 8 FP = 8 S1 = 9 A0 = 10);

rte_runtime::rte! {
    alphabet u8 { Reg/0 = number }

    grammar Named = Reg[RA] | Reg[SP] | Reg[GP] | Reg[TP] | Reg[T0] | Reg[T1] | Reg[T2]
        | Reg[FP] | Reg[S0] | Reg[S1] | Reg[A0];
}

fn main() {}
