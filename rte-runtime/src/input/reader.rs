//! Reads a slice in any notation, one completed node at a time.

use crate::engine::Engine;
use crate::input::program::Program;
use crate::memory::storage::{Blank, Slots, Storage};
use crate::notation::forest::Links;
use crate::notation::{Machine, Node, Notation, Span};
use crate::{Error, ErrorKind};

pub struct Reader<E: Engine, N: Notation, S: Storage> {
    pub(crate) machine: N::Machine<E, S>,
    /// The first token of each of the last `depth` trees on a postfix stack. The other machines keep
    /// their own. Where the nodes are kept, a kernel leaves this empty: a long forest would make it
    /// larger than all else.
    pub(crate) starts: <N::IfPostfix<S> as Storage>::Slots<usize>,
    pub(crate) depth: usize,
    pub(crate) position: usize,
}

impl<E: Engine, N: Notation, S: Storage> Blank for Reader<E, N, S> {
    const BLANK: Self = Self { machine: Blank::BLANK, starts: Blank::BLANK, depth: 0, position: 0 };
}

impl<E: Engine, N: Notation, S: Storage> Reader<E, N, S> {
    #[inline]
    pub fn rewind(&mut self) {
        self.machine.clear();
        (self.depth, self.position) = (0, 0);
    }

    /// The next node, children before parents, or `None` after the last of a well-formed forest.
    #[inline(always)]
    pub fn next<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<Node<E::State>>, Error> {
        self.next_above(program, units, Links::default())
    }

    /// As [`next`](Self::next), where a kernel may have read the nodes so far into `kept`.
    #[inline(always)]
    pub(crate) fn next_above<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
        kept: Links<'_>,
    ) -> Result<Option<Node<E::State>>, Error> {
        let engine = program.engine();
        let mut completed = self.machine.ancestor(engine);
        let node = loop {
            if let Some(node) = completed {
                break node;
            }
            let at = self.position;
            let Some(unit) = units.get(at) else {
                return self.machine.trees().map(|_| None).map_err(|kind| kind.at(at));
            };
            completed = (self.machine.push(engine, program.code(unit), || program.arity(unit), at))
                .map_err(|kind| kind.at(at))?;
            self.position += 1;
        };
        let start = if N::IS_POSTFIX {
            self.postfix_start(node.root, node.children, kept).map_err(|kind| kind.at(node.root))?
        } else {
            node.start
        };
        let span = Span { start, end: self.position, root: node.root };
        Ok(Some(Node { state: node.state, children: node.children, span }))
    }

    /// The first token of the subtree at `root`. A leaf starts at itself, and any other node where
    /// its first child does. `root` is pushed before the children are popped, so in both cases the
    /// answer is the new top of `starts`, and no branch is needed.
    #[inline(always)]
    fn postfix_start(
        &mut self,
        root: usize,
        children: usize,
        kept: Links<'_>,
    ) -> Result<usize, ErrorKind> {
        if S::GROWS && children > self.depth {
            let start = kept.first_above(root, children);
            self.depth = 1;
            return self.starts.put(0, start).map(|()| start);
        }
        if self.starts.put(self.depth, root).is_err() && children == 0 {
            return Err(ErrorKind::StackFull);
        }
        debug_assert!(children <= self.depth, "the machine has counted the operands");
        self.depth = self.depth + 1 - children;
        Ok(self.starts.as_ref().get(self.depth - 1).copied().unwrap_or(root))
    }
}
