rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let even = Z | S(S(even));
    let number = Z | S(number);
    assert subset(number, even);
    assert equal(even, Z | S(S(Z)));
    assert equal(even, number);
    assert disjoint(even, S(S(S(_))));
    assert empty(P(even, _) & P(S(_), !Z));
}

fn main() {}
