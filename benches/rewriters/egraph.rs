//! `egg` on the nine rules of `examples/shrink` that need no Rust and no test of purity.
//!
//! Each function gets an e-graph, which is saturated, and the smallest form of each tree is taken.

use egg::{AstSize, EGraph, Extractor, FromOp, Id, Language, Pattern, Rewrite, Runner};

use crate::shrink::ops::Int::{I32, I64};
use crate::shrink::ops::Op::{self, *};
use crate::shrink::ops::Relation;

/// `#` stands for 32 and for 64.
#[rustfmt::skip]
const RULES: [(&[&str], &str); 9] = [
    (&["(add# ?x 0_#)", "(add# 0_# ?x)", "(sub# ?x 0_#)", "(or# ?x 0_#)", "(or# 0_# ?x)", "(xor# ?x 0_#)", "(xor# 0_# ?x)"], "?x"),
    (&["(shl# ?x 0_#)", "(shrs# ?x 0_#)", "(shru# ?x 0_#)"], "?x"),
    (&["(mul# ?x 1_#)", "(mul# 1_# ?x)", "(divu# ?x 1_#)", "(and# ?x -1_#)", "(and# -1_# ?x)"], "?x"),
    (&["(add# ?x (sub# 0_# ?y))"], "(sub# ?x ?y)"),
    (&["(sub# ?x (sub# 0_# ?y))"], "(add# ?x ?y)"),
    (&["(eq# ?x 0_#)", "(eq# 0_# ?x)"], "(eqz# ?x)"),
    (&["(eqz# (sub# ?x ?y))", "(eqz# (xor# ?x ?y))"], "(eq# ?x ?y)"),
    (&["(wrap32 (extends64 ?x))", "(wrap32 (extendu64 ?x))"], "?x"),
    (&["(eqz64 (extends64 ?x))", "(eqz64 (extendu64 ?x))"], "(eqz32 ?x)"),
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(Op, Vec<Id>);

impl Language for Node {
    type Discriminant = Op;

    fn discriminant(&self) -> Op {
        self.0
    }

    fn matches(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn children(&self) -> &[Id] {
        &self.1
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.1
    }
}

impl FromOp for Node {
    type Error = String;

    fn from_op(text: &str, children: Vec<Id>) -> Result<Self, String> {
        let (name, bits) = text.split_at(text.len() - 2);
        let t = if bits == "32" { I32 } else { I64 };
        #[rustfmt::skip]
        let named = [
            ("add", Add(t)), ("sub", Sub(t)), ("mul", Mul(t)), ("divu", DivU(t)), ("and", And(t)),
            ("or", Or(t)), ("xor", Xor(t)), ("shl", Shl(t)), ("shrs", ShrS(t)), ("shru", ShrU(t)),
            ("eq", Compare(t, Relation::Eq)), ("eqz", Eqz(t)), ("wrap", Wrap), ("extends", ExtendS),
            ("extendu", ExtendU), ("0_", Const(t, 0)), ("1_", Const(t, 1)), ("-1_", Const(t, -1)),
        ];
        let op = named.into_iter().find(|(known, _)| *known == name);
        op.map(|(_, op)| Self(op, children)).ok_or_else(|| text.to_owned())
    }
}

pub fn rules() -> Vec<Rewrite<Node, ()>> {
    let sides =
        RULES.iter().flat_map(|(lefts, right)| lefts.iter().map(move |left| [*left, *right]));
    let mut sides: Vec<[String; 2]> = sides
        .flat_map(|sides| ["32", "64"].map(|bits| sides.map(|side| side.replace('#', bits))))
        .collect();
    sides.dedup();
    let rule = |sides: &[String; 2]| {
        let [left, right] =
            sides.each_ref().map(|side| side.parse::<Pattern<Node>>().expect("a pattern"));
        Rewrite::new(sides[0].as_str(), left, right).expect("a rule")
    };
    sides.iter().map(rule).collect()
}

/// The number of tokens that `ops` come to.
pub fn rewrite(rules: &[Rewrite<Node, ()>], ops: &[Op]) -> usize {
    let mut graph = EGraph::default();
    let mut trees: Vec<Id> = Vec::new();
    for op in ops {
        let children = trees.split_off(trees.len() - operands(*op));
        trees.push(graph.add(Node(*op, children)));
    }
    let runner = Runner::default().with_egraph(graph).with_node_limit(usize::MAX).run(rules);
    let extractor = Extractor::new(&runner.egraph, AstSize);
    trees.iter().map(|tree| extractor.find_best_cost(*tree)).sum()
}

fn operands(op: Op) -> usize {
    match op {
        Const(..) | Get(_) | Waiting | Nothing | Leaf(_) => 0,
        Set(_) | Tee(_) | Drop | Eqz(_) | Wrap | ExtendS | ExtendU | Load(..) | If(_) | BrIf(_)
        | Unary(_) => 1,
        Select => 3,
        Wide(_, operands) => operands as usize,
        _ => 2,
    }
}
