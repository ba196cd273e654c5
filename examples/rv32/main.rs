//! Compiles a loop to RV32IM assembly, and lists the rules that were chosen.
//!
//! Run it with `cargo run --example rv32`.

#[path = "mod.rs"]
pub mod rv32;

use rv32::asm::{Asm, Fault};
use rv32::ir::Op::{self, *};
use rv32::ir::Width;
use rv32::select::Rv32;

/// `do { a1 += 10 * a0[a2 + 1]; a2 -= 1 } while (a2 >= 0); frame[2] = a1 & 0xFFFF`
#[rustfmt::skip]
const PROGRAM: &[Op] = &[
    Label(0),
    Var(1), Const(10), Var(0), Var(2), Const(4), Mul, Add, Const(4), Add, Load(Width::I32), Mul, Add, Assign(1), Seq,
    Var(2), Const(1), Sub, Assign(2), Seq,
    Var(2), Const(0), Ge, BranchIf(0), Seq,
    Frame, Const(8), Add, Var(1), Const(0xFFFF), And, Store(Width::I32), Seq,
];

fn main() -> Result<(), Fault> {
    let mut asm = Asm::default();
    Rv32::select(PROGRAM, &mut asm)?;
    println!("{asm}");
    for applied in Rv32::cover(PROGRAM)?.filter(|applied| applied.cost() > 0) {
        println!("# {applied}");
    }
    println!("# total cost {}", Rv32::cost(PROGRAM)?.unwrap_or(0));
    Ok(())
}
