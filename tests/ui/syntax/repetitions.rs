rte_runtime::rte! {
    alphabet usize { Leaf/0 = 0, Call/{*n} = n }

    matcher Backwards = Call(Leaf{3,2});
    matcher Huge = Call(Leaf{1,10001});
    matcher Range = Call(Leaf{1..3});
    matcher Open = Call(Leaf{,3});
}

fn main() {}
