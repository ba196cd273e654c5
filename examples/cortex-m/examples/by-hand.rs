//! The ten rules as a hand-written stack machine, with the same checks for malformed input.

#![no_std]
#![no_main]

use rte_cortex_m::probe::{self, DEPTH, Op};

/// What a parent needs to know of a subtree.
#[derive(Clone, Copy)]
enum Kind {
    Other,
    Zero,
    Const,
    Get,
    Mul,
    Cmp,
    LoadGet,
    ShlConst,
    ShrConst,
    /// `Add(_, k)` or `Add(_, Shl(_, k))`
    Address,
    /// `Add(Get, k)`
    AddToLocal,
    AddUpdate,
    OrUpdate,
    AndUpdate,
    AndConst,
    EqzAndConst,
}

/// The kind of a node, and whether a rule fits it.
fn unary(op: Op, operand: Kind) -> (Kind, bool) {
    use Kind::*;
    match (op, operand) {
        (Op::Load, Get) => (LoadGet, false),
        (Op::Eqz, AndConst | AndUpdate) => (EqzAndConst, false),
        (Op::Load, Address | AddToLocal | AddUpdate)
        | (Op::Set, AddToLocal)
        | (Op::BrIf, Cmp | EqzAndConst) => (Other, true),
        _ => (Other, false),
    }
}

fn binary(op: Op, left: Kind, right: Kind) -> (Kind, bool) {
    use Kind::*;
    match (op, left, right) {
        (Op::Add, Get, Zero | Const) => (AddToLocal, false),
        (Op::Add, LoadGet, Zero | Const) => (AddUpdate, false),
        (Op::Add, _, Zero | Const | ShlConst) => (Address, matches!(left, Mul)),
        (Op::And, LoadGet, Zero | Const) => (AndUpdate, false),
        (Op::And, _, Zero | Const) => (AndConst, matches!(left, ShrConst)),
        (Op::Or, LoadGet, Zero | Const) => (OrUpdate, false),
        (Op::Shl, _, Zero | Const) => (ShlConst, false),
        (Op::Shr, _, Zero | Const) => (ShrConst, false),
        (Op::Mul, _, _) => (Mul, false),
        (Op::Cmp, _, _) => (Cmp, false),
        (Op::Add, Mul, _)
        | (Op::Add, _, Mul)
        | (Op::Sub, Zero, _)
        | (Op::Store, _, Zero)
        | (Op::Store, Get, AddUpdate | OrUpdate | AndUpdate) => (Other, true),
        _ => (Other, false),
    }
}

fn count(tokens: &[Op]) -> Result<usize, usize> {
    let (mut stack, mut depth, mut matches) = ([Kind::Other; DEPTH], 0_usize, 0);
    let mut top = Kind::Other;
    for (position, &op) in tokens.iter().enumerate() {
        let mut slot = |arity: usize| {
            depth = depth.wrapping_sub(arity);
            stack.get(depth).copied().ok_or(position)
        };
        let fits;
        (top, fits) = match op {
            Op::Zero => slot(0).map(|_| (Kind::Zero, false)),
            Op::Const => slot(0).map(|_| (Kind::Const, false)),
            Op::Get => slot(0).map(|_| (Kind::Get, false)),
            Op::Leaf => slot(0).map(|_| (Kind::Other, false)),
            Op::Load | Op::Set | Op::Eqz | Op::BrIf | Op::Unary => slot(1).map(|_| unary(op, top)),
            _ => slot(2).map(|left| binary(op, left, top)),
        }?;
        *stack.get_mut(depth).ok_or(position)? = top;
        depth += 1;
        matches += usize::from(fits);
    }
    Ok(matches)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(count)
}
