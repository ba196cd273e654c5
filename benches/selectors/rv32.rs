//! Random statements for the RV32IM example in one arena, and its selector on slices of that.

use std::ops::Range;

use crate::example::asm::Value::{Imm, Regs};
use crate::example::asm::{Addr, Asm, Instruction, Reg, Test, Value, low};
use crate::example::function::{Function, take_operands};
use crate::example::ir::{Op, apply};
use crate::example::select::cost_of_times;

include!(concat!(env!("OUT_DIR"), "/rv32_on_slices.rs"));

/// The value of a tree of constants, whose tokens are given backwards.
fn fold<'a>(tokens: &mut impl Iterator<Item = &'a Op>) -> i32 {
    match *tokens.next().expect("an operand") {
        Op::Const(value) => value,
        op @ (Op::Neg | Op::Not) => apply(op, 0, fold(tokens)),
        op => {
            let right = fold(tokens);
            apply(op, fold(tokens), right)
        }
    }
}

/// No node is shared, as the peer would select such a node once for each use.
pub struct Arena {
    pub function: Function,
    /// The nodes of each statement. The last is its root.
    pub statements: Vec<Range<usize>>,
}

impl Arena {
    pub fn new(statements: &[Vec<Op>]) -> Self {
        let mut function = Function::default();
        let mut stack = Vec::new();
        let mut add = |statement: &Vec<Op>| {
            let start = function.ops.len();
            for &op in statement {
                let operands = take_operands(op, &mut stack);
                stack.push(function.add(op, operands));
            }
            start..function.ops.len()
        };
        let statements = statements.iter().map(&mut add).collect();
        Self { function, statements }
    }
}
