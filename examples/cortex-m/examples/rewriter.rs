//! A rewriter of five rules, into a lent buffer. It gives the length of the result.

#![no_std]
#![no_main]

use rte_cortex_m::probe::{self, Op};
use rte_runtime::{Fixed, Workspace};

rte_runtime::rte! {
    alphabet Op {
        Zero/0, Const/0, Get/0, Leaf/0, Load/1, Set/1, Eqz/1, BrIf/1, Unary/1,
        Store/2, Add/2, Sub/2, Mul/2, Shl/2, Shr/2, And/2, Or/2, Cmp/2, Binary/2, Seq/2,
    }

    rewriter Simplify {
        Add(?x, Zero) | Add(Zero, ?x) | Sub(?x, Zero) | Or(?x, Zero) | Shl(?x, Zero) => ?x,
        Mul(Get | Const, Zero) | And(Get | Const, Zero) => Zero,
        Add(?x, Sub(Zero, ?y)) => Sub(?x, ?y),
        Sub(?x, Sub(Zero, ?y)) => Add(?x, ?y),
        BrIf(Eqz(Eqz(?x))) => BrIf(?x),
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(|tokens| {
        let mut buffer = [Op::Zero; probe::DEPTH];
        let mut workspace = Workspace::<Simplify, Fixed<{ probe::DEPTH }>>::fixed();
        let rewritten = Simplify::rewrite_in(tokens, &mut buffer, &mut workspace);
        core::hint::black_box(&buffer);
        rewritten.map_err(|error| error.position())
    })
}
