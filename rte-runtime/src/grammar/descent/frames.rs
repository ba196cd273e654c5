//! Keeps deep input from overflowing the call stack.
//!
//! Every cycle of calls in a grammar has a *nesting* call, which first asks whether the parse has
//! used up its share of the call stack. If so, the call is postponed, and each open function
//! *pauses*: it saves its local variables in a [`Frame`] and returns. [`Parser::resume_all`] then
//! makes the postponed call on an empty call stack, and hands each result to the next frame.
//!
//! If there were room for two levels, `((((1))))` would go like this:
//!
//! | what happens | on the call stack | frames |
//! |---|---|---|
//! | `((` is read | 2 calls | |
//! | the next call is postponed, and both pause | | 2 |
//! | it is made, and reads `((` | 2 calls | 2 |
//! | the next call is postponed, and both pause | | 4 |
//! | it is made, and gives 1; each frame is resumed and reads its `)` | 1 call | 3, 2, 1, 0 |
//!
//! A call pauses at most once for each call that it makes, so the time stays linear. Shallow input
//! pays for one comparison at each nesting call. A call that is last in its rule, and whose value is
//! only handed on, leaves no frame.

use super::memory::{Memory, Stack};
use super::parser::{Halt, Lexicon, Parser, Stop, stack_address, stack_base};

/// The bytes of call stack after which a parse pauses. It counts bytes rather than calls, because
/// only rustc knows how large a function's frame is.
const CALL_STACK_BYTES: usize =
    if cfg!(any(target_os = "none", target_pointer_width = "16")) { 1 << 10 } else { 16 << 10 };

/// A paused call, or a postponed one.
pub struct Frame<L> {
    /// The number of the generated function that goes on with it.
    pub function: u32,
    /// Which of its own calls it waits for, from 1.
    pub site: u32,
    /// The lowest level of precedence that its phrase may have.
    pub level: u32,
    /// An enum of the tuples of local variables. A postponed call has none yet.
    pub locals: Option<L>,
}

impl<G: Lexicon<T>, T, L, K, E, M: Memory> Parser<'_, G, T, Frame<L>, K, E, M> {
    /// Comes before a call that would leave a frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self) {
        if M::ENTRIES.is_some() {
            self.depth += 1;
        }
    }

    /// Comes after that call has returned a value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self) {
        if M::ENTRIES.is_some() {
            self.depth -= 1;
        }
    }

    /// Whether a nesting call can be made now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn can_nest(&self) -> bool {
        self.has_entries() && self.stack_base.abs_diff(stack_address()) < CALL_STACK_BYTES
    }

    /// Whether all open calls would fit if they paused. Asking that at each nesting call, paused or
    /// not, makes `StackFull` the same in every build.
    #[inline]
    fn has_entries(&self) -> bool {
        M::ENTRIES.is_none_or(|entries| self.depth <= entries)
    }

    /// Stands in for a nesting call that cannot be made now.
    #[cold]
    pub fn postpone(&mut self, function: u32, level: u32) -> Halt {
        if !self.has_entries() {
            // The last token read is the one that opened a level too many.
            return self.halt(Stop::Full(self.position.saturating_sub(1)));
        }
        self.postponed = Some((function, level));
        Halt(())
    }

    /// A call has halted. Saves the caller, unless the parse has failed.
    #[cold]
    #[inline(never)]
    pub fn pause(&mut self, function: u32, site: u32, level: u32, locals: L) -> Halt {
        if self.postponed.is_some() {
            let fits = self.frames.push(Frame { function, site, level, locals: Some(locals) });
            debug_assert!(fits, "`postpone` has counted the frames");
        }
        Halt(())
    }

    /// The goal has halted. Unless the parse has failed, this finishes it and gives the goal's value.
    /// `resume` goes on with a frame, given the value of the call that it waits for. A `let` has none.
    #[cold]
    #[inline(never)]
    pub fn resume_all<V>(
        &mut self,
        mut resume: impl FnMut(&mut Self, Frame<L>, Option<V>) -> Result<Option<V>, Halt>,
    ) -> Result<Option<V>, Halt> {
        self.stack_base = stack_base();
        let mut in_order = 0;
        while let Some((function, level)) = self.postponed.take() {
            // Functions pause from the inside out.
            self.frames.entries().get_mut(in_order..).unwrap_or_default().reverse();
            let mut frame = Frame { function, site: 0, level, locals: None };
            let mut returned = None;
            loop {
                in_order = self.frames.len();
                self.depth = in_order;
                let Ok(value) = resume(self, frame, returned) else { break };
                let Some(caller) = self.frames.pop() else { return Ok(value) };
                frame = caller;
                returned = value;
            }
        }
        Err(Halt(()))
    }
}
