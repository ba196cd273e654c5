//! The one determiniser: it explores whatever a [`Construction`] takes a state to be. For a matcher
//! that is a set of positions, and for a selector a vector of costs.
//!
//! It starts with no states, and goes round the symbols, trying each on the states found so far,
//! until a round finds no new one. For `Add(_, Zero)` over `Add/2, Zero/0`:
//!
//! | round | `Add` | `Zero` |
//! |---|---|---|
//! | 1 | has no children to try | finds the state "a `Zero`" |
//! | 2 | with two such children, finds "a match" | |
//! | 3 | with a match as its last child, finds "anything else" | |
//! | 4 | finds nothing new | |
//!
//! No work is repeated: each state is mapped to a column once for each stage, and each pair of a
//! partial and a column is combined once. So the time is in proportion to the automaton's tables.
//! Those can be exponential in the patterns, and the search gives up after a fixed amount of work.

use super::{Automaton, Fold, Stage, StateId};
use crate::automata::codes::Family;
use crate::limits;
use crate::util::intern::Interner;

/// States, columns and partials are slices of words, equal only if their words are. Each method
/// writes its result into an empty vector. `child` is always 0 in a variadic family.
pub trait Construction {
    /// The partial before any child.
    fn start(&mut self, family: usize, partial: &mut Vec<u64>);

    /// What this child can observe of `state`.
    fn project(&mut self, family: usize, child: usize, state: &[u64], column: &mut Vec<u64>);

    /// All that any child can observe of `state`, if that is less than the whole. States that agree
    /// in it are projected only once.
    fn seen_by_parents(&self, _state: &[u64], _seen: &mut Vec<u64>) {}

    /// The partial after one more child, of which `column` is all that matters.
    fn step(
        &mut self,
        family: usize,
        child: usize,
        partial: &[u64],
        column: &[u64],
        next: &mut Vec<u64>,
    );

    /// The state of a node with this code, after all its children.
    fn finish(&mut self, family: usize, code: usize, partial: &[u64], state: &mut Vec<u64>);

    /// The work so far, in turns of an inner loop. `usize::MAX` gives up at once.
    fn work(&self) -> usize;

    /// The work at which the search gives up.
    #[inline(always)]
    fn budget(&self) -> usize {
        limits::DETERMINISING_WORK
    }
}

pub struct Determinised {
    pub automaton: Automaton,
    /// The words of each state.
    pub states: Interner,
}

/// What had been found when the budget ran out.
pub struct Overrun {
    pub states: Interner,
    /// The family with the most partials in one level, and those partials.
    pub family: usize,
    pub partials: Interner,
}

/// The work of one call to a construction and of interning its result, besides their loops.
const CALL: usize = 40;

/// One family's part of the search.
struct Frontier {
    fold: Fold,
    columns: Vec<Interner>,
    /// The partials of each level.
    levels: Vec<Interner>,
}

struct Search<'a, C> {
    construction: &'a mut C,
    states: Interner,
    /// For each state, its *twin*: the first state that no parent can tell from it.
    twins: Vec<usize>,
    /// What parents see of the states, and the first state for each of those.
    seen: Interner,
    first_seen: Vec<usize>,
    words: Vec<u64>,
    work: usize,
}

pub fn determinise(
    families: &[Family],
    construction: &mut impl Construction,
) -> Result<Determinised, Box<Overrun>> {
    let mut search = Search {
        construction,
        states: Interner::default(),
        twins: Vec::new(),
        seen: Interner::default(),
        first_seen: Vec::new(),
        words: Vec::new(),
        work: 0,
    };
    let mut frontiers: Vec<Frontier> =
        families.iter().enumerate().map(|(at, family)| search.open(at, family)).collect();
    loop {
        let known = search.states.len();
        let mut each = frontiers.iter_mut().zip(families).enumerate();
        if each
            .try_for_each(|(at, (frontier, family))| search.advance(at, family, frontier))
            .is_none()
        {
            let levels = frontiers.into_iter().enumerate().flat_map(|(at, frontier)| {
                frontier.levels.into_iter().map(move |level| (at, level))
            });
            let (family, partials) =
                levels.max_by_key(|(_, level)| level.len()).unwrap_or_default();
            return Err(Box::new(Overrun { states: search.states, family, partials }));
        }
        if search.states.len() == known {
            let folds = frontiers.into_iter().map(|frontier| frontier.fold).collect();
            return Ok(Determinised {
                automaton: Automaton { states: known, folds },
                states: search.states,
            });
        }
    }
}

