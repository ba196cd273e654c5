//! The RV32IM example's rules as a matcher that `cranelift-isle` generates from `rv32.isle`.
//!
//! It works from the root down on a tree that is already built, and takes the first rule that fits.

#[path = "../../tests/selectors/rv32/cpu.rs"]
mod cpu;

use rte_testing::naive::Random;

use crate::example::asm::{Addr, Asm, Instruction, Reg, Test, Value, low};
use crate::example::ir::{Op, Width, apply};
use crate::example::select::{Rv32, cost_of_times};
use generated::{Context, Node};

type Id = u32;
type Name = &'static str;
type Unit = ();

#[allow(unused, unreachable_patterns, irrefutable_let_patterns, non_snake_case, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/isle.rs"));
}

pub struct Tree {
    nodes: Vec<Node>,
    statements: Vec<Id>,
}

impl Tree {
    pub fn new(tokens: &[Op]) -> Self {
        let (mut nodes, mut stack) = (Vec::new(), Vec::new());
        for &op in tokens.iter().filter(|op| **op != Op::Seq) {
            let mut pop = || stack.pop().expect("an operand");
            macro_rules! node {
                ($($binary:ident)*) => {
                    match op {
                        Op::Const(k) => Node::Const { k },
                        Op::Var(v) => Node::Var { v },
                        Op::Frame | Op::Seq => Node::Frame,
                        Op::Neg => Node::Neg { a: pop() },
                        Op::Not => Node::Not { a: pop() },
                        Op::Load(width) => Node::Load { width, a: pop() },
                        Op::Store(width) => Node::Store { width, b: pop(), a: pop() },
                        Op::Assign(v) => Node::Assign { v, a: pop() },
                        Op::BranchIf(label) => Node::BranchIf { label, a: pop() },
                        Op::Jump(label) => Node::Jump { label },
                        Op::Label(label) => Node::Label { label },
                        $(Op::$binary => Node::$binary { b: pop(), a: pop() },)*
                    }
                };
            }
            nodes.push(node!(
                Add Sub Mul MulHigh MulHighU Div DivU Rem RemU And Or Xor Shl Shr Sar
                Eq Ne Lt LtU Ge GeU
            ));
            stack.push(nodes.len() as Id - 1);
        }
        Self { nodes, statements: stack }
    }

    pub fn select(&self, asm: &mut Asm) {
        let mut lowering = Lowering { nodes: &self.nodes, asm };
        for &statement in &self.statements {
            generated::constructor_stmt(&mut lowering, statement);
        }
    }
}

/// Checks that both back ends' code computes `tokens`, and prints what each costs.
pub fn compare(tree: &Tree, tokens: &[Op]) {
    let (mut theirs, mut ours) = (Asm::default(), Asm::default());
    tree.select(&mut theirs);
    Rv32::select(tokens, &mut ours).unwrap();
    let start = cpu::State::new(&mut Random::new(1));
    let end = start.clone().evaluate(tokens);
    let [theirs, ours] = [theirs, ours].map(|asm| {
        let assembly = asm.to_string();
        assert!(start.clone().execute(&assembly) == end);
        cpu::cost(&assembly)
    });
    println!("sizes of the RV32IM covers of {} nodes: ISLE {theirs}, rte {ours}", tokens.len());
}

struct Lowering<'a> {
    nodes: &'a [Node],
    asm: &'a mut Asm,
}

impl Context for Lowering<'_> {
    fn node(&mut self, id: Id) -> Node {
        self.nodes[id as usize].clone()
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
        let (op, a, b) = match self.nodes[id as usize] {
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
        self.asm.constant(k).unwrap()
    }

    fn times(&mut self, a: Reg, k: i32) -> Value {
        self.asm.times(a, k).unwrap()
    }

    fn temporary(&mut self, value: Value) -> Reg {
        self.asm.temporary(value).unwrap()
    }

    fn offset(&mut self, base: Reg, k: i32) -> Addr {
        Addr(base, low(k))
    }

    fn upper(&mut self, k: i32) -> Reg {
        self.asm.upper(k).unwrap()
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
