//! Merges the states, columns and partials that no tree can tell apart, by Moore's refinement.
//!
//! The caller gives each state a *label*, a number for what it reports, and states start in one class
//! for each label. A class is split whenever some parent takes two of its members to different classes.
//! Say the rule is `Neg(Neg(Zero))`, and the label says only whether it fits:
//!
//! ```text
//! at first   {match}  {Neg(Zero), Zero, other}
//! round 1    {match}  {Neg(Zero)}  {Zero, other}     Neg takes only Neg(Zero) to a match
//! round 2    {match}  {Neg(Zero)}  {Zero}  {other}   Neg takes only Zero to Neg(Zero)
//! ```
//!
//! A round takes time in proportion to the tables, and there is one for each level of context that
//! it takes to tell two states apart.

use super::{Automaton, Fold, Stage, StateId};
use crate::limits;
use crate::util::intern::Interner;

pub struct Minimal {
    pub automaton: Automaton,
    /// For each state, one of the states that it stands for.
    pub representatives: Vec<StateId>,
}

/// A partition of `0..of.len()`. Classes are numbered in the order of their first members.
#[derive(Clone)]
struct Classes {
    of: Vec<u32>,
    count: usize,
}

struct FoldClasses {
    levels: Vec<Classes>,
    columns: Vec<Classes>,
}

impl Classes {
    fn one(members: usize) -> Self {
        Self { of: vec![0; members], count: members.min(1) }
    }

    fn singletons(members: usize) -> Self {
        Self { of: (0..members as u32).collect(), count: members }
    }

    /// The classes into which `signature` splits these.
    fn refined(&self, work: &mut usize, signature: impl Fn(usize, &mut Vec<u64>)) -> Self {
        if self.count == self.of.len() {
            return self.clone();
        }
        let mut seen = Interner::default();
        let mut words = Vec::new();
        let mut of = Vec::with_capacity(self.of.len());
        for (member, &class) in self.of.iter().enumerate() {
            words.clear();
            words.push(class.into());
            signature(member, &mut words);
            of.push(seen.intern(&words));
            *work += 40 + 8 * words.len();
        }
        Self { of, count: seen.len() }
    }

    /// The first member of each class.
    fn representatives(&self) -> Vec<usize> {
        let mut members = vec![0; self.count];
        self.of
            .iter()
            .enumerate()
            .rev()
            .for_each(|(member, class)| members[*class as usize] = member);
        members
    }
}

impl FoldClasses {
    fn new(fold: &Fold, classes: fn(usize) -> Classes) -> Self {
        let columns = fold.stages.iter().map(|stage| classes(stage.width)).collect();
        Self { levels: fold.levels().into_iter().map(classes).collect(), columns }
    }

    fn count(&self) -> usize {
        self.levels.iter().chain(&self.columns).map(|classes| classes.count).sum()
    }

    fn refine(&mut self, fold: &Fold, states: &[u32], work: &mut usize) {
        let last = self.levels.len() - 1;
        self.levels[last] = self.levels[last].refined(work, |partial, words| {
            fold.exits.iter().for_each(|exits| words.push(states[exits[partial].index()].into()));
        });
        for (child, stage) in fold.stages.iter().enumerate().rev() {
            let after = self.levels[fold.after(child)].of.clone();
            let (after, rows) = (after.as_slice(), stage.next.as_slice());
            self.levels[child] = self.levels[child].refined(work, |partial, words| {
                rows[partial].iter().for_each(|next| words.push(after[*next as usize] as u64));
            });
            self.columns[child] = self.columns[child].refined(work, |column, words| {
                rows.iter()
                    .for_each(|row| words.push(after[row.as_slice()[column] as usize] as u64));
            });
        }
        *work += 100 * self.levels.len();
    }

