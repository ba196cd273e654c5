//! Random trees of a language, and trees one edit outside it.
//!
//! It runs the minimal automaton backwards from a state. At each choice it takes any way whose
//! smallest tree still fits, so it never fails or backs up, whatever `&` and `!` the patterns had.

use fastrand::Rng;
use rte_compiler::automata::codes::Codes;
use rte_compiler::automata::deterministic::{Automaton, Witnesses};

use crate::trees::Tree;

/// Members tried, and edits on each, before the last resort of replacing a whole tree.
const TRIES: usize = 16;

/// A tree in postfix order: each node's code, and the number of its children.
pub type Nodes = Vec<(usize, usize)>;

pub struct Sampler<'a> {
    automaton: &'a Automaton,
    codes: &'a Codes,
    accepting: &'a [bool],
    witnesses: Witnesses,
    /// For each state, the codes and last partials that give it.
    exits: Vec<Vec<(usize, usize)>>,
    /// By family and stage.
    stages: Vec<Vec<Backwards>>,
    random: Rng,
}

struct Backwards {
    /// For each partial after the stage, the partials and columns that lead to it.
    steps: Vec<Vec<(usize, usize)>>,
    /// The states of each column, the one with the smallest tree first.
    columns: Vec<Vec<usize>>,
}

enum Task {
    /// A tree that reaches the state, with at most so many nodes.
    Grow(usize, u64),
    Finish(usize, usize),
}

impl<'a> Sampler<'a> {
    pub fn new(
        automaton: &'a Automaton,
        codes: &'a Codes,
        accepting: &'a [bool],
        seed: u64,
    ) -> Self {
        let witnesses = Witnesses::new(automaton, codes);
        let mut by_size: Vec<usize> = (0..automaton.states).collect();
        by_size.sort_by_key(|state| witnesses.size(*state));
        let (mut exits, mut stages) = (vec![Vec::new(); automaton.states], Vec::new());
        for (fold, family) in automaton.folds.iter().zip(&codes.families) {
            for (states, &code) in fold.exits.iter().zip(&family.codes) {
                states
                    .iter()
                    .enumerate()
                    .for_each(|(last, state)| exits[*state as usize].push((code, last)));
            }
            let levels = fold.levels();
            let backwards = fold.stages.iter().enumerate().map(|(at, stage)| {
                let mut steps = vec![Vec::new(); levels[fold.after(at)]];
                for (partial, row) in stage.next.iter().enumerate() {
                    row.iter()
                        .enumerate()
                        .for_each(|(column, next)| steps[*next as usize].push((partial, column)));
                }
                let mut columns = vec![Vec::new(); stage.width];
                by_size
                    .iter()
                    .for_each(|state| columns[stage.columns[*state] as usize].push(*state));
                Backwards { steps, columns }
            });
            stages.push(backwards.collect());
        }
        Self { automaton, codes, accepting, witnesses, exits, stages, random: Rng::with_seed(seed) }
    }

    /// The size of the smallest tree inside the language, or outside it.
    pub fn least(&self, inside: bool) -> Option<u64> {
        self.states(inside).map(|state| self.witnesses.size(state)).min()
    }

    fn states(&self, inside: bool) -> impl Iterator<Item = usize> {
        (0..self.automaton.states).filter(move |state| self.accepting[*state] == inside)
    }

    /// A tree with at most `most` nodes, unless [`least`](Self::least) is more.
    pub fn tree(&mut self, inside: bool, most: u64) -> Nodes {
        let least = self.least(inside).expect("the caller has seen that there is a tree");
        let size = self.random.u64(least..=most.max(least));
        let fitting: Vec<usize> =
            self.states(inside).filter(|state| self.witnesses.size(*state) <= size).collect();
        let state = fitting[self.below(fitting.len())];
        self.grow(state, size)
    }

    /// Not `usize`, whose random numbers depend on the machine.
    fn below(&mut self, bound: usize) -> usize {
        self.random.u64(..bound as u64) as usize
    }

