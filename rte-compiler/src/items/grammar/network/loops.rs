//! Direct left recursion as a loop: `N = (N, a) | b` becomes `N = (b, a*)`. Linear time.
//!
//! That is how the generated code runs such a definition, so this is the network to test for conflicts.

use super::{Network, Node, NodeId, Role, Step};
use crate::items::grammar::definitions::DefinitionId;

impl Network {
    pub fn with_loops(&self) -> Self {
        let mut looped = self.clone();
        for (definition, &start) in self.starts.iter().enumerate() {
            let definition = DefinitionId::new(definition);
            let is_own_call = |node: &NodeId| {
                self[*node].step == Step::Call(definition) && self[*node].labels.tokens.is_empty()
            };
            // What can come when an alternative is over: the rest of a left-recursive one, or the end.
            let mut choices = Vec::new();
            for &entry in &self[start].successors {
                looped[entry].successors.retain(|node| !is_own_call(node));
                for call in self[entry].successors.iter().copied().filter(is_own_call) {
                    let successors = self[call].successors.clone();
                    let rest = Node { successors, role: Role::Loop, ..self[entry].clone() };
                    choices.push(looped.add(rest));
                }
            }
            if choices.is_empty() {
                continue;
            }
            let step = Step::End(start);
            let exit =
                Node { step, successors: Vec::new(), role: Role::Exit, ..self[start].clone() };
            choices.push(looped.add(exit));
            let own = self.nodes_of(definition);
            for end in own.filter(|node| matches!(self[*node].step, Step::End(_))) {
                looped[end].step = Step::Pass;
                looped[end].successors = choices.clone();
            }
        }
        looped
    }
}
