//! Compiles a loop with common subexpressions to RV32IM assembly, and lists the rules that were chosen.
//!
//! Run it with `cargo run --example rv32`.

#[path = "mod.rs"]
pub mod rv32;

use rv32::asm::{Asm, Fault};
use rv32::function::Function;
use rv32::ir::Op::{self, *};
use rv32::ir::Width;
use rv32::select::Rv32;

/// `do { a0[a2] = 10 * a0[a2 + 1] + (a1 ^ a3) * (a1 ^ a3); a2 -= 1 } while (a2 >= 0)`
///
/// The address `a0 + 4 * a2` is computed once, and so is `a1 ^ a3`.
#[rustfmt::skip]
const PROGRAM: &[Op] = &[
    Label(0),
    Var(0), Var(2), Const(4), Mul, Add,
        Const(10), Var(0), Var(2), Const(4), Mul, Add, Const(4), Add, Load(Width::I32), Mul,
        Var(1), Var(3), Xor, Var(1), Var(3), Xor, Mul, Add,
    Store(Width::I32), Seq,
    Var(2), Const(1), Sub, Assign(2), Seq,
    Var(2), Const(0), Ge, BranchIf(0), Seq,
];

fn main() -> Result<(), Fault> {
    let function = Function::new(PROGRAM);
    let mut asm = Asm::default();
    Rv32::select(&function, function.root(), &mut asm)?;
    asm.allocate()?;
    println!("{asm}");
    for applied in Rv32::cover(&function, function.root())?.filter(|applied| applied.cost() > 0) {
        println!("# {applied}");
    }
    println!("# total cost {}", Rv32::cost(&function, function.root())?.unwrap_or(0));
    Ok(())
}
