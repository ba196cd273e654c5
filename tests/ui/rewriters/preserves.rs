#[derive(Clone, PartialEq)]
enum Op { Int(i32), True, Not, Add, Less, If, List(usize) }

rte_runtime::rte! {
    alphabet Op { Int/0, True/0, Not/1, Add/2, Less/2, If/3, List/{*n} = Op::List(n) }

    let int = Int | Add(int, int) | If(truth, int, int);
    let truth = True | Not(truth) | Less(int, int) | If(truth, truth, truth);

    #[preserves(int | truth | List((int, truth)*))]
    rewriter Typed {
        If(True, ?x, _) => ?x,
        If(?c, ?x, ?x) => ?c,
        Less(?x, ?x) => Int[0],
        Add(Int[a], Int[b]) => [Op::Int(a + b)],
        List(_, _, rest @ ..) => List(..rest),
        List(_, rest @ ..) => List(..rest),
        Not(List(all @ ..)) | Not(Not(all @ _)) => [Op::Not](..all),
    }

    #[preserves(Add(?x, ?x))]
    rewriter Twins { True => Int[1] }
}

fn main() {}
