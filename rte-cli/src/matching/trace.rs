//! The stack after each token.

use rte_compiler::front::resolve::Alphabet;

use crate::trees::{Layout, Token, Tree};

/// Entries shown from the top of a deep stack.
const SHOWN: usize = 32;

pub struct Step {
    pub token: String,
    pub depth: usize,
    /// The topmost entries, bottom first: states, open bars, and symbols that wait for children.
    pub stack: Vec<String>,
}

/// `states` has the state of each node. A term is traced in postfix order.
pub fn trace(
    tree: &Tree<'_>,
    states: &[String],
    layout: Layout,
    alphabet: &Alphabet,
) -> impl Iterator<Item = Step> {
    let layout = if layout == Layout::Term { Layout::PostfixBar } else { layout };
    let (mut stack, mut open) = (Vec::<String>::new(), Vec::new());
    let reduce = |stack: &mut Vec<String>, node: usize, has_marker: bool| {
        stack.truncate(stack.len() - tree.nodes[node].children - usize::from(has_marker));
        stack.push(states[node].clone());
    };
    tree.tokens(layout, alphabet).map(move |token| {
        match (token, layout.is_postfix()) {
            (Token::Bar(_), true) => stack.push("|".to_owned()),
            (Token::Node(node), true) => reduce(&mut stack, node, tree.is_barred(node, alphabet)),
            (Token::Bar(node), false) => {
                open.pop();
                reduce(&mut stack, node, true);
            }
            (Token::Node(node), false) => {
                stack.push(format!("{}(", tree.nodes[node].label));
                open.push((node, stack.len() + tree.nodes[node].children));
            }
        }
        while let Some((node, _)) =
            open.pop_if(|(node, full)| *full == stack.len() && !tree.is_barred(*node, alphabet))
        {
            reduce(&mut stack, node, true);
        }
        let top = stack[stack.len().saturating_sub(SHOWN)..].to_vec();
        Step { token: tree.spelled(token, alphabet), depth: stack.len(), stack: top }
    })
}
