rte_runtime::rte! {
    alphabet u8;
}

fn main() {}
