#[derive(Clone, PartialEq)]
enum Op { Const(i32), Load { offset: u32, align: u8 }, Neg, Add }

struct Func;

impl rte_runtime::Graph for Func {
    type Node = usize;
    type Token = Op;

    fn token(&self, _: usize) -> impl std::borrow::Borrow<Op> { Op::Neg }
    fn child(&self, _: usize, _: usize) -> Option<usize> { None }
}

rte_runtime::rte! {
    alphabet Op { Const/0, Load/1, Neg/1, Add/2 }

    rewriter Slices {
        Add(Const(a), Const(b)) => Const(a + b),
        Neg[Neg[?x]] => ?x,
        Add(a: Const, _) => a,
        Add(?x, ?y) if ?x == ?y => ?x,
        Neg(Load { offset, .. }(?x)) => Load { ?offset, .. }(?x),
        Neg(Const[0]) => Const[0]
        Neg(Const[1]) => Const[-1],
    }

    rewriter Graphs(#[graph] f: &mut Func) {
        Neg(Const[0]) => f.zero(),
        Add(?x, ?y) => if x < y { x } else { y },
    }

    matcher Arms -> bool { Neg(?x) => is_small(?x) }
}

fn main() {}
