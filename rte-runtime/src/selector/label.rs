//! The state of each node, and where its subtree starts.

use super::tiles::state;
use super::{Job, Tiling};
use crate::engine::{Engine, arity_byte};
use crate::input::program::Program;
use crate::matcher::scan::Record;
use crate::memory::storage::{Blank, List, Slots, Storage};
use crate::notation::forest::Forest;
use crate::notation::reader::Reader;
use crate::notation::{Machine, Notation, PostfixMachine};
use crate::{Error, ErrorKind, kernel};

pub struct Labels<E: Engine, N: Notation, S: Storage> {
    pub states: S::List<E::State>,
    pub forest: Forest<S, N::UnlessPostfix<S>>,
    /// Users' trees are read as postfix, whatever `N` is.
    machine: PostfixMachine<E, S>,
    scratch: kernel::Scratch<E::State>,
    /// The first node of each tree on the postfix stack.
    starts: S::Slots<usize>,
    reader: Reader<E, N, N::UnlessPostfix<S>>,
}

impl<E: Engine, N: Notation, S: Storage> Blank for Labels<E, N, S> {
    const BLANK: Self = Self {
        states: Blank::BLANK,
        forest: Blank::BLANK,
        machine: Blank::BLANK,
        scratch: Blank::BLANK,
        starts: Blank::BLANK,
        reader: Blank::BLANK,
    };
}

/// Makes `list` as long as the input. What it held is not wiped, as it will all be written.
fn fit<T: Blank>(list: &mut impl List<T>, nodes: usize) -> Result<(), Error> {
    list.cut(nodes);
    list.pad(nodes - list.len()).map_err(|kind| kind.at(list.len()))
}

impl<E: Engine, N: Notation, S: Storage> Labels<E, N, S> {
    pub fn read<P, G>(&mut self, job: &Job<'_, P, G>) -> Result<(), Error>
    where
        P: Program<Engine = E>,
        G: Tiling,
    {
        let at_end = |kind: ErrorKind| kind.at(job.units.len());
        if P::Notation::IS_POSTFIX {
            fit(&mut self.states, job.units.len())?;
            self.machine.clear();
            kernel::label(
                job.program,
                &mut self.machine,
                job.units,
                &mut self.scratch,
                &mut Record(&mut self.states),
            )?;
            return self.machine.root().map(drop).map_err(at_end);
        }
        self.states.cut(0);
        self.forest.clear();
        self.reader.rewind();
        while let Some(node) = self.reader.next(job.program, job.units)? {
            let added = self.states.add(node.state).and_then(|()| self.forest.add(&node, false));
            added.map_err(|kind| kind.at(node.span.root))?;
        }
        self.reader.machine.root().map(drop).map_err(at_end)
    }

    /// Completes the forest after [`read`](Self::read), which leaves that out in postfix. The
    /// states know their arities, which saves classifying each token again.
    pub fn find_starts<P, G>(&mut self, job: &Job<'_, P, G>) -> Result<(), Error>
    where
        P: Program<Engine = E>,
        G: Tiling,
    {
        let (engine, tiles) = (job.program.engine(), job.tiling.tiles());
        if !P::Notation::IS_POSTFIX {
            return Ok(());
        }
        if !N::IS_POSTFIX {
            self.forest.clear();
        }
        fit(&mut self.forest.firsts, job.units.len())?;
        let nodes = job.units.iter().zip(self.states.iter()).zip(self.forest.firsts.iter_mut());
        let (mut depth, mut starts) = (0, self.starts.as_mut());
        for (node, ((unit, &state), first)) in nodes.enumerate() {
            let taken = match tiles.states.is_empty() {
                true => engine.arity_byte(job.program.code(unit)),
                false => (tiles.states.get(engine.index(state)) >> state::SHAPE_SHIFT) as u8,
            };
            let children = match taken {
                arity_byte::COUNTED.. if engine.folds() => job.program.arity(unit),
                fixed => usize::from(fixed % arity_byte::FOLDED),
            };
            // A leaf starts at itself, so writing the node above the top makes all arities alike.
            if let Some(above) = starts.get_mut(depth) {
                *above = node;
            } else {
                self.starts.put(depth, node).map_err(|kind| kind.at(node))?;
                starts = self.starts.as_mut();
            }
            depth = depth.wrapping_sub(children).wrapping_add(1);
            *first = starts.get(depth.wrapping_sub(1)).copied().unwrap_or(node);
        }
        Ok(())
    }
}
