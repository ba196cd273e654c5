#[derive(Clone)]
enum Op { Const(i32), Load { offset: u32, align: u8 }, Neg, Add }

rte_runtime::rte! {
    alphabet Op { Const/0, Load/1, Neg/1, Add/2 }

    rewriter Sides {
        Neg(Const[0]) => 0,
        Neg(Const[1]) => Op::Const(1),
        Neg(Const[2]) => _,
        Neg(Neg(?x)) => ?x;
        Add(Const[a], Const[b]) => a + b,
        Add(?x, Neg(_)) => Load[offset: 0, 1](?x),
        Add(?x, Add(_, _)) => Neg(?),
        Add(Neg(_), _) => Const[1 +],
        Load[..](_)
    }

    #[limit(many)]
    #[preserves]
    #[exhaustive]
    rewriter Attributes {}

    #[limit(2_000_000_000)]
    rewriter Patient {}

    #[limit(1)]
    #[preserves(_)]
    matcher NoRewriter = _;

    rewriter Bare;
}

fn main() {
    let _ = Sides::rewrite(&[Op::Const(0)]);
}
