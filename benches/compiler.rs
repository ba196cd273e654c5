//! A thousand rules, most of them guarded: against trying them in turn, and against ISLE.
//!
//! Every function adds up the number of the rule that fires at each node, times the node's place.

mod contest;

use std::borrow::Borrow;

use contest::Contest;

macro_rules! generated {
    ($(#[$attribute:meta])* $module:ident, $file:literal) => {
        $(#[$attribute])*
        mod $module {
            #[allow(unused_imports)]
            use super::*;
            include!(concat!(env!("OUT_DIR"), "/compiler_", $file, ".rs"));
        }
    };
}

generated!(operators, "operators");
generated!(slices, "slices");
generated!(graphs, "graphs");
generated!(
    #[allow(unused, clippy::all)]
    in_turn,
    "in_turn"
);
#[cfg(feature = "peers")]
generated!(
    #[allow(warnings, clippy::all)]
    isle,
    "isle"
);

use operators::{OPERATORS, Op};

pub struct Node {
    token: (Op, i64),
    children: [u32; 2],
}

pub struct Arena(Vec<Node>);

impl rte_runtime::Graph for Arena {
    type Node = u32;
    type Token = (Op, i64);

    fn token(&self, node: u32) -> impl Borrow<(Op, i64)> {
        &self.0[node as usize].token
    }

    fn child(&self, node: u32, index: usize) -> Option<u32> {
        self.0[node as usize].children.get(index).copied()
    }
}

#[cfg(feature = "peers")]
impl isle::Context for &Arena {
    fn node(&mut self, node: u32) -> (Op, i64, u32, u32) {
        let Node { token: (op, payload), children: [left, right] } = self.0[node as usize];
        (op, payload, left, right)
    }

    fn holds(&mut self, rule: usize) -> bool {
        holds(rule)
    }
}

/// A guard that the optimiser cannot see through, and that passes in a third of the rules.
fn holds(rule: usize) -> bool {
    std::hint::black_box(rule).is_multiple_of(3)
}

fn arena() -> Arena {
    let (mut nodes, mut stack) = (Vec::new(), Vec::new());
    for [symbol, payload] in
        include_bytes!(concat!(env!("OUT_DIR"), "/compiler_tokens")).as_chunks().0
    {
        let (op, arity) = OPERATORS[usize::from(*symbol)];
        let mut children = [0; 2];
        children
            .iter_mut()
            .zip(stack.drain(stack.len() - arity..))
            .for_each(|(slot, child)| *slot = child);
        stack.push(nodes.len() as u32);
        nodes.push(Node { token: (op, (*payload).into()), children });
    }
    Arena(nodes)
}

fn main() {
    let arena = arena();
    let tokens: Vec<(Op, i64)> = arena.0.iter().map(|node| node.token).collect();
    let each_node = |at: &dyn Fn(u32) -> usize| {
        (0..tokens.len()).map(|node| at(node as u32) * (node + 1)).sum()
    };
    contest::main(|criterion| {
        let mut group = criterion.benchmark_group("a thousand rules");
        let mut contest = Contest::new(&mut group, "generated code", &tokens);
        contest.run("in turn", |_| each_node(&|node| in_turn::at(&arena.0, node)));
        #[cfg(feature = "peers")]
        contest.run("ISLE", |_| {
            each_node(&|node| isle::constructor_at(&mut &arena, node).unwrap_or(0))
        });
        contest.run("at, on a graph", |_| {
            each_node(&|node| graphs::Rules::at(&arena, node).unwrap().unwrap_or(0))
        });
        contest.run("find_iter, on a slice", |tokens| {
            slices::Rules::find_iter(tokens)
                .map(Result::unwrap)
                .map(|(node, rule)| rule * node.range().end)
                .sum()
        });
    });
}
