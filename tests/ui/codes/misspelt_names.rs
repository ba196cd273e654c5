enum Cc {
    Eq,
    Ne,
    Lt,
}

enum Op {
    Const(i32),
    Maybe(Option<i32>),
    Test { code: Cc },
    Trap(i32),
}

const ZERO: i32 = 0;

rte_runtime::rte! {
    alphabet Op { Const/0, Maybe/0, Test/0, Abort/0 = Op::Trap(ABORT), Trap/0 = Op::Trap(code) }

    matcher Zero = Const[ZEOR];
    matcher Nested = Maybe[Some(1 | TWO)];
    matcher Bound = Trap[code @ THREE if *code > 0];
    selector Unequal { goal -> () { Test[code: Ne] => () } }
    grammar Less = Test { code: Lt };
    // `Eq` is in the prelude, but as a trait.
    assert subset(Test[code: Eq], Test);
}

fn main() {}
