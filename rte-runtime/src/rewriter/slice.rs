//! Reads a slice node by node, labels it, and rewrites it wherever the automaton accepts.
//!
//! A node's state is made from the states of what now stands in its children's places, so when a
//! node is read, all below it is finished. Most nodes cost one step of the automaton and two stores.
//! Only those that it accepts run any code of the rules.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::checked_code;
use super::focus::{Fire, Focus};
use super::order::{Head, Parts, Rewritten, STEPS_PER_TOKEN, Store, rewrite_node};
use super::output::{self, Output, Piece};
use super::report::Fault;
use super::trees::{BuiltNode, Edit, Index, InputNode, Trees};
use super::window::Window;
use crate::ErrorKind;
use crate::engine::{Engine, arity_byte};
use crate::input::program::{Program, StateOf};
use crate::input::reader::Reader;
use crate::matcher::Candidates;
use crate::memory::storage::{Blank, List, Storage};
use crate::memory::switch::Switch;
use crate::notation::postfix::children_of;
use crate::notation::{Notation, Span};
use crate::walk::Walker;

/// The most tokens of an input, and the most steps of a call. With them every [`Index`] fits.
const MOST_TOKENS: u64 = 1 << 30;
const MOST_STEPS: u64 = 1 << 31;

/// A rewriter, with its parameters bound.
pub struct Job<'a, P: Program, O, F> {
    pub program: P,
    pub candidates: &'a Candidates<'a>,
    pub limit: u32,
    /// Makes the bar of a new `/..` node.
    pub bar: fn() -> Option<P::Unit>,
    /// It is told each rule that fires, and the input's tokens that are being rewritten.
    pub on_rewrite: O,
    pub fire: F,
}

/// All the memory of a call, but for that which holds tokens. See `Trees` for most of it.
pub struct Space<E: Engine, N: Notation, S: Storage, W: Switch> {
    nodes: S::List<InputNode>,
    spans: <N::UnlessPostfix<S> as Storage>::List<Span>,
    edits: S::List<Edit>,
    built: S::List<BuiltNode>,
    children: S::List<Index>,
    /// Of every node. That of a node with an edit is the state of its replacement.
    states: S::List<E::State>,
    finished: S::List<Index>,
    pieces: S::List<Piece>,
    reader: Reader<E, N, N::UnlessPostfix<S>>,
    walker: Walker<W::Storage<S>>,
}

impl<E: Engine, N: Notation, S: Storage, W: Switch> Blank for Space<E, N, S, W> {
    const BLANK: Self = Self {
        nodes: Blank::BLANK,
        spans: Blank::BLANK,
        edits: Blank::BLANK,
        built: Blank::BLANK,
        children: Blank::BLANK,
        states: Blank::BLANK,
        finished: Blank::BLANK,
        pieces: Blank::BLANK,
        reader: Blank::BLANK,
        walker: Blank::BLANK,
    };
}

/// A macro, so that only the lists which it names are borrowed.
macro_rules! trees {
    ($run:expr) => {
        Trees {
            input: $run.input,
            nodes: &$run.space.nodes,
            spans: if P::Notation::IS_POSTFIX { &[] } else { &$run.space.spans },
            edits: &$run.space.edits,
            built: &$run.space.built,
            children: &$run.space.children,
            new_tokens: &$run.new_tokens,
        }
    };
}

impl<E: Engine, N: Notation, S: Storage, W: Switch> Space<E, N, S, W> {
    /// Writes the rewritten `input` to `output`, and gives the number of its tokens.
    #[inline]
    pub fn rewrite<P: Program<Engine = E, Notation = N>>(
        &mut self,
        job: Job<'_, P, impl FnMut(usize, Range<usize>), impl Fire<E, P::Unit, S>>,
        input: &[P::Unit],
        output: &mut (impl Output<P::Unit> + ?Sized),
    ) -> Result<usize, Fault> {
        self.prepare(input.len()).map_err(|kind| kind.at(input.len()))?;
        let steps = allowance(job.limit, input.len());
        let mut run = Run {
            job,
            space: self,
            input,
            new_tokens: Blank::BLANK,
            place: Span::BLANK,
            steps_left: steps,
            most_tokens: steps + input.len() as u64,
        };
        let mut parts = Parts::BLANK;
        if N::IS_POSTFIX {
            run.read_postfix(&mut parts)?
        } else {
            run.read_any(&mut parts)?
        };
        let written = output::write(&trees!(run), N::IS_PREFIX, &mut run.space.pieces, output);
        Ok(written.map_err(|kind| kind.at(input.len()))?)
    }

