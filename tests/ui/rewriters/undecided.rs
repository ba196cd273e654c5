rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', Wide/8 = b'w' }

    let fifth = Z | S(S(S(S(S(fifth)))));

    #[preserves(fifth)]
    rewriter Shuffle {
        Wide(?a, ?b, ?c, ?d, ?e, ?f, ?g, S(?h)) => Wide(?h, ?a, ?b, ?c, ?d, ?e, ?f, ?g),
    }
}

fn main() {}
