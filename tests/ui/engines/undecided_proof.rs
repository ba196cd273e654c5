use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, List/{usize::from(*n)} = n }

    let far = List(.., A, _{40});
    assert subset(_, far | !far);
}

fn main() {}
