enum Op {
    Const(i32),
    Neg,
    Add,
    Sub,
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, #[commutative] Add/2, Sub/2 }

    #[overlapping]
    matcher Overlapping -> u8 { Const => 0 }

    #[overlapping]
    matcher OverlappingGraph(#[graph] f: &Func) { Leaf = Const; }

    matcher Named -> u8 { Leaf = Const, Neg(_) => 1 }
    matcher NoType { Const => 0, }
    matcher NoEquals { Leaf Const; }
    matcher NoArms -> u8;
    matcher NoBody;
}

fn main() {}