    fn grow(&mut self, state: usize, size: u64) -> Nodes {
        let (mut nodes, mut tasks) = (Vec::new(), vec![Task::Grow(state, size)]);
        // What a subtree leaves unused goes to the next.
        let mut spare = 0;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Finish(code, children) => nodes.push((code, children)),
                Task::Grow(state, size) => {
                    let (code, children) = self.node(state, size + spare - 1);
                    tasks.push(Task::Finish(code, children.len()));
                    spare = size + spare - 1 - children.iter().map(|(_, size)| size).sum::<u64>();
                    tasks.extend(children.into_iter().map(|(state, size)| Task::Grow(state, size)));
                }
            }
        }
        nodes
    }

    /// A code that can give `state`, and its children from the last to the first. Their sizes add
    /// up to no more than `room`.
    fn node(&mut self, state: usize, room: u64) -> (usize, Vec<(usize, u64)>) {
        let needs = |&(code, last): &(usize, usize)| {
            let family = self.family(code);
            let fold = &self.automaton.folds[family];
            (
                self.witnesses.partial_size(
                    family,
                    if fold.repeats { 0 } else { fold.stages.len() },
                    last,
                ),
                fold,
            )
        };
        let mut ways: Vec<_> =
            self.exits[state].iter().filter(|way| needs(way).0 <= room).copied().collect();
        // With room to spare a leaf comes last, or most trees would be tiny.
        if room > 1 && ways.iter().any(|way| !needs(way).1.stages.is_empty()) {
            ways.retain(|way| !needs(way).1.stages.is_empty());
        }
        let (code, last) = ways[self.below(ways.len())];
        let mut children = self.children(self.family(code), last, room);
        let mut spare = room - children.iter().map(|(_, size)| size).sum::<u64>();
        let first = self.below(children.len().max(1));
        for turn in (0..children.len()).rev() {
            let share = if turn == 0 { spare } else { self.random.u64(..=spare) };
            let count = children.len();
            children[(first + turn) % count].1 += share;
            spare -= share;
        }
        (code, children)
    }

    /// States that lead to the partial `last`, backwards, each with the size of its smallest tree.
    fn children(&mut self, family: usize, last: usize, mut room: u64) -> Vec<(usize, u64)> {
        let fold = &self.automaton.folds[family];
        let (mut children, mut partial) = (Vec::new(), last);
        while fold.repeats || children.len() < fold.stages.len() {
            let level = if fold.repeats { 0 } else { fold.stages.len() - 1 - children.len() };
            let before = |partial: usize| self.witnesses.partial_size(family, level, partial);
            let Backwards { steps, columns } = &self.stages[family][level];
            let needs = |&(from, column): &(usize, usize)| {
                before(from).saturating_add(self.witnesses.size(columns[column][0]))
            };
            let mut ways: Vec<_> = steps[partial].iter().filter(|way| needs(way) <= room).collect();
            // A list of children that may go on takes a short way to its start one time in three.
            if fold.repeats && (ways.is_empty() || self.random.u8(..3) == 0) {
                if partial == 0 {
                    break;
                }
                ways.retain(|way| needs(way) == before(partial));
            }
            let &(from, column) = ways[self.random.u64(..ways.len() as u64) as usize];
            let fits = |state: &usize| self.witnesses.size(*state) <= room - before(from);
            let state = columns[column]
                [self.random.u64(..columns[column].partition_point(fits) as u64) as usize];
            children.push((state, self.witnesses.size(state)));
            (partial, room) = (from, room - self.witnesses.size(state));
        }
        children
    }

    fn family(&self, code: usize) -> usize {
        self.codes.codes[code].family.expect("only nodes are sampled")
    }

    /// A tree outside the language that is a member but for one symbol, subtree or child.
    pub fn near_miss(&mut self, most: u64) -> Nodes {
        for _ in 0..TRIES {
            let member = self.tree(true, most);
            for _ in 0..TRIES {
                let edited = self.edited(&member);
                if !self.accepting[self.state(&edited)] {
                    return edited;
                }
            }
        }
        self.tree(false, most)
    }

    fn edited(&mut self, member: &Nodes) -> Nodes {
        let (tree, mut edited) = (self.shaped(member), member.clone());
        let at = self.below(member.len());
        let (start, children) = (tree.nodes[at].start, member[at].1);
        let is_variadic = self.codes.families[self.family(member[at].0)].arity.is_none();
        match self.random.u8(..if is_variadic { 4 } else { 2 }) {
            0 => {
                let families = self.codes.families.iter();
                let alike =
                    families.filter(|family| family.arity.is_none_or(|arity| arity == children));
                let codes: Vec<usize> = alike.flat_map(|family| &family.codes).copied().collect();
                edited[at].0 = codes[self.below(codes.len())];
            }
            1 => drop(edited.splice(start..=at, self.small_tree())),
            2 if children > 0 => {
                let child = tree.children_backwards(at).nth(self.below(children)).unwrap_or(start);
                edited[at].1 -= 1;
                edited.drain(tree.nodes[child].start..=child);
            }
            _ => {
                let after = tree.children_backwards(at).nth(self.below(children + 1));
                let place = after.map_or(start, |child| child + 1);
                edited[at].1 += 1;
                edited.splice(place..place, self.small_tree());
            }
        }
        edited
    }

    fn small_tree(&mut self) -> Nodes {
        let size = self.random.u64(1..=3);
        let small: Vec<usize> = (0..self.automaton.states)
            .filter(|state| self.witnesses.size(*state) <= size)
            .collect();
        let state = small[self.below(small.len())];
        self.grow(state, size)
    }

    fn state(&self, nodes: &Nodes) -> usize {
        let mut stack = Vec::new();
        for &(code, children) in nodes {
            let (family, first) = (self.family(code), stack.len() - children);
            let nth = self.codes.families[family].codes.partition_point(|other| *other < code);
            let state = self.automaton.folds[family].state(nth, &stack[first..]);
            stack.truncate(first);
            stack.push(state);
        }
        stack[0]
    }

    pub fn shaped(&self, nodes: &Nodes) -> Tree<'a> {
        let mut tree = Tree::default();
        for &(code, children) in nodes {
            let code = &self.codes.codes[code];
            tree.add(code.symbol, &code.text, 0, children);
        }
        tree
    }
}
