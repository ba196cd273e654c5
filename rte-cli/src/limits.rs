//! The command's own limits, which `docs/limits.md` lists. The compiler's apply too.

/// Bytes in a file of trees.
pub const TREE_BYTES: u64 = 64 << 20;
/// Nodes in one sample.
pub const SAMPLE_NODES: u64 = 1_000_000;
/// Nodes and edges in one drawing.
pub const DRAWING: usize = 20_000;
/// Errors and warnings shown for one invocation.
pub const DIAGNOSTICS: usize = 100;
/// Bytes of stack. The parser of Rust fragments recurses, and a main thread may have only 1 MiB.
pub const STACK_BYTES: usize = 256 << 20;
/// Steps in finding how lburg breaks the ties of one grammar.
pub const TIE_WORK: usize = 50_000_000;
/// Units of work in each search for trees by `compare` and `sample`. The command is optimised, so
/// it can afford more than the macro.
pub const SEARCHING_WORK: usize = 20 * rte_compiler::limits::PROVING_WORK;
/// Steps that `rewrite --steps` lists for one tree. The rest are counted.
pub const REWRITES_SHOWN: usize = 1000;
