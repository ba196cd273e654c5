enum Op {
    Const(i32),
    Add,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Sub/2 }

    matcher Difference = Sub(_, _);
    matcher Leaf = Const;
}

fn main() {}
