//! Runs a selector's tables on the real runtime, without expanding or compiling any Rust.

use rte_compiler::front::resolve::CaptureId;
use rte_compiler::front::syntax::ast::Notation;
use rte_compiler::items::selector::CompiledSelector;
pub use rte_runtime::__private::selector::{Chosen, Price};
use rte_runtime::__private::selector::{Fit, Links, Selection, SliceJob, Subject};
use rte_runtime::__private::{Blank, Program, Span, View};
use rte_runtime::{Auto, Error};

use crate::load::{self, Task, Unit};

/// Stands in for the guards and computed costs, which are Rust. It prices a rule, given each of its
/// captures with the tokens of its node.
pub type Pricer<'p> = &'p dyn Fn(usize, &[(CaptureId, Span)]) -> Price;

/// The rules of the cheapest cover of `units`, in the order in which their actions would run.
pub fn cover(
    compiled: &CompiledSelector,
    notation: Notation,
    units: &[Unit],
    price: Pricer<'_>,
) -> Result<Vec<Chosen>, Error> {
    load::run(&compiled.engine, notation, Covering { compiled, units, price })
}

#[derive(Clone, Copy)]
struct Covering<'a> {
    compiled: &'a CompiledSelector,
    units: &'a [Unit],
    price: Pricer<'a>,
}

impl Covering<'_> {
    /// Finds the captures as generated code does: by their paths, unless the tile is searched.
    fn price(self, production: usize, fit: &Fit<'_, Links<'_>>) -> Price {
        let normal = &self.compiled.normal;
        let production = &normal.productions[production];
        let rule = production.tile.expect("only the root of a tile has a price");
        let subject = Subject { input: View::Tokens(self.units), links: fit.links };
        let follow = |path: &[(usize, usize)]| {
            path.iter().fold(fit.root, |node, &(index, count)| subject.child(node, index, count))
        };
        let fixed = normal.tiles[rule].cases.iter().filter(|_| !production.is_searched);
        let places = fixed.flat_map(|cases| cases[production.case].places());
        let searched = fit.bindings.iter().map(|it| (CaptureId::new(it.capture), it.node));
        let nodes = places.map(|(capture, path)| (capture, follow(&path))).chain(searched);
        let captures: Vec<_> =
            nodes.map(|(capture, node)| (capture, fit.links.span(node))).collect();
        (self.price)(rule, &captures)
    }
}

impl Task for Covering<'_> {
    type Output = Result<Vec<Chosen>, Error>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        let tables = &self.compiled.tables.view();
        let price = |production: usize, fit: &Fit<'_, Links<'_>>| self.price(production, fit);
        let job = SliceJob { program, units: self.units, tables, price };
        let mut selection = Selection::<P::Engine, P::Notation, Auto, Auto>::BLANK;
        let mut rules = Vec::new();
        selection.label(&job)?.for_each_rule(&job, |chosen| {
            rules.push(chosen);
            Ok(())
        })?;
        Ok(rules)
    }
}
