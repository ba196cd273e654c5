//! Seeded modules that are full of peepholes, effects and traps.
//!
//! Each function takes two `i32`s and two `i64`s. Every effect is mixed into the global `log`, so
//! one that is lost, repeated or moved shows.

use rte_testing::naive::Random;
use wasm_encoder::Instruction::{self, *};
use wasm_encoder::{
    BlockType, CodeSection, ConstExpr, Encode, ExportKind, ExportSection, Function,
    FunctionSection, GlobalSection, GlobalType, MemorySection, MemoryType, Module, TypeSection,
    ValType,
};

#[rustfmt::skip]
pub const CONSTANTS: [i64; 20] = [
    0, 0, 0, 1, 1, -1, -1, 2, 3, 8, 17, 31, 32, 255, 511, 0xFFFF, 0xFFFF_FFFF, 1 << 31, 1 << 32, i64::MIN,
];

/// No store goes past this address.
pub const MEMORY_USED: usize = 32;

pub fn module(seed: u64, functions: usize) -> Vec<u8> {
    use ValType::{I32, I64};
    let mut types = TypeSection::new();
    types.ty().function([I64], []);
    types.ty().function([I32, I32, I64, I64], [I64]);
    let mut declared = FunctionSection::new();
    let mut exports = ExportSection::new();
    exports.export("log", ExportKind::Global, 0).export("memory", ExportKind::Memory, 0);
    let mut code = CodeSection::new();
    let mut writer = Writer { random: Random::new(seed), code: Vec::new() };
    writer.add([GlobalGet(0), I64Const(1_000_003), I64Mul, LocalGet(0), I64Add, GlobalSet(0)]);
    declared.function(0);
    code.function(&writer.finish());
    for index in 0..functions {
        (0..2).for_each(|_| writer.statement(3));
        writer.value(true, 3);
        declared.function(1);
        code.function(&writer.finish());
        exports.export(&format!("f{index}"), ExportKind::Func, index as u32 + 1);
    }
    let mut memories = MemorySection::new();
    memories.memory(MemoryType {
        minimum: 1,
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    });
    let mut globals = GlobalSection::new();
    globals.global(
        GlobalType { val_type: I64, mutable: true, shared: false },
        &ConstExpr::i64_const(0),
    );
    let mut module = Module::new();
    module.section(&types).section(&declared).section(&memories).section(&globals);
    module.section(&exports).section(&code);
    module.finish()
}

struct Writer {
    random: Random,
    code: Vec<u8>,
}

/// The opcodes of `i32.add` and the other binary operators. Those of `i64` are 18 more.
const BINARY: [u8; 18] = [
    0x6A, 0x6A, 0x6A, 0x6B, 0x6B, 0x6C, 0x6D, 0x6E, 0x70, 0x71, 0x71, 0x71, 0x72, 0x73, 0x74, 0x74,
    0x75, 0x76,
];

