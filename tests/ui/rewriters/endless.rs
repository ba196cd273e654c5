#![deny(deprecated)]

#[derive(Clone, PartialEq)]
enum Op { Const(i32), Var, Neg, Add, Mul, Call(usize) }

rte_runtime::rte! {
    alphabet Op { Const/0, Var/0, Neg/1, #[commutative] Add/2, #[commutative] Mul/2, Call/{*n} = Op::Call(n) }

    rewriter Endless {
        Add(k @ Const, x @ !Const) => Add(x, k),
        Neg(Const[0]) => Add(Var, Neg(Const[0])),
        whole @ Neg(Var) => Neg(whole),
        Call(first @ _, rest @ ..) => Call(..rest, first),
        Neg(Const[0]) => Var,
    }

    rewriter Finite {
        #[ordered] Add(k @ Const, x @ !Const) => Add(x, k),
        Neg(Const[n @ 1..]) => Neg(Const[n - 1]),
        Call(_, rest @ ..) => Call(..rest),
        Mul(?x, ?y) if x.size() < y.size() => Mul(?y, ?x),
        Neg(Neg(?x)) => Neg(?x),
        #[allow(unconditional_recursion)]
        Var => Neg(Var),
    }
}

fn main() {}
