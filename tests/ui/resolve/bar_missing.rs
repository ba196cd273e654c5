rte_runtime::rte! {
    #[notation(prefix_bar)]
    alphabet u8 { Z/0 = b'z', List/.. = b'(' }
}

fn main() {}
