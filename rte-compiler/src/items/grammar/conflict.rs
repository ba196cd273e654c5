//! The determinism test for a grammar: no token may fit two successors of one node. It is the
//! test on children, in which a call stands for the tokens that can be next at it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Analysis;
use super::network::{Role, Step};
use super::terminals::Terminals;
use crate::automata::codes::Codes;
use crate::checks::ambiguity::leading;
use crate::diagnostic::Diagnostic;
use crate::front::resolve::Item;
use crate::limits;
use crate::util::bits;

pub struct Conflict {
    node: usize,
    rivals: [usize; 2],
    code: usize,
    /// It is under `#[deterministic]`.
    pub is_forbidden: bool,
}

/// A conflict, and a forbidden one if there is any.
pub(super) fn find(
    Analysis { network, sets, .. }: &Analysis,
    terminals: &Terminals,
) -> Option<Conflict> {
    // For each code: the last node that had a successor for it, and that successor.
    let mut claims = vec![(usize::MAX, 0); terminals.end_code + 1];
    let mut allowed = None;
    for (at, node) in network.nodes.iter().enumerate().filter(|(_, node)| node.follow.len() > 1) {
        let (is_forbidden, mut found) = (network.definitions[node.definition].is_strict, None);
        for &next in node.follow.iter().filter(|_| is_forbidden || allowed.is_none()) {
            terminals.for_each_code(&sets.predict[next], |code| {
                let (claimed_at, rival) = std::mem::replace(&mut claims[code], (at, next));
                if claimed_at == at && rival != next && found.is_none() {
                    found = Some(Conflict { node: at, rivals: [rival, next], code, is_forbidden });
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

/// A node about to be run, and whether the conflict's token can follow the definition there.
type Place = (usize, bool);

impl Conflict {
    pub(super) fn diagnostic(
        &self,
        analysis: &Analysis,
        terminals: &Terminals,
        codes: &Codes,
        item: &Item,
    ) -> Diagnostic {
        let text = |code: usize| &*codes.codes[code].text;
        let tokens = self
            .tokens_before(analysis, terminals)
            .into_iter()
            .map(|terminal| text(terminals.codes[terminal][0]));
        let token = if self.code == terminals.end_code {
            "the end".to_owned()
        } else {
            format!("`{}`", text(self.code))
        };
        let mut rivals = self.rivals.map(|rival| &analysis.network.nodes[rival]);
        rivals.sort_by_key(|rival| rival.role == Role::Exit);
        let [one, other] = rivals.map(|rival| match rival.role {
            Role::Rule => "take this alternative",
            Role::Loop => "go on with this alternative",
            Role::Element => "go on here",
            Role::Exit => "end this phrase",
        });
        let (name, place) = (&item.name, leading(tokens));
        let message = format!(
            "`{name}` is not deterministic: {place}, {token} does not decide whether to {one}"
        );
        Diagnostic::error(rivals[0].site, message).related(rivals[1].site, format!("or to {other}"))
    }

    /// The terminals of a shortest input after which both rivals can take the token.
    fn tokens_before(&self, analysis: &Analysis, terminals: &Terminals) -> Vec<usize> {
        let Analysis { network, lengths, .. } = analysis;
        let mut pending = self
            .nodes_passed(analysis, terminals)
            .into_iter()
            .map(|node| (node, false))
            .collect::<Vec<_>>();
        let mut tokens = Vec::new();
        while let Some((node, goes_on)) =
            pending.pop().filter(|_| tokens.len() <= limits::WITNESS_NODES)
        {
            let rest = lengths.after[node].filter(|(length, _)| goes_on && *length > 0);
            pending.extend(rest.map(|(_, next)| (next, true)));
            pending.extend(network.callee(node).map(|start| (start, true)));
            if let Step::Read(terminal) = network.nodes[node].step {
                tokens.push(terminal);
            }
        }
        tokens
    }

    /// The nodes that a shortest such input gets past, the last first. It is inside the other calls.
    fn nodes_passed(
        &self,
        Analysis { network, lengths, sets }: &Analysis,
        terminals: &Terminals,
    ) -> Vec<usize> {
        let taking: Vec<usize> = terminals.taking(self.code).collect();
        let takes = |node: usize, can_follow: bool| {
            let is_first =
                taking.iter().any(|terminal| bits::contains(&sets.first[node], *terminal));
            is_first || (can_follow && lengths.from[node] == Some(0))
        };
        // For each place: the one before it, and whether that node was passed rather than entered.
        let mut came_from: Vec<[Option<(Place, bool)>; 2]> = vec![[None; 2]; network.nodes.len()];
        let mut queue = BinaryHeap::from([Reverse((0_u32, (0, false), ((0, false), false)))]);
        while let Some(Reverse((length, place @ (node, can_follow), from))) = queue.pop() {
            if came_from[node][usize::from(can_follow)].is_some() {
                continue;
            }
            came_from[node][usize::from(can_follow)] = Some(from);
            if node == self.node && self.rivals.iter().all(|rival| takes(*rival, can_follow)) {
                let earlier = |((node, can_follow), _): &(Place, bool)| {
                    came_from[*node][usize::from(*can_follow)].filter(|_| *node != 0)
                };
                let path = std::iter::successors(Some((place, true)), earlier);
                return path
                    .filter(|(_, is_passed)| *is_passed)
                    .map(|((node, _), _)| node)
                    .collect();
            }
            let follow = &network.nodes[node].follow;
            if let Some(start) = network.callee(node) {
                let can_follow = follow.iter().any(|next| takes(*next, can_follow));
                queue.push(Reverse((length, (start, can_follow), (place, false))));
            }
            let length = length.saturating_add(lengths.own(network, node).unwrap_or(0));
            queue.extend(
                follow.iter().map(|next| Reverse((length, (*next, can_follow), (place, true)))),
            );
        }
        Vec::new()
    }
}
