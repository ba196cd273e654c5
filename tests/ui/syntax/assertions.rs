rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    assert superset(_, Z);
    assert subset(Z);
    assert empty(Z, Z);
    assert equal;
    assert!(equal(Z, Z));
}

fn main() {}
