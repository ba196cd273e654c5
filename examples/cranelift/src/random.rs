//! Seeded functions with nested loops. Every expression feeds the result, so a wrong rule shows.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::Opcode::{
    Band, Bnot, Bor, Bxor, Iadd, Icmp, Imul, Ineg, Ireduce, Ishl, Isub, Select, Sextend, Smax,
    Smin, Sshr, Udiv, Uextend, Urem, Ushr,
};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I16, I32, I64};
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, Opcode, Type, Value};
use fastrand::Rng;

use crate::editor::{Editor, unsigned};

const TYPES: [Type; 4] = [I8, I16, I32, I64];

const THEMES: [&[Opcode]; 9] = [
    &[Iadd, Isub, Ineg, Imul],
    &[Iadd, Imul, Bnot, Udiv, Urem],
    &[Band, Bor, Bxor, Bnot],
    &[Band, Bor, Bxor],
    &[Ishl, Ushr, Sshr],
    &[Ishl, Ushr, Bor],
    &[Uextend, Sextend, Ireduce],
    &[Select, Select, Smin, Smax],
    &[Icmp, Select, Band, Bxor, Isub],
];

/// The few things that one expression is made of. If it could use all, a pattern of three opcodes
/// that repeats a value would hardly ever occur.
struct Palette {
    opcodes: &'static [Opcode],
    values: [Value; 2],
    constant: i64,
}

/// Mostly a number at which arithmetic has a special case.
pub fn number(rng: &mut Rng, ty: Type) -> i64 {
    let (least, any) = (-1 << (ty.bits() - 1), rng.i64(..));
    pick(rng, &[0, 0, 1, 1, -1, -1, 2, 3, -3, 4, -4, ty.bits().into(), least, !least, any])
}

/// A function from two integers to one, all of the same type.
pub fn function(rng: &mut Rng) -> Function {
    let ty = pick(rng, &TYPES);
    let mut func = Function::new();
    func.signature.params = vec![AbiParam::new(ty); 2];
    func.signature.returns = vec![AbiParam::new(ty)];
    let entry = func.dfg.make_block();
    let values =
        vec![func.dfg.append_block_param(entry, ty), func.dfg.append_block_param(entry, ty)];
    let mut f = Editor(FuncCursor::new(&mut func));
    f.0.insert_block(entry);
    let mut writer = Writer { f, rng, ty, hash: values[0], values };
    writer.repeat(2);
    writer.statements();
    writer.f.ins().return_(&[writer.hash]);
    func
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

struct Writer<'a> {
    f: Editor<'a>,
    rng: &'a mut Rng,
    ty: Type,
    /// Of all the expressions so far.
    hash: Value,
    /// What an expression may use.
    values: Vec<Value>,
}

impl Writer<'_> {
    /// A loop of two or three rounds, with at most `depth` levels.
    fn repeat(&mut self, depth: usize) {
        let dfg = &mut self.f.0.func.dfg;
        let (body, exit) = (dfg.make_block(), dfg.make_block());
        let [counter, hash] = [(); 2].map(|()| dfg.append_block_param(body, self.ty));
        let rounds = self.f.constant(self.ty, self.rng.i64(2..=3));
        self.f.ins().jump(body, &[rounds.into(), self.hash.into()]);
        self.f.0.insert_block(body);
        self.values.extend([counter, hash]);
        self.hash = hash;
        self.statements();
        if depth > 1 && self.rng.bool() {
            self.repeat(depth - 1);
        }
        let left = self.f.by_constant(Isub, counter, 1);
        self.f.ins().brif(left, body, &[left.into(), self.hash.into()], exit, &[]);
        self.f.0.insert_block(exit);
    }

    fn statements(&mut self) {
        for _ in 0..6 {
            let palette = Palette {
                opcodes: pick(self.rng, &THEMES),
                values: [(); 2].map(|()| pick(self.rng, &self.values)),
                constant: number(self.rng, self.ty),
            };
            let depth = self.rng.usize(2..=3);
            let value = self.operation(self.ty, &palette, depth);
            // A product with an odd number loses no bits, and the rotation spreads the high ones.
            let spread = self.f.by_constant(Imul, self.hash, 0x5bd1_e995);
            let spread = self.f.by_constant(Opcode::Rotl, spread, 3);
            self.hash = self.f.binary(Iadd, spread, value);
            self.values.extend([value, self.hash]);
        }
    }

    fn operand(&mut self, ty: Type, palette: &Palette, depth: usize) -> Value {
        if depth > 0 && self.rng.bool() {
            self.operation(ty, palette, depth)
        } else if self.rng.u8(..3) == 0 {
            self.constant(ty, palette)
        } else {
            let leaf = pick(self.rng, &palette.values);
            self.convert(leaf, ty, Uextend)
        }
    }

    fn operation(&mut self, ty: Type, palette: &Palette, depth: usize) -> Value {
        let operand = |this: &mut Self, ty| this.operand(ty, palette, depth - 1);
        let comparison = |this: &mut Self| {
            let (x, y) = (operand(this, ty), operand(this, ty));
            this.f.ins().icmp(pick(this.rng, IntCC::all()), x, y)
        };
        match pick(self.rng, palette.opcodes) {
            opcode @ (Ineg | Bnot) => {
                let x = operand(self, ty);
                self.unary(opcode, ty, x)
            }
            opcode @ (Uextend | Sextend | Ireduce) => {
                let other = pick(self.rng, &TYPES);
                let x = operand(self, other);
                self.convert(x, ty, if opcode == Sextend { Sextend } else { Uextend })
            }
            opcode @ (Udiv | Urem) => {
                // A division by zero would end the run, and hide all that follows.
                let (x, k) = (operand(self, ty), number(self.rng, ty));
                self.f.by_constant(opcode, x, if unsigned(ty, k) == 0 { 7 } else { k })
            }
            Icmp => {
                let flag = comparison(self);
                self.convert(flag, ty, Uextend)
            }
            Select => {
                let test = if self.rng.u8(..6) == 0 { operand(self, ty) } else { comparison(self) };
                let (x, y) = (operand(self, ty), operand(self, ty));
                self.f.ins().select(test, x, y)
            }
            opcode @ (Ishl | Ushr | Sshr) if self.rng.u8(..4) > 0 => {
                let (x, amount) = (operand(self, ty), self.constant(ty, palette));
                self.f.binary(opcode, x, amount)
            }
            opcode => {
                let (x, y) = (operand(self, ty), operand(self, ty));
                self.f.binary(opcode, x, y)
            }
        }
    }

    fn constant(&mut self, ty: Type, palette: &Palette) -> Value {
        let options = [palette.constant, palette.constant.wrapping_neg(), number(self.rng, ty)];
        self.f.constant(ty, pick(self.rng, &options))
    }

    fn convert(&mut self, x: Value, ty: Type, extension: Opcode) -> Value {
        match self.f.ty(x) {
            own if own == ty => x,
            own => self.unary(if own.bits() < ty.bits() { extension } else { Ireduce }, ty, x),
        }
    }

    fn unary(&mut self, opcode: Opcode, ty: Type, x: Value) -> Value {
        let (inst, dfg) = self.f.ins().Unary(opcode, ty, x);
        dfg.first_result(inst)
    }
}
