rte_runtime::rte! {
    #[notation(prefix_bar)]
    alphabet u8 { Z/0 = b'z', List/.. = b'(', bar = b')', Comma = b',' }

    let zero = Z;
    matcher Bar = List(Z, bar);
    matcher Terminal = List(Z, Comma);
    matcher Call = zero(Z);
    matcher Test = zero[0];
    matcher Contains = contains(Z, Z);
}

fn main() {}
