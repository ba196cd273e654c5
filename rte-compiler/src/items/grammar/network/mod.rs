//! A grammar as a network of automata that call one another.
//!
//! Each definition has a start, whose successors are the entries of its alternatives. An alternative
//! is the Glushkov automaton of its regular expression: a node for each element, with repetitions
//! written out. `list = (Item, (Comma, list)?)` becomes:
//!
//! ```text
//! start → entry → read Item → read Comma → call list → end
//!                     └──────────────────────────────────↑
//! ```
//!
//! The nodes are linear in the written-out rules, and the edges at most quadratic.

mod levels;
mod loops;

use std::ops::{Index, IndexMut};

use super::definitions::{Alternative, DefinitionId, Definitions, Labels, Symbol};
use super::precedence::{Operator, Operators};
use super::terminals::{TerminalId, Terminals};
use crate::automata::positions::ChildAutomaton;
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::front::resolve::RuleId;
use crate::limits;
use crate::util::ids;

ids! {
    /// An index into the nodes of a [`Network`].
    NodeId;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Pass,
    Read(TerminalId),
    Call(DefinitionId),
    /// Ends the alternative with this entry.
    End(NodeId),
}

/// What it means to the user that a node is chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Alternative,
    /// A left-recursive alternative goes on after its first element.
    Loop,
    Element,
    /// The first element of an operator's rule.
    LeftOperand,
    /// The last element of an operator's rule.
    RightOperand,
    Exit,
}

#[derive(Clone)]
pub struct Node {
    pub step: Step,
    /// The preferred first.
    pub successors: Vec<NodeId>,
    pub labels: Labels,
    pub definition: DefinitionId,
    pub rule: Option<RuleId>,
    pub site: Site,
    pub role: Role,
}

#[derive(Clone, Default)]
pub struct Network {
    pub nodes: Vec<Node>,
    /// The first node of each definition. Its others come right after that.
    pub starts: Vec<NodeId>,
    /// The entry of each rule.
    pub entries: Vec<NodeId>,
}

impl Index<NodeId> for Network {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl IndexMut<NodeId> for Network {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}

impl Network {
    pub fn new(definitions: &Definitions<'_>, operators: &Operators) -> Fallible<Self> {
        let mut this = Self::default();
        let mut edges = 0;
        for id in definitions.ids() {
            let definition = definitions.get(id);
            let start = this.add(Node {
                step: Step::Pass,
                successors: Vec::new(),
                labels: Labels::default(),
                definition: id,
                rule: None,
                site: definition.site,
                role: Role::Alternative,
            });
            this.starts.push(start);
            if id == DefinitionId::ROOT {
                this.add_root(start, definitions.terminals);
            }
            for alternative in &definition.alternatives {
                let operator = operators.of(alternative.rule);
                let entry = this.add_alternative(start, alternative, operator, definitions);
                let own = entry.map_or(&[][..], |entry| &this.nodes[entry.index()..]);
                edges += own.iter().map(|node| node.successors.len()).sum::<usize>();
                let fits = edges <= limits::CHILD_FOLLOWS && this.fits(definitions.terminals);
                let Some(entry) = entry.filter(|_| fits) else {
                    let site = alternative.rule.map_or(definition.site, |_| alternative.site);
                    return Err(too_large(definitions, site).into());
                };
                this[start].successors.push(entry);
                this.entries.extend(alternative.rule.map(|_| entry));
            }
        }
        Ok(this)
    }

    fn fits(&self, terminals: &Terminals) -> bool {
        self.nodes.len() <= limits::GRAMMAR_NODES
            && self.nodes.len() * (terminals.end_code + 1) <= limits::GRAMMAR_CELLS
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    fn add_root(&mut self, start: NodeId, terminals: &Terminals) {
        let blank = Node { role: Role::Exit, ..self[start].clone() };
        let mut last = start;
        for step in [Step::Call(DefinitionId::GOAL), Step::Read(terminals.end()), Step::End(start)]
        {
            let next = self.add(Node { step, ..blank.clone() });
            self[last].successors.push(next);
            last = next;
        }
    }

    /// Its entry, or `None` past a limit.
    fn add_alternative(
        &mut self,
        start: NodeId,
        &Alternative { seq, site, rule }: &Alternative<'_>,
        operator: Option<Operator>,
        definitions: &Definitions<'_>,
    ) -> Option<NodeId> {
        let automaton =
            (seq.written_out() <= limits::CHILD_POSITIONS).then(|| ChildAutomaton::new(seq))??;
        let entry = NodeId::new(self.nodes.len());
        let nodes_of = |slots: &[usize]| {
            slots.iter().map(|slot| NodeId::new(entry.index() + 1 + slot)).collect()
        };
        let blank = Node {
            step: Step::Pass,
            successors: Vec::new(),
            labels: Labels::default(),
            definition: self[start].definition,
            rule,
            site,
            role: Role::Alternative,
        };
        self.add(Node { successors: nodes_of(&automaton.first), ..blank.clone() });
        for (slot, &(child, site)) in automaton.slots.iter().enumerate() {
            let element = definitions.element(child, rule);
            let step = match element.symbol {
                Symbol::Terminal(terminal) => Step::Read(terminal),
                Symbol::Definition(callee) => Step::Call(callee),
            };
            let is_last = slot + 1 == automaton.slots.len();
            let role = match operator {
                Some(operator) if operator.has_left_operand && slot == 0 => Role::LeftOperand,
                Some(operator) if operator.has_right_operand && is_last => Role::RightOperand,
                _ => Role::Element,
            };
            let successors = nodes_of(&automaton.follow[slot]);
            self.add(Node { step, successors, labels: element.labels, site, role, ..blank });
        }
        self.add(Node { step: Step::End(entry), role: Role::Exit, ..blank });
        Some(entry)
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn start(&self, definition: DefinitionId) -> NodeId {
        self.starts[definition.index()]
    }

    /// The nodes that `definition` was built with.
    fn nodes_of(&self, definition: DefinitionId) -> impl Iterator<Item = NodeId> + use<> {
        let end =
            self.starts.get(definition.index() + 1).map_or(self.nodes.len(), |next| next.index());
        (self.start(definition).index()..end).map(NodeId::new)
    }

    /// The start of the definition that `node` calls.
    pub fn callee(&self, node: NodeId) -> Option<NodeId> {
        match self[node].step {
            Step::Call(callee) => Some(self.start(callee)),
            _ => None,
        }
    }

    /// Cuts off every node that no sentence uses, given those from which some tokens lead to an end.
    pub fn trim(&mut self, can_end: impl Fn(NodeId) -> bool) {
        let mut is_used = vec![false; self.nodes.len()];
        let mut pending = vec![self.start(DefinitionId::ROOT)];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_used[node.index()], true) {
                self[node].successors.retain(|next| can_end(*next));
                pending.extend(&self[node].successors);
                pending.extend(self.callee(node));
            }
        }
        for (node, _) in self.nodes.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used) {
            node.step = Step::Pass;
            node.successors.clear();
        }
    }
}

fn too_large(definitions: &Definitions<'_>, site: Site) -> Diagnostic {
    let name = &definitions.grammar.item.name;
    let message = format!("with its repetitions written out, `{name}` is too large here");
    Diagnostic::error(site, message).help("write `*` or `+`, and check the count in an action")
}
