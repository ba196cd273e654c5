//! Cranelift's `Function` as a `Graph` of values, with a place at which rules add instructions.

use std::borrow::Borrow;

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Type, Value};
use rte_runtime::Graph;

pub struct Editor<'f>(pub FuncCursor<'f>);

/// How a value is computed.
pub enum Def {
    /// Its sign is extended, so that all ones are -1 in every type.
    Const(i64),
    Icmp(IntCC),
    Op(Opcode),
    /// A block's parameter, or a value that is no integer of up to 64 bits.
    Opaque,
}

impl Graph for Editor<'_> {
    type Node = Value;
    type Token = Def;

    fn token(&self, value: Value) -> impl Borrow<Def> {
        let (dfg, ty) = (&self.0.func.dfg, self.ty(value));
        let inst = dfg.value_def(value).inst().filter(|_| ty.is_int() && ty.bits() <= 64);
        match inst.map(|inst| dfg.insts[inst]) {
            Some(InstructionData::UnaryImm { imm, .. }) => Def::Const(signed(ty, imm.bits())),
            Some(InstructionData::IntCompare { cond, .. }) => Def::Icmp(cond),
            Some(other) => Def::Op(other.opcode()),
            None => Def::Opaque,
        }
    }

    fn child(&self, value: Value, index: usize) -> Option<Value> {
        let dfg = &self.0.func.dfg;
        let operand = dfg.inst_args(dfg.value_def(value).inst()?).get(index)?;
        // A replaced value lives on as an alias, which `?x` would take for a different value.
        Some(dfg.resolve_aliases(*operand))
    }

    fn index(&self, value: Value) -> Option<usize> {
        Some(value.as_u32() as usize)
    }
}

impl Editor<'_> {
    pub fn ty(&self, value: Value) -> Type {
        self.0.func.dfg.value_type(value)
    }

    pub fn ins(&mut self) -> impl InstBuilder<'_> {
        self.0.ins()
    }

    /// The low bits of `k` that fit in `ty`.
    pub fn constant(&mut self, ty: Type, k: i64) -> Value {
        self.ins().iconst(ty, unsigned(ty, k).cast_signed())
    }

    pub fn binary(&mut self, opcode: Opcode, x: Value, y: Value) -> Value {
        let ty = self.ty(x);
        let (inst, dfg) = self.ins().Binary(opcode, ty, x, y);
        dfg.first_result(inst)
    }

    /// An instruction whose second operand is the constant `k`.
    pub fn by_constant(&mut self, opcode: Opcode, x: Value, k: i64) -> Value {
        let k = self.constant(self.ty(x), k);
        self.binary(opcode, x, k)
    }
}

/// `k` as an unsigned number of the type `ty`.
pub fn unsigned(ty: Type, k: i64) -> u64 {
    k.cast_unsigned() & (u64::MAX >> (64 - ty.bits()))
}

fn signed(ty: Type, k: i64) -> i64 {
    k << (64 - ty.bits()) >> (64 - ty.bits())
}
