//! Random programs for the RV32IM example.

use rte_testing::naive::Random;

use crate::example::ir::Op::{self, *};
use crate::example::ir::Width;

/// Each is at the edge of some rule's range.
#[rustfmt::skip]
const CONSTANTS: &[i32] = &[
    0, 0, 0, 1, -1, 2, 3, 8, 31, 32, 100, 256, 512, 2047, 2048, -2047, -2048, -2049, 4096, 0xFFFF,
    0x7FFF_F800, i32::MAX, i32::MIN,
];

#[rustfmt::skip]
const BINARY: &[Op] = &[
    Add, Add, Add, Sub, Sub, Mul, Mul, MulHigh, MulHighU, Div, DivU, Rem, RemU, And, And, Or, Xor,
    Shl, Shr, Sar, Eq, Eq, Ne, Lt, LtU, Ge, GeU,
];

const WIDTHS: &[Width] = &[Width::I8, Width::U8, Width::I16, Width::U16, Width::I32];

fn expression(depth: usize, random: &mut Random) -> Vec<Op> {
    let op = match random.below(if depth == 0 { 6 } else { 18 }) {
        0..=1 => Const(*random.pick(CONSTANTS)),
        2 if random.one_in(2) => Const(random.bits() as i32 >> random.below(32)),
        2 => Frame,
        3..=5 => Var(random.below(4) as u8),
        6..=7 => *random.pick(&[Neg, Not]),
        8 => Load(*random.pick(WIDTHS)),
        _ => *random.pick(BINARY),
    };
    let arity = match op {
        Const(_) | Var(_) | Frame => 0,
        Neg | Not | Load(_) => 1,
        _ => 2,
    };
    (0..arity).flat_map(|_| expression(depth - 1, random)).chain([op]).collect()
}

/// `count` statements and the labels that they need. Every jump skips the next statement.
pub fn statements(count: usize, random: &mut Random) -> Vec<Vec<Op>> {
    let (mut statements, mut label) = (Vec::new(), None);
    for at in 0..count {
        let (own, may_jump) = (at as u16, at + 1 < count);
        let (op, arity) = match random.below(12) {
            0 if may_jump => (Jump(own), 0),
            1..=3 if may_jump => (BranchIf(own), 1),
            4..=6 => (Store(*random.pick(WIDTHS)), 2),
            _ => (Assign(random.below(4) as u8), 1),
        };
        let mut tokens: Vec<Op> = (0..arity).flat_map(|_| expression(3, random)).collect();
        if matches!(op, BranchIf(_)) && random.one_in(8) {
            tokens.extend([Const(0), Eq]);
        }
        tokens.push(op);
        statements.push(tokens);
        statements.extend(label.map(|label| vec![Label(label)]));
        label = matches!(op, Jump(_) | BranchIf(_)).then_some(own);
    }
    statements
}

/// One tree of them all.
pub fn joined<T: Copy>(statements: &[Vec<T>], seq: T) -> Vec<T> {
    let later = statements[1..].iter().flat_map(|statement| statement.iter().copied().chain([seq]));
    statements[0].iter().copied().chain(later).collect()
}
