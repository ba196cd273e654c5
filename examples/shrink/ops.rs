//! The instructions that the rules speak of. All others are kept as the bytes that they were.

use std::ops::Range;

use wasm_encoder::{Encode, Instruction};
use wasmparser::Operator;

use Int::{I32, I64};
use Relation::*;
use Width::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    /// The value of an `i32` is sign-extended.
    Const(Int, i64),
    Get(u32),
    Set(u32),
    Tee(u32),
    Drop,
    Select,
    Eqz(Int),
    Compare(Int, Relation),
    Add(Int),
    Sub(Int),
    Mul(Int),
    DivU(Int),
    RemU(Int),
    And(Int),
    Or(Int),
    Xor(Int),
    Shl(Int),
    ShrS(Int),
    ShrU(Int),
    Wrap,
    ExtendS,
    ExtendU,
    /// It fills the upper bits with zeros. The bytes are its alignment, memory and offset.
    Load(Int, Width, Bytes),
    Store(Int, Width, Bytes),
    /// These two take only their condition.
    If(Bytes),
    BrIf(Bytes),
    /// A value that was pushed before the last statement. It has no code, and cannot be moved.
    Waiting,
    /// A statement that was removed.
    Nothing,
    /// Any other instruction, by its number of operands. It may trap or have effects.
    Leaf(Bytes),
    Unary(Bytes),
    Binary(Bytes),
    Wide(Bytes, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Int {
    I32,
    I64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[rustfmt::skip]
pub enum Relation { Eq, Ne, LtS, LtU, GtS, GtU, LeS, LeU, GeS, GeU }

/// The bits that a load or a store touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    Bits8 = 8,
    Bits16 = 16,
    Bits32 = 32,
    Bits64 = 64,
}

/// A part of the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes {
    start: u32,
    end: u32,
}

impl Int {
    pub fn bits(self) -> i64 {
        if self == I32 { 32 } else { 64 }
    }

    /// The low bits of `value`, as a constant of this type holds them.
    pub fn wrap(self, value: i64) -> i64 {
        if self == I32 { (value as i32).into() } else { value }
    }

    /// By how much a shift by `count` really shifts.
    pub fn shift(self, count: i64) -> i64 {
        count & (self.bits() - 1)
    }

    /// The logarithm of `value`, if it is a power of two when read as unsigned.
    pub fn log2(self, value: i64) -> Option<i64> {
        let unsigned = if self == I32 { (value as u32).into() } else { value.cast_unsigned() };
        unsigned.is_power_of_two().then(|| unsigned.trailing_zeros().into())
    }
}

impl Relation {
    pub fn negated(self) -> Self {
        [Ne, Eq, GeS, GeU, LeS, LeU, GtS, GtU, LtS, LtU][self as usize]
    }
}

impl Width {
    /// Whether `mask` has all of these bits set.
    pub fn is_within(self, mask: i64) -> bool {
        mask.trailing_ones() >= self as u32
    }
}

/// The opcodes of the loads that [`Op::Load`] stands for, and those of the stores.
const ACCESSES: [(Int, Width, [u8; 2]); 7] = [
    (I32, Bits8, [0x2D, 0x3A]),
    (I32, Bits16, [0x2F, 0x3B]),
    (I32, Bits32, [0x28, 0x36]),
    (I64, Bits8, [0x31, 0x3C]),
    (I64, Bits16, [0x33, 0x3D]),
    (I64, Bits32, [0x35, 0x3E]),
    (I64, Bits64, [0x29, 0x37]),
];

/// Defines both directions for the instructions without immediates, which have one name in
/// `wasmparser` and in `wasm-encoder`.
macro_rules! plain_instructions {
    ($($name:ident = $variant:ident $(($($field:ident),*))?,)*) => {
        fn plain_op(operator: &Operator<'_>) -> Option<Op> {
            match operator {
                $(Operator::$name => Some(Op::$variant $(($($field),*))?),)*
                _ => None,
            }
        }

        fn plain_instruction(op: Op) -> Option<Instruction<'static>> {
            match op {
                $(Op::$variant $(($($field),*))? => Some(Instruction::$name),)*
                _ => None,
            }
        }
    };
}

