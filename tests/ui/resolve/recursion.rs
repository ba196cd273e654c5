rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let liar = !liar;
    let again = x @ again | Z;
    matcher Uses = liar | again;
}

fn main() {}
