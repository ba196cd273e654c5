//! A function as a graph, in which a common subexpression is one node.

use std::borrow::Borrow;
use std::collections::HashMap;

use super::ir::{Op, apply};

pub type Id = u32;

/// Nodes stand after their operands.
#[derive(Default)]
pub struct Function {
    pub ops: Vec<Op>,
    pub operands: Vec<[Id; 2]>,
}

impl rte_runtime::Graph for Function {
    type Node = Id;
    type Token = Op;

    fn token(&self, node: Id) -> impl Borrow<Op> {
        &self.ops[node as usize]
    }

    fn child(&self, node: Id, index: usize) -> Option<Id> {
        self.operands[node as usize].get(index).copied()
    }

    fn index(&self, node: Id) -> Option<usize> {
        Some(node as usize)
    }
}

impl Function {
    /// The graph of a `program` in postfix order, by value numbering. An expression is shared until a
    /// label, or until a statement changes what it reads.
    pub fn new(program: &[Op]) -> Self {
        let mut function = Self::default();
        let mut known: HashMap<(Op, [Id; 2]), Id> = HashMap::new();
        let mut stack = Vec::new();
        for &op in program {
            let operands = take_operands(op, &mut stack);
            match op {
                Op::Label(_) => known.clear(),
                Op::Assign(variable) => known.retain(|(op, _), _| *op != Op::Var(variable)),
                Op::Store(_) => known.retain(|(op, _), _| !matches!(op, Op::Load(_))),
                Op::BranchIf(_) | Op::Jump(_) | Op::Seq => {}
                _ => {
                    let node = known.entry((op, operands));
                    stack.push(*node.or_insert_with(|| function.add(op, operands)));
                    continue;
                }
            }
            stack.push(function.add(op, operands));
        }
        function
    }

    pub fn add(&mut self, op: Op, operands: [Id; 2]) -> Id {
        self.ops.push(op);
        self.operands.push(operands);
        self.root()
    }

    pub fn root(&self) -> Id {
        self.ops.len() as Id - 1
    }

    /// The value of a node that has only constants and operators below it.
    pub fn fold(&self, node: Id) -> i32 {
        let [a, b] = self.operands[node as usize];
        match self.ops[node as usize] {
            Op::Const(value) => value,
            op @ (Op::Neg | Op::Not) => apply(op, 0, self.fold(a)),
            op => apply(op, self.fold(a), self.fold(b)),
        }
    }
}

/// Takes the operands of `op` from the top of `stack`.
pub fn take_operands(op: Op, stack: &mut Vec<Id>) -> [Id; 2] {
    let mut operands = [0; 2];
    for operand in operands[..op.arity()].iter_mut().rev() {
        *operand = stack.pop().expect("a program in postfix order");
    }
    operands
}
