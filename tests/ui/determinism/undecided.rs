use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, K/0 = k @ 2..=9, F/1 = 10, List/{usize::from(*n)} = n }

    #[deterministic]
    let far = List(List(.., A, _{40})?, List(B));
}

fn main() {}