plain_instructions! {
    Drop = Drop, Select = Select,
    I32WrapI64 = Wrap, I64ExtendI32S = ExtendS, I64ExtendI32U = ExtendU,
    I32Eqz = Eqz(I32), I64Eqz = Eqz(I64),
    I32Add = Add(I32), I64Add = Add(I64),
    I32Sub = Sub(I32), I64Sub = Sub(I64),
    I32Mul = Mul(I32), I64Mul = Mul(I64),
    I32DivU = DivU(I32), I64DivU = DivU(I64),
    I32RemU = RemU(I32), I64RemU = RemU(I64),
    I32And = And(I32), I64And = And(I64),
    I32Or = Or(I32), I64Or = Or(I64),
    I32Xor = Xor(I32), I64Xor = Xor(I64),
    I32Shl = Shl(I32), I64Shl = Shl(I64),
    I32ShrS = ShrS(I32), I64ShrS = ShrS(I64),
    I32ShrU = ShrU(I32), I64ShrU = ShrU(I64),
    I32Eq = Compare(I32, Eq), I64Eq = Compare(I64, Eq),
    I32Ne = Compare(I32, Ne), I64Ne = Compare(I64, Ne),
    I32LtS = Compare(I32, LtS), I64LtS = Compare(I64, LtS),
    I32LtU = Compare(I32, LtU), I64LtU = Compare(I64, LtU),
    I32GtS = Compare(I32, GtS), I64GtS = Compare(I64, GtS),
    I32GtU = Compare(I32, GtU), I64GtU = Compare(I64, GtU),
    I32LeS = Compare(I32, LeS), I64LeS = Compare(I64, LeS),
    I32LeU = Compare(I32, LeU), I64LeU = Compare(I64, LeU),
    I32GeS = Compare(I32, GeS), I64GeS = Compare(I64, GeS),
    I32GeU = Compare(I32, GeU), I64GeU = Compare(I64, GeU),
}

impl Op {
    /// `operator` stands at `place` in `module`, which is smaller than 4 GiB.
    pub fn new(operator: &Operator<'_>, operands: usize, place: Range<u64>, module: &[u8]) -> Self {
        let bytes = Bytes { start: place.start as u32, end: place.end as u32 };
        let immediates = Bytes { start: bytes.start + 1, ..bytes };
        let opcode = module[bytes.start as usize];
        match *operator {
            Operator::I32Const { value } => Op::Const(I32, value.into()),
            Operator::I64Const { value } => Op::Const(I64, value),
            Operator::LocalGet { local_index } => Op::Get(local_index),
            Operator::LocalSet { local_index } => Op::Set(local_index),
            Operator::LocalTee { local_index } => Op::Tee(local_index),
            Operator::If { .. } if operands == 1 => Op::If(bytes),
            Operator::BrIf { .. } if operands == 1 => Op::BrIf(bytes),
            _ => match ACCESSES.iter().find(|(.., opcodes)| opcodes.contains(&opcode)) {
                Some(&(ty, width, [load, _])) if opcode == load => Op::Load(ty, width, immediates),
                Some(&(ty, width, _)) => Op::Store(ty, width, immediates),
                None => plain_op(operator).unwrap_or(match operands {
                    0 => Op::Leaf(bytes),
                    1 => Op::Unary(bytes),
                    2 => Op::Binary(bytes),
                    _ => Op::Wide(bytes, operands as u32),
                }),
            },
        }
    }

    pub fn encode(self, module: &[u8], code: &mut Vec<u8>) {
        let of_module = |bytes: Bytes| &module[bytes.start as usize..bytes.end as usize];
        match self {
            Op::Const(I32, value) => Instruction::I32Const(value as i32).encode(code),
            Op::Const(I64, value) => Instruction::I64Const(value).encode(code),
            Op::Get(local) => Instruction::LocalGet(local).encode(code),
            Op::Set(local) => Instruction::LocalSet(local).encode(code),
            Op::Tee(local) => Instruction::LocalTee(local).encode(code),
            Op::Load(ty, width, immediates) | Op::Store(ty, width, immediates) => {
                let access = ACCESSES.iter().find(|access| (access.0, access.1) == (ty, width));
                let (.., opcodes) = access.expect("no rule makes an access wider than its type");
                code.push(opcodes[usize::from(matches!(self, Op::Store(..)))]);
                code.extend_from_slice(of_module(immediates));
            }
            Op::If(bytes)
            | Op::BrIf(bytes)
            | Op::Leaf(bytes)
            | Op::Unary(bytes)
            | Op::Binary(bytes)
            | Op::Wide(bytes, _) => code.extend_from_slice(of_module(bytes)),
            Op::Waiting | Op::Nothing => {}
            plain => plain_instruction(plain).expect("it has no immediates").encode(code),
        }
    }
}
