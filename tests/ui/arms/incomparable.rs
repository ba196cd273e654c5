use std::borrow::Borrow;

enum Op {
    Leaf,
    Neg,
    Sub,
}

#[derive(Clone, Copy)]
struct Value(usize);

struct Func(Vec<(Op, Vec<Value>)>);

impl rte_runtime::Graph for Func {
    type Node = Value;
    type Token = Op;

    fn token(&self, node: Value) -> impl Borrow<Op> {
        &self.0[node.0].0
    }

    fn child(&self, node: Value, index: usize) -> Option<Value> {
        self.0[node.0].1.get(index).copied()
    }
}

rte_runtime::rte! {
    alphabet Op { Leaf/0, Neg/1, Sub/2 }

    matcher OnSlices = Sub(?x, ?x);

    matcher OnGraphs(#[graph] f: &Func) -> Value {
        Neg(Neg(?once)) => once,
        Sub(?x, ?x) | Sub(?x, Neg(?x)) => x,
    }

    matcher Recursive(#[graph] f: &Func) = Sub(?x, contains(Neg(?x)));

    selector Select {
        value -> u8 {
            Leaf => 0,
            Neg(value) => 1,
            Sub(?x, ?x) => 2,
        }
    }
}

fn main() {}
