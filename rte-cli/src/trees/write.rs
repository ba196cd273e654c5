//! Writes a tree so that it reads back the same.

use rte_compiler::front::resolve::Alphabet;
use rte_compiler::front::syntax::ast::Arity;

use super::{Layout, Tree, Visit};

/// A token of a notation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Node(usize),
    /// The bar of this node.
    Bar(usize),
}

impl Token {
    pub fn node(self) -> usize {
        let (Token::Node(node) | Token::Bar(node)) = self;
        node
    }
}

impl Tree<'_> {
    /// The subtree at `root` as a term, cut short with `…` once it has `most` bytes.
    pub fn term(&self, root: usize, most: usize) -> String {
        let (mut text, mut is_first) = (String::new(), true);
        for visit in self.visits(root) {
            if text.len() >= most {
                return text + "…";
            }
            match visit {
                Visit::Enter(node) => {
                    text += if is_first { "" } else { ", " };
                    text += self.nodes[node].label;
                    is_first = self.nodes[node].children > 0;
                    text += if is_first { "(" } else { "" };
                }
                Visit::Leave(node) if self.nodes[node].children > 0 => text.push(')'),
                Visit::Leave(_) => {}
            }
        }
        text
    }

    pub fn is_barred(&self, node: usize, alphabet: &Alphabet) -> bool {
        alphabet[self.nodes[node].symbol].arity == Arity::Barred
    }

    pub fn tokens(&self, layout: Layout, alphabet: &Alphabet) -> impl Iterator<Item = Token> {
        self.visits(self.root()).filter_map(move |visit| {
            let (Visit::Enter(node) | Visit::Leave(node)) = visit;
            if matches!(visit, Visit::Leave(_)) == layout.is_postfix() {
                return Some(Token::Node(node));
            }
            self.is_barred(node, alphabet).then_some(Token::Bar(node))
        })
    }

    pub fn spelled(&self, token: Token, alphabet: &Alphabet) -> String {
        let Token::Node(node) = token else { return "|".to_owned() };
        let node = self.nodes[node];
        match alphabet[node.symbol].arity {
            Arity::Counted => format!("{}/{}", node.label, node.children),
            _ => node.label.to_owned(),
        }
    }

    pub fn line(&self, layout: Layout, alphabet: &Alphabet) -> String {
        if layout == Layout::Term {
            return self.term(self.root(), usize::MAX);
        }
        let mut line = String::new();
        for token in self.tokens(layout, alphabet) {
            line += if line.is_empty() { "" } else { " " };
            line += &self.spelled(token, alphabet);
        }
        line
    }
}
