//! The ten rules as nested `match`es on a tree that is already built.

use crate::workload::Op;

pub enum Tree {
    Leaf(Op),
    Unary(Op, Box<Tree>),
    Binary(Op, Box<(Tree, Tree)>),
}
use Tree::{Binary, Leaf, Unary};

/// The statements of `ops`. As a list, they need no deep recursion.
pub fn statements(ops: &[Op]) -> Vec<Tree> {
    let mut stack = Vec::new();
    for &op in ops.iter().filter(|op| **op != Op::Seq) {
        let mut pop = || stack.pop().expect("an operand");
        let tree = match op.arity() {
            0 => Leaf(op),
            1 => Unary(op, Box::new(pop())),
            _ => {
                let right = pop();
                Binary(op, Box::new((pop(), right)))
            }
        };
        stack.push(tree);
    }
    stack
}

pub fn count(tree: &Tree) -> usize {
    match tree {
        Leaf(_) => 0,
        Unary(op, child) => usize::from(unary_fits(*op, child)) + count(child),
        Binary(op, pair) => usize::from(binary_fits(*op, pair)) + count(&pair.0) + count(&pair.1),
    }
}

fn is_constant(tree: &Tree) -> bool {
    matches!(tree, Leaf(Op::Const(_)))
}

fn unary_fits(op: Op, child: &Tree) -> bool {
    match (op, child) {
        (Op::Load, Binary(Op::Add, sum)) => match &sum.1 {
            Binary(Op::Shl, shift) => is_constant(&shift.1),
            offset => is_constant(offset),
        },
        (Op::BrIf(_), Binary(Op::Cmp, _)) => true,
        (Op::BrIf(_), Unary(Op::Eqz, test)) => {
            matches!(&**test, Binary(Op::And, masked) if is_constant(&masked.1))
        }
        (Op::Set(_), Binary(Op::Add, sum)) => {
            matches!(**sum, (Leaf(Op::Get(_)), Leaf(Op::Const(_))))
        }
        _ => false,
    }
}

fn binary_fits(op: Op, (left, right): &(Tree, Tree)) -> bool {
    match (op, left, right) {
        (Op::Add, Binary(Op::Mul, _), _) | (Op::Add, _, Binary(Op::Mul, _)) => true,
        (Op::Sub, Leaf(Op::Const(0)), _) | (Op::Store, _, Leaf(Op::Const(0))) => true,
        (Op::Store, Leaf(Op::Get(_)), Binary(Op::Add | Op::Or | Op::And, update)) => {
            matches!(&**update, (Unary(Op::Load, from), Leaf(Op::Const(_)))
                if matches!(**from, Leaf(Op::Get(_))))
        }
        (Op::And, Binary(Op::Shr, shift), Leaf(Op::Const(_))) => is_constant(&shift.1),
        _ => false,
    }
}
