rte_runtime::rte! {
    alphabet char { Z/0 = 'z', S/1 = 's' }
    matcher One = S(Z);
}