impl<C: Construction> Search<'_, C> {
    fn open(&mut self, index: usize, family: &Family) -> Frontier {
        let stages = family.arity.unwrap_or(1);
        let mut levels = vec![Interner::default(); family.arity.unwrap_or(0) + 1];
        self.words.clear();
        self.construction.start(index, &mut self.words);
        levels[0].intern(&self.words);
        let exits = vec![Vec::new(); family.codes.len()];
        let fold =
            Fold { stages: vec![Stage::default(); stages], repeats: family.arity.is_none(), exits };
        Frontier { fold, columns: vec![Interner::default(); stages], levels }
    }

    /// Counts the work of the result in `words`, and clears it. `None` once the budget is spent.
    #[inline(always)]
    fn charge(&mut self) -> Option<()> {
        self.work += CALL + 2 * self.words.len();
        self.words.clear();
        let is_within =
            self.work.saturating_add(self.construction.work()) <= self.construction.budget();
        if is_within { Some(()) } else { None }
    }

    /// Finds the twins of the states that are new.
    fn find_twins(&mut self) {
        for state in self.twins.len()..self.states.len() {
            self.construction.seen_by_parents(self.states.get(state), &mut self.words);
            let mut twin = state;
            if !self.words.is_empty() {
                let view = self.seen.intern(&self.words) as usize;
                self.first_seen.extend((view == self.first_seen.len()).then_some(state));
                twin = self.first_seen[view];
            }
            self.twins.push(twin);
            self.words.clear();
        }
    }

    /// Brings one family up to date with the states found so far.
    fn advance(&mut self, index: usize, family: &Family, frontier: &mut Frontier) -> Option<()> {
        self.charge()?;
        self.find_twins();
        let Frontier { fold, columns, levels } = frontier;
        for child in 0..fold.stages.len() {
            let after = fold.after(child);
            let (stage, columns) = (&mut fold.stages[child], &mut columns[child]);
            for state in stage.columns.len()..self.states.len() {
                let twin = self.twins.as_slice()[state];
                if twin != state {
                    stage.columns.push(stage.columns.as_slice()[twin]);
                    self.work += 4;
                    continue;
                }
                self.construction.project(index, child, self.states.get(state), &mut self.words);
                stage.columns.push(columns.intern(&self.words));
                self.charge()?;
            }
            // The known partials need another look only if there are new columns.
            let mut partial = if stage.width == columns.len() { stage.next.len() } else { 0 };
            stage.width = columns.len();
            while partial < levels[child].len() {
                if partial == stage.next.len() {
                    stage.next.push(Vec::new());
                }
                let (row, words) = (&mut stage.next[partial], levels[child].get(partial).to_vec());
                let (reached, mut column) = (&mut levels[after], row.len());
                while column < stage.width {
                    self.construction.step(
                        index,
                        child,
                        &words,
                        columns.get(column),
                        &mut self.words,
                    );
                    row.push(reached.intern(&self.words));
                    self.charge()?;
                    column += 1;
                }
                self.work += CALL;
                partial += 1;
            }
        }
        let last = &levels[levels.len() - 1];
        for partial in fold.exits[0].len()..last.len() {
            for (exits, &code) in fold.exits.iter_mut().zip(&family.codes) {
                self.construction.finish(index, code.index(), last.get(partial), &mut self.words);
                exits.push(StateId::new(self.states.intern(&self.words) as usize));
                self.charge().filter(|()| self.states.len() <= limits::STATES)?;
            }
        }
        Some(())
    }
}
