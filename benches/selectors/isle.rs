//! The RV32IM example's rules as a matcher that `cranelift-isle` generates from `rv32.isle`.
//!
//! It works from the root down on a tree that is already built, and takes the first rule that fits.

use crate::example::asm::{Addr, Asm, Instruction, Reg, Test, Value, low};
use crate::example::function::{Function, Id};
use crate::example::ir::{Op, Width, apply};
use crate::example::select::cost_of_times;
use generated::{Context, Node};

type Name = &'static str;
type Unit = ();

#[allow(unused, unreachable_patterns, irrefutable_let_patterns, non_snake_case, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/isle.rs"));
}

/// Where ISLE reads its nodes from.
pub trait Nodes {
    fn node(&self, id: Id) -> Node;
}

impl Nodes for Function {
    #[inline(always)]
    fn node(&self, id: Id) -> Node {
        let [a, b] = self.operands[id as usize];
        macro_rules! node {
            ($($binary:ident)*) => {
                match self.ops[id as usize] {
                    Op::Const(k) => Node::Const { k },
                    Op::Var(v) => Node::Var { v },
                    Op::Frame | Op::Seq => Node::Frame,
                    Op::Neg => Node::Neg { a },
                    Op::Not => Node::Not { a },
                    Op::Load(width) => Node::Load { width, a },
                    Op::Store(width) => Node::Store { width, a, b },
                    Op::Assign(v) => Node::Assign { v, a },
                    Op::BranchIf(label) => Node::BranchIf { label, a },
                    Op::Jump(label) => Node::Jump { label },
                    Op::Label(label) => Node::Label { label },
                    $(Op::$binary => Node::$binary { a, b },)*
                }
            };
        }
        node!(
            Add Sub Mul MulHigh MulHighU Div DivU Rem RemU And Or Xor Shl Shr Sar
            Eq Ne Lt LtU Ge GeU
        )
    }
}

/// The same nodes, converted ahead of time to ISLE's own type.
pub struct Converted(Vec<Node>);

impl Converted {
    pub fn new(function: &Function) -> Self {
        Self((0..=function.root()).map(|id| function.node(id)).collect())
    }
}

impl Nodes for Converted {
    #[inline(always)]
    fn node(&self, id: Id) -> Node {
        self.0[id as usize].clone()
    }
}

pub fn select(nodes: &impl Nodes, statement: Id, asm: &mut Asm) {
    generated::constructor_stmt(&mut Lowering { nodes, asm }, statement);
}

struct Lowering<'a, N> {
    nodes: &'a N,
    asm: &'a mut Asm,
}

impl<N: Nodes> Context for Lowering<'_, N> {
    #[inline(always)]
    fn node(&mut self, id: Id) -> Node {
        self.nodes.node(id)
    }

    fn small(&mut self, k: i32) -> Option<i32> {
        (-2048..=2047).contains(&k).then_some(k)
    }

    fn small_negated(&mut self, k: i32) -> Option<i32> {
        (-2047..=2048).contains(&k).then(|| -k)
    }

    fn log2(&mut self, k: i32) -> Option<i32> {
        (k.count_ones() == 1).then(|| k.trailing_zeros().cast_signed())
    }

    fn mask_below(&mut self, k: i32) -> Option<i32> {
        (k.count_ones() == 1 && (2..=256).contains(&k)).then(|| k - 1)
    }

    fn upper_only(&mut self, k: i32) -> Option<i32> {
        (k.trailing_zeros() >= 12).then_some(k)
    }

    fn cheap_factor(&mut self, k: i32) -> Option<i32> {
        ((3..=100).contains(&k) && cost_of_times(k) <= 5).then_some(k)
    }

    fn folded(&mut self, id: Id) -> Option<i32> {
        let (op, a, b) = match self.nodes.node(id) {
            Node::Const { k } => return Some(k),
            Node::Neg { a } => return Some(self.folded(a)?.wrapping_neg()),
            Node::Not { a } => return Some(!self.folded(a)?),
            Node::Add { a, b } => (Op::Add, a, b),
            Node::Sub { a, b } => (Op::Sub, a, b),
            Node::Mul { a, b } => (Op::Mul, a, b),
            Node::Shl { a, b } => (Op::Shl, a, b),
            _ => return None,
        };
        Some(apply(op, self.folded(a)?, self.folded(b)?))
    }

    fn five_bits(&mut self, k: i32) -> i32 {
        k & 31
    }

    fn variable(&mut self, v: u8) -> Reg {
        Reg::of_variable(v)
    }

    fn regs(&mut self, name: Name, a: Reg, b: Reg) -> Value {
        Value::Regs(name, a, b)
    }

    fn with_imm(&mut self, name: Name, a: Reg, k: i32) -> Value {
        Value::Imm(name, a, k)
    }

    fn lui(&mut self, k: i32) -> Value {
        Value::Upper(k)
    }

    fn load(&mut self, width: Width, addr: Addr) -> Value {
        Value::Load(width, addr)
    }

    fn constant(&mut self, k: i32) -> Value {
        self.asm.constant(k)
    }

    fn times(&mut self, a: Reg, k: i32) -> Value {
        self.asm.times(a, k)
    }

    fn temporary(&mut self, value: Value) -> Reg {
        self.asm.temporary(value)
    }

    fn offset(&mut self, base: Reg, k: i32) -> Addr {
        Addr(base, low(k))
    }

    fn upper(&mut self, k: i32) -> Reg {
        self.asm.upper(k)
    }

    fn compare(&mut self, name: Name, a: Reg, b: Reg) -> Test {
        Test(name, a, b)
    }

    fn nothing(&mut self) {}

    fn label(&mut self, label: u16) {
        self.asm.emit(Instruction::Label(label));
    }

    fn jump(&mut self, label: u16) {
        self.asm.emit(Instruction::Jump(label));
    }

    fn branch(&mut self, test: Test, label: u16) {
        self.asm.emit(Instruction::Branch(test, label));
    }

    fn store(&mut self, width: Width, addr: Addr, from: Reg) {
        self.asm.emit(Instruction::Store(width, from, addr));
    }

    fn set(&mut self, to: Reg, value: Value) {
        self.asm.emit(Instruction::Set(to, value));
    }
}

/// ISLE has no string literals.
macro_rules! names {
    ($($constant:ident = $name:literal,)*) => { $(const $constant: Name = $name;)* };
}

#[rustfmt::skip]
names! {
    ADD = "add", ADDI = "addi", SUB = "sub", MUL = "mul", MULH = "mulh", MULHU = "mulhu",
    DIV = "div", DIVU = "divu", REM = "rem", REMU = "remu", AND = "and", ANDI = "andi", OR = "or",
    ORI = "ori", XOR = "xor", XORI = "xori", SLL = "sll", SLLI = "slli", SRL = "srl", SRLI = "srli",
    SRA = "sra", SRAI = "srai", SLT = "slt", SLTI = "slti", SLTU = "sltu", SLTIU = "sltiu",
    BEQ = "beq", BNE = "bne", BLT = "blt", BLTU = "bltu", BGE = "bge", BGEU = "bgeu",
}

const ZERO: Reg = Reg::ZERO;
const SP: Reg = Reg::SP;
