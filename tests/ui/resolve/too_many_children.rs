rte_runtime::rte! {
    alphabet usize { Leaf/0 = 0, Call/{*n} = n }

    matcher Grid = Call((Leaf{1000}, _){1000});
}

fn main() {}
