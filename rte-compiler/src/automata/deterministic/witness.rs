//! A smallest tree for each state, by Knuth's generalisation of Dijkstra's algorithm.
//!
//! States are settled in the order of their smallest trees' sizes, and a node is tried only over
//! settled children. For `Add(_, Zero)`, the state of `Zero` is settled at size 1, and over it that of
//! `Add(Zero, Zero)` at size 3.
//!
//! It takes time in proportion to the tables, times the logarithm of their size at worst.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Automaton;
use crate::automata::codes::Codes;
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Partial { family: usize, level: usize, partial: usize },
    State(usize),
}

/// The cheapest way to an item found so far.
#[derive(Clone, Copy)]
struct Way {
    nodes: u64,
    /// For a state, its last partial. For a partial, the one before it.
    from: Option<Item>,
    /// For a state, its code. For a partial, the state of the last child.
    by: usize,
    is_final: bool,
}

pub struct Witnesses {
    states: Vec<Option<Way>>,
    /// By family and level.
    partials: Vec<Vec<Vec<Option<Way>>>>,
    queue: BinaryHeap<Reverse<(u64, Item)>>,
}

impl Witnesses {
    pub fn new(automaton: &Automaton, codes: &Codes) -> Self {
        let folds = &automaton.folds;
        let partials = folds
            .iter()
            .map(|fold| fold.levels().into_iter().map(|count| vec![None; count]).collect());
        let mut this = Self {
            states: vec![None; automaton.states],
            partials: partials.collect(),
            queue: BinaryHeap::new(),
        };
        // By family, stage and column: the smallest state in it.
        let mut smallest: Vec<Vec<Vec<Option<usize>>>> = folds
            .iter()
            .map(|fold| fold.stages.iter().map(|stage| vec![None; stage.width]).collect())
            .collect();
        (0..folds.len()).for_each(|family| {
            this.offer(Item::Partial { family, level: 0, partial: 0 }, 0, None, 0)
        });
        while let Some(Reverse((nodes, item))) = this.queue.pop() {
            let Some(way) = this.way(item).as_mut().filter(|way| !way.is_final) else { continue };
            way.is_final = true;
            match item {
                Item::State(state) => {
                    for (family, fold) in folds.iter().enumerate() {
                        for (level, stage) in fold.stages.iter().enumerate() {
                            let column =
                                &mut smallest[family][level][stage.columns[state] as usize];
                            if *column.get_or_insert(state) == state {
                                (0..stage.next.len()).for_each(|partial| {
                                    this.extend(automaton, family, level, partial, state)
                                });
                            }
                        }
                    }
                }
                Item::Partial { family, level, partial } => {
                    for &state in smallest[family].get(level).into_iter().flatten().flatten() {
                        this.extend(automaton, family, level, partial, state);
                    }
                    let is_last = level + 1 == this.partials[family].len();
                    for (exits, &code) in folds[family]
                        .exits
                        .iter()
                        .zip(&codes.families[family].codes)
                        .filter(|_| is_last)
                    {
                        this.offer(
                            Item::State(exits[partial].index()),
                            nodes.saturating_add(1),
                            Some(item),
                            code.index(),
                        );
                    }
                }
            }
        }
        this
    }

    fn way(&mut self, item: Item) -> &mut Option<Way> {
        match item {
            Item::State(state) => &mut self.states[state],
            Item::Partial { family, level, partial } => &mut self.partials[family][level][partial],
        }
    }

    fn offer(&mut self, item: Item, nodes: u64, from: Option<Item>, by: usize) {
        let way = self.way(item);
        if way.is_none_or(|known| nodes < known.nodes) {
            *way = Some(Way { nodes, from, by, is_final: false });
            self.queue.push(Reverse((nodes, item)));
        }
    }

    /// Offers what `partial` leads to with one more child.
    fn extend(
        &mut self,
        automaton: &Automaton,
        family: usize,
        level: usize,
        partial: usize,
        child: usize,
    ) {
        let Some(way) = self.partials[family][level][partial].filter(|way| way.is_final) else {
            return;
        };
        let (fold, from) = (&automaton.folds[family], Item::Partial { family, level, partial });
        let stage = &fold.stages[level];
        let next = stage.next[partial][stage.columns[child] as usize] as usize;
        let nodes = way.nodes.saturating_add(self.size(child));
        self.offer(
            Item::Partial { family, level: fold.after(level), partial: next },
            nodes,
            Some(from),
            child,
        );
    }

    /// Whether any tree has `state`.
    pub fn is_reached(&self, state: usize) -> bool {
        self.states[state].is_some()
    }

    /// The number of nodes in the tree of `state`, or `u64::MAX` if there are more, or if no tree has
    /// that state.
    pub fn size(&self, state: usize) -> u64 {
        self.states[state].map_or(u64::MAX, |way| way.nodes)
    }

    /// The one of `states` with the smallest tree.
    pub fn smallest(&self, states: impl Iterator<Item = usize>) -> Option<usize> {
        states.min_by_key(|state| self.size(*state))
    }

    /// The code at the root of the tree of `state`, and the states of its children.
    pub fn node(&self, state: usize) -> (usize, Vec<usize>) {
        let (code, mut from) = self.states[state].map_or((0, None), |way| (way.by, way.from));
        let mut children = Vec::new();
        while let Some(Item::Partial { family, level, partial }) = from {
            let Some(way) = self.partials[family][level][partial] else { break };
            children.extend(way.from.map(|_| way.by));
            from = way.from;
        }
        children.reverse();
        (code, children)
    }

    /// The tree of `state` in pattern syntax.
    pub fn text(&self, state: usize, codes: &Codes) -> String {
        tree_text(state, codes, &|state| self.node(state))
    }
}

/// Gives the code of a subtree's root, and its children.
type NodeOf<'a> = &'a dyn Fn(usize) -> (usize, Vec<usize>);

/// A tree in pattern syntax, cut short after [`limits::WITNESS_NODES`].
pub fn tree_text(root: usize, codes: &Codes, node: NodeOf<'_>) -> String {
    let mut text = String::new();
    let mut room = limits::WITNESS_NODES;
    write(root, codes, node, &mut room, &mut text);
    text
}

fn write(subtree: usize, codes: &Codes, node: NodeOf<'_>, room: &mut usize, text: &mut String) {
    let (code, children) = node(subtree);
    *room -= 1;
    text.push_str(&codes.codes[code].text);
    for (at, &child) in children.iter().enumerate() {
        text.push_str(if at == 0 { "(" } else { ", " });
        if *room == 0 {
            text.push('…');
            break;
        }
        write(child, codes, node, room, text);
    }
    text.extend(children.first().map(|_| ')'));
}
