use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, K/0 = k @ 2..=9, F/1 = 10, List/{usize::from(*n)} = n }

    #[deterministic]
    let cut_short = List(B{300}, A?, A);
}

fn main() {}
