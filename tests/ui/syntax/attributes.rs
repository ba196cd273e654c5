rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    #[exhaustve]
    matcher A = _;
    #[commutative]
    matcher B = _;
    #[engine(fast)]
    matcher C = _;
    #[tables]
    matcher D = _;
    #[overlapping(yes)]
    matcher E = _;
    #[overlapping]
    #[overlapping]
    matcher F = _;
    #[engine = "nfa"]
    matcher G = _;
    #![allow(dead_code)]
    matcher H = _;
    #[]
    matcher I = _;
    # matcher J = _;
}

fn main() {}
