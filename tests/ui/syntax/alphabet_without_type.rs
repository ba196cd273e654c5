rte_runtime::rte! {
    alphabet { Z/0 }

    matcher M = Z;
}

fn main() {}
