//! From 1 random rule to 1,000, against the decision tree that rustc makes of one `match`.

use std::cell::OnceCell;

use criterion::Criterion;

use crate::contest::Contest;
use crate::workload::{Input, Op};

/// Children are references, so that one Rust pattern can span several levels.
#[derive(Clone, Copy)]
#[rustfmt::skip]
#[allow(dead_code, reason = "no rule reads `Seq`")]
pub enum Node<'a> {
    Zero, Const, Get, Leaf,
    Load(&'a Self), Set(&'a Self), Eqz(&'a Self), BrIf(&'a Self), Unary(&'a Self),
    Store(&'a Self, &'a Self), Add(&'a Self, &'a Self), Sub(&'a Self, &'a Self),
    Mul(&'a Self, &'a Self), Shl(&'a Self, &'a Self), Shr(&'a Self, &'a Self),
    And(&'a Self, &'a Self), Or(&'a Self, &'a Self), Cmp(&'a Self, &'a Self),
    Binary(&'a Self, &'a Self), Seq(&'a Self, &'a Self),
}

/// Puts the nodes of `ops` side by side in `arena`.
fn build<'a>(ops: &[Op], arena: &'a [OnceCell<Node<'a>>]) {
    let mut stack: Vec<&Node<'_>> = Vec::new();
    for (op, slot) in ops.iter().zip(arena) {
        let children = stack.split_off(stack.len() - op.arity());
        let unary = |make: fn(&'a Node<'a>) -> Node<'a>| make(children[0]);
        let binary =
            |make: fn(&'a Node<'a>, &'a Node<'a>) -> Node<'a>| make(children[0], children[1]);
        stack.push(slot.get_or_init(|| match op {
            Op::Const(0) => Node::Zero,
            Op::Const(_) => Node::Const,
            Op::Get(_) => Node::Get,
            Op::Leaf => Node::Leaf,
            Op::Load => unary(Node::Load),
            Op::Set(_) => unary(Node::Set),
            Op::Eqz => unary(Node::Eqz),
            Op::BrIf(_) => unary(Node::BrIf),
            Op::Unary => unary(Node::Unary),
            Op::Store => binary(Node::Store),
            Op::Add => binary(Node::Add),
            Op::Sub => binary(Node::Sub),
            Op::Mul => binary(Node::Mul),
            Op::Shl => binary(Node::Shl),
            Op::Shr => binary(Node::Shr),
            Op::And => binary(Node::And),
            Op::Or => binary(Node::Or),
            Op::Cmp => binary(Node::Cmp),
            Op::Binary => binary(Node::Binary),
            Op::Seq => binary(Node::Seq),
        }));
    }
}

macro_rules! rule_sets {
    ($($module:ident = $count:literal),*) => {
        $(mod $module { include!(concat!(env!("OUT_DIR"), "/rules", $count, ".rs")); })*

        pub fn run(criterion: &mut Criterion, input: &Input) {
            let arena = vec![OnceCell::new(); input.ops.len()];
            build(&input.ops, &arena);
            let mut group = criterion.benchmark_group("rules");
            $(
                let mut contest = Contest::new(&mut group, $count, &input.bytes);
                contest.run("one match", |_| {
                    let nodes = std::hint::black_box(&arena).iter();
                    nodes.filter(|node| node.get().is_some_and($module::fits)).count()
                });
                contest.run_kernels("count", |tokens| $module::Rules::count(tokens).unwrap());
            )*
        }
    };
}

rule_sets!(one = 1, ten = 10, hundred = 100, thousand = 1000);
