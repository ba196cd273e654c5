rte_runtime::rte! {
    #[notation(postfix_bar)]
    alphabet u8 { Z/0 = b'z', List/.. = b')', bar }
}

fn main() {}
