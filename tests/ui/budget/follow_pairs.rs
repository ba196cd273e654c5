rte_runtime::rte! {
    alphabet usize { Leaf/0 = 0, Call/{*n} = n }

    matcher Sparse = Call((x @ Leaf?){2000});
}

fn main() {}
