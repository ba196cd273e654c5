//! The determinism test for a grammar: no token may be predicted by two successors of one node.
//!
//! In `(If, (Num, Plus)*, Num)`, both `Num`s can come after `If`. That is a conflict, and its message
//! shows the shortest input that gets there: "after `If`, `Num` does not decide". The test visits each
//! code of each successor of a choice once. The input is found by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use super::analysis::Analysis;
use super::definitions::{DefinitionId, Definitions};
use super::network::{Network, NodeId, Role, Step};
use super::terminals::{TerminalId, Terminals};
use crate::automata::codes::Codes;
use crate::checks::ambiguity::leading;
use crate::diagnostic::Diagnostic;
use crate::limits;

pub struct Conflict {
    node: NodeId,
    rivals: [NodeId; 2],
    code: usize,
    /// It is under `#[deterministic]`.
    pub is_forbidden: bool,
}

/// A conflict, and a forbidden one if there is any.
pub fn find(analysis: &Analysis, definitions: &Definitions<'_>) -> Option<Conflict> {
    let Analysis { network, lookahead, .. } = analysis;
    let terminals = definitions.terminals;
    // For each code: the last node that had a successor for it, and that successor.
    let mut claims: Vec<Option<(NodeId, NodeId)>> = vec![None; terminals.end_code + 1];
    let mut seen = HashSet::new();
    let mut allowed = None;
    for node in network.ids().filter(|node| network[*node].successors.len() > 1) {
        let is_forbidden = definitions.get(network[node].definition).is_strict;
        if !(is_forbidden || allowed.is_none()) || !seen.insert(&network[node].successors) {
            continue;
        }
        let mut found = None;
        for &next in &network[node].successors {
            terminals.for_each_code(lookahead.predict(next), |code| {
                if let Some((claimed_at, rival)) = claims[code].replace((node, next))
                    && claimed_at == node
                    && rival != next
                {
                    found.get_or_insert(Conflict {
                        node,
                        rivals: [rival, next],
                        code,
                        is_forbidden,
                    });
                }
            });
        }
        if is_forbidden && found.is_some() {
            return found;
        }
        allowed = allowed.or(found);
    }
    allowed
}

/// A node about to be run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    node: NodeId,
    /// Whether the conflict's token can follow the definition there.
    can_follow: bool,
}

/// How the search has come to a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    from: Place,
    /// It went past that node, rather than into its callee.
    has_passed: bool,
}

impl Conflict {
    pub fn diagnostic(
        &self,
        analysis: &Analysis,
        definitions: &Definitions<'_>,
        codes: &Codes,
    ) -> Diagnostic {
        let terminals = definitions.terminals;
        let text = |code: usize| &*codes.codes[code].text;
        let tokens = self.tokens_before(analysis, terminals);
        let place = leading(tokens.into_iter().map(|terminal| text(terminals.codes(terminal)[0])));
        let token = if self.code == terminals.end_code {
            "the end".to_owned()
        } else {
            format!("`{}`", text(self.code))
        };
        let mut rivals = self.rivals.map(|rival| &analysis.network[rival]);
        rivals.sort_by_key(|rival| rival.role == Role::Exit);
        let [one, other] = rivals.map(|rival| match rival.role {
            Role::Alternative => "take this alternative",
            Role::Loop => "go on with this alternative",
            Role::Element | Role::LeftOperand | Role::RightOperand => "go on here",
            Role::Exit => "end this phrase",
        });
        let name = &definitions.grammar.item.name;
        let message = format!(
            "`{name}` is not deterministic: {place}, {token} does not decide whether to {one}"
        );
        let error = Diagnostic::error(rivals[0].site, message)
            .related(rivals[1].site, format!("or to {other}"));
        let is_about_operators = rivals.map(|rival| rival.role) == [Role::Loop, Role::Exit]
            && lacks_precedence(&analysis.network, rivals[0].definition);
        if is_about_operators {
            return error.help("give each operator's rule a `#[precedence(N)]`");
        }
        error
    }

    /// The terminals of a shortest input after which both rivals can take the token.
    fn tokens_before(&self, analysis: &Analysis, terminals: &Terminals) -> Vec<TerminalId> {
        let Analysis { network, lengths, .. } = analysis;
        // A node to spell out, and whether the shortest rest of its definition comes after it.
        let passed = self.nodes_passed(analysis, terminals).into_iter();
        let mut pending: Vec<(NodeId, bool)> = passed.map(|node| (node, false)).collect();
        let mut tokens = Vec::new();
        while let Some((node, goes_on)) = pending.pop()
            && tokens.len() <= limits::WITNESS_NODES
        {
            let rest = lengths.after(node).filter(|(length, _)| goes_on && *length > 0);
            pending.extend(rest.map(|(_, next)| (next, true)));
            pending.extend(network.callee(node).map(|start| (start, true)));
            if let Step::Read(terminal) = network[node].step {
                tokens.push(terminal);
            }
        }
        tokens
    }

    /// The nodes that a shortest such input gets past, the last first. It is inside the other calls.
    fn nodes_passed(&self, analysis: &Analysis, terminals: &Terminals) -> Vec<NodeId> {
        let Analysis { network, lengths, lookahead } = analysis;
        let taking = terminals.taking(self.code);
        let takes = |node: NodeId, can_follow: bool| {
            taking.iter().any(|terminal| lookahead.first(node).contains(*terminal))
                || (can_follow && lengths.from(node) == Some(0))
        };
        let start = Place { node: network.start(DefinitionId::ROOT), can_follow: false };
        let mut arrivals: HashMap<Place, Option<Arrival>> = HashMap::new();
        let mut queue = BinaryHeap::from([Reverse((0_u32, start, None))]);
        while let Some(Reverse((length, place, arrival))) = queue.pop() {
            if arrivals.contains_key(&place) {
                continue;
            }
            arrivals.insert(place, arrival);
            let Place { node, can_follow } = place;
            if node == self.node && self.rivals.iter().all(|rival| takes(*rival, can_follow)) {
                let last = Arrival { from: place, has_passed: true };
                let path = std::iter::successors(Some(last), |arrival| arrivals[&arrival.from]);
                return path.filter(|step| step.has_passed).map(|step| step.from.node).collect();
            }
            let successors = &network[node].successors;
            if let Some(callee) = network.callee(node) {
                let can_follow = match network[node].role {
                    Role::RightOperand => can_follow,
                    _ => successors.iter().any(|next| takes(*next, can_follow)),
                };
                let arrival = Some(Arrival { from: place, has_passed: false });
                queue.push(Reverse((length, Place { node: callee, can_follow }, arrival)));
            }
            let length = length.saturating_add(lengths.own(network, node).unwrap_or(0));
            let arrival = Some(Arrival { from: place, has_passed: true });
            for &node in successors {
                queue.push(Reverse((length, Place { node, can_follow }, arrival)));
            }
        }
        debug_assert!(false, "some input reaches a conflict");
        Vec::new()
    }
}

/// Whether some rule of `definition` ends with a call of it, and has no precedence.
fn lacks_precedence(network: &Network, definition: DefinitionId) -> bool {
    network.nodes.iter().any(|node| {
        node.definition == definition
            && node.rule.is_some()
            && node.step == Step::Call(definition)
            && node.role == Role::Element
            && matches!(node.successors[..], [only] if network[only].role == Role::Exit)
    })
}
