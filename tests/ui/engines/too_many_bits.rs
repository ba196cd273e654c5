use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, List/{usize::from(*n)} = n }

    #[engine(nfa)]
    matcher Long = List(A{0,10000}) | List(B{0,10000}) | List(A, B{0,10000}) | List(B, A{0,10000});
}

fn main() {}