    fn prepare(&mut self, tokens: usize) -> Result<(), ErrorKind> {
        if tokens as u64 > MOST_TOKENS {
            return Err(ErrorKind::TooManyNodes);
        }
        self.spans.cut(0);
        self.edits.cut(0);
        self.built.cut(0);
        self.children.cut(0);
        self.finished.cut(0);
        self.walker.clear();
        // What an earlier call has left in these two is overwritten before it is used.
        self.states.cut(tokens);
        self.states.pad(tokens - self.states.len())?;
        self.nodes.pad(tokens.saturating_sub(self.nodes.len()))
    }
}

/// The steps that the rewriting of so many tokens may take.
fn allowance(limit: u32, tokens: usize) -> u64 {
    (u64::from(limit) + STEPS_PER_TOKEN * tokens as u64).min(MOST_STEPS)
}

/// One call.
struct Run<'a, P: Program, S: Storage, W: Switch, O, F> {
    job: Job<'a, P, O, F>,
    space: &'a mut Space<P::Engine, P::Notation, S, W>,
    input: &'a [P::Unit],
    new_tokens: S::List<Option<P::Unit>>,
    /// The subtree of the input that is being rewritten.
    place: Span,
    steps_left: u64,
    /// Of the output, and of any tree on the way to it.
    most_tokens: u64,
}

