#![deny(deprecated)]

enum Op {
    Var(char),
    Neg,
    Sub,
    Call(usize),
}

rte_runtime::rte! {
    alphabet Op { Var/0, Neg/1, Sub/2, Call/{*n} = Op::Call(n) }

    let upper = Var[v if v.is_uppercase()];

    matcher Nested = Sub(x @ _, Neg(x @ _));
    matcher Payloads = Sub(Var[v], Var[v]);
    matcher Leaked = Sub(Var[v], upper) if v.any(|v| *v == 'a');
    selector Operands { value -> () { Var => (), Sub(_x @ value, _x @ value) => () } }
    grammar Tags = (Var[v], Neg, Var[v]);

    // These are meant as they are written.
    matcher Collected = Call(x @ _, (Var, x @ _)*);
    matcher Either = Sub(x @ _, Var) | Neg(x @ _);
    matcher Local = Sub(Var[v if v.is_lowercase()], upper);
    matcher Shared = Sub(upper, upper);
}

fn main() {}
