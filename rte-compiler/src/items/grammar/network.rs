//! A grammar as a network of position automata that call one another.
//!
//! Each *definition* (a nonterminal, a `let`, a hole) has a start, whose successors are the entries
//! of its rules. A rule is the Glushkov automaton of its sequence, with the ops as nodes of their own.

use std::collections::HashMap;

use super::operands::{Op, Operands, sequence};
use super::terminals::Terminals;
use crate::automata::positions::ChildAutomaton;
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::front::resolve::{ExprId, Grammar, Resolved, Seq};
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Pass,
    Act(Op),
    Read(usize),
    Call(usize),
    /// Ends the rule with this entry.
    End(usize),
}

/// What it means to the user that a node is chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Rule,
    /// A left-recursive rule goes on after its first element.
    Loop,
    Element,
    Exit,
}

#[derive(Clone)]
pub struct Node {
    pub step: Step,
    /// The preferred first.
    pub follow: Vec<usize>,
    pub definition: usize,
    pub site: Site,
    pub role: Role,
}

#[derive(Clone)]
pub struct Definition {
    pub start: usize,
    /// It is under `#[deterministic]`.
    pub is_strict: bool,
}

/// Definition 0 calls the goal and reads the end. It starts at node 0.
#[derive(Clone, Default)]
pub struct Network {
    pub nodes: Vec<Node>,
    pub definitions: Vec<Definition>,
    /// The entry of each rule that has an action.
    pub rules: Vec<usize>,
}

struct Builder<'a> {
    resolved: &'a Resolved,
    terminals: &'a Terminals,
    operands: &'a Operands,
    network: Network,
    /// The expression of each definition after the first, and the reverse.
    roots: Vec<ExprId>,
    numbers: HashMap<ExprId, usize>,
    /// Entries of follow lists so far.
    follows: usize,
}

impl Network {
    pub fn new(
        resolved: &Resolved,
        grammar: &Grammar,
        terminals: &Terminals,
        operands: &Operands,
    ) -> Fallible<Self> {
        let (item, tiles) = (&grammar.body.item, &grammar.body.tiles);
        let (roots, numbers) = Default::default();
        let mut builder = Builder {
            resolved,
            terminals,
            operands,
            network: Self::default(),
            roots,
            numbers,
            follows: 0,
        };
        for root in grammar.body.roots() {
            builder.number(root);
        }
        builder.network.definitions.push(Definition { start: 0, is_strict: false });
        builder.chain(
            [Step::Pass, Step::Call(1), Step::Read(terminals.end()), Step::End(0)],
            item.site,
            Role::Exit,
        );
        let too_large = |site: Site| {
            let message =
                format!("with its repetitions written out, `{}` is too large here", item.name);
            Diagnostic::error(site, message)
                .help("write `*` or `+`, and check the count in an action")
        };
        let mut rules = tiles.iter().enumerate().peekable();
        while let Some(&root) = builder.roots.get(builder.network.definitions.len() - 1) {
            let (site, nonterminal) =
                (resolved.graph.site(root), builder.network.definitions.len() - 1);
            let is_strict = item.deterministic
                || grammar.lets.iter().any(|named| named.root == root && named.deterministic);
            builder
                .network
                .definitions
                .push(Definition { start: builder.network.nodes.len(), is_strict });
            let (start, _) = builder.chain([Step::Pass], site, Role::Rule);
            let mut entries = Vec::new();
            while let Some((rule, tile)) =
                rules.next_if(|(_, tile)| tile.nonterminal == nonterminal)
            {
                let operands = operands.places[rule].as_ref().map(Vec::len);
                let reduce = (!grammar.passes_on[rule] || operands != Some(1))
                    .then_some(Op::Reduce { rule, operands });
                let ends = (operands.is_none().then_some(Op::Mark), reduce);
                let entry = builder.rule(
                    sequence(resolved, tile.rule.root),
                    tile.rule.site,
                    operands.is_none(),
                    ends,
                );
                entries.push(entry.ok_or_else(|| too_large(tile.rule.site))?);
            }
            builder.network.rules.extend(&entries);
            let alternatives = match sequence(resolved, root) {
                Seq::Alt(parts) => &parts[..],
                whole => std::slice::from_ref(whole),
            };
            for seq in alternatives {
                let entry = builder.rule(seq, extent(seq).unwrap_or(site), true, (None, None));
                entries.push(entry.ok_or_else(|| too_large(site))?);
            }
            builder.network.nodes[start].follow = entries;
        }
        Ok(builder.network)
    }

