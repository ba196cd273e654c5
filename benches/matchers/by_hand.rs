//! The ten rules as a stack machine with one `match` a token.
//!
//! It keeps the top of the stack in a register and what it knows of a subtree in flags, so that
//! the `match` is its only unpredictable branch. It reports the faults that `rte!` does.

use crate::workload::Op;

const ZERO: u16 = 1;
const CONSTANT: u16 = 1 << 1;
const GET: u16 = 1 << 2;
const MUL: u16 = 1 << 3;
const CMP: u16 = 1 << 4;
const SHL_CONSTANT: u16 = 1 << 5;
const SHR_CONSTANT: u16 = 1 << 6;
const AND_CONSTANT: u16 = 1 << 7;
const LOAD_GET: u16 = 1 << 8;
/// Loading from it matches.
const ADDRESS: u16 = 1 << 9;
/// Storing it to a `Get` matches.
const UPDATE: u16 = 1 << 10;
/// Branching on it matches.
const TEST: u16 = 1 << 11;
/// Setting a local to it matches.
const STEP: u16 = 1 << 12;

/// `flag` if `condition` holds.
#[inline(always)]
fn when(condition: bool, flag: u16) -> u16 {
    u16::from(condition) * flag
}

#[inline(always)]
fn is(flags: u16, wanted: u16) -> bool {
    flags & wanted != 0
}

macro_rules! machine {
    ($name:ident($token:ty) {
        $($leaf:pat => $flags:expr),*;
        $load:pat, $set:pat, $eqz:pat, $br_if:pat, $unary:pat, $store:pat, $add:pat, $sub:pat,
        $mul:pat, $shl:pat, $shr:pat, $and:pat, $or:pat, $cmp:pat, $binary:pat
    }) => {
        /// The number of matches, or the position of the first fault. `stack` is deep enough.
        #[inline(always)]
        pub fn $name(tokens: &[$token], stack: &mut [u16]) -> Result<usize, usize> {
            let (mut depth, mut top, mut count) = (0, 0, 0);
            for (at, token) in tokens.iter().enumerate() {
                macro_rules! unary {
                    ($fits:expr, $result:expr) => {{
                        if depth < 1 {
                            return Err(at);
                        }
                        count += usize::from($fits);
                        $result
                    }};
                }
                macro_rules! binary {
                    (|$left:ident| $fits:expr, $result:expr) => {{
                        if depth < 2 {
                            return Err(at);
                        }
                        depth -= 1;
                        let $left = *stack.get(depth).ok_or(at)?;
                        count += usize::from($fits);
                        $result
                    }};
                }
                let updates = |left| when(is(left, LOAD_GET) & is(top, CONSTANT), UPDATE);
                top = match *token {
                    $($leaf => {
                        *stack.get_mut(depth).ok_or(at)? = top;
                        depth += 1;
                        $flags
                    })*
                    $load => unary!(is(top, ADDRESS), when(is(top, GET), LOAD_GET)),
                    $set => unary!(is(top, STEP), 0),
                    $eqz => unary!(false, when(is(top, AND_CONSTANT), TEST)),
                    $br_if => unary!(is(top, CMP | TEST), 0),
                    $unary => unary!(false, 0),
                    $store => binary!(|left| is(top, ZERO) | (is(left, GET) & is(top, UPDATE)), 0),
                    $add => binary!(
                        |left| is(left | top, MUL),
                        updates(left)
                            | when(is(top, CONSTANT | SHL_CONSTANT), ADDRESS)
                            | when(is(left, GET) & is(top, CONSTANT), STEP)
                    ),
                    $sub => binary!(|left| is(left, ZERO), 0),
                    $mul => binary!(|_left| false, MUL),
                    $shl => binary!(|_left| false, when(is(top, CONSTANT), SHL_CONSTANT)),
                    $shr => binary!(|_left| false, when(is(top, CONSTANT), SHR_CONSTANT)),
                    $and => binary!(
                        |left| is(left, SHR_CONSTANT) & is(top, CONSTANT),
                        updates(left) | when(is(top, CONSTANT), AND_CONSTANT)
                    ),
                    $or => binary!(|left| false, updates(left)),
                    $cmp => binary!(|_left| false, CMP),
                    $binary => binary!(|_left| false, 0),
                    #[allow(unreachable_patterns)]
                    _ => return Err(at),
                };
            }
            Ok(count)
        }
    };
}

machine!(count_bytes(u8) {
    b'0' => ZERO | CONSTANT, b'k' => CONSTANT, b'g' => GET, b'.' => 0;
    b'@', b's', b'!', b'?', b'u', b'=', b'+', b'-', b'*', b'<', b'>', b'&', b'|', b'c', b'b' | b';'
});

machine!(count_ops(Op) {
    Op::Const(value) => when(value == 0, ZERO) | CONSTANT, Op::Get(_) => GET, Op::Leaf => 0;
    Op::Load, Op::Set(_), Op::Eqz, Op::BrIf(_), Op::Unary, Op::Store, Op::Add, Op::Sub, Op::Mul,
    Op::Shl, Op::Shr, Op::And, Op::Or, Op::Cmp, Op::Binary | Op::Seq
});
