//! A tree as the tokens that the macro would be given, in the alphabet's own notation.

use rte_compiler::front::resolve::Alphabet;
use rte_compiler::front::syntax::ast::{Arity, Notation};
use rte_compiler::items::matcher;
use rte_runtime::__private::{Blank, Engine, Program, Reader};
use rte_runtime::{Auto, Error};

use super::Stop;
use crate::load::{self, StateName, Task, Unit};
use crate::trees::{Layout, Token, Tree};

pub struct Tokens<'a> {
    pub tree: &'a Tree<'a>,
    pub notation: Notation,
    pub units: Vec<Unit>,
    /// The node that each token belongs to.
    nodes: Vec<usize>,
}

impl<'a> Tokens<'a> {
    /// `codes` has the code of each node.
    pub fn new(tree: &'a Tree<'a>, codes: &[usize], alphabet: &Alphabet) -> Self {
        let (symbols, notation) = (&alphabet.symbols, alphabet.notation);
        let is_postfix = matches!(notation, Notation::Postfix | Notation::PostfixBar);
        let layout = if is_postfix { Layout::PostfixBar } else { Layout::PrefixBar };
        let unit = |token| match token {
            Token::Node(node) => Unit { code: codes[node], children: tree.nodes[node].children },
            Token::Bar(_) => {
                let bar = symbols.iter().position(|symbol| symbol.arity == Arity::Bar);
                Unit { code: bar.unwrap_or(symbols.len()), children: 0 }
            }
        };
        let (units, nodes) =
            tree.tokens(layout, alphabet).map(|token| (unit(token), token.node())).unzip();
        Self { tree, notation, units, nodes }
    }

    /// The end stands for the root.
    pub fn node_at(&self, position: usize) -> usize {
        self.nodes.get(position).copied().unwrap_or(self.tree.root())
    }

    pub fn stop(&self, error: Error) -> Stop {
        Stop::at(self.tree, self.node_at(error.position()), error.kind())
    }

    /// The state of each node, as `rte explain` names it.
    pub fn states(&self, engine: &matcher::Engine) -> Result<Vec<String>, Stop> {
        load::run(engine, self.notation, Naming(&self.units)).map_err(|error| self.stop(error))
    }
}

struct Naming<'a>(&'a [Unit]);

impl Task for Naming<'_> {
    type Output = Result<Vec<String>, Error>;

    fn run<P>(self, program: P) -> Self::Output
    where
        P: Program<Unit = Unit, Token = Unit, Engine: Engine<State: StateName>>,
    {
        let mut reader = Reader::<P::Engine, P::Notation, Auto>::BLANK;
        let nodes = std::iter::from_fn(|| reader.next(program, self.0).transpose());
        nodes.map(|node| Ok(node?.state.name())).collect()
    }
}
