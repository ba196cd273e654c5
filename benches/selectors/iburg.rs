//! The peer of the large machine: dynamic programming in the manner of iburg.
//!
//! Its nodes lie in one reused vector, it does not recurse to label, and it checks nothing. A cost
//! and a rule share a word, so one comparison also breaks ties as selectors do.

use self::plain::NONTERMINALS;
use crate::machine::{Code, Op};

const UNDERIVED: u32 = u32::MAX << 8;

pub struct Node {
    best: [u32; NONTERMINALS],
    children: [u32; 2],
    op: Op,
}

impl Node {
    #[inline(always)]
    fn cost(&self, nonterminal: usize) -> u64 {
        (self.best[nonterminal] >> 8).into()
    }

    #[inline(always)]
    fn rule(&self, nonterminal: usize) -> u8 {
        self.best[nonterminal] as u8
    }

    #[inline(always)]
    fn root(&self) -> &Op {
        &self.op
    }

    #[inline(always)]
    fn would_take(&self, nonterminal: usize, rule: u64, cost: u64) -> bool {
        cost << 8 | rule < self.best[nonterminal].into()
    }

    #[inline(always)]
    fn offer(&mut self, nonterminal: usize, rule: u64, cost: u64) -> bool {
        let is_better = self.would_take(nonterminal, rule, cost);
        if is_better {
            self.best[nonterminal] = (cost << 8 | rule) as u32;
        }
        is_better
    }
}

#[derive(Default)]
pub struct Iburg {
    nodes: Vec<Node>,
    stack: Vec<u32>,
}

#[allow(clippy::redundant_closure, reason = "a function passed by name is not inlined")]
impl Iburg {
    #[inline(always)]
    fn label(&mut self, tokens: &[Op], label_node: impl Fn(&[Node], &mut Node, &mut Vec<u32>)) {
        self.nodes.clear();
        self.stack.clear();
        for (at, &op) in (0..).zip(tokens) {
            self.nodes.push(Node { best: [UNDERIVED; NONTERMINALS], children: [0; 2], op });
            let (node, nodes) = self.nodes.split_last_mut().unwrap();
            label_node(nodes, node, &mut self.stack);
            self.stack.push(at);
        }
    }

    pub fn select(&mut self, tokens: &[Op], code: &mut Code) {
        self.label(
            tokens,
            #[inline(always)]
            |nodes, node, stack| plain::label_node(nodes, node, stack),
        );
        plain::reduce_stmt(&self.nodes, self.nodes.last().unwrap(), code);
    }

    pub fn select_conditional(&mut self, tokens: &[Op], code: &mut Code) {
        self.label(
            tokens,
            #[inline(always)]
            |nodes, node, stack| conditional::label_node(nodes, node, stack),
        );
        conditional::reduce_stmt(&self.nodes, self.nodes.last().unwrap(), code);
    }
}

#[allow(unused, clippy::all)]
mod plain {
    use super::Node;
    use crate::machine::{Code, Op, Place};

    include!(concat!(env!("OUT_DIR"), "/iburg.rs"));
}

#[allow(unused, clippy::all)]
mod conditional {
    use super::Node;
    use crate::machine::{Code, Op, Place, extra, often};

    include!(concat!(env!("OUT_DIR"), "/conditional_iburg.rs"));
}