impl Writer {
    fn add<const N: usize>(&mut self, instructions: [Instruction<'_>; N]) {
        instructions.iter().for_each(|instruction| instruction.encode(&mut self.code));
    }

    fn finish(&mut self) -> Function {
        self.add([End]);
        let mut function = Function::new([]);
        function.raw(self.code.drain(..));
        function
    }

    fn local(&mut self, is_long: bool) -> u32 {
        2 * u32::from(is_long) + self.random.below(2) as u32
    }

    fn constant(&mut self, is_long: bool) {
        let value = *self.random.pick(&CONSTANTS);
        self.add([if is_long { I64Const(value) } else { I32Const(value as i32) }]);
    }

    /// At times it is out of bounds.
    fn address(&mut self, depth: usize) {
        self.value(false, depth.min(1));
        let is_wild = self.random.one_in(30);
        self.add([I32Const(15), I32And]);
        if is_wild {
            self.add([I32Const(1 << 20), I32Add]);
        }
    }

    /// A load or a store with one of `opcodes`, and an alignment of one byte.
    fn access(&mut self, opcodes: &[u8]) {
        let bytes = [*self.random.pick(opcodes), 0, self.random.below(8) as u8];
        self.code.extend(bytes);
    }

    /// Two operands, which are often equal or end in a constant. A statement may come between them.
    fn operands(&mut self, is_long: bool, depth: usize) {
        let start = self.code.len();
        self.value(is_long, depth);
        match self.random.below(12) {
            0 => self.code.extend_from_within(start..),
            1..=5 => self.constant(is_long),
            6 => {
                self.statement(depth);
                self.value(is_long, depth.min(1));
            }
            _ => self.value(is_long, depth),
        }
    }

    fn binary(&mut self, is_long: bool, depth: usize) {
        let opcode = *self.random.pick(&BINARY) + 18 * u8::from(is_long);
        self.operands(is_long, depth);
        self.code.push(opcode);
        if self.random.one_in(5) {
            self.constant(is_long);
            self.code.push(opcode);
        }
    }

    fn condition(&mut self, depth: usize) {
        let is_long = self.random.one_in(2);
        match self.random.below(5) {
            0 => return self.value(false, depth),
            1 | 2 => {
                self.operands(is_long, depth);
                let relations = if self.random.one_in(2) { 2 } else { 10 };
                let relation = self.random.below(relations) as u8;
                self.code.push(if is_long { 0x51 } else { 0x46 } + relation);
            }
            _ => {
                self.value(is_long, depth);
                self.add([if is_long { I64Eqz } else { I32Eqz }]);
            }
        }
        match self.random.below(12) {
            0..=3 => self.add([I32Eqz]),
            4 => self.add([I32Const(1), I32Xor]),
            _ => {}
        }
    }

    fn value(&mut self, is_long: bool, depth: usize) {
        let local = self.local(is_long);
        let Some(below) = depth.checked_sub(1 + usize::from(self.random.one_in(4))) else {
            return if self.random.one_in(3) {
                self.constant(is_long)
            } else {
                self.add([LocalGet(local)])
            };
        };
        match self.random.below(20) {
            0..=2 if !is_long => self.condition(below),
            0..=2 | 19 => {
                self.value(!is_long, below);
                let widen = if self.random.one_in(2) { I64ExtendI32S } else { I64ExtendI32U };
                self.add([if is_long { widen } else { I32WrapI64 }]);
            }
            3 | 4 => {
                self.address(below);
                self.access(if is_long {
                    &[0x29, 0x30, 0x31, 0x33, 0x35]
                } else {
                    &[0x28, 0x2C, 0x2D, 0x2F]
                });
            }
            5 => {
                self.value(is_long, below);
                self.add([LocalTee(local)]);
            }
            6 => {
                self.value(is_long, below);
                self.value(is_long, below);
                self.condition(below);
                self.add([Select]);
            }
            7 => {
                self.add([Block(BlockType::Result(if is_long {
                    ValType::I64
                } else {
                    ValType::I32
                }))]);
                self.value(is_long, below);
                self.condition(below);
                self.add([BrIf(0)]);
                self.constant(is_long);
                self.add([if is_long { I64Add } else { I32Add }, End]);
            }
            8 => {
                self.add([if is_long { I64Const(0) } else { I32Const(0) }]);
                self.value(is_long, below);
                self.add([if is_long { I64Sub } else { I32Sub }]);
            }
            9 if !is_long => {
                self.value(false, below);
                self.add([I64ExtendI32U]);
                self.constant(true);
                self.add([I64Add, I32WrapI64]);
            }
            _ => self.binary(is_long, below),
        }
    }

    fn statement(&mut self, depth: usize) {
        let is_long = self.random.one_in(2);
        let local = self.local(is_long);
        let below = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 4 } else { 8 }) {
            0 => {
                self.value(true, depth);
                self.add([Call(0)]);
            }
            1 => {
                self.value(is_long, below);
                self.add([LocalSet(local)]);
            }
            2 => {
                self.value(is_long, below);
                self.add([Drop]);
            }
            3 | 4 => {
                self.address(below);
                self.value(is_long, below);
                self.access(if is_long { &[0x37, 0x3C, 0x3D, 0x3E] } else { &[0x36, 0x3A, 0x3B] });
            }
            5 => {
                self.condition(below);
                self.add([If(BlockType::Empty), I64Const(1), Call(0), Else]);
                self.statement(below);
                self.add([End]);
            }
            6 => {
                self.add([Block(BlockType::Empty)]);
                self.condition(below);
                self.add([BrIf(0), I64Const(2), Call(0), End]);
            }
            _ => {
                self.value(false, depth);
                self.add([I64ExtendI32U, Call(0)]);
            }
        }
    }
}
