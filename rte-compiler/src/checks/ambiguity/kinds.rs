//! Which positions a tree can fit at once. Trees are sorted into kinds, and two positions compete
//! only if they take a common one.

use std::collections::BTreeMap;

use super::list::List;
use crate::automata::codes::Codes;
use crate::automata::deterministic::{Subsets, Witnesses};
use crate::front::resolve::{Expr, ExprId, Resolved};

pub struct Kinds {
    pub count: usize,
    /// For each pattern its kinds, in ascending order, or `None` for all.
    of_pattern: Vec<Option<Vec<usize>>>,
    pattern_at: Vec<usize>,
}

impl Kinds {
    /// A tree's kind is its root symbol. Positions that do not compete here never do.
    pub fn of_roots(resolved: &Resolved, list: &List) -> Self {
        let graph = &resolved.graph;
        let uncaptured =
            |expr: &Expr| if let Expr::Capture(_, inner) = expr { Some(*inner) } else { None };
        let symbol = |id: ExprId| {
            if let Expr::Node { symbol, .. } = graph[id] { Some(symbol.index()) } else { None }
        };
        let symbols = |pattern: &ExprId| {
            let mut symbols = graph
                .alternatives(*pattern, uncaptured)
                .into_iter()
                .map(symbol)
                .collect::<Option<Vec<_>>>()?;
            symbols.sort_unstable();
            symbols.dedup();
            Some(symbols)
        };
        Self::new(
            resolved.alphabet.symbols.len(),
            list.patterns.iter().map(symbols).collect(),
            list,
        )
    }

    /// A tree's kind is the set of patterns that it fits, which are the roots of `subsets`. Also
    /// returns a smallest tree of each kind, the smallest first.
    pub fn exact(subsets: &Subsets, codes: &Codes, list: &List) -> (Self, Vec<String>) {
        let (witnesses, fitting) = (Witnesses::new(&subsets.automaton, codes), subsets.fitting());
        let mut states: Vec<usize> =
            (0..fitting.len()).filter(|state| !fitting[*state].is_empty()).collect();
        states.sort_by_key(|state| witnesses.size(*state));
        let (mut of_pattern, mut trees, mut kinds) =
            (vec![Vec::new(); list.patterns.len()], Vec::new(), BTreeMap::new());
        for state in states {
            kinds.entry(&fitting[state]).or_insert_with(|| {
                fitting[state].iter().for_each(|pattern| of_pattern[*pattern].push(trees.len()));
                trees.push(witnesses.text(state, codes));
            });
        }
        let unless_all =
            |kinds: Vec<usize>| (kinds.is_empty() || kinds.len() < trees.len()).then_some(kinds);
        (Self::new(trees.len(), of_pattern.into_iter().map(unless_all).collect(), list), trees)
    }

    fn new(count: usize, of_pattern: Vec<Option<Vec<usize>>>, list: &List) -> Self {
        Self {
            count,
            of_pattern,
            pattern_at: list.positions.iter().map(|position| position.pattern).collect(),
        }
    }

    pub fn positions(&self) -> usize {
        self.pattern_at.len()
    }

    /// The kinds that `position` takes, or `None` for all.
    pub fn at(&self, position: usize) -> Option<&[usize]> {
        self.of_pattern[self.pattern_at[position]].as_deref()
    }

    /// The first kind that both positions take.
    pub fn shared(&self, a: usize, b: usize) -> Option<usize> {
        match (self.at(a), self.at(b)) {
            (None, None) => Some(0),
            (Some(some), None) | (None, Some(some)) => some.first().copied(),
            (Some(a), Some(b)) => a.iter().copied().find(|kind| b.binary_search(kind).is_ok()),
        }
    }
}
