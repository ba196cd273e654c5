rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let named = S(x @ _);
    matcher Direct = !S(y @ Z);
    matcher Indirect = P(_, !named);
}

fn main() {}
