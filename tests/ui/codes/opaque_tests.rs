enum Op {
    Const(i32),
    Neg,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1 }

    // Rules of finite depth have no such limit.
    matcher HasMultiple = contains(
        | Const[n if n % 2 == 0]
        | Const[n if n % 3 == 0]
        | Const[n if n % 5 == 0]
        | Const[n if n % 7 == 0]
        | Const[n if n % 11 == 0]
        | Const[n if n % 13 == 0]
        | Const[n if n % 17 == 0]
        | Const[n if n % 19 == 0]
        | Const[n if n % 23 == 0]
        | Const[n if n % 29 == 0]
        | Const[n if n % 31 == 0]
    );
}

fn main() {}
