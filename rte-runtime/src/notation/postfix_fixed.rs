//! Postfix on a stack that cannot grow, in the fewest instructions and bytes.
//!
//! A node's state goes to the slot `depth - arity`, in wrapping arithmetic. With too few operands that
//! is a huge number, and for a leaf on a full stack it is `N`. So one comparison with `N` finds both
//! errors. This suits microcontrollers; on a processor that runs ahead, `PostfixMachine` is faster.

use super::postfix::{children_of, unfit};
use super::{Completed, Machine};
use crate::ErrorKind;
use crate::engine::{Engine, arity_byte};
use crate::memory::storage::{Blank, Unpadded};

/// With the stack last, the optimiser sees that a write to it leaves the other fields alone, and
/// keeps those in registers.
#[repr(C)]
pub struct FixedPostfixMachine<E: Engine, const N: usize> {
    depth: Unpadded<u32>,
    top: E::State,
    stack: [E::State; N],
}

impl<E: Engine, const N: usize> Blank for FixedPostfixMachine<E, N> {
    const BLANK: Self = {
        assert!(N as u64 <= u32::MAX as u64, "a runner's stack has fewer than 2^32 entries");
        Self { stack: Blank::BLANK, depth: Unpadded(0), top: Blank::BLANK }
    };
}

impl<E: Engine, const N: usize> Machine<E> for FixedPostfixMachine<E, N> {
    #[inline(always)]
    fn push(
        &mut self,
        engine: &E,
        code: usize,
        arity: impl FnOnce() -> usize,
        position: usize,
    ) -> Result<Option<Completed<E::State>>, ErrorKind> {
        let (byte, depth) = (engine.arity_byte(code), self.depth.0 as usize);
        // A byte that is no arity is at least 128. A shorter stack never has that many operands, so
        // the test of `slot` below rejects it too.
        let (children, slot) = if !engine.folds() && N < usize::from(arity_byte::FOLDED) {
            (usize::from(byte), depth.wrapping_sub(usize::from(byte)))
        } else if let Some(slot) = depth.checked_sub(arity_byte::step_arity(byte)) {
            (usize::from(byte), slot)
        } else if !engine.folds() {
            return Err(if byte < arity_byte::FOLDED {
                ErrorKind::MissingOperand
            } else {
                unfit(code)
            });
        } else {
            let children = children_of(engine, code, arity)?;
            (children, depth.checked_sub(children).unwrap_or(N))
        };
        let Some(&first) = self.stack.get(slot) else {
            return Err(match children {
                0 => ErrorKind::StackFull,
                _ if byte >= arity_byte::FOLDED && !engine.folds() => unfit(code),
                _ => ErrorKind::MissingOperand,
            });
        };
        let state = if engine.folds() && byte >= arity_byte::FOLDED {
            engine.fold(code, self.stack.get(slot..depth).unwrap_or_default().iter().copied())
        } else if engine.is_binary() {
            engine.step(code, first, self.top)
        } else {
            // Any entry will do for a child that the node lacks.
            let under = depth.wrapping_sub(2);
            let second = self.stack.get(if N.is_power_of_two() {
                under % N
            } else {
                under.min(N.saturating_sub(1))
            });
            engine.step(code, second.copied().unwrap_or(first), self.top)
        };
        (self.stack[slot], self.top, self.depth.0) = (state, state, slot as u32 + 1);
        Ok(Some(Completed { state, children, root: position, start: position }))
    }

    #[inline(always)]
    fn trees(&self) -> Result<(usize, E::State), ErrorKind> {
        Ok((self.depth.0 as usize, self.top))
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.depth.0 = 0;
    }
}
