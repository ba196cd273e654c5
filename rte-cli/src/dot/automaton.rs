//! A deterministic automaton. Three things keep it readable: a move stands for sets of states, the
//! moves into one state share a box, and those into the commonest state are left out.

use std::collections::{BTreeMap, BTreeSet};

use rte_compiler::automata::codes::Codes;
use rte_compiler::automata::deterministic::{Fold, Stage, StateId};

use super::{ACCEPTING, Drawing, MOVE, NodeId, STATE};
use crate::analysis::States;
use crate::limits;

/// Moves listed in one box.
const LISTED: usize = 12;

struct Painter<'a> {
    drawing: &'a mut Drawing,
    states: &'a States,
    nodes: Vec<NodeId>,
    /// The moves into this state are not drawn.
    usual: Option<usize>,
    /// By the state that they give and the states that they have edges from.
    moves: BTreeMap<(usize, BTreeSet<usize>), Vec<String>>,
    listed: usize,
}

pub fn automaton(drawing: &mut Drawing, states: &States, codes: &Codes) {
    let usual = usual_state(states);
    drawing.layout = "rankdir=BT, ranksep=0.3";
    drawing.caption = "each state with a smallest tree that reaches it".to_owned();
    drawing.caption.extend(
        usual.map(|usual| format!("\nEvery move that is not shown gives {}.", states.name(usual))),
    );
    let node = |state: usize| {
        let (name, output) = (states.name(state), &states.outputs[state]);
        let title = if output.is_empty() { name } else { format!("{name}: {output}") };
        let style = if states.accepting[state] { ACCEPTING } else { STATE };
        drawing.node(&format!("{title}\n{}", states.smallest_tree(state, codes)), style)
    };
    let nodes = (0..states.automaton.states).map(node).collect();
    let mut painter = Painter { drawing, states, nodes, usual, moves: BTreeMap::new(), listed: 0 };
    for (fold, family) in states.automaton.folds.iter().zip(&codes.families) {
        let names: Vec<&str> = family.codes.iter().map(|code| &*codes[*code].text).collect();
        if fold.repeats {
            painter.variadic(fold, &names);
        } else {
            fold.exits.iter().zip(names).for_each(|(exits, name)| painter.fixed(fold, exits, name));
        }
    }
    painter.boxes();
}

/// The state that is no match and that the largest share of moves gives.
fn usual_state(states: &States) -> Option<usize> {
    let mut shares = vec![0.0; states.automaton.states];
    for fold in &states.automaton.folds {
        let mut reached = vec![1.0];
        for stage in &fold.stages {
            let mut next =
                vec![0.0; stage.next.iter().flatten().max().map_or(0, |last| *last as usize + 1)];
            let mut sizes = vec![0.0; stage.width];
            stage
                .columns
                .iter()
                .for_each(|column| sizes[*column as usize] += 1.0 / shares.len() as f64);
            for (share, row) in reached.iter().zip(&stage.next) {
                row.iter().zip(&sizes).for_each(|(to, size)| next[*to as usize] += share * size);
            }
            reached = next;
        }
        for (state, share) in fold.exits.iter().flat_map(|exits| exits.iter().zip(&reached)) {
            shares[state.index()] += share;
        }
    }
    let rejecting = (0..shares.len()).filter(|state| !states.accepting[*state]);
    rejecting.max_by(|a, b| f64::total_cmp(&shares[*a], &shares[*b]))
}

/// The states that lead from `partial` to each class of partials.
fn branches(
    stage: &Stage,
    partial: usize,
    class: impl Fn(usize) -> usize,
) -> BTreeMap<usize, Vec<usize>> {
    let mut branches = BTreeMap::<usize, Vec<usize>>::new();
    for (state, column) in stage.columns.iter().enumerate() {
        branches
            .entry(class(stage.next[partial][*column as usize] as usize))
            .or_default()
            .push(state);
    }
    branches
}

