#[derive(Clone)]
enum Op {
    Const(f32),
    Neg,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1 }

    rewriter Fold {
        Neg(x @ Const[0 | 2..=5]) => ?x,
    }
}

fn main() {}
