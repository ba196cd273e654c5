use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, K/0 = k @ 2..=9, F/1 = 10, List/{usize::from(*n)} = n }

    #[deterministic]
    matcher AtOnce = List((A | B)*, A);

    #[deterministic]
    let later = List(B, F(A), (A, B)?, A);

    #[deterministic]
    matcher Overlap { Deep = List(B, F(A | B)?, F(B | K)); }

    #[deterministic]
    matcher Payloads = List(K[2..=5]*, K[5..=9]);

    #[deterministic]
    matcher Counted = List(A{2,3}, A);

    #[deterministic]
    selector Tiles { goal -> () { List(.., A) => () } }
}

fn main() {}
