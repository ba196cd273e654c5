//! Precedence for the general engine, which knows only plain grammars.
//!
//! Each operand calls a copy of its nonterminal that lacks the operators which may not stand there.
//! With `+` below `*`, and both to the left, `e = (e, Plus, e) | (e, Star, e) | Num` becomes:
//!
//! ```text
//! e  = (e, Plus, e1) | (e2, Star, e3) | Num
//! e1 = (e2, Star, e3) | Num        (e2 has the same rules)
//! e3 = Num
//! ```
//!
//! That has exactly the parse which the deterministic engine would find. There are about two copies
//! for each level, and as many more for each level of prefix or postfix operators.

use std::collections::HashMap;

use super::{Network, Node, NodeId, Role, Step};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::items::grammar::definitions::{DefinitionId, Definitions};
use crate::items::grammar::precedence::{Operator, Operators};

/// Which operators a copy of a nonterminal has.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Bounds {
    /// The lowest level of one with a left operand. What stands before the phrase sets this.
    before: u32,
    /// The lowest level of one with a right operand. What stands after the phrase sets this.
    after: u32,
}

impl Bounds {
    fn admit(self, operator: Operator) -> bool {
        (!operator.has_left_operand || operator.level >= self.before)
            && (!operator.has_right_operand || operator.level >= self.after)
    }

    /// Those of the left operand of `operator`. The bound that it inherits only matters to postfix
    /// operators, so that is rounded to the level of one, for fewer copies.
    fn left_of(self, operator: Operator, all: &[Operator]) -> Self {
        let after = operator.left_level();
        let postfix = all.iter().filter(|other| !other.has_right_operand).map(|other| other.level);
        Self { before: postfix.filter(|level| *level >= self.before).fold(after, u32::min), after }
    }

    /// Those of its right operand, whose inherited bound only matters to prefix operators.
    fn right_of(self, operator: Operator, all: &[Operator]) -> Self {
        let prefix = all.iter().filter(|other| !other.has_left_operand).map(|other| other.level);
        let after = prefix.filter(|level| *level < self.after).map(|level| level + 1).max();
        Self { before: operator.right_level(), after: after.unwrap_or(0) }
    }
}

impl Network {
    pub fn with_levels(
        &self,
        definitions: &Definitions<'_>,
        operators: &Operators,
    ) -> Fallible<Self> {
        let mut network = self.clone();
        // What each definition is a copy of.
        let mut copies: Vec<_> = definitions.ids().map(|id| (id, Bounds::default())).collect();
        let mut numbers: HashMap<_, _> = copies.iter().copied().zip(definitions.ids()).collect();
        let mut next = 0;
        while let Some(&(original, bounds)) = copies.get(next) {
            let definition = definitions.get(original);
            let rules = definition.alternatives.iter().map(|alternative| alternative.rule);
            let all: Vec<Operator> = rules.filter_map(|rule| operators.of(rule)).collect();
            for node in network.nodes_of(DefinitionId::new(next)) {
                let inner = match (network[node].role, operators.of(network[node].rule)) {
                    (Role::LeftOperand, Some(operator)) => bounds.left_of(operator, &all),
                    (Role::RightOperand, Some(operator)) => bounds.right_of(operator, &all),
                    _ => continue,
                };
                let callee = *numbers.entry((original, inner)).or_insert_with(|| {
                    copies.push((original, inner));
                    let is_kept =
                        |node: &Node| operators.of(node.rule).is_none_or(|it| inner.admit(it));
                    network.copy(self, original, is_kept)
                });
                network[node].step = Step::Call(callee);
                network[node].role = Role::Element;
                if !network.fits(definitions.terminals) {
                    let name = definition.name.unwrap_or_default();
                    let message = format!("`{name}` has too many operators for the general engine");
                    let help = "remove the grammar's conflicts, which `#[deterministic]` shows";
                    return Err(Diagnostic::error(definition.site, message).help(help).into());
                }
            }
            next += 1;
        }
        Ok(network)
    }

    /// Adds a definition with those nodes of `original` in `source` that are kept.
    fn copy(
        &mut self,
        source: &Self,
        original: DefinitionId,
        is_kept: impl Fn(&Node) -> bool,
    ) -> DefinitionId {
        let definition = DefinitionId::new(self.starts.len());
        let first = self.nodes.len();
        let kept: Vec<NodeId> =
            source.nodes_of(original).filter(|id| is_kept(&source[*id])).collect();
        let moved = |old: &NodeId| kept.binary_search(old).ok().map(|at| NodeId::new(first + at));
        for old in &kept {
            let mut node = Node { definition, ..source[*old].clone() };
            node.successors = node.successors.iter().filter_map(moved).collect();
            if let Step::End(entry) = &mut node.step {
                *entry = moved(entry).expect("a rule is kept as a whole");
            }
            self.add(node);
        }
        self.starts.push(NodeId::new(first));
        definition
    }
}
