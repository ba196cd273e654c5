//! Turns a symbol with its test and its children into a node of the graph, and `contains` into one for
//! every symbol.

use super::children::any_children;
use super::lower::{ANY, Lowerer};
use super::{CaptureKind, Children, Expr, ExprId, Seq, SymbolId};
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::front::syntax::ast::{Arity, Pattern, TestId};

impl<'a> Lowerer<'a> {
    pub fn node(
        &mut self,
        symbol: SymbolId,
        test: Option<TestId>,
        written: &'a [Pattern],
        site: Site,
    ) -> Fallible<ExprId> {
        let name = &self.alphabet[symbol].name;
        let id = self.reserve(site);
        test.map(|test| self.check_test(symbol, test)).transpose()?;
        let children = match self.alphabet[symbol].arity {
            Arity::Fixed(arity) => {
                Children::Fixed(self.fixed_children(name, arity, written, site)?)
            }
            Arity::Counted | Arity::Barred => {
                Children::Regular(self.regular_children(written, site)?)
            }
            Arity::Invalid => return Ok(self.invalid(written, site)),
            Arity::Bar => {
                return Err(Diagnostic::error(
                    site,
                    "`bar` only ends a list of children; it is not a node",
                )
                .into());
            }
            Arity::Terminal => {
                let error = Diagnostic::error(
                    site,
                    format!("`{name}` has no arity, so only a grammar can use it"),
                );
                return Err(error
                    .help(format!("give it one in the alphabet, as in `{name}/{}`", written.len()))
                    .into());
            }
        };
        let swapped = match &children {
            Children::Fixed(pair) if self.alphabet[symbol].commutative && pair[0] != pair[1] => {
                Some(vec![pair[1], pair[0]])
            }
            _ => None,
        };
        self.graph.exprs[id.index()] = Expr::Node { symbol, test, children };
        let mut id = id;
        // The two orders share their children, so nested commutative nodes stay linear.
        if let Some(swapped) = swapped {
            let twin = self
                .graph
                .add(Expr::Node { symbol, test, children: Children::Fixed(swapped) }, site);
            id = self.graph.add(Expr::Union(vec![id, twin]), site);
        }
        if let Some(test) = test.filter(|test| !self.module.tests[test.index()].bindings.is_empty())
        {
            let capture = self.capture_id(None, CaptureKind::Payload(symbol, test));
            id = self.graph.add(Expr::Capture(capture, id), site);
        }
        Ok(id)
    }

    pub fn check_test(&self, symbol: SymbolId, test: TestId) -> Fallible<()> {
        let entries = self.module.alphabet.as_ref().map_or(&[][..], |written| &written.entries);
        super::captures::check_test(&entries[symbol.index()], &self.module.tests[test.index()])
    }

    /// `contains(E)` is `E`, or any node with such a child. The outermost and leftmost is preferred.
    pub fn contains(&mut self, inner: &'a Pattern, site: Site) -> Fallible<ExprId> {
        self.check_size(site, "name a repeated `contains(…)` with `let`")?;
        let root = self.reserve(site);
        let outer = self.no_nonterminals.replace("contains");
        let mut members = vec![self.tree(inner)];
        self.no_nonterminals = outer;
        for (symbol, entry) in self.alphabet.nodes() {
            let mut add = |children: Children| {
                members.push(self.graph.add(Expr::Node { symbol, test: None, children }, site))
            };
            if let Arity::Fixed(arity) = entry.arity {
                for holder in 0..arity {
                    add(Children::Fixed(
                        (0..arity).map(|at| if at == holder { root } else { ANY }).collect(),
                    ));
                }
            } else {
                add(Children::Regular(Seq::Concat(vec![
                    any_children(false, site),
                    Seq::Child(root, site),
                    any_children(true, site),
                ])));
            }
        }
        self.define(root, members);
        Ok(root)
    }
}
