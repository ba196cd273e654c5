//! The tracked side of a question: the subset construction, run only on the trees that come up.
//!
//! It also knows which of two results serves the question better. If a tree must miss `F(x, !y)`,
//! it is better for a subtree to miss `x`, and better for it to fit `y`. Where a pattern is used
//! both ways, two results must agree on it to be compared at all.

use super::Question;
use super::guessed::{Check, Guessed};
use crate::automata::deterministic::{Construction, Glushkov};
use crate::automata::positions::{Kind, Positions};
use crate::util::{bits, ids, intern::Interner};

ids! {
    /// What the tracked patterns make of a tree, or of a node's first children: a set of bits.
    Outcome;
}

/// The work of one look-up, besides its words.
const LOOK_UP: usize = 25;
/// The work of keeping one more word. It is high so that the budget bounds the memory too.
const STORED_WORD: usize = 20;

/// Which bits a question would rather have set, and which clear. A bit may be in both.
pub struct Preference {
    set: Vec<u64>,
    clear: Vec<u64>,
}

/// A call to the construction. With its arguments, it is the key under which its result is kept.
#[derive(Clone, Copy)]
enum Call {
    Project,
    Step,
    Finish,
}

pub struct Tracker<'a> {
    positions: &'a Positions,
    construction: Glushkov<'a>,
    outcomes: Interner,
    calls: Interner,
    /// The result of each of `calls`.
    results: Vec<Outcome>,
    scratch: Vec<u64>,
    of_trees: Preference,
    /// For each family, the preference among its nodes' first children.
    of_children: Vec<Preference>,
    /// A single pattern without `&` and `!` must fit at the root, so one bit at a time decides.
    pub bits_are_independent: bool,
    /// The work so far, but for that of the construction.
    work: usize,
}

impl<'a> Tracker<'a> {
    /// `positions` are those of the patterns that `guessed` has tracked.
    pub fn new(question: &Question<'_>, guessed: &Guessed, positions: &'a Positions) -> Self {
        let construction = Glushkov::new(question.graph, question.codes, positions, usize::MAX);
        let (of_trees, of_positions) = preferences(positions, &guessed.must_fit);
        let of_children = (0..question.codes.families.len())
            .map(|family| of_positions.select(construction.owners(family)))
            .collect();
        let has_gate = positions
            .positions
            .iter()
            .any(|position| matches!(position.kind, Kind::All(_) | Kind::Not(_)));
        Self {
            positions,
            construction,
            outcomes: Interner::default(),
            calls: Interner::default(),
            results: Vec::new(),
            scratch: Vec::new(),
            of_trees,
            of_children,
            bits_are_independent: question.also.is_some()
                && guessed.tracked.len() == 1
                && !has_gate,
            work: 0,
        }
    }

    #[inline(always)]
    pub fn work(&self) -> usize {
        self.work + self.construction.work()
    }

    #[inline(always)]
    pub fn bits(&self, outcome: Outcome) -> &[u64] {
        self.outcomes.get(outcome.index())
    }

    /// The preference among trees or, given a family, among the first children of its nodes.
    #[inline(always)]
    pub fn preference(&self, family: Option<usize>) -> &Preference {
        match family {
            Some(family) => &self.of_children[family],
            None => &self.of_trees,
        }
    }

    /// The outcome before any child.
    pub fn start(&mut self, family: usize) -> Outcome {
        self.construction.start(family, &mut self.scratch);
        self.keep()
    }

    /// The outcome after the children of `before` and one more `tree`.
    pub fn step(&mut self, family: usize, child: usize, before: Outcome, tree: Outcome) -> Outcome {
        let column =
            self.recall(Call::Project, [family, child, tree.index(), 0]).unwrap_or_else(|| {
                let tree = self.outcomes.get(tree.index());
                self.construction.project(family, child, tree, &mut self.scratch);
                self.remember()
            });
        self.recall(Call::Step, [family, child, before.index(), column.index()]).unwrap_or_else(
            || {
                let before = self.outcomes.get(before.index());
                let column = self.outcomes.get(column.index());
                self.construction.step(family, child, before, column, &mut self.scratch);
                self.remember()
            },
        )
    }

