//! Rewrites `&` and `!` as plain grammar, through their minimal deterministic automaton.
//!
//! Each state becomes a choice of the nodes that reach it. The children of such a node are the part
//! of its family's fold from which that state can still be reached.
//!
//! `!Zero` over `Zero/0, Neg/1` has two states, which become `a = Zero` and `b = Neg(_)`; the term of
//! `!Zero` is `b`. The grammar can be exponentially larger than the patterns, so it has a limit.

use std::collections::{BTreeMap, HashMap};

use super::grammar::{Term, TreeGrammar};
use crate::automata::codes::{CodeId, Codes};
use crate::automata::deterministic::{Automata, Fold};
use crate::automata::tables::Pool;
use crate::front::resolve::{ExprId, Graph};
use crate::limits;
use crate::util::intern::Interner;

/// For each partial of each level, the partials before it, each with the trees that lead from it.
type Sources = Vec<Vec<Vec<(usize, usize)>>>;

pub struct Eliminator<'a> {
    pub grammar: &'a mut TreeGrammar,
    pub lists: &'a mut Pool,
    /// The term of `_`.
    pub any: usize,
    /// Equal choices are made once.
    pub choices: HashMap<Vec<usize>, usize>,
}

impl Eliminator<'_> {
    /// The term of each of `booleans`, or `None` if they pass a limit.
    pub fn eliminate(
        &mut self,
        graph: &Graph,
        codes: &Codes,
        booleans: &[ExprId],
    ) -> Option<Vec<usize>> {
        let labels = |fitting: &[Vec<usize>]| {
            let mut seen = Interner::default();
            let words =
                |roots: &Vec<usize>| roots.iter().map(|root| *root as u64).collect::<Vec<_>>();
            fitting.iter().map(|roots| seen.intern(&words(roots))).collect()
        };
        let Automata { fitting, minimal, .. } =
            Automata::new(graph, codes, booleans, limits::SIDE_WORK, labels).ok()?;

        let states: Vec<usize> =
            (0..minimal.automaton.states).map(|_| self.grammar.choice(Vec::new())).collect();
        for (fold, family) in minimal.automaton.folds.iter().zip(&codes.families) {
            let sources = self.sources(fold, &states)?;
            for ((state, lasts), codes) in endings(fold, &family.codes) {
                let (node, end) = self.grammar.node(self.lists.list(&codes));
                let start = self.children(fold, &sources, &lasts, end);
                self.grammar.set_children(node, start);
                self.grammar.add_member(states[state], node);
                self.check_size()?;
            }
        }
        let mut members = vec![Vec::new(); booleans.len()];
        for (state, representative) in states.iter().zip(minimal.representatives) {
            fitting[representative.index()].iter().for_each(|root| members[*root].push(*state));
        }
        let terms = members.into_iter().map(|members| self.choice(members)).collect();
        self.check_size().map(|()| terms)
    }

    fn check_size(&self) -> Option<()> {
        (self.grammar.size <= limits::BOOLEAN_TERMS).then_some(())
    }

    fn choice(&mut self, members: Vec<usize>) -> usize {
        *self
            .choices
            .entry(members)
            .or_insert_with_key(|members| self.grammar.choice(members.clone()))
    }

    fn sources(&mut self, fold: &Fold, states: &[usize]) -> Option<Sources> {
        let mut sources: Sources =
            fold.levels().into_iter().map(|count| vec![Vec::new(); count]).collect();
        for (level, stage) in fold.stages.iter().enumerate() {
            let mut members = vec![Vec::new(); stage.width];
            stage
                .columns
                .iter()
                .zip(states)
                .for_each(|(column, state)| members[*column as usize].push(*state));
            let columns: Vec<usize> =
                members.into_iter().map(|members| self.choice(members)).collect();
            for (partial, row) in stage.next.iter().enumerate() {
                let mut by_target = BTreeMap::<u32, Vec<usize>>::new();
                row.iter()
                    .zip(&columns)
                    .for_each(|(next, column)| by_target.entry(*next).or_default().push(*column));
                let ignores_child = by_target.len() == 1;
                for (target, columns) in by_target {
                    let trees = if ignores_child { self.any } else { self.choice(columns) };
                    sources[fold.after(level)][target as usize].push((partial, trees));
                    self.grammar.size += 1;
                }
                self.check_size()?;
            }
        }
        Some(sources)
    }

    /// The term of the children that take `fold` from its start to one of the partials `lasts`.
    fn children(&mut self, fold: &Fold, sources: &Sources, lasts: &[usize], end: usize) -> usize {
        let last_level = sources.len().saturating_sub(1);
        let mut pending: Vec<(usize, usize)> =
            lasts.iter().map(|last| (last_level, *last)).collect();
        let mut terms: BTreeMap<(usize, usize), usize> =
            pending.iter().map(|place| (*place, self.grammar.choice(vec![end]))).collect();
        while let Some((level, partial)) = pending.pop() {
            let rest = terms[&(level, partial)];
            for &(source, tree) in &sources[level][partial] {
                let place = (if fold.repeats { level } else { level - 1 }, source);
                let choice = *terms.entry(place).or_insert_with(|| {
                    pending.push(place);
                    self.grammar.choice(Vec::new())
                });
                let then = self.grammar.add(Term::Then { tree, rest });
                self.grammar.add_member(choice, then);
            }
        }
        terms.get(&(0, 0)).copied().unwrap_or_else(|| self.choice(Vec::new()))
    }
}

/// For a state and the last partials that give it, the `codes` of which that is true.
fn endings(fold: &Fold, codes: &[CodeId]) -> BTreeMap<(usize, Vec<usize>), Vec<usize>> {
    let mut endings = BTreeMap::<_, Vec<usize>>::new();
    for (exits, code) in fold.exits.iter().zip(codes) {
        let mut lasts = BTreeMap::<usize, Vec<usize>>::new();
        exits
            .iter()
            .enumerate()
            .for_each(|(last, state)| lasts.entry(state.index()).or_default().push(last));
        lasts.into_iter().for_each(|ending| endings.entry(ending).or_default().push(code.index()));
    }
    endings
}
