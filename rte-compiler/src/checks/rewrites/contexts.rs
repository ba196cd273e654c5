//! Finds a smallest tree in which replacing one subtree by another changes a pattern's verdict.
//!
//! A *change* is a tree before a rewrite and the tree after it. Giving both the same parent and the
//! same siblings makes a larger change. Dijkstra's algorithm takes the changes in order of size,
//! and goes on only from the first of each pair of states.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::samples::{Samples, TreeId, Undecided};
use crate::front::resolve::ExprId;

/// Before and after.
pub type Change = [TreeId; 2];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Trees(Change),
    /// The first children of a node, before and after. One of them is changed.
    Children {
        family: usize,
        rows: [Vec<TreeId>; 2],
    },
}

/// What can stand beside a changed child at one level of a family's fold.
#[derive(Clone, Default)]
struct Siblings {
    /// The smallest earlier children that lead to each partial.
    earlier: Vec<Vec<TreeId>>,
    /// The smallest child of each column.
    next: Vec<TreeId>,
}

struct Search<'s> {
    samples: &'s mut Samples,
    /// By family and level.
    siblings: Vec<Vec<Siblings>>,
    queue: BinaryHeap<Reverse<(u64, Item)>>,
    seen_states: HashSet<[usize; 2]>,
    /// With the family and the level.
    seen_columns: HashSet<(usize, usize, [u32; 2])>,
    seen_partials: HashSet<(usize, usize, [usize; 2])>,
}

/// The smallest change that contains one of `changes`, and fits `pattern` only before.
pub fn smallest_breaking(
    samples: &mut Samples,
    changes: &[Change],
    pattern: ExprId,
) -> Result<Option<Change>, Undecided> {
    let siblings = (0..samples.folds().len()).map(|family| siblings(samples, family));
    let mut search = Search {
        siblings: siblings.collect::<Result<_, _>>()?,
        samples,
        queue: BinaryHeap::new(),
        seen_states: HashSet::new(),
        seen_columns: HashSet::new(),
        seen_partials: HashSet::new(),
    };
    changes.iter().try_for_each(|change| search.offer_trees(*change))?;
    while let Some(Reverse((_, item))) = search.queue.pop() {
        match item {
            Item::Trees(change)
                if change.map(|tree| search.samples.fits(tree, pattern)) == [true, false] =>
            {
                return Ok(Some(change));
            }
            Item::Trees(change) => search.add_parents(change)?,
            Item::Children { family, rows } => search.add_siblings(family, &rows)?,
        }
    }
    Ok(None)
}

fn siblings(samples: &mut Samples, family: usize) -> Result<Vec<Siblings>, Undecided> {
    let fold = &samples.folds()[family];
    let mut levels = vec![Siblings::default(); fold.stages.len()];
    for (level, stage) in levels.iter_mut().zip(&fold.stages) {
        let mut seen = HashSet::new();
        let is_new = |tree: &&TreeId| seen.insert(stage.columns[samples[**tree].state.index()]);
        level.next = samples.smallest.iter().filter(is_new).copied().collect();
    }
    let mut seen = HashSet::new();
    let mut queue = BinaryHeap::from([Reverse((0, Vec::new()))]);
    while let Some(Reverse((_, row))) = queue.pop() {
        let at = level_after(samples, family, &row);
        let Some(level) = levels.get_mut(at) else { continue };
        if seen.insert((at, samples.partial(family, &row))) {
            samples.spend(level.next.len())?;
            let longer = level.next.iter().map(|child| [&row[..], &[*child]].concat());
            queue.extend(longer.map(|row| Reverse((samples.size(&row), row))));
            level.earlier.push(row);
        }
    }
    Ok(levels)
}

fn level_after(samples: &Samples, family: usize, row: &[TreeId]) -> usize {
    if samples.folds()[family].repeats { 0 } else { row.len() }
}

impl Search<'_> {
    fn offer_trees(&mut self, change: Change) -> Result<(), Undecided> {
        let states = change.map(|tree| self.samples[tree].state.index());
        if states[0] != states[1] && !self.seen_states.contains(&states) {
            self.queue.push(Reverse((self.samples[change[0]].size, Item::Trees(change))));
        }
        self.samples.spend(1)
    }

    fn offer_children(&mut self, family: usize, rows: [Vec<TreeId>; 2]) -> Result<(), Undecided> {
        if self.samples.partial(family, &rows[0]) != self.samples.partial(family, &rows[1]) {
            self.queue
                .push(Reverse((self.samples.size(&rows[0]), Item::Children { family, rows })));
        }
        self.samples.spend(1)
    }

    /// Makes the changed tree each child of each family.
    fn add_parents(&mut self, change: Change) -> Result<(), Undecided> {
        let states = change.map(|tree| self.samples[tree].state.index());
        if !self.seen_states.insert(states) {
            return Ok(());
        }
        self.samples.spend(self.siblings.len() / 8)?;
        for family in 0..self.siblings.len() {
            for level in 0..self.siblings[family].len() {
                let stage = &self.samples.folds()[family].stages[level];
                let columns = states.map(|state| stage.columns[state]);
                if columns[0] != columns[1] && self.seen_columns.insert((family, level, columns)) {
                    for earlier in self.siblings[family][level].earlier.clone() {
                        self.offer_children(
                            family,
                            change.map(|tree| [&earlier[..], &[tree]].concat()),
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Gives `rows` one more child, and a parent if they are enough for one.
    fn add_siblings(&mut self, family: usize, rows: &[Vec<TreeId>; 2]) -> Result<(), Undecided> {
        let level = level_after(self.samples, family, &rows[0]);
        let partials = rows.each_ref().map(|row| self.samples.partial(family, row));
        if !self.seen_partials.insert((family, level, partials)) {
            return Ok(());
        }
        for child in self.siblings[family].get(level).map(|it| it.next.clone()).unwrap_or_default()
        {
            self.offer_children(family, rows.each_ref().map(|row| [&row[..], &[child]].concat()))?;
        }
        if self.samples.codes.families[family].arity.is_none_or(|arity| arity == level) {
            for code in self.samples.codes.families[family].codes.clone() {
                let change = rows.each_ref().map(|row| self.samples.add(code, row.clone()));
                self.offer_trees(change)?;
            }
        }
        Ok(())
    }
}
