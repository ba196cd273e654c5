//! Trees that stand for all the trees of their state, with the automaton that labels them.

use std::collections::HashMap;

use crate::automata::codes::{CodeId, Codes};
use crate::automata::deterministic::{Fold, StateId, Subsets, Witnesses, tree_text};
use crate::front::resolve::{ExprId, Graph};
use crate::util::ids;

ids! {
    /// An index into [`Samples::nodes`].
    TreeId;
}

/// Why a question about a rule has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undecided {
    TooLarge,
    UnknownArity,
}

pub struct Node {
    pub code: CodeId,
    pub children: Vec<TreeId>,
    pub state: StateId,
    /// The nodes in its tree.
    pub size: u64,
}

pub struct Samples {
    pub codes: Codes,
    /// A smallest tree of each state, the smaller first.
    pub smallest: Vec<TreeId>,
    subsets: Subsets,
    /// The patterns that a tree can be asked about, with their indices in `subsets`.
    roots: HashMap<ExprId, usize>,
    nodes: Vec<Node>,
    work_left: usize,
}

impl std::ops::Index<TreeId> for Samples {
    type Output = Node;

    fn index(&self, tree: TreeId) -> &Node {
        &self.nodes[tree.index()]
    }
}

/// A step here costs about as much as this many units of determinising.
const DETERMINISING_PER_STEP: usize = 100;

impl Samples {
    pub fn new(
        graph: &Graph,
        codes: Codes,
        roots: &[ExprId],
        budget: usize,
    ) -> Result<Self, Undecided> {
        let subsets = Subsets::within(graph, &codes, roots, budget * DETERMINISING_PER_STEP)
            .map_err(|_| Undecided::TooLarge)?;
        let witnesses = Witnesses::new(&subsets.automaton, &codes);
        let mut states: Vec<usize> = (0..subsets.automaton.states).collect();
        states.retain(|state| witnesses.is_reached(*state));
        states.sort_by_key(|state| witnesses.size(*state));
        let mut tree_of = vec![None; subsets.automaton.states];
        let roots = roots.iter().copied().zip(0..).collect();
        let mut this = Self {
            codes,
            smallest: Vec::new(),
            subsets,
            roots,
            nodes: Vec::new(),
            work_left: budget,
        };
        for state in states {
            let (code, children) = witnesses.node(state);
            // A child comes before its parent, unless both are too large to count.
            let children: Option<Vec<TreeId>> =
                children.iter().map(|child| tree_of[*child]).collect();
            let tree = this.add(CodeId::new(code), children.ok_or(Undecided::TooLarge)?);
            debug_assert_eq!(this[tree].state.index(), state);
            tree_of[state] = Some(tree);
            this.smallest.push(tree);
        }
        Ok(this)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Undecided> {
        self.work_left = self.work_left.checked_sub(steps).ok_or(Undecided::TooLarge)?;
        Ok(())
    }

    pub fn folds(&self) -> &[Fold] {
        &self.subsets.automaton.folds
    }

    /// The family of `code`, which is that of a node.
    pub fn family(&self, code: CodeId) -> usize {
        self.codes[code].family.expect("only nodes are sampled")
    }

    pub fn add(&mut self, code: CodeId, children: Vec<TreeId>) -> TreeId {
        let family = self.family(code);
        let nth = self.codes.families[family].codes.partition_point(|other| *other < code);
        let states: Vec<StateId> = children.iter().map(|child| self[*child].state).collect();
        let state = self.folds()[family].state(nth, &states);
        let size = self.size(&children).saturating_add(1);
        self.nodes.push(Node { code, children, state, size });
        TreeId::new(self.nodes.len() - 1)
    }

    /// The nodes in a row of trees.
    pub fn size(&self, row: &[TreeId]) -> u64 {
        row.iter().fold(0, |sum, tree| sum.saturating_add(self[*tree].size))
    }

    /// `pattern` is one of the roots.
    pub fn fits(&self, tree: TreeId, pattern: ExprId) -> bool {
        self.subsets.holds(self[tree].state.index(), self.roots[&pattern])
    }

    /// What a node of `family` knows after its first children, `row`.
    pub fn partial(&self, family: usize, row: &[TreeId]) -> usize {
        self.partial_from(&self.folds()[family], 0, row)
    }

    fn partial_from(&self, fold: &Fold, start: usize, row: &[TreeId]) -> usize {
        row.iter().zip(fold.stages.iter().cycle()).fold(start, |partial, (child, stage)| {
            stage.next[partial][stage.columns[self[*child].state.index()] as usize] as usize
        })
    }

    /// Where `row` leads from each partial of each variadic symbol. Rows that agree in this can
    /// stand in for one another wherever they are spliced.
    pub fn effect(&self, row: &[TreeId]) -> impl Iterator<Item = usize> {
        self.folds().iter().filter(|fold| fold.repeats).flat_map(move |fold| {
            (0..fold.stages[0].next.len()).map(move |start| self.partial_from(fold, start, row))
        })
    }

    /// `tree` in pattern syntax, cut short if it is large.
    pub fn text(&self, tree: TreeId) -> String {
        tree_text(tree.index(), &self.codes, &|subtree| {
            let Node { code, children, .. } = &self.nodes[subtree];
            (code.index(), children.iter().map(|child| child.index()).collect())
        })
    }
}