    /// The same language with direct left recursion as a loop: `N = N a | b` becomes `N = b a*`.
    /// The ops come in the same order.
    pub fn with_loops(&self) -> Self {
        let mut nodes = self.nodes.clone();
        for (number, definition) in self.definitions.iter().enumerate() {
            let mut choices = Vec::new();
            for &entry in &self.nodes[definition.start].follow {
                let is_own_call = |node: &usize| self.nodes[*node].step == Step::Call(number);
                nodes[entry].follow.retain(|node| !is_own_call(node));
                for call in self.nodes[entry].follow.iter().copied().filter(is_own_call) {
                    let is_marked = self.nodes[entry].step == Step::Act(Op::Mark);
                    let step = if is_marked { Step::Act(Op::MarkUnder) } else { Step::Pass };
                    choices.push(nodes.len());
                    let follow = self.nodes[call].follow.clone();
                    nodes.push(Node {
                        step,
                        follow,
                        role: Role::Loop,
                        ..self.nodes[entry].clone()
                    });
                }
            }
            if !choices.is_empty() {
                choices.push(nodes.len());
                let (step, start) =
                    (Step::End(definition.start), self.nodes[definition.start].clone());
                nodes.push(Node { step, follow: Vec::new(), role: Role::Exit, ..start });
                let own = (definition.start..self.nodes.len())
                    .take_while(|node| self.nodes[*node].definition == number);
                for end in own.filter(|node| matches!(self.nodes[*node].step, Step::End(_))) {
                    (nodes[end].step, nodes[end].follow) = (Step::Pass, choices.clone());
                }
            }
        }
        Self { nodes, definitions: self.definitions.clone(), rules: self.rules.clone() }
    }

    /// Cuts off every node that no sentence uses, given those from which some tokens lead to an end.
    pub fn trim(&mut self, can_end: impl Fn(usize) -> bool) {
        let (mut is_used, mut pending) = (vec![false; self.nodes.len()], vec![0]);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut is_used[at], true) {
                let node = &mut self.nodes[at];
                node.follow.retain(|next| can_end(*next));
                pending.extend(&node.follow);
                if let Step::Call(callee) = node.step {
                    pending.push(self.definitions[callee].start);
                }
            }
        }
        for (node, _) in self.nodes.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used) {
            (node.step, node.follow) = (Step::Pass, Vec::new());
        }
    }

    /// The start of the definition that `node` calls.
    pub fn callee(&self, node: usize) -> Option<usize> {
        match self.nodes[node].step {
            Step::Call(callee) => Some(self.definitions[callee].start),
            _ => None,
        }
    }
}

impl Builder<'_> {
    fn number(&mut self, root: ExprId) -> usize {
        *self.numbers.entry(root).or_insert_with(|| {
            self.roots.push(root);
            self.roots.len()
        })
    }

    /// Adds one node after another to the last definition, and returns the first and the last.
    fn chain(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        site: Site,
        role: Role,
    ) -> (usize, usize) {
        let (definition, nodes) = (self.network.definitions.len() - 1, &mut self.network.nodes);
        let first = nodes.len();
        nodes.extend(steps.into_iter().map(|step| Node {
            step,
            follow: Vec::new(),
            definition,
            site,
            role,
        }));
        (first..nodes.len() - 1).for_each(|node| nodes[node].follow.push(node + 1));
        (first, nodes.len() - 1)
    }

    /// The entry of a new rule, or `None` past a limit.
    fn rule(
        &mut self,
        seq: &Seq,
        site: Site,
        has_labels: bool,
        (opening, closing): (Option<Op>, Option<Op>),
    ) -> Option<usize> {
        let automaton =
            (seq.written_out() <= limits::CHILD_POSITIONS).then(|| ChildAutomaton::new(seq))??;
        let (entry, _) = self.chain([opening.map_or(Step::Pass, Step::Act)], site, Role::Rule);
        let mut chains = Vec::new();
        for &(child, site) in &automaton.slots {
            let element = self.operands.element(self.resolved, child);
            let core = match element.is_terminal {
                true => Step::Read(self.terminals.of_expr[&element.core]),
                false => Step::Call(self.number(element.core)),
            };
            let (before, after) = self.operands.ops(&element, has_labels);
            let steps = before
                .into_iter()
                .map(Step::Act)
                .chain([core])
                .chain(after.into_iter().map(Step::Act));
            chains.push(self.chain(steps, site, Role::Element));
        }
        chains.push(self.chain(
            closing.map(Step::Act).into_iter().chain([Step::End(entry)]),
            site,
            Role::Exit,
        ));
        let lasts = chains.iter().map(|(_, last)| *last).zip(&automaton.follow);
        for (node, slots) in lasts.chain([(entry, &automaton.first)]) {
            self.network.nodes[node].follow = slots.iter().map(|slot| chains[*slot].0).collect();
            self.follows += slots.len();
        }
        let cells = self.network.nodes.len() * (self.terminals.end_code + 1);
        let is_small =
            self.network.nodes.len() <= limits::GRAMMAR_NODES && cells <= limits::GRAMMAR_CELLS;
        (is_small && self.follows <= limits::CHILD_FOLLOWS).then_some(entry)
    }
}

/// From the first element of `seq` to its last.
fn extent(seq: &Seq) -> Option<Site> {
    match seq {
        Seq::Child(_, site) => Some(*site),
        Seq::Concat(parts) | Seq::Alt(parts) => parts.iter().filter_map(extent).reduce(Site::to),
        Seq::Repeat { body, .. } => extent(body),
    }
}