impl<P, S, W, O, F> Run<'_, P, S, W, O, F>
where
    P: Program,
    S: Storage,
    W: Switch,
    O: FnMut(usize, Range<usize>),
    F: Fire<P::Engine, P::Unit, S>,
{
    /// Postfix needs no stack: a node's last child is the node before it, and each other child ends
    /// where the next one starts.
    #[inline]
    fn read_postfix(&mut self, parts: &mut Parts<P::Unit, Index, S>) -> Result<(), Fault> {
        let program = self.job.program;
        let engine = program.engine();
        let mut at = 0;
        let mut depth = 0;
        let mut window = Window::new();
        while at < self.input.len() {
            let end = window.reach(program, self.input, at);
            let is_accepted;
            (at, depth, is_accepted) = self.skip(&window, at..end, depth);
            if !is_accepted {
                let Some(token) = self.input.get(at).filter(|_| at < end) else { continue };
                let code = window.code(program, token, at);
                let children = children_of(engine, code, || program.arity(token));
                let children = children.map_err(|kind| kind.at(at))?;
                depth = depth.checked_sub(children).ok_or(ErrorKind::MissingOperand.at(at))? + 1;
                self.add_input_node(at, code, children).map_err(|kind| kind.at(at))?;
            }
            self.finish_input_node(at as Index, parts)?;
            at += 1;
        }
        Ok(())
    }

    /// Labels the postfix nodes in `range`, with no branch that depends on a symbol. It stops at a
    /// node that is accepted, or before one that is faulty or has more than two children. It gives
    /// that node, the number of trees read, and whether the node is accepted.
    #[inline(always)]
    fn skip(
        &mut self,
        window: &Window,
        range: Range<usize>,
        mut depth: usize,
    ) -> (usize, usize, bool) {
        let program = self.job.program;
        let engine = program.engine();
        let Range { start, end: len } = range;
        let (Some(tokens), Some(nodes), Some(states)) = (
            self.input.get(..len),
            self.space.nodes.get_mut(..len),
            self.space.states.get_mut(..len),
        ) else {
            return (start, depth, false);
        };
        let edits = self.space.edits.len() as Index;
        let last = start.wrapping_sub(1);
        let mut state = states.get(last).copied().unwrap_or(Blank::BLANK);
        let mut first = nodes.get(last).map_or(0, |node| node.first);
        for at in start..len {
            let code = window.code(program, &tokens[at], at);
            let children = usize::from(engine.arity_byte(code));
            // Any node will do for a child that this one lacks.
            let second = (first as usize).saturating_sub(1);
            if children > depth.min(2) || second >= len {
                return (at, depth, false);
            }
            state = engine.step(code, states[second], state);
            let of_children = select_unpredictable(children == 2, nodes[second].first, first);
            first = select_unpredictable(children == 0, at as Index, of_children);
            depth = depth + 1 - children;
            nodes[at] = InputNode { first, edits };
            states[at] = state;
            if engine.accepts(state) {
                return (at, depth, true);
            }
        }
        (len, depth, false)
    }

    /// The reader finds the nodes and the faults. Its own states are of the input as it was.
    fn read_any(&mut self, parts: &mut Parts<P::Unit, Index, S>) -> Result<(), Fault> {
        let program = self.job.program;
        self.space.reader.rewind();
        while let Some(node) = self.space.reader.next(program, self.input)? {
            let number = self.space.spans.len();
            let code = self.input.get(node.span.root).map_or(0, |token| program.code(token));
            let added = self.space.spans.add(node.span);
            let added = added.and_then(|()| self.add_input_node(number, code, node.children));
            added.map_err(|kind| kind.at(node.span.root))?;
            self.finish_input_node(number as Index, parts)?;
        }
        Ok(())
    }

    fn add_input_node(
        &mut self,
        number: usize,
        code: usize,
        children: usize,
    ) -> Result<(), ErrorKind> {
        let Space { nodes, states, finished, edits, .. } = &mut *self.space;
        let mut first = number as Index;
        for _ in 0..children {
            let child = first.wrapping_sub(1);
            finished.add(child)?;
            first = nodes.get(child as usize).map_or(0, |child| child.first);
        }
        let state = state_of(self.job.program, code, finished.iter().rev(), states);
        finished.cut(0);
        if let (Some(node), Some(slot)) = (nodes.get_mut(number), states.get_mut(number)) {
            *node = InputNode { first, edits: edits.len() as Index };
            *slot = state;
        }
        Ok(())
    }

    /// Rewrites the node that was read last, and notes the edit if there is one.
    #[inline(always)]
    fn finish_input_node(
        &mut self,
        node: Index,
        parts: &mut Parts<P::Unit, Index, S>,
    ) -> Result<(), Fault> {
        if self.job.program.engine().accepts(self.state(node)) {
            self.rewrite_input_node(node, parts)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn rewrite_input_node(
        &mut self,
        node: Index,
        parts: &mut Parts<P::Unit, Index, S>,
    ) -> Result<(), Fault> {
        self.place = trees!(self).span(node);
        let Span { start, end, root } = self.place;
        // An endless rule in a small tree is stopped long before it has spent the whole allowance.
        let granted = self.steps_left.min(allowance(self.job.limit, end - start));
        let mut left = granted;
        let blame = |(kind, rule): (ErrorKind, _)| Fault { error: kind.at(root), rule };
        let Some(Rewritten { node: replacement, first_rule }) =
            rewrite_node(self, parts, node, &mut left).map_err(blame)?
        else {
            return Ok(());
        };
        self.steps_left -= granted - left;
        self.replace(node, replacement).map_err(|kind| blame((kind, Some(first_rule))))
    }

    fn replace(&mut self, replaced: Index, replacement: Index) -> Result<(), ErrorKind> {
        let trees = trees!(self);
        let len = self.input.len() as Index;
        let others =
            len.wrapping_add(trees.growth(trees.edits.len())).wrapping_sub(trees.size(replaced));
        let total = u64::from(others) + u64::from(trees.size(replacement));
        if total > self.most_tokens {
            return Err(ErrorKind::ResultTooLarge);
        }
        let state = self.state(replacement);
        if let Some(slot) = self.space.states.get_mut(replaced as usize) {
            *slot = state;
        }
        self.space.edits.add(Edit {
            replaced,
            replacement,
            growth: (total as Index).wrapping_sub(len),
        })
    }

    #[inline(always)]
    fn state(&self, node: Index) -> StateOf<P> {
        self.space.states.get(node as usize).copied().unwrap_or(Blank::BLANK)
    }

    fn add_token(&mut self, token: P::Unit) -> Result<Index, ErrorKind> {
        let index = self.input.len() + self.new_tokens.len();
        self.new_tokens.add(Some(token)).map(|()| index as Index)
    }
}

impl<P, S, W, O, F> Store<S> for Run<'_, P, S, W, O, F>
where
    P: Program,
    S: Storage,
    W: Switch,
    O: FnMut(usize, Range<usize>),
    F: Fire<P::Engine, P::Unit, S>,
{
    type Token = P::Unit;
    type Node = Index;

    #[inline]
    fn fire(
        &mut self,
        node: Index,
        parts: &mut Parts<P::Unit, Index, S>,
    ) -> Result<Option<usize>, ErrorKind> {
        let program = self.job.program;
        let (engine, state) = (program.engine(), self.state(node));
        if !engine.accepts(state) {
            return Ok(None);
        }
        let trees = &trees!(self);
        let focus =
            Focus { root: node as usize, trees, engine, states: &self.space.states, bindings: &[] };
        let Job { candidates, fire, on_rewrite, .. } = &mut self.job;
        let rule = focus.try_candidates::<W, _>(
            state,
            candidates,
            &mut self.space.walker,
            |candidate, focus| {
                fire(candidate, focus, parts)
                    .map(|fired| fired.is_some())
                    .map_err(|error| error.kind())
            },
        )?;
        Ok(rule.inspect(|rule| on_rewrite(*rule, self.place.start..self.place.end)))
    }

    #[inline]
    fn push(&mut self, finished: Index) -> Result<(), ErrorKind> {
        self.space.finished.add(finished)
    }

    fn make(&mut self, head: Head<P::Unit, Index>, count: usize) -> Result<Index, ErrorKind> {
        let program = self.job.program;
        let (token, mut bar) = match head {
            Head::New(token) => (self.add_token(token)?, None),
            Head::Reused(node) => {
                let trees = trees!(self);
                (trees.token_index(node) as Index, trees.bar_index(node))
            }
        };
        let trees = trees!(self);
        let code = checked_code(
            program,
            trees.token_at(token as usize).ok_or(ErrorKind::InvalidResult)?,
            count,
        )?;
        let first = self.space.finished.len().saturating_sub(count);
        let children = self.space.finished.get(first..).unwrap_or_default();
        let is_barred =
            !P::Notation::IS_POSTFIX && program.engine().arity_byte(code) == arity_byte::BARRED;
        let size = children
            .iter()
            .fold(1 + u64::from(is_barred), |sum, child| sum + u64::from(trees.size(*child)));
        if size > self.most_tokens {
            return Err(ErrorKind::ResultTooLarge);
        }
        let state = state_of(program, code, children.iter(), &self.space.states);
        let first_child = self.space.children.len() as Index;
        self.space.children.add_all(children)?;
        self.space.finished.cut(first);
        if !is_barred {
            bar = None;
        } else if bar.is_none() {
            bar = Some(self.add_token((self.job.bar)().ok_or(ErrorKind::InvalidResult)?)?);
        }
        let node = self.space.states.len() as Index;
        self.space.states.add(state)?;
        self.space.built.add(BuiltNode {
            token,
            bar,
            first_child,
            child_count: count as Index,
            size: size as Index,
        })?;
        Ok(node)
    }

    /// The number of an input node comes to stand for its replacement, so this makes a copy.
    fn reopen(&mut self, node: Index) -> Result<Index, ErrorKind> {
        let trees = trees!(self);
        if trees.built_node(node).is_some() {
            return Ok(node);
        }
        let first = self.space.finished.len();
        trees.children_backwards(node).try_for_each(|child| self.space.finished.add(child))?;
        let children = self.space.finished.get_mut(first..).unwrap_or_default();
        children.reverse();
        let count = children.len();
        self.make(Head::Reused(node), count)
    }
}

#[inline]
fn state_of<'a, P: Program>(
    program: P,
    code: usize,
    children: impl DoubleEndedIterator<Item = &'a Index>,
    states: &[StateOf<P>],
) -> StateOf<P> {
    let engine = program.engine();
    let mut children =
        children.map(|child| states.get(*child as usize).copied().unwrap_or(Blank::BLANK));
    if engine.folds() && engine.arity_byte(code) >= arity_byte::FOLDED {
        return engine.fold(code, children);
    }
    let top = children.next_back().unwrap_or(Blank::BLANK);
    engine.step(code, children.next_back().unwrap_or(top), top)
}
