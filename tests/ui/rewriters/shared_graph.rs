#[derive(Clone)]
enum Op { Const(i32), Neg, Add }

struct Func;

impl rte_runtime::Graph for Func {
    type Node = u32;
    type Token = Op;

    fn token(&self, _: u32) -> impl std::borrow::Borrow<Op> { Op::Neg }
    fn child(&self, _: u32, _: usize) -> Option<u32> { None }
}

rte_runtime::rte! {
    alphabet Op { Const/0, Neg/1, Add/2 }

    rewriter Shared(#[graph] f: &Func) { Neg(Neg(?x)) => ?x }
}

fn main() {
    let _ = Shared::rewrite(&Func, 0);
}
