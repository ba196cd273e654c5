#![deny(deprecated)]

#[derive(PartialEq)]
enum Op {
    Const(i32),
    Neg,
    Add,
    Sub,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, #[commutative] Add/2, Sub/2 }

    matcher Duplicate {
        First = Sub(?x, ?x);
        Hidden = Sub(?y, ?y);
    }

    matcher Commuted {
        First = Add(?x, Neg(?x));
        Hidden = Add(Neg(?y), ?y);
    }

    matcher ByPlainRule {
        First = Sub(_, _);
        Hidden = Sub(?x, ?x);
    }

    matcher Payloads {
        First = Sub(Const[?a], Const[?a]);
        Hidden = Sub(Const[?b], Const[?b]);
    }

    // Each of these has trees of its own.
    matcher Live {
        Left = Sub(?x, Sub(?x, _));
        Right = Sub(?x, Sub(_, ?x));
        Same = Sub(?x, ?x);
        Rest = Sub(_, _);
    }
}

fn main() {}
