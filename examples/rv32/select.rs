//! The rules. An instruction costs 1, a multiplication 4 and a division 20.

use super::asm::Value::{Imm, Regs};
use super::asm::{Addr, Asm, Instruction, Reg, Test, Value, low};
use super::function::Function;
use super::ir::Op;

/// The instructions that [`Asm::times`] takes.
pub fn cost_of_times(factor: i32) -> u32 {
    2 * factor.count_ones() - 1 - u32::from(factor > 1 && factor % 2 == 1)
}

fn log2(power: i32) -> i32 {
    power.trailing_zeros().cast_signed()
}

rte_runtime::rte! {
    alphabet Op {
        Const/0, Var/0 = Op::Var(v @ 0..8), Frame/0, Neg/1, Not/1,
        #[commutative] Add/2, Sub/2,
        #[commutative] Mul/2, MulHigh/2, MulHighU/2, Div/2, DivU/2, Rem/2, RemU/2,
        #[commutative] And/2, #[commutative] Or/2, #[commutative] Xor/2, Shl/2, Shr/2, Sar/2,
        #[commutative] Eq/2, #[commutative] Ne/2, Lt/2, LtU/2, Ge/2, GeU/2,
        Load/1, Store/2, Assign/1 = Op::Assign(v @ 0..8), BranchIf/1, Jump/0, Label/0, Seq/2,
    }

    let constant = Const | foldable;
    let foldable = Neg(constant) | Not(constant) | Add(constant, constant)
        | Sub(constant, constant) | Mul(constant, constant) | Shl(constant, constant);

    let expression = Const | Var | Frame | Neg(expression) | Not(expression) | Load(expression)
        | (Add('x, 'x) | Sub('x, 'x) | Mul('x, 'x) | MulHigh('x, 'x) | MulHighU('x, 'x)
            | Div('x, 'x) | DivU('x, 'x) | Rem('x, 'x) | RemU('x, 'x)
            | And('x, 'x) | Or('x, 'x) | Xor('x, 'x) | Shl('x, 'x) | Shr('x, 'x) | Sar('x, 'x)
            | Eq('x, 'x) | Ne('x, 'x) | Lt('x, 'x) | LtU('x, 'x) | Ge('x, 'x) | GeU('x, 'x)
        ) .'x expression;
    let statement = Seq(statement, statement) | Store(expression, expression)
        | Assign(expression) | BranchIf(expression) | Jump | Label;

    /// Compiles a function to RV32IM.
    #[exhaustive(statement)]
    pub selector Rv32(#[graph] f: &Function, asm: &mut Asm) {
        stmt -> () {
            Seq(stmt, stmt) => (),
            Label[label] => asm.emit(Instruction::Label(*label)),
            #[cost(1)] Jump[label] => asm.emit(Instruction::Jump(*label)),
            #[cost(1)] BranchIf[label](t @ test) => asm.emit(Instruction::Branch(t, *label)),
            #[cost(1)] Store[width](a @ addr, v @ reg) => asm.emit(Instruction::Store(*width, v, a)),
            Assign[?v](Var[?v]) => (),
            Assign[to](v @ value) => asm.emit(Instruction::Set(Reg::of_variable(*to), v)),
        }

        // A branch that is taken unless the tree is 0.
        test -> Test {
            Eq(a @ reg, b @ reg) => Test("beq", a, b),
            Ne(a @ reg, b @ reg) => Test("bne", a, b),
            Lt(a @ reg, b @ reg) => Test("blt", a, b),
            LtU(a @ reg, b @ reg) => Test("bltu", a, b),
            Ge(a @ reg, b @ reg) => Test("bge", a, b),
            GeU(a @ reg, b @ reg) => Test("bgeu", a, b),
            Sub(a @ reg, b @ reg) | Xor(a @ reg, b @ reg) => Test("bne", a, b),
            Eq(Lt(a @ reg, b @ reg), Const[0]) => Test("bge", a, b),
            Eq(LtU(a @ reg, b @ reg), Const[0]) => Test("bgeu", a, b),
            a @ reg => Test("bne", a, Reg::ZERO),
        }

        addr -> Addr {
            Add(base @ reg, k @ imm) => Addr(base, k),
            Sub(base @ reg, k @ minus) => Addr(base, k),
            k @ imm => Addr(Reg::ZERO, k),
            #[cost(1)] Const[k] => Addr(asm.upper(*k), low(*k)),
            #[cost(2)] Add(base @ reg, Const[k]) => {
                let upper = asm.upper(*k);
                Addr(asm.temporary(Regs("add", upper, base)), low(*k))
            }
            base @ reg => Addr(base, 0),
        }

        // A register is computed once, and serves every use of its node. All else is folded into each use.
        #[shared]
        reg -> Reg {
            Const[0] => Reg::ZERO,
            Var[v] => Reg::of_variable(*v),
            Frame => Reg::SP,
            Add(a @ reg, Const[0]) | Sub(a @ reg, Const[0]) | Or(a @ reg, Const[0]) => a,
            Mul(a @ reg, Const[1]) | Div(a @ reg, Const[1]) | And(a @ reg, Const[-1]) => a,
            Neg(Neg(a @ reg)) | Not(Not(a @ reg)) => a,
            Sub(Var[?v], Var[?v]) | Xor(Var[?v], Var[?v]) => Reg::ZERO,
            v @ value => asm.temporary(v),
        }

        // The cost includes that of the last instruction, which the rule above it emits.
        value -> Value {
            #[cost(1)] k @ imm => Imm("addi", Reg::ZERO, k),
            #[cost(1)] Const[k if k.trailing_zeros() >= 12] => Value::Upper(*k),
            #[cost(2)] Const[k] => asm.constant(*k),
            #[cost(2)] tree @ foldable => asm.constant(f.fold(tree)),
            #[cost(1)] Load[width](a @ addr) => Value::Load(*width, a),

            #[cost(1)] Add(a @ reg, k @ imm) => Imm("addi", a, k),
            #[cost(1)] Sub(a @ reg, k @ minus) => Imm("addi", a, k),
            #[cost(1)] Add(a @ reg, b @ reg) => Regs("add", a, b),
            #[cost(1)] Sub(a @ reg, b @ reg) => Regs("sub", a, b),
            #[cost(1)] Add(a @ reg, Neg(b @ reg)) => Regs("sub", a, b),
            #[cost(1)] Sub(a @ reg, Neg(b @ reg)) => Regs("add", a, b),
            #[cost(1)] Neg(Sub(a @ reg, b @ reg)) => Regs("sub", b, a),
            #[cost(1)] Neg(a @ reg) => Regs("sub", Reg::ZERO, a),

            #[cost(1)] Mul(a @ reg, k @ power) => Imm("slli", a, k),
            #[cost(cost_of_times(*k))] Mul(a @ reg, Const[k @ 3..=100]) => asm.times(a, *k),
            #[cost(4)] Mul(a @ reg, b @ reg) => Regs("mul", a, b),
            #[cost(4)] MulHigh(a @ reg, b @ reg) => Regs("mulh", a, b),
            #[cost(4)] MulHighU(a @ reg, b @ reg) => Regs("mulhu", a, b),
            #[cost(1)] DivU(a @ reg, k @ power) => Imm("srli", a, k),
            #[cost(1)] RemU(a @ reg, Const[k @ (2 | 4 | 8 | 16 | 32 | 64 | 128 | 256)]) => Imm("andi", a, k - 1),
            #[cost(20)] Div(a @ reg, b @ reg) => Regs("div", a, b),
            #[cost(20)] DivU(a @ reg, b @ reg) => Regs("divu", a, b),
            #[cost(20)] Rem(a @ reg, b @ reg) => Regs("rem", a, b),
            #[cost(20)] RemU(a @ reg, b @ reg) => Regs("remu", a, b),

            #[cost(1)] Not(a @ reg) => Imm("xori", a, -1),
            #[cost(1)] And(a @ reg, k @ imm) => Imm("andi", a, k),
            #[cost(1)] Or(a @ reg, k @ imm) => Imm("ori", a, k),
            #[cost(1)] Xor(a @ reg, k @ imm) => Imm("xori", a, k),
            #[cost(1)] And(a @ reg, b @ reg) => Regs("and", a, b),
            #[cost(1)] Or(a @ reg, b @ reg) => Regs("or", a, b),
            #[cost(1)] Xor(a @ reg, b @ reg) => Regs("xor", a, b),
            #[cost(2)] And(a @ reg, Const[0xFFFF]) => Imm("srli", asm.temporary(Imm("slli", a, 16)), 16),
            #[cost(2)] And(Not(a @ reg), Not(b @ reg)) => Imm("xori", asm.temporary(Regs("or", a, b)), -1),
            #[cost(2)] Or(Not(a @ reg), Not(b @ reg)) => Imm("xori", asm.temporary(Regs("and", a, b)), -1),

            #[cost(1)] Shl(a @ reg, Const[k]) => Imm("slli", a, k & 31),
            #[cost(1)] Shr(a @ reg, Const[k]) => Imm("srli", a, k & 31),
            #[cost(1)] Sar(a @ reg, Const[k]) => Imm("srai", a, k & 31),
            #[cost(1)] Shl(a @ reg, b @ amount) => Regs("sll", a, b),
            #[cost(1)] Shr(a @ reg, b @ amount) => Regs("srl", a, b),
            #[cost(1)] Sar(a @ reg, b @ amount) => Regs("sra", a, b),

            #[cost(1)] Lt(a @ reg, k @ imm) => Imm("slti", a, k),
            #[cost(1)] LtU(a @ reg, k @ imm) => Imm("sltiu", a, k),
            #[cost(1)] Lt(a @ reg, b @ reg) => Regs("slt", a, b),
            #[cost(1)] LtU(a @ reg, b @ reg) => Regs("sltu", a, b),
            #[cost(2)] Ge(a @ reg, k @ imm) => Imm("xori", asm.temporary(Imm("slti", a, k)), 1),
            #[cost(2)] Ge(a @ reg, b @ reg) => Imm("xori", asm.temporary(Regs("slt", a, b)), 1),
            #[cost(2)] GeU(a @ reg, b @ reg) => Imm("xori", asm.temporary(Regs("sltu", a, b)), 1),
            #[cost(1)] Eq(a @ reg, Const[0]) => Imm("sltiu", a, 1),
            #[cost(1)] Ne(a @ reg, Const[0]) => Regs("sltu", Reg::ZERO, a),
            #[cost(2)] Eq(a @ reg, k @ imm) => Imm("sltiu", asm.temporary(Imm("xori", a, k)), 1),
            #[cost(2)] Ne(a @ reg, k @ imm) => Regs("sltu", Reg::ZERO, asm.temporary(Imm("xori", a, k))),
            #[cost(2)] Eq(a @ reg, b @ reg) => Imm("sltiu", asm.temporary(Regs("xor", a, b)), 1),
            #[cost(2)] Ne(a @ reg, b @ reg) => Regs("sltu", Reg::ZERO, asm.temporary(Regs("xor", a, b))),

            #[cost(1)] a @ reg => Imm("addi", a, 0),
        }

        // A shift reads only the lowest five bits.
        amount -> Reg {
            And(a @ reg, Const[31]) => a,
            a @ reg => a,
        }

        imm -> i32 { Const[k @ -2048..=2047] => *k }
        minus -> i32 { Const[k @ -2047..=2048] => -k }
        power -> i32 { Const[k if k.count_ones() == 1] => log2(*k) }
    }
}
