use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, List/{usize::from(*n)} = n }

    #[engine(nfa)]
    #[exhaustive]
    matcher Shapes {
        Far = List(.., A, _{40});
        Other = !List(.., A, _{40});
    }
}

fn main() {}
