#[derive(Clone)]
enum Op { Const(i32), Neg, Add, Call(usize), Comma }

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, Add/2, Call/{*n} = Op::Call(n), Comma }

    rewriter Names {
        Neg(Neg(?value)) => Add(?y, ?valeu),
        Neg(Add(?x, _)) => Ngate(Ad(x, x), Comma),
        Neg(Const[k]) => Add(?k, Const[?j]),
        Add(?x, Const) => Const[?x],
        Add(Const[k], _) | Add(Neg(_), Neg(_)) => Const[?k],
        Add(Neg(?x), _) | Add(_, Neg(_)) => ?x,
        Call(arguments @ Const+) => Neg(arguments),
        Call(?x) if let Some(x) = x.child(0) => ?x,
        Call(_, _) => { todo!() }
    }

    rewriter Arities {
        Neg(Neg(?x)) => Add(?x),
        Neg(Const) => Const(Neg),
        Call(rest @ ..) => Add(..rest),
        Add(Call(rest @ ..), _) => ..rest,
        top @ (Neg(?x) | Add(?x, Const)) => top(?x),
        Add(?f, ?x) => f(?x),
    }
}

fn main() {}
