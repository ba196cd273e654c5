rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', Z/0 = b'0' }

    let one = S(Z);
    let one = S(S(Z));
    let S = Z;
    matcher M { A = Z; A = one; }
    matcher M = Z;
}

fn main() {}
