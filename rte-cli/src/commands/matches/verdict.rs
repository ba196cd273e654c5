//! What `match` prints of one tree, as text or as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Match;
use crate::matching::{self, Applied, Findings};
use crate::trees::{Lines, Symbols, Tree};

/// Bytes shown of a subtree that `--all` finds.
const SUBTREE_BYTES: usize = 200;

/// What is known of one tree, for printing.
pub struct Verdict<'a> {
    pub options: &'a Match,
    pub tree: &'a Tree<'a>,
    pub findings: Findings<'a>,
    /// The state of each node, under `--trace`.
    pub states: Option<Vec<String>>,
    pub lines: &'a Lines<'a>,
    pub symbols: &'a Symbols<'a>,
}

impl Verdict<'_> {
    fn place(&self, node: usize) -> (usize, usize) {
        self.lines.place(self.tree.nodes[node].at)
    }

    /// The line on which the tree starts.
    fn line(&self) -> usize {
        self.place(0).min(self.place(self.tree.root())).0
    }

    fn steps(&self) -> impl Iterator<Item = matching::Step> {
        self.states.iter().flat_map(|states| {
            matching::trace(self.tree, states, self.options.notation, self.symbols.alphabet)
        })
    }

    pub fn text(&self, out: &mut impl Write) -> io::Result<()> {
        let Findings { matches, refusal, cover } = &self.findings;
        if self.options.all {
            for &(node, rule) in matches {
                let (line, column) = self.place(node);
                writeln!(out, "{line}:{column}: {rule}: {}", self.tree.term(node, SUBTREE_BYTES))?;
            }
        } else if let Some(refusal) = refusal {
            let (line, column) = self.place(refusal.node);
            writeln!(out, "{}: no match: at {line}:{column}, {}", self.line(), refusal.message)?;
        } else {
            let rules: Vec<&str> = matches.iter().map(|(_, rule)| *rule).collect();
            let cost = cover.as_ref().map(|cover| format!(", cost {}", cover.cost));
            let cost = cost.unwrap_or_default();
            writeln!(out, "{}: match: {}{cost}", self.line(), rules.join(", "))?;
        }
        for applied in cover.iter().flat_map(|cover| &cover.rules) {
            let Applied { node, nonterminal, pattern, cost, .. } = applied;
            let (line, column) = self.place(*node);
            writeln!(out, "    {line}:{column}: {nonterminal} <- {pattern}, cost {cost}")?;
        }
        let labels = self.tree.nodes.iter().map(|node| node.label.chars().count());
        let width = labels.max().unwrap_or(0).min(24) + 2;
        for step in self.steps() {
            let hidden = step.depth - step.stack.len();
            let below = if hidden > 0 { format!(" ({hidden} more)") } else { String::new() };
            writeln!(out, "    {:width$} ⊥{below} {}", step.token, step.stack.join(" "))?;
        }
        Ok(())
    }

    /// `object`, with the keys that say where `node` is.
    fn at(&self, node: usize, mut object: Value) -> Value {
        let (line, column) = self.place(node);
        (object["line"], object["column"]) = (line.into(), column.into());
        object["nodes"] = json!([self.tree.nodes[node].start, node + 1]);
        object
    }

    /// The lists are written as they go, as they may have millions of entries.
    pub fn json(&self, out: &mut impl Write) -> io::Result<()> {
        let Findings { matches, refusal, cover } = &self.findings;
        write!(out, r#"{{"line":{},"match":{}"#, self.line(), !matches.is_empty())?;
        if self.options.all {
            let found = matches.iter().map(|&(node, rule)| {
                self.at(node, json!({ "rule": rule, "tree": self.tree.term(node, SUBTREE_BYTES) }))
            });
            write_list(out, "matches", found)?;
        } else {
            write_list(out, "rules", matches.iter().map(|(_, rule)| json!(rule)))?;
        }
        if let Some(cover) = cover {
            write!(out, r#","cost":{}"#, cover.cost)?;
            let rule = |&Applied { node, index, nonterminal, pattern, cost }| {
                let rule = json!({
                    "index": index, "nonterminal": nonterminal, "pattern": pattern, "cost": cost
                });
                self.at(node, rule)
            };
            write_list(out, "cover", cover.rules.iter().map(rule))?;
        }
        if let Some(refusal) = refusal {
            let why = self.at(refusal.node, json!({ "message": refusal.message }));
            write!(out, r#","why":{why}"#)?;
        }
        if self.options.trace {
            let step = |step: matching::Step| json!({ "token": step.token, "depth": step.depth, "stack": step.stack });
            write_list(out, "trace", self.steps().map(step))?;
        }
        writeln!(out, "}}")
    }
}

fn write_list(
    out: &mut impl Write,
    key: &str,
    values: impl Iterator<Item = Value>,
) -> io::Result<()> {
    write!(out, r#","{key}":["#)?;
    for (at, value) in values.enumerate() {
        write!(out, "{}{value}", if at == 0 { "" } else { "," })?;
    }
    write!(out, "]")
}
