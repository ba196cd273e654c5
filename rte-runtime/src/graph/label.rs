//! Finds the automaton's state of a graph's node, reading as little as it can.
//!
//! It goes down only into the children that some pattern looks at, and remembers the state of each
//! index. So for `let sum = Const | Add(sum, sum);` on `x1 = x0 + x0; … x40 = x39 + x39` it reads 41
//! nodes, and it never reads the operands of a `Mul`. Time and memory are linear in the nodes read,
//! and nothing recurses.

use rte_format::graph::{COUNT_CHILDREN, READ_CHILDREN, Reading, SHALLOW, child_bit};

use super::excerpt::Excerpt;
use super::index_map::IndexMap;
use super::{Budget, Graph, classify, next_child};
use crate::engine::{Engine, arity_byte};
use crate::input::access::Access;
use crate::input::program::{Compiled, Reads};
use crate::memory::storage::{ArrayList, Blank, List, Storage};
use crate::{Error, ErrorKind};

/// An item that reads graphs.
pub trait ReadsGraphs: Compiled {
    const READING: &'static Reading<&'static [u8]>;
}

type State<C> = <<C as Compiled>::Engine as Engine>::State;

/// The states of the nodes read so far. A workspace keeps them from call to call.
pub struct States<C: Compiled, S: Storage> {
    marks: IndexMap<Mark<State<C>>, S>,
    /// Labellings so far. One that ended in an error has left open marks, which no longer count.
    runs: u64,
    /// Set if all labellings belong to one call, which then has one budget for them.
    traversal: Option<Budget>,
}

impl<C: Compiled, S: Storage> Blank for States<C, S> {
    const BLANK: Self = Self { marks: Blank::BLANK, runs: 0, traversal: None };
}

#[derive(Clone, Copy)]
enum Mark<State> {
    /// The labelling with this number is reading its children.
    Open(u64),
    /// With its number in the excerpt, if one is being made.
    Done(State, usize),
}

/// A node whose children are being read.
struct Frame<N, E: Engine> {
    node: N,
    code: usize,
    /// The children read so far, and how many there are.
    next: usize,
    count: usize,
    partial: E::Partial,
    last_two: [E::State; 2],
}

impl<C: ReadsGraphs, S: Storage> States<C, S> {
    /// Makes all later labellings share one budget. Without an index each node of a chain is labelled
    /// from the bottom again, which no single labelling would notice.
    pub fn start_traversal(&mut self) {
        self.traversal = Some(Budget::default());
    }

    /// Whether the subpattern with this number fits `node`.
    #[inline]
    pub fn holds<G: Graph + ?Sized>(
        &mut self,
        graph: &G,
        node: G::Node,
        subpattern: usize,
    ) -> Result<bool, Error>
    where
        C: Reads<G::Token>,
    {
        self.state(graph, node, subpattern, None).map(|state| C::ENGINE.holds(state, subpattern))
    }

    /// The nodes that the walker needs to bind `rule` at `node`, if its pattern fits there.
    pub fn excerpt<G: Graph + ?Sized>(
        &mut self,
        graph: &G,
        node: G::Node,
        rule: usize,
    ) -> Result<Option<Excerpt<C, G::Node, S>>, Error>
    where
        C: Reads<G::Token>,
    {
        let subpattern = C::READING.walk.get(2 * rule);
        if !self.holds(graph, node, subpattern)? {
            return Ok(None);
        }
        // Remembered states would hide the nodes below them, so this starts afresh.
        let mut excerpt = Excerpt::new(rule, graph.position(node));
        let mut fresh = Self::BLANK;
        fresh.state(graph, node, subpattern, Some(&mut excerpt))?;
        Ok(Some(excerpt))
    }

    /// A state of `node` that is right at least about `subpattern`.
    fn state<G: Graph + ?Sized>(
        &mut self,
        graph: &G,
        node: G::Node,
        subpattern: usize,
        excerpt: Option<&mut Excerpt<C, G::Node, S>>,
    ) -> Result<State<C>, Error>
    where
        C: Reads<G::Token>,
    {
        self.runs += 1;
        let levels = C::READING.levels.get(subpattern);
        let budget = self.traversal.as_mut().map(Budget::take_for_next_node).unwrap_or_default();
        let mut run = Run { states: self, graph, levels, excerpt, budget };
        let state = if levels == 0 {
            run.label::<S::List<_>>(node)
        } else {
            run.label::<ArrayList<_, SHALLOW>>(node)
        };
        let left = run.budget;
        self.traversal = self.traversal.take().map(|_| left);
        state
    }
}

/// One labelling.
struct Run<'r, C: Compiled, G: Graph + ?Sized, S: Storage> {
    states: &'r mut States<C, S>,
    graph: &'r G,
    /// If it is not 0, no more levels are read, and the states are too vague to be remembered.
    levels: usize,
    excerpt: Option<&'r mut Excerpt<C, G::Node, S>>,
    budget: Budget,
}