    fn merge(&self, fold: &Fold, states: &[u32], representatives: &[usize]) -> Fold {
        let stage = |(child, stage): (usize, &Stage)| {
            let (columns, after) = (&self.columns[child], &self.levels[fold.after(child)].of);
            let kept = columns.representatives();
            let row = |partial: usize| {
                kept.iter().map(|column| after[stage.next[partial][*column] as usize]).collect()
            };
            Stage {
                columns: representatives
                    .iter()
                    .map(|state| columns.of[stage.columns[*state] as usize])
                    .collect(),
                width: columns.count,
                next: self.levels[child].representatives().into_iter().map(row).collect(),
            }
        };
        let last = self.levels[self.levels.len() - 1].representatives();
        let exits = |exits: &Vec<StateId>| {
            last.iter()
                .map(|partial| StateId::new(states[exits[*partial].index()] as usize))
                .collect()
        };
        let stages = fold.stages.iter().enumerate().map(stage).collect();
        Fold { stages, repeats: fold.repeats, exits: fold.exits.iter().map(exits).collect() }
    }
}

/// Keeps states with different `labels` apart, and numbers the result in the order of the labels. Past
/// `budget` or `limits::MINIMISING_WORK`, whichever is less, it merges nothing and only renumbers.
pub fn minimise(automaton: &Automaton, labels: &[u32], budget: usize) -> Minimal {
    debug_assert_eq!(labels.len(), automaton.states, "each state has a label");
    let (states, folds) = refine(automaton, labels, budget.min(limits::MINIMISING_WORK))
        .unwrap_or_else(|| {
            let folds =
                automaton.folds.iter().map(|fold| FoldClasses::new(fold, Classes::singletons));
            (Classes::singletons(automaton.states), folds.collect())
        });
    let mut representatives = states.representatives();
    representatives.sort_by_key(|state| labels[*state]);
    let mut numbers = vec![0; states.count];
    representatives
        .iter()
        .zip(0..)
        .for_each(|(state, number)| numbers[states.of[*state] as usize] = number);
    let numbered: Vec<u32> = states.of.iter().map(|class| numbers[*class as usize]).collect();
    let folds = folds
        .iter()
        .zip(&automaton.folds)
        .map(|(classes, fold)| classes.merge(fold, &numbered, &representatives));
    Minimal {
        automaton: Automaton { states: states.count, folds: folds.collect() },
        representatives: representatives.into_iter().map(StateId::new).collect(),
    }
}

/// The classes of the states and of each fold, or `None` past `budget`.
fn refine(
    automaton: &Automaton,
    labels: &[u32],
    budget: usize,
) -> Option<(Classes, Vec<FoldClasses>)> {
    let mut work = 0;
    let mut states = Classes::one(automaton.states)
        .refined(&mut work, |state, words| words.push(labels[state].into()));
    let mut folds: Vec<FoldClasses> =
        automaton.folds.iter().map(|fold| FoldClasses::new(fold, Classes::one)).collect();
    let mut known = 0;
    while work < budget {
        folds
            .iter_mut()
            .zip(&automaton.folds)
            .for_each(|(classes, fold)| classes.refine(fold, &states.of, &mut work));
        let stages = folds
            .iter()
            .zip(&automaton.folds)
            .flat_map(|(classes, fold)| classes.columns.iter().zip(&fold.stages));
        let telling: Vec<(&[u32], &[u32])> = stages
            .filter(|(classes, _)| classes.count > 1)
            .map(|(classes, stage)| (&classes.of[..], &stage.columns[..]))
            .collect();
        let before = states.count;
        states = states.refined(&mut work, |state, words| {
            telling
                .iter()
                .for_each(|(classes, columns)| words.push(classes[columns[state] as usize] as u64));
        });
        // Only a fold that repeats can split further while the states stay as they are.
        let repeating = folds.iter().zip(&automaton.folds).filter(|(_, fold)| fold.repeats);
        let count = repeating.map(|(classes, _)| classes.count()).sum();
        if std::mem::replace(&mut known, count) == count && states.count == before {
            return Some((states, folds));
        }
    }
    None
}
