//! The ten rules as a stack machine with one `match` for each token, to time `rte!` against.

use wasmparser::MemArg;
use wasmparser::Operator::{self, *};

use super::trees::Token;

/// What a rule can ask about a finished subtree.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Other,
    Constant,
    Zero,
    Get,
    Product,
    Scaled,
    Address,
    /// `Get + k`
    Bumped,
    /// `Load(Get)`, and that plus a constant, masked by one, or with its bits set.
    Loaded,
    LoadedPlus,
    LoadedAnd,
    LoadedOr,
    Masked,
    Shifted,
    Condition,
}

/// The number of nodes that some rule fits. The tokens must be whole trees.
pub fn count(tokens: &[Token<'_>]) -> usize {
    use Kind::*;
    let mut stack = vec![Other; 2];
    let mut count = 0;
    for (at, (operator, operands)) in tokens.iter().enumerate() {
        let (left, right) = (stack[stack.len() - 2], stack[stack.len() - 1]);
        let by_constant = matches!(right, Constant | Zero);
        let when = |holds: bool, kind: Kind| if holds { kind } else { Other };
        let (kind, fits) = match operator {
            I32Const { value: 0 } | I64Const { value: 0 } => (Zero, false),
            I32Const { .. } | I64Const { .. } => (Constant, false),
            LocalGet { .. } => (Get, false),
            LocalSet { local_index } | LocalTee { local_index } => {
                (Other, right == Bumped && local(&tokens[at - 3].0) == Some(*local_index))
            }
            I32Eqz | I64Eqz => (when(matches!(right, Masked | LoadedAnd), Condition), false),
            BrIf { .. } => (Other, *operands == 1 && right == Condition),
            I32Add | I64Add => {
                let kind = match left {
                    _ if !by_constant => when(right == Scaled, Address),
                    Loaded => LoadedPlus,
                    Get => Bumped,
                    _ => Address,
                };
                (kind, left == Product || right == Product)
            }
            I32Sub | I64Sub => (Other, left == Zero),
            I32Mul | I64Mul => (Product, false),
            I32Shl | I64Shl => (when(by_constant, Scaled), false),
            I32ShrS | I32ShrU | I64ShrS | I64ShrU => (when(by_constant, Shifted), false),
            I32And | I64And => (
                when(by_constant, if left == Loaded { LoadedAnd } else { Masked }),
                by_constant && left == Shifted,
            ),
            I32Or | I64Or => (when(by_constant && left == Loaded, LoadedOr), false),
            I32Eq | I32Ne | I32LtS | I32LtU | I32GtS | I32GtU | I32LeS | I32LeU | I32GeS
            | I32GeU | I64Eq | I64Ne | I64LtS | I64LtU | I64GtS | I64GtU | I64LeS | I64LeU
            | I64GeS | I64GeU => (Condition, false),
            I32Store { memarg }
            | I32Store8 { memarg }
            | I32Store16 { memarg }
            | I64Store { memarg }
            | I64Store8 { memarg }
            | I64Store16 { memarg }
            | I64Store32 { memarg }
            | F32Store { memarg }
            | F64Store { memarg } => {
                // The tokens are `Get Get Load k op Store`.
                let is_update = left == Get
                    && matches!(right, LoadedPlus | LoadedAnd | LoadedOr)
                    && loaded(&tokens[at - 3].0) == Some(memarg)
                    && local(&tokens[at - 4].0) == local(&tokens[at - 5].0);
                (Other, is_update || right == Zero)
            }
            other if loaded(other).is_some() => {
                (when(right == Get, Loaded), matches!(right, Address | LoadedPlus | Bumped))
            }
            _ => (Other, false),
        };
        stack.truncate(stack.len() - operands);
        stack.push(kind);
        count += usize::from(fits);
    }
    count
}

fn local(operator: &Operator<'_>) -> Option<u32> {
    if let LocalGet { local_index } = operator { Some(*local_index) } else { None }
}

#[inline(always)]
fn loaded<'o>(operator: &'o Operator<'_>) -> Option<&'o MemArg> {
    match operator {
        I32Load { memarg }
        | I32Load8S { memarg }
        | I32Load8U { memarg }
        | I32Load16S { memarg }
        | I32Load16U { memarg }
        | I64Load { memarg }
        | I64Load8S { memarg }
        | I64Load8U { memarg }
        | I64Load16S { memarg }
        | I64Load16U { memarg }
        | I64Load32S { memarg }
        | I64Load32U { memarg }
        | F32Load { memarg }
        | F64Load { memarg } => Some(memarg),
        _ => None,
    }
}
