//! The peer of the large machine: dynamic programming in the manner of iburg.
//!
//! Its nodes lie in one reused vector, it does not recurse to label, and it checks nothing. A cost
//! and a rule share a word, so one comparison also breaks ties as selectors do.

use self::generated::NONTERMINALS;
use crate::machine::{Code, Op, Place};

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
    fn offer(&mut self, nonterminal: usize, rule: u64, cost: u64) -> bool {
        let is_better = cost << 8 | rule < self.best[nonterminal].into();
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

impl Iburg {
    /// Returns the cost of the root.
    pub fn label(&mut self, tokens: &[Op]) -> u64 {
        self.nodes.clear();
        self.stack.clear();
        for (at, &op) in (0..).zip(tokens) {
            self.nodes.push(Node { best: [UNDERIVED; NONTERMINALS], children: [0; 2], op });
            let (node, nodes) = self.nodes.split_last_mut().unwrap();
            generated::label_node(nodes, node, &mut self.stack);
            self.stack.push(at);
        }
        self.nodes.last().unwrap().cost(0)
    }

    pub fn select(&mut self, tokens: &[Op], code: &mut Code) {
        self.label(tokens);
        generated::reduce_stmt(&self.nodes, self.nodes.last().unwrap(), code);
    }
}

#[allow(unused, clippy::all)]
mod generated {
    use super::{Code, Node, Op, Place};

    include!(concat!(env!("OUT_DIR"), "/iburg.rs"));
}
