//! Writes trees in the four notations, and reads any tokens back as far as they make sense.

use rte_runtime::ErrorKind;

use super::{Alphabet, Fault, Token, Tree};

/// What a stream holds.
#[derive(Debug)]
pub struct Reading {
    /// The largest trees that are complete before the fault, in order.
    pub trees: Vec<Tree>,
    pub fault: Option<Fault>,
    len: usize,
}

impl Reading {
    /// What the calls that expect exactly one tree see.
    pub fn one_tree(&self) -> Result<&Tree, Fault> {
        match (self.fault, &self.trees[..]) {
            (Some(fault), _) => Err(fault),
            (None, []) => Err((ErrorKind::Empty, self.len)),
            (None, [only]) => Ok(only),
            (None, _) => Err((ErrorKind::ExtraTrees, self.len)),
        }
    }
}

impl Alphabet {
    pub fn write(&self, trees: &[Tree]) -> Vec<Token> {
        let write = |tree: &Tree| {
            let bar = Vec::from_iter(self.is_barred(tree.symbol()).then_some(Token::Bar));
            let mut parts = [bar, self.write(&tree.children), vec![tree.token]];
            if self.notation.is_prefix() {
                parts.reverse();
            }
            parts.concat()
        };
        trees.iter().flat_map(write).collect()
    }

    pub fn read(&self, tokens: &[Token]) -> Reading {
        let mut trees = Vec::new();
        let read = if self.notation.is_prefix() {
            self.read_prefix(tokens, &mut trees)
        } else {
            self.read_postfix(tokens, &mut trees)
        };
        Reading { trees, fault: read.err(), len: tokens.len() }
    }

    fn takes_bar(&self, token: Token) -> bool {
        token.symbol().is_some_and(|symbol| self.is_barred(symbol))
    }

    fn read_postfix(&self, tokens: &[Token], trees: &mut Vec<Tree>) -> Result<(), Fault> {
        // The position of each open bar, and the number of trees before it.
        let mut bars: Vec<(usize, usize)> = Vec::new();
        for (at, &token) in tokens.iter().enumerate() {
            let (start, first) = if !self.knows(token) {
                return Err((ErrorKind::UnknownToken, at));
            } else if token == Token::Bar {
                bars.push((at, trees.len()));
                continue;
            } else if self.takes_bar(token) {
                bars.pop().ok_or((ErrorKind::UnbalancedBar, at))?
            } else if token.children() > trees.len() - bars.last().map_or(0, |bar| bar.1) {
                return Err((ErrorKind::MissingOperand, at));
            } else {
                let first = trees.len() - token.children();
                (trees.get(first).map_or(at, |child| child.range.start), first)
            };
            let children = trees.split_off(first);
            trees.push(Tree { token, children, range: start..at + 1 });
        }
        if bars.is_empty() { Ok(()) } else { Err((ErrorKind::UnbalancedBar, tokens.len())) }
    }

    fn read_prefix(&self, tokens: &[Token], trees: &mut Vec<Tree>) -> Result<(), Fault> {
        let mut at = 0;
        while at < tokens.len() {
            at = self.read_prefix_tree(tokens, at, ErrorKind::UnbalancedBar, trees)?;
        }
        Ok(())
    }

    /// Returns where the tree at `start` ends. `lacking` is the fault if none starts there.
    fn read_prefix_tree(
        &self,
        tokens: &[Token],
        start: usize,
        lacking: ErrorKind,
        trees: &mut Vec<Tree>,
    ) -> Result<usize, Fault> {
        let token = match tokens.get(start) {
            Some(&token) if !self.knows(token) => return Err((ErrorKind::UnknownToken, start)),
            None | Some(Token::Bar) => return Err((lacking, start)),
            Some(&token) => token,
        };
        let (first, mut at) = (trees.len(), start + 1);
        if self.takes_bar(token) {
            while tokens.get(at) != Some(&Token::Bar) {
                at = self.read_prefix_tree(tokens, at, ErrorKind::UnbalancedBar, trees)?;
            }
            at += 1;
        } else {
            for _ in 0..token.children() {
                at = self.read_prefix_tree(tokens, at, ErrorKind::MissingOperand, trees)?;
            }
        }
        let children = trees.split_off(first);
        trees.push(Tree { token, children, range: start..at });
        Ok(at)
    }
}