impl Painter<'_> {
    /// A set of states in the shorter of two ways, and those to draw edges from.
    fn set<'s>(&self, members: &'s [usize]) -> (String, &'s [usize]) {
        let list = |states: &[usize]| {
            states.iter().map(|state| self.states.name(*state)).collect::<Vec<_>>().join("|")
        };
        let others: Vec<usize> =
            (0..self.nodes.len()).filter(|state| members.binary_search(state).is_err()).collect();
        match others.len() {
            0 => ("_".to_owned(), &[]),
            count if members.len() <= count.max(3) => (list(members), members),
            1 => (format!("!{}", list(&others)), &[]),
            _ => (format!("!({})", list(&others)), &[]),
        }
    }

    /// Lists the moves of one code of fixed arity.
    fn fixed(&mut self, fold: &Fold, exits: &[StateId], name: &str) {
        // From the last level back: the partials that this code treats alike, by one of them.
        let mut classes = vec![exits.iter().map(|state| state.index()).collect::<Vec<_>>()];
        let mut usual = vec![self.usual];
        for stage in fold.stages.iter().rev() {
            let (later, mut seen) = (&classes[0], BTreeMap::new());
            let row =
                |row: &Vec<u32>| row.iter().map(|next| later[*next as usize]).collect::<Vec<_>>();
            let these = stage
                .next
                .iter()
                .enumerate()
                .map(|(at, next)| *seen.entry(row(next)).or_insert(at))
                .collect();
            usual
                .insert(0, usual[0].and_then(|usual| seen.get(&vec![usual; stage.width]).copied()));
            classes.insert(0, these);
        }
        let mut paths = vec![(classes[0][0], Vec::<Vec<usize>>::new())];
        while let Some((at, children)) = paths.pop().filter(|_| self.listed <= limits::DRAWING) {
            let level = children.len();
            match fold.stages.get(level) {
                _ if usual[level] == Some(at) => {}
                Some(stage) => {
                    let longer =
                        branches(stage, at, |next| classes[level + 1][next]).into_iter().rev();
                    paths.extend(
                        longer.map(|(next, states)| (next, [&children[..], &[states]].concat())),
                    );
                }
                None => self.list(name, &children, at),
            }
        }
    }

    fn list(&mut self, name: &str, children: &[Vec<usize>], target: usize) {
        let (sets, sources): (Vec<String>, Vec<&[usize]>) =
            children.iter().map(|states| self.set(states)).unzip();
        let text =
            if sets.is_empty() { name.to_owned() } else { format!("{name}({})", sets.join(", ")) };
        self.moves.entry((target, sources.concat().into_iter().collect())).or_default().push(text);
        self.listed += 1;
    }

    fn boxes(mut self) {
        self.drawing.overflows |= self.listed > limits::DRAWING;
        for ((target, sources), moves) in std::mem::take(&mut self.moves) {
            for moves in moves.chunks(LISTED) {
                let step = self.drawing.node(&moves.join("\n"), MOVE);
                for source in &sources {
                    self.drawing.edge(self.nodes[*source], step, "", "dir=none");
                }
                self.drawing.edge(step, self.nodes[target], "", "");
            }
        }
    }

    /// A variadic symbol reads its children with a string automaton, whose states are small circles.
    fn variadic(&mut self, fold: &Fold, names: &[&str]) {
        let stage = &fold.stages[0];
        let is_shown = |state: StateId| Some(state.index()) != self.usual;
        let mut matters: Vec<bool> = (0..stage.next.len())
            .map(|at| fold.exits.iter().any(|exits| is_shown(exits[at])))
            .collect();
        let mut before = vec![Vec::new(); matters.len()];
        stage
            .next
            .iter()
            .enumerate()
            .for_each(|(from, row)| row.iter().for_each(|to| before[*to as usize].push(from)));
        let mut pending: Vec<usize> = (0..matters.len()).filter(|at| matters[*at]).collect();
        while let Some(partial) = pending.pop() {
            pending.extend(
                before[partial]
                    .iter()
                    .filter(|from| !std::mem::replace(&mut matters[**from], true)),
            );
        }
        let start: Vec<String> = names.iter().map(|name| format!("{name}(")).collect();
        let circle = |(at, matters): (usize, &bool)| {
            let (label, style) = if at == 0 {
                (start.join("\n"), MOVE)
            } else {
                (String::new(), "shape=circle, width=0.14")
            };
            matters.then(|| self.drawing.node(&label, style))
        };
        let circles: Vec<Option<NodeId>> = matters.iter().enumerate().map(circle).collect();
        for (partial, from) in circles.iter().enumerate() {
            let Some(from) = from.filter(|_| !self.drawing.is_full()) else { continue };
            for (next, states) in branches(stage, partial, |next| next) {
                let label = self.set(&states).0;
                circles[next].into_iter().for_each(|to| self.drawing.edge(from, to, &label, ""));
            }
            for (exits, name) in fold
                .exits
                .iter()
                .zip(names)
                .filter(|(exits, _)| Some(exits[partial].index()) != self.usual)
            {
                let label = if names.len() == 1 { ")".to_owned() } else { format!(") {name}") };
                self.drawing.edge(from, self.nodes[exits[partial].index()], &label, "");
            }
        }
    }
}
