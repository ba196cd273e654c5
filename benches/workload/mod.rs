//! The expression trees of real WebAssembly modules, over twenty symbols of at most two children.
#![allow(dead_code, reason = "each benchmark uses a part")]

#[path = "../../examples/wasm/trees.rs"]
pub mod trees;

use std::path::PathBuf;

use rte_runtime::rte;
use wasi_preview1_component_adapter_provider::WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER as ADAPTER;
use wasmparser::Operator::{self, *};

/// A token of eight bytes. `bytes.rte` has the same symbols, and `Zero` for `Const(0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Const(i32),
    Get(u32),
    Leaf,
    Load,
    Set(u32),
    Eqz,
    BrIf(u32),
    Unary,
    Store,
    Add,
    Sub,
    Mul,
    Shl,
    Shr,
    And,
    Or,
    Cmp,
    Binary,
    Seq,
}

/// One tree: the statements of a module, joined from the left by `Seq`.
pub struct Input {
    pub name: &'static str,
    pub ops: Vec<Op>,
    pub bytes: Vec<u8>,
}

/// SQLite and esbuild, from the folder that `benches/run` puts in `RTE_BENCH_INPUTS`. Without it,
/// one small module, whose timings mean little: the branch predictor learns it by heart.
pub fn modules() -> Vec<(&'static str, Vec<u8>)> {
    let Some(folder) = std::env::var_os("RTE_BENCH_INPUTS").map(PathBuf::from) else {
        eprintln!("RTE_BENCH_INPUTS is not set, so the input is small; see benches/run");
        return vec![("adapter", ADAPTER.to_vec())];
    };
    let read = |name: &'static str| {
        let path = folder.join(name).with_extension("wasm");
        let module = std::fs::read(&path);
        (name, module.unwrap_or_else(|error| panic!("{}: {error}", path.display())))
    };
    vec![read("sqlite"), read("esbuild")]
}

pub fn inputs() -> Vec<Input> {
    modules().iter().map(|(name, module)| Input::new(name, module)).collect()
}

rte! {
    include "workload/operators.rte";

    matcher Symbol {
        Zero = Zero; Const = Const; Get = Get; Load = Load(_); Set = Set(_); Eqz = Eqz(_);
        BrIf = BrIf(_); Store = Store(_, _); Add = Add(_, _); Sub = Sub(_, _); Mul = Mul(_, _);
        Shl = Shl(_, _); Shr = Shr(_, _); And = And(_, _); Or = Or(_, _); Cmp = Cmp(_, _);
        Other = _;
    }
}

impl Input {
    fn new(name: &'static str, module: &[u8]) -> Self {
        let tokens = trees::read(module).expect("a module");
        let nodes: Vec<_> = Symbol::find_iter(&tokens)
            .map(|found| found.map(|found| (found.rule(), found.range().start)).expect("trees"))
            .collect();
        let mut ends_statement = vec![false; nodes.len()];
        let mut end = nodes.len();
        while end > 0 {
            ends_statement[end - 1] = true;
            end = nodes[end - 1].1;
        }
        let mut ops = Vec::new();
        for (at, (symbol, start)) in nodes.into_iter().enumerate() {
            let (operator, operands) = &tokens[at];
            // A node of more than two children becomes a chain.
            ops.extend(std::iter::repeat_n(Op::Binary, operands.saturating_sub(2)));
            ops.push(Op::new(symbol, operator, *operands));
            ops.extend((ends_statement[at] && start > 0).then_some(Op::Seq));
        }
        Self { name, bytes: ops.iter().map(|op| op.byte()).collect(), ops }
    }
}

impl Op {
    fn new(symbol: Symbol, operator: &Operator<'_>, operands: usize) -> Self {
        let payload = match *operator {
            I32Const { value } => value.cast_unsigned(),
            I64Const { value } => i32::try_from(value).unwrap_or(i32::MAX).cast_unsigned(),
            LocalGet { local_index } | LocalSet { local_index } | LocalTee { local_index } => {
                local_index
            }
            BrIf { relative_depth } => relative_depth,
            _ => 0,
        };
        match symbol {
            Symbol::Zero | Symbol::Const => Self::Const(payload.cast_signed()),
            Symbol::Get => Self::Get(payload),
            Symbol::Load => Self::Load,
            Symbol::Set => Self::Set(payload),
            Symbol::Eqz => Self::Eqz,
            Symbol::BrIf => Self::BrIf(payload),
            Symbol::Store => Self::Store,
            Symbol::Add => Self::Add,
            Symbol::Sub => Self::Sub,
            Symbol::Mul => Self::Mul,
            Symbol::Shl => Self::Shl,
            Symbol::Shr => Self::Shr,
            Symbol::And => Self::And,
            Symbol::Or => Self::Or,
            Symbol::Cmp => Self::Cmp,
            Symbol::Other => [Self::Leaf, Self::Unary, Self::Binary][operands.min(2)],
        }
    }

    /// Its token in `bytes.rte`.
    pub fn byte(self) -> u8 {
        match self {
            Self::Const(0) => b'0',
            Self::Const(_) => b'k',
            Self::Get(_) => b'g',
            Self::Leaf => b'.',
            Self::Load => b'@',
            Self::Set(_) => b's',
            Self::Eqz => b'!',
            Self::BrIf(_) => b'?',
            Self::Unary => b'u',
            Self::Store => b'=',
            Self::Add => b'+',
            Self::Sub => b'-',
            Self::Mul => b'*',
            Self::Shl => b'<',
            Self::Shr => b'>',
            Self::And => b'&',
            Self::Or => b'|',
            Self::Cmp => b'c',
            Self::Binary => b'b',
            Self::Seq => b';',
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Const(_) | Self::Get(_) | Self::Leaf => 0,
            Self::Load | Self::Set(_) | Self::Eqz | Self::BrIf(_) | Self::Unary => 1,
            _ => 2,
        }
    }
}
