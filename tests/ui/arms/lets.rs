enum Op {
    Const(i32),
    Neg,
    Add,
    Sub,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, #[commutative] Add/2, Sub/2 }

    let twice(e) = Neg(Neg(e));
    let either(a, b) = Sub(a, b) | Sub(b, a);
    let growing(e) = e | Neg(growing(Neg(e)));
    let repeated(e, e) = Neg(e);

    matcher TooMany = twice(Const, Const);
    matcher TooFew = either(Const);
    matcher Tested = twice[0](Const);
    matcher Endless = growing(Const);
}

fn main() {}
