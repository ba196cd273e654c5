//! The frame around each program in `examples/`. They differ only in how they count the matches of
//! ten rules, so the difference between two binaries is the cost of a matcher.

use core::hint::black_box;

use cortex_m_semihosting::debug::EXIT_SUCCESS;

use crate::host;

/// The entries in each probe's stack.
pub const DEPTH: usize = 32;

/// The nodes of WebAssembly's expression trees.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub enum Op {
    Zero, Const, Get, Leaf, Load, Set, Eqz, BrIf, Unary,
    Store, Add, Sub, Mul, Shl, Shr, And, Or, Cmp, Binary, Seq,
}

/// The letter `a` stands for the first, `b` for the second, and so on.
#[rustfmt::skip]
const OPS: [Op; 20] = [
    Op::Zero, Op::Const, Op::Get, Op::Leaf, Op::Load, Op::Set, Op::Eqz, Op::BrIf, Op::Unary,
    Op::Store, Op::Add, Op::Sub, Op::Mul, Op::Shl, Op::Shr, Op::And, Op::Or, Op::Cmp, Op::Binary,
    Op::Seq,
];

rte_runtime::rte! {
    alphabet Op {
        Zero/0, Const/0, Get/0, Leaf/0, Load/1, Set/1, Eqz/1, BrIf/1, Unary/1,
        Store/2, Add/2, Sub/2, Mul/2, Shl/2, Shr/2, And/2, Or/2, Cmp/2, Binary/2, Seq/2,
    }

    include "../../benches/workload/shapes.rte";
}

/// Reads the tokens, and prints what `count` gives: the number of matches, or a fault's position.
pub fn run(count: impl FnOnce(&[Op]) -> Result<usize, usize>) -> ! {
    let mut tokens = [Op::Zero; 8192];
    let input = host::input().filter_map(|byte| OPS.get(usize::from(byte.wrapping_sub(b'a'))));
    let len = tokens.iter_mut().zip(input).map(|(slot, op)| *slot = *op).count();
    let (label, number) = match measured(count, black_box(tokens.get(..len).unwrap_or_default())) {
        Ok(matches) => ("matches ", matches),
        Err(position) => ("fault at ", position),
    };
    host::write(label);
    host::write_number(number);
    host::exit(EXIT_SUCCESS)
}

/// The instructions from this function's entry to its return are counted.
#[inline(never)]
fn measured(
    count: impl FnOnce(&[Op]) -> Result<usize, usize>,
    tokens: &[Op],
) -> Result<usize, usize> {
    black_box(count(tokens))
}