    /// The outcome of the tree with this code above these children.
    pub fn finish(&mut self, family: usize, code: usize, children: Outcome) -> Outcome {
        self.recall(Call::Finish, [family, 0, code, children.index()]).unwrap_or_else(|| {
            let children = self.outcomes.get(children.index());
            self.construction.finish(family, code, children, &mut self.scratch);
            self.remember()
        })
    }

    pub fn passes(&mut self, tree: Outcome, check: &Check) -> bool {
        self.work += 5 * (1 + check.len());
        let (fitting, root_sets) = (self.bits(tree), &self.positions.root_sets);
        check
            .iter()
            .all(|&(pattern, fits)| bits::contains(fitting, root_sets[pattern].index()) == fits)
    }

    /// The result of an earlier call. If there was none, [`remember`](Self::remember) comes next.
    #[inline(always)]
    fn recall(
        &mut self,
        call: Call,
        [family, child, first, second]: [usize; 4],
    ) -> Option<Outcome> {
        let key = [
            (family as u64) << 32 | (child as u64) << 2 | call as u64,
            (first as u64) << 32 | second as u64,
        ];
        self.work += LOOK_UP;
        let call = self.calls.intern(&key) as usize;
        if call < self.results.len() { Some(self.results[call]) } else { None }
    }

    fn remember(&mut self) -> Outcome {
        let result = self.keep();
        self.results.push(result);
        self.work += 6 * STORED_WORD;
        debug_assert_eq!(self.results.len(), self.calls.len());
        result
    }

    /// Numbers the bits in `scratch`, and empties it.
    fn keep(&mut self) -> Outcome {
        let known = self.outcomes.len();
        let outcome = self.outcomes.intern(&self.scratch) as usize;
        self.work += LOOK_UP + self.scratch.len() * if outcome == known { STORED_WORD } else { 2 };
        self.scratch.clear();
        Outcome::new(outcome)
    }
}

impl Preference {
    fn none(count: usize) -> Self {
        Self { set: vec![0; bits::words_for(count)], clear: vec![0; bits::words_for(count)] }
    }

    /// Notes that `bit` is wanted set or clear, and says whether that is new.
    fn add(&mut self, bit: usize, is_set: bool) -> bool {
        let wanted = if is_set { &mut self.set } else { &mut self.clear };
        let is_new = !bits::contains(wanted, bit);
        bits::insert(wanted, bit);
        is_new
    }

    /// The preference whose bit `i` is bit `sources[i]` of this one.
    fn select(&self, sources: &[usize]) -> Self {
        let mut selected = Self::none(sources.len());
        for (bit, &source) in sources.iter().enumerate() {
            for (wanted, is_set) in [(&self.set, true), (&self.clear, false)] {
                if bits::contains(wanted, source) {
                    selected.add(bit, is_set);
                }
            }
        }
        selected
    }

    /// The number of bits that are not as preferred.
    pub fn flaws(&self, bits: &[u64]) -> u64 {
        let words = bits.iter().zip(&self.set).zip(&self.clear);
        words.map(|((bits, set), clear)| u64::from((bits & clear | !bits & set).count_ones())).sum()
    }

    /// Whether `a` serves the question wherever `b` does. The words read are added to `work`.
    #[inline(always)]
    pub fn is_as_good(&self, a: &[u64], b: &[u64], work: &mut usize) -> bool {
        let (set, clear) = (self.set.as_slice(), self.clear.as_slice());
        let mut at = 0;
        while at < a.len() && (a[at] & !b[at] & clear[at]) | (b[at] & !a[at] & set[at]) == 0 {
            at += 1;
        }
        *work += 4 + at;
        at == a.len()
    }
}

/// The preferences among the sets and among the positions. Each `!` on the way turns one round.
fn preferences(positions: &Positions, must_fit: &[bool]) -> (Preference, Preference) {
    let mut of_sets = Preference::none(positions.sets.len());
    let mut of_positions = Preference::none(positions.positions.len());
    let mut pending: Vec<_> = positions.root_sets.iter().zip(must_fit.iter().copied()).collect();
    while let Some((set, fits)) = pending.pop() {
        if !of_sets.add(set.index(), fits) {
            continue;
        }
        for position in &positions.sets[set.index()] {
            if of_positions.add(position.index(), fits) {
                let kind = &positions.positions[position.index()].kind;
                let fits = fits != matches!(kind, Kind::Not(_));
                pending.extend(kind.sets().iter().map(|below| (below, fits)));
            }
        }
    }
    (of_sets, of_positions)
}
