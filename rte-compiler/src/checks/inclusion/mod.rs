//! Finds a smallest tree that fits some patterns and misses others, without building their
//! deterministic automaton. `E` is a subset of `F` if no tree fits `E` and misses `F`.
//!
//! To show that a tree fits, one way of matching is enough, so that side is *guessed*: a tree is
//! filed under each single part of `E` that it fits. To show that it misses, all ways are needed,
//! so that side is *tracked*: the tree carries the set of all the parts of `F` that it fits. Trees
//! are built from the leaves up. Of two trees under one part of `E`, the later
//! is dropped if it fits all that the earlier does of `F`, since the earlier would serve at least as
//! well in any counterexample. What remains is an *antichain* (Bouajjani et al., 2008). If that finds
//! a counterexample, a second search takes the trees in the order of their sizes, to find a smallest.
//!
//! Take `E = _` and `F = Z | S(F) | S(S(S(Z)))`. The tree `Z` fits the parts `F` and `Z`, and `S(Z)`
//! fits `F` and `S(Z)`. Then `S(S(Z))` fits `F` and `S(S(Z))`, and `S(S(S(Z)))` only `F`. Every
//! later tree fits `F` too and is dropped, so the search ends, and `E` is a subset.
//!
//! The problem is EXPTIME-complete, so there is a budget. Only the tracked side can take
//! exponential time. The intersection of two patterns without `&` and `!` takes polynomial time.

mod guessed;
mod search;
mod tracked;

use std::collections::BTreeMap;

pub use search::{ItemId, Way};

use crate::automata::codes::Codes;
use crate::automata::deterministic::{Subsets, Witnesses, tree_text};
use crate::automata::positions::Positions;
use crate::front::resolve::{ExprId, Graph};
use guessed::Guessed;
use search::{Mode, Search};
use tracked::Tracker;

/// Which trees are wanted.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub graph: &'a Graph,
    /// They tell apart all the tests of the patterns below.
    pub codes: &'a Codes,
    /// A wanted tree fits at least one of these. `None` stands for `_`.
    pub among: Option<&'a [ExprId]>,
    /// It fits this too.
    pub also: Option<ExprId>,
    /// It fits none of these.
    pub except: &'a [ExprId],
}

/// The budget ran out before the answer was known.
#[derive(Debug)]
pub struct Undecided;

/// A tree, with each different subtree stored once.
pub struct Witness {
    /// The number of its nodes, or `u64::MAX` if that is less.
    pub size: u64,
    pub root: usize,
    /// The code and the children of each subtree.
    pub subtrees: BTreeMap<usize, (usize, Vec<usize>)>,
    /// The codes of its different subtrees, from the root down.
    pub codes: Vec<usize>,
}

/// A grammar of wanted trees. An item stands for trees, or for the first children of a node.
pub struct Derivations {
    /// For each item, the number of nodes in the smallest that it stands for.
    pub sizes: Vec<u64>,
    /// For each item, the ways to make it.
    pub ways: Vec<Vec<Way>>,
    /// The items whose trees are wanted.
    pub roots: Vec<ItemId>,
}

impl Question<'_> {
    /// A wanted tree, if there is any. It is a smallest, unless the `budget` is enough only to
    /// find some tree.
    ///
    /// Where the deterministic automaton is small but the patterns are very many, building it can
    /// be the cheaper way. So it gets a `budget` of its own once the searches have spent theirs.
    pub fn smallest(&self, budget: usize) -> Result<Option<Witness>, Undecided> {
        let search = |mode| self.search(mode, budget / 2, |search| search.witness());
        match search(Mode::Any) {
            Ok(None) => Ok(None),
            any => search(Mode::Smallest).or_else(|_| self.determinised(budget)).or(any),
        }
    }

    /// A grammar with at least one wanted tree, if there is any.
    ///
    /// It has all of them if the patterns have no `&` and `!`, or if a tenth of the `budget` is
    /// enough to follow those. Otherwise it has the trees made of the parts found by then.
    pub fn derivations(&self, budget: usize) -> Result<Derivations, Undecided> {
        self.search(Mode::Everything, budget, |search| search.derivations())
            .or_else(|Undecided| self.search(Mode::Smallest, budget, |search| search.derivations()))
    }

    fn search<T>(
        &self,
        mode: Mode,
        budget: usize,
        read: impl FnOnce(Search<'_>) -> T,
    ) -> Result<T, Undecided> {
        let guessed = Guessed::new(self)?;
        let positions = Positions::new(self.graph, &guessed.tracked).map_err(|_| Undecided)?;
        let tracker = Tracker::new(self, &guessed, &positions);
        let may_explode = mode == Mode::Everything && !guessed.tracked.is_empty();
        let budget = if may_explode { budget / 10 } else { budget };
        Search::new(&guessed, tracker, mode, budget).run().map(read)
    }

    fn determinised(&self, budget: usize) -> Result<Option<Witness>, Undecided> {
        let among = self.among.unwrap_or_default();
        let roots = [among, self.also.as_slice(), self.except].concat();
        let subsets =
            Subsets::within(self.graph, self.codes, &roots, budget).map_err(|_| Undecided)?;
        let first_exception = roots.len() - self.except.len();
        let fitting = subsets.fitting();
        let is_wanted = |state: &usize| {
            let fitting = &fitting[*state];
            (self.among.is_none() || fitting.first().is_some_and(|root| *root < among.len()))
                && (self.also.is_none() || fitting.contains(&among.len()))
                && fitting.last().is_none_or(|root| *root < first_exception)
        };
        let witnesses = Witnesses::new(&subsets.automaton, self.codes);
        let state = witnesses.smallest((0..fitting.len()).filter(is_wanted));
        Ok(state
            .map(|root| Witness::new(root, witnesses.size(root), |state| witnesses.node(state))))
    }
}

impl Witness {
    fn new(root: usize, size: u64, node: impl Fn(usize) -> (usize, Vec<usize>)) -> Self {
        let mut this = Self { size, root, subtrees: BTreeMap::new(), codes: Vec::new() };
        let mut pending = vec![root];
        while let Some(subtree) = pending.pop() {
            this.subtrees.entry(subtree).or_insert_with(|| {
                let (code, children) = node(subtree);
                this.codes.push(code);
                pending.extend(children.iter().rev());
                (code, children)
            });
        }
        this
    }

    /// The tree in pattern syntax, cut short if it is large.
    pub fn text(&self, codes: &Codes) -> String {
        tree_text(self.root, codes, &|subtree| self.subtrees[&subtree].clone())
    }
}
