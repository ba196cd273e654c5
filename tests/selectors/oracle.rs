//! Plain dynamic programming over the naive interpreter's bindings.

use std::collections::HashMap;
use std::ops::Range;

use rte_testing::naive::{Interpreter, Pattern, Random, Tree};

/// Past this many ways to bind one tile at one node, the tree is not used.
const BINDINGS: usize = 40;

pub struct Selector {
    pub lets: Vec<(String, Pattern)>,
    /// They are named `n0`, `n1` and so on.
    pub nonterminals: usize,
    /// In the order of their nonterminals.
    pub rules: Vec<Rule>,
}

pub struct Rule {
    pub nonterminal: usize,
    pub pattern: Pattern,
    /// `None` if it is computed.
    pub cost: Option<u64>,
    pub is_guarded: bool,
}

/// One use of a rule: its index, the tokens below it and its own cost.
pub type Step = (usize, Range<usize>, u64);

pub enum Expected {
    NoCover,
    Cover(Vec<Step>),
    /// The earliest of the cheapest rules form a cycle somewhere, so only the total is defined.
    Total(u64),
}

impl Rule {
    /// Stands for its guard and its computed cost, which depend on all that it binds.
    pub fn price(&self, index: usize, bound: impl Iterator<Item = Range<usize>>) -> Option<u64> {
        let hash = |node: Range<usize>| Random::new((node.start << 16 | node.end) as u64).bits();
        let mut random = Random::new(bound.map(hash).fold(index as u64, u64::wrapping_add));
        (!self.is_guarded || random.one_in(2)).then(|| self.cost.unwrap_or(random.bits() % 4))
    }
}

/// A rule that applies at a node with certain bindings.
#[derive(Clone)]
struct Way<'a> {
    rule: usize,
    cost: u64,
    operands: Vec<(&'a Tree, usize)>,
}

/// The least cost of a nonterminal at the node with these tokens, and the first way to get it.
type Table<'a> = HashMap<(Range<usize>, usize), (u64, Way<'a>)>;

impl Selector {
    pub fn source(&self, attributes: &str) -> String {
        let mut text: String =
            self.lets.iter().map(|(name, body)| format!("let {name} = {body};\n")).collect();
        text += &format!("{attributes} selector S {{\n");
        for nonterminal in 0..self.nonterminals {
            text += &format!("  n{nonterminal} -> () {{\n");
            for rule in self.rules.iter().filter(|rule| rule.nonterminal == nonterminal) {
                let cost = rule.cost.map_or("price()".to_owned(), |cost| cost.to_string());
                let guard = if rule.is_guarded { " if lottery()" } else { "" };
                text += &format!("    #[cost({cost})] {}{guard} => (),\n", rule.pattern);
            }
            text += "  }\n";
        }
        text + "}\n"
    }

    /// The `let`s, and one for each nonterminal.
    pub fn lets_with(&self, body: impl Fn(usize) -> Pattern) -> Vec<(String, Pattern)> {
        let own = (0..self.nonterminals).map(|at| (format!("n{at}"), body(at)));
        self.lets.iter().cloned().chain(own).collect()
    }

    /// `None` if there are too many bindings to try. `tree` was read from a stream.
    pub fn expected(&self, tree: &Tree) -> Option<Expected> {
        let lets = self.lets_with(|at| Pattern::Capture(at.to_string(), Pattern::Any.into()));
        let (mut interpreter, mut table) = (Interpreter::new(&lets), Table::new());
        let mut has_cycle = false;
        for node in tree.nodes() {
            let ways = self.ways(&mut interpreter, node)?;
            let total = |way: &Way<'_>, table: &Table<'_>| {
                let below = |(node, goal): &(&Tree, usize)| table.get(&(node.range.clone(), *goal));
                let costs = way.operands.iter().map(|operand| Some(below(operand)?.0));
                Some(way.cost + costs.sum::<Option<u64>>()?)
            };
            // The last round changes no cost, and leaves the first of equals.
            for way in (0..=self.nonterminals).flat_map(|_| ways.iter().rev()) {
                let key = (node.range.clone(), self.rules[way.rule].nonterminal);
                if let Some(cost) = total(way, &table)
                    && table.get(&key).is_none_or(|known| cost <= known.0)
                {
                    table.insert(key, (cost, way.clone()));
                }
            }
            let source = |goal: &usize| {
                let operands = &table.get(&(node.range.clone(), *goal))?.1.operands;
                operands.first().filter(|(at, _)| at.range == node.range).map(|(_, goal)| *goal)
            };
            has_cycle |= (0..self.nonterminals).any(|goal| {
                std::iter::successors(Some(goal), source).nth(self.nonterminals).is_some()
            });
        }
        Some(match table.get(&(tree.range.clone(), 0)) {
            None => Expected::NoCover,
            Some((total, _)) if has_cycle => Expected::Total(*total),
            Some(_) => Expected::Cover(steps(&table, tree, 0)),
        })
    }

    /// In order of preference.
    fn ways<'a>(
        &'a self,
        interpreter: &mut Interpreter<'a>,
        node: &'a Tree,
    ) -> Option<Vec<Way<'a>>> {
        let mut ways = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let all = interpreter.bindings(&rule.pattern, node, BINDINGS);
            if all.len() == BINDINGS {
                return None;
            }
            for bound in all {
                let operand = |(name, node): &(&str, &'a Tree)| Some((*node, name.parse().ok()?));
                let mut operands: Vec<(&Tree, usize)> = bound.iter().filter_map(operand).collect();
                operands.sort_by_key(|(node, _)| node.range.start);
                let cost = rule.price(index, bound.iter().map(|(_, node)| node.range.clone()));
                ways.extend(cost.map(|cost| Way { rule: index, cost, operands }));
            }
        }
        Some(ways)
    }
}

fn steps(table: &Table<'_>, node: &Tree, goal: usize) -> Vec<Step> {
    let (_, way) = &table[&(node.range.clone(), goal)];
    let below = way.operands.iter().flat_map(|(node, goal)| steps(table, node, *goal));
    below.chain([(way.rule, node.range.clone(), way.cost)]).collect()
}
