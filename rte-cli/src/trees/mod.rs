//! Trees as text: terms, and the four notations. Nothing here recurses, so any depth will do.

mod labels;
mod lines;
mod read;
mod write;

use clap::ValueEnum;
pub use labels::{Label, Symbols, brackets};
pub use lines::Lines;
pub use read::Reader;
pub use write::Token;

use rte_compiler::front::resolve::SymbolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Layout {
    /// Add(Const, Reg)
    Term,
    /// Const Reg Add
    Postfix,
    /// Add Const Reg
    Prefix,
    /// | Item Item List
    #[value(name = "postfix_bar", alias = "postfix-bar")]
    PostfixBar,
    /// List Item Item |
    #[value(name = "prefix_bar", alias = "prefix-bar")]
    PrefixBar,
}

impl Layout {
    pub fn has_bars(self) -> bool {
        matches!(self, Layout::PostfixBar | Layout::PrefixBar)
    }

    pub fn is_postfix(self) -> bool {
        matches!(self, Layout::Postfix | Layout::PostfixBar)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    pub symbol: SymbolId,
    /// The name and the payload, as written.
    pub label: &'a str,
    /// Where the label starts in the text.
    pub at: usize,
    pub children: usize,
    /// The index of the first node of its subtree.
    pub start: usize,
}

impl Node<'_> {
    pub fn bytes(&self) -> std::ops::Range<usize> {
        self.at..self.at + self.label.len()
    }
}

/// Nodes in postfix order. Once complete they are one tree, whose root is the last.
#[derive(Clone, Debug, Default)]
pub struct Tree<'a> {
    pub nodes: Vec<Node<'a>>,
}

#[derive(Clone, Copy)]
enum Visit {
    Enter(usize),
    Leave(usize),
}

impl<'a> Tree<'a> {
    /// Adds a node above the last `children` subtrees.
    pub fn add(&mut self, symbol: SymbolId, label: &'a str, at: usize, children: usize) {
        let start = (0..children).fold(self.nodes.len(), |next, _| self.nodes[next - 1].start);
        self.nodes.push(Node { symbol, label, at, children, start });
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// From the last to the first.
    pub fn children_backwards(&self, node: usize) -> impl Iterator<Item = usize> {
        let earlier = |child: &usize| self.nodes[*child].start.checked_sub(1);
        std::iter::successors(node.checked_sub(1), earlier).take(self.nodes[node].children)
    }

    /// Depth first, from left to right.
    fn visits(&self, root: usize) -> impl Iterator<Item = Visit> {
        let mut pending = vec![Visit::Enter(root)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(node) = visit {
                pending.push(Visit::Leave(node));
                pending.extend(self.children_backwards(node).map(Visit::Enter));
            }
            Some(visit)
        })
    }
}