impl<C: ReadsGraphs + Reads<G::Token>, G: Graph + ?Sized, S: Storage> Run<'_, C, G, S> {
    /// `L` holds the ancestors of the node being read.
    fn label<L: List<Option<Frame<G::Node, C::Engine>>>>(
        &mut self,
        root: G::Node,
    ) -> Result<State<C>, Error> {
        if let Some(state) = self.recall(root, 0)? {
            return Ok(state);
        }
        let mut path = L::BLANK;
        let mut frame = self.open(root)?;
        loop {
            let is_read = self.is_read(&frame, path.len());
            let state = match next_child(self.graph, frame.node, frame.next, frame.count)? {
                Some(child) if !is_read => {
                    self.record(child, C::ENGINE.any_state(), 0).map(|_| C::ENGINE.any_state())?
                }
                Some(child) => match self.recall(child, path.len() + 1)? {
                    Some(state) => state,
                    None => {
                        let parent = core::mem::replace(&mut frame, self.open(child)?);
                        path.add(Some(parent)).map_err(|kind| self.error(kind, child))?;
                        continue;
                    }
                },
                None => {
                    let state = self.close(&frame)?;
                    let Some(parent) = path.take_last().flatten() else { return Ok(state) };
                    frame = parent;
                    state
                }
            };
            if C::ENGINE.arity_byte(frame.code) < arity_byte::FOLDED {
                frame.last_two = [frame.last_two[1], state];
            } else {
                frame.partial = C::ENGINE.feed(frame.partial, state);
            }
            frame.next += 1;
        }
    }

    fn error(&self, kind: ErrorKind, node: G::Node) -> Error {
        kind.at(self.graph.position(node))
    }

    fn index(&self, node: G::Node) -> Option<usize> {
        self.graph.index(node).filter(|_| self.levels == 0)
    }

    /// The state of `node`, if it is known. If not, the node is marked as open.
    fn recall(&mut self, node: G::Node, depth: usize) -> Result<Option<State<C>>, Error> {
        let Some(index) = self.index(node) else {
            return self.budget.spend(depth).map(|()| None).map_err(|kind| self.error(kind, node));
        };
        let recalled = match self.states.marks.get(index) {
            Some(Mark::Done(state, number)) => self
                .excerpt
                .as_mut()
                .map_or(Ok(()), |excerpt| excerpt.repeat(number))
                .map(|()| Some(state)),
            Some(Mark::Open(run)) if run == self.states.runs => Err(ErrorKind::Cycle),
            _ => self.states.marks.insert(index, Mark::Open(self.states.runs)).map(|_| None),
        };
        recalled.map_err(|kind| kind.at(index))
    }

    fn open(&self, node: G::Node) -> Result<Frame<G::Node, C::Engine>, Error> {
        let (code, mut count) = classify::<C, G>(self.graph, node)?;
        let arity = C::ENGINE.arity_byte(code);
        if arity >= arity_byte::COUNTED && Self::children(code) < COUNT_CHILDREN {
            count = 0;
        }
        let partial = if arity < arity_byte::FOLDED { Blank::BLANK } else { C::ENGINE.open(code) };
        Ok(Frame { node, code, next: 0, count, partial, last_two: Blank::BLANK })
    }

    fn children(code: usize) -> u8 {
        C::READING.children.get(code).copied().unwrap_or(0)
    }

    /// Whether some pattern looks at the next child of `frame`, which is `depth` below the root.
    fn is_read(&self, frame: &Frame<G::Node, C::Engine>, depth: usize) -> bool {
        let children = Self::children(frame.code);
        let is_wanted = match C::ENGINE.arity_byte(frame.code) {
            arity_byte::COUNTED.. => children == READ_CHILDREN,
            _ => children & child_bit(frame.next) != 0,
        };
        is_wanted && depth + 1 != self.levels
    }

    fn close(&mut self, frame: &Frame<G::Node, C::Engine>) -> Result<State<C>, Error> {
        let state = if C::ENGINE.arity_byte(frame.code) < arity_byte::FOLDED {
            C::ENGINE.step(frame.code, frame.last_two[0], frame.last_two[1])
        } else {
            C::ENGINE.close(frame.code, frame.partial)
        };
        let number = self.record(frame.node, state, frame.next)?;
        if let Some(index) = self.index(frame.node) {
            self.states
                .marks
                .insert(index, Mark::Done(state, number))
                .map_err(|kind| kind.at(index))?;
        }
        Ok(state)
    }

    fn record(&mut self, node: G::Node, state: State<C>, children: usize) -> Result<usize, Error> {
        let number =
            self.excerpt.as_mut().map_or(Ok(0), |excerpt| excerpt.add(node, state, children));
        number.map_err(|kind| self.error(kind, node))
    }
}
