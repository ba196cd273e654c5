//! Trees as plain recursive values.

use std::fmt;
use std::ops::Range;

use super::{Alphabet, Arity, Pattern, Symbol, Test, Token};

/// It displays in pattern syntax. Equality ignores `range`.
#[derive(Clone)]
pub struct Tree {
    pub token: Token,
    pub children: Vec<Tree>,
    /// Its tokens, if it was [read](Alphabet::read) from a stream.
    pub range: Range<usize>,
}

impl Tree {
    pub fn new(symbol: Symbol, payload: i8, children: Vec<Tree>) -> Self {
        Self { token: symbol.token(payload, children.len()), children, range: 0..0 }
    }

    /// Reads `P(A, K[3])`. A payload that is left out is 0.
    pub fn parse(text: &str) -> Self {
        fn convert(pattern: &Pattern) -> Tree {
            let Pattern::Node(symbol, test, children) = pattern else {
                panic!("`{pattern}` is not a tree")
            };
            let payload = match test {
                None => 0,
                Some(Test::OneOf(values)) if values.len() == 1 => values[0],
                Some(test) => panic!("`{test}` is not a payload"),
            };
            let tree = Tree::new(*symbol, payload, children.iter().map(convert).collect());
            assert_eq!(tree.token.children(), children.len(), "in `{pattern}`");
            tree
        }
        convert(&Pattern::parse(text))
    }

    pub fn symbol(&self) -> Symbol {
        self.token.symbol().expect("a node has a symbol")
    }

    /// Its nodes, children before parents.
    pub fn nodes(&self) -> Vec<&Tree> {
        self.children.iter().flat_map(Tree::nodes).chain([self]).collect()
    }

    pub fn size(&self) -> usize {
        1 + self.children.iter().map(Tree::size).sum::<usize>()
    }
}

impl Alphabet {
    /// Every tree of at most `size` nodes with these payloads, the smaller first.
    pub fn trees(&self, size: usize, payloads: &[i8]) -> Vec<Tree> {
        // `forests[n]` holds the rows of trees with `n` nodes in all, and `trees[n]` the trees.
        let (mut forests, mut trees) = (vec![vec![Vec::new()]], vec![Vec::new()]);
        for nodes in 1..=size {
            let mut sized = Vec::new();
            for &symbol in &self.symbols {
                let fits = |row: &&Vec<Tree>| {
                    [Arity::Variadic, Arity::Fixed(row.len())].contains(&symbol.arity())
                };
                for &payload in if symbol.has_payload() { payloads } else { &[0] } {
                    let rows = forests[nodes - 1].iter().filter(fits);
                    sized.extend(rows.map(|row| Tree::new(symbol, payload, row.clone())));
                }
            }
            trees.push(sized);
            let mut rows = Vec::new();
            for last in (1..=nodes).filter(|_| nodes < size) {
                for row in &forests[nodes - last] {
                    let extended = |tree: &Tree| [&row[..], std::slice::from_ref(tree)].concat();
                    rows.extend(trees[last].iter().map(extended));
                }
            }
            forests.push(rows);
        }
        trees.concat()
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.token == other.token && self.children == other.children
    }
}

impl Eq for Tree {}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol().name())?;
        if let Some(payload) = self.token.payload() {
            write!(f, "[{payload}]")?;
        }
        let children: Vec<String> = self.children.iter().map(Tree::to_string).collect();
        if children.is_empty() { Ok(()) } else { write!(f, "({})", children.join(", ")) }
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<'a> rte_runtime::Tree<'a> for &'a Tree {
    type Token = Token;

    fn token(self) -> &'a Token {
        &self.token
    }

    fn child(self, index: usize) -> Option<Self> {
        self.children.get(index)
    }
}
