//! Runs an automaton on the nodes of a user's tree.

use core::marker::PhantomData;

use crate::engine::{Engine, VectorTables, arity_byte};
use crate::input::program::Program;
use crate::input::subtree::{TreeToken, View};
use crate::notation::Postfix;
use crate::notation::postfix::{TOO_FEW_CHILDREN, TOO_MANY_CHILDREN, TOO_MANY_NODES};

/// `P` reading the nodes of a user's tree, which are in postfix order whatever `P`'s notation.
#[derive(Clone, Copy)]
pub struct OverTree<'a, P>(pub P, pub PhantomData<&'a ()>);

impl<'a, P: Program<Unit: 'a>> Program for OverTree<'a, P> {
    type Unit = TreeToken<'a, P::Unit>;
    type Token = P::Unit;
    type Engine = P::Engine;
    type Notation = Postfix;

    #[inline(always)]
    fn engine(&self) -> &P::Engine {
        self.0.engine()
    }

    #[inline(always)]
    fn code(&self, node: &Self::Unit) -> usize {
        if node.children == TreeToken::<()>::UNLISTED {
            return TOO_MANY_NODES;
        }
        let code = self.0.code(node.token);
        let arity = match self.engine().arity_byte(code) {
            fixed @ ..arity_byte::COUNTED => usize::from(fixed % arity_byte::FOLDED),
            arity_byte::COUNTED => self.0.arity(node.token),
            _ => return code,
        };
        match node.children.cmp(&arity) {
            core::cmp::Ordering::Less => TOO_FEW_CHILDREN,
            core::cmp::Ordering::Equal => code,
            core::cmp::Ordering::Greater => TOO_MANY_CHILDREN,
        }
    }

    #[inline(always)]
    fn arity(&self, node: &Self::Unit) -> usize {
        node.children
    }

    #[inline(always)]
    fn view(nodes: &[Self::Unit]) -> View<'_, P::Unit> {
        View::Tree(nodes)
    }

    #[inline(always)]
    fn vector_tables(&self) -> Option<&VectorTables<'_>> {
        self.0.vector_tables()
    }
}
