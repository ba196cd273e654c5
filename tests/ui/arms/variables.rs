enum Op {
    Const(i32),
    Neg,
    Add,
    Sub,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, #[commutative] Add/2, Sub/2 }

    matcher NoName = Sub(?, _);
    matcher Narrowed = Sub(?x @ Const, ?x);

    assert equal(Sub(?x, ?x), Sub(_, _));
    assert subset(Sub(Const, Const), Sub(?x, ?x));

    // These can be decided.
    assert subset(Sub(?x, ?x), Sub(_, _));
    assert disjoint(Sub(?x, ?x), Neg(_));
}

fn main() {}
