#[derive(Clone)]
enum Op { Const(i32), Neg, Add }

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, Add/2 }

    rewriter Types {
        Neg(Const[k]) => Const[k],
        Neg(Neg(_)) => Const,
        Add(Const, _) => Const[unbound],
        Add(Neg(_), _) => ["text"],
    }
}

fn main() {}
