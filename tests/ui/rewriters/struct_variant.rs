#[derive(Clone)]
enum Op {
    Const { value: i32 },
    Neg,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1 }

    rewriter Fold {
        Neg(Const { value }) => Const[-value],
    }
}

fn main() {}
