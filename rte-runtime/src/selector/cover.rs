//! The chosen cover, rule by rule.

use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use rte_format::selector::production_flag::COMPUTED;

use super::plan::Kind;
use super::{Fit, Labelled, Prices, Selector, Spanned};
use crate::engine::Engine;
use crate::memory::storage::{Auto, Blank, Storage};
use crate::notation::Span;
use crate::{Error, ErrorKind};

/// One rule of a cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chosen {
    pub rule: usize,
    pub span: Span,
    pub cost: u64,
}

impl Blank for Chosen {
    const BLANK: Self = Self { rule: 0, span: Blank::BLANK, cost: 0 };
}

impl<E: Engine, C: Spanned, S: Storage, D: Storage> Labelled<'_, E, C, S, D> {
    /// Visits the rules of the cover, in the order in which their actions would run.
    #[inline(always)]
    pub fn for_each_rule(
        mut self,
        job: &impl Prices<C, Engine = E>,
        mut visit: impl FnMut(Chosen) -> Result<(), ErrorKind>,
    ) -> Result<(), Error> {
        self.plan(job)?;
        let tables = job.tables();
        let applies = |kind: Kind| matches!(kind, Kind::Apply | Kind::ApplySearched);
        for &step in self.plan.steps.iter().filter(|step| applies(step.kind)) {
            let production = usize::from(step.number);
            let root = self.plan.node(step);
            let span = self.links.span(root);
            let cost = match self.plan.search_of(step) {
                Some(searched) => Ok(searched.cost),
                // A state keeps the choice that a computed cost led to, and not the cost, so that is
                // computed again.
                None if tables.is(production, COMPUTED) => job
                    .price(production, &Fit { links: self.links, root, bindings: &[] })
                    .and_then(|cost| cost.ok_or(ErrorKind::Changed)),
                None => Ok(tables.cost(production)),
            };
            cost.and_then(|cost| visit(Chosen { rule: tables.rules.get(production), span, cost }))
                .map_err(|kind| kind.at(span.root))?;
        }
        Ok(())
    }
}

/// The rules of a selector's cover, in the order in which their actions run. [`Applied`] has an
/// example.
pub struct Cover<M: Selector> {
    pub(super) rules: <Auto as Storage>::List<Chosen>,
    pub(super) next: usize,
    pub(super) selector: PhantomData<fn() -> M>,
}

impl<M: Selector> Iterator for Cover<M> {
    type Item = Applied;

    fn next(&mut self) -> Option<Applied> {
        let chosen = *self.rules.get(self.next)?;
        let [nonterminal, pattern] = *M::NAMES.get(chosen.rule)?;
        self.next += 1;
        Some(Applied { chosen, nonterminal, pattern })
    }
}

impl<M: Selector> fmt::Debug for Cover<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cover").finish_non_exhaustive()
    }
}

/// One use of a rule in a selector's cover, as its `cover` call lists them.
///
/// ```
/// rte_runtime::rte! {
///     alphabet u8 { Digit/0 = b'0'..=b'9', Add/2 = b'+' }
///     selector Stack {
///         top -> () {
///             #[cost(1)] Digit => (),
///             #[cost(1)] Add(top, top) => (),
///             #[cost(1)] Add(top, Digit) => (),
///         }
///     }
/// }
///
/// let last = Stack::cover(b"12+")?.last().unwrap();
/// assert_eq!((last.rule(), last.position(), last.range(), last.cost()), (2, 2, 0..3, 1));
/// assert_eq!((last.nonterminal(), last.pattern()), ("top", "Add(top, Digit)"));
/// assert_eq!(last.to_string(), "token 2: top <- Add(top, Digit), cost 1");
/// # Ok::<(), rte_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Applied {
    chosen: Chosen,
    nonterminal: &'static str,
    pattern: &'static str,
}

impl Applied {
    /// The rule's index among all the selector's rules, in the order in which they are written.
    #[must_use]
    pub fn rule(&self) -> usize {
        self.chosen.rule
    }

    /// The name of the nonterminal that the rule belongs to.
    #[must_use]
    pub fn nonterminal(&self) -> &'static str {
        self.nonterminal
    }

    /// The rule's pattern, as written.
    #[must_use]
    pub fn pattern(&self) -> &'static str {
        self.pattern
    }

    /// The index of the token at the root of the tile. In a graph, it is that node's `index`, or 0.
    #[must_use]
    pub fn position(&self) -> usize {
        self.chosen.span.root
    }

    /// The indices of the tokens of the tile and of all below it. In a graph, it is just the position.
    #[must_use]
    pub fn range(&self) -> Range<usize> {
        self.chosen.span.start..self.chosen.span.end
    }

    /// The rule's own cost here, without that of its operands.
    #[must_use]
    pub fn cost(&self) -> u64 {
        self.chosen.cost
    }
}

impl fmt::Display for Applied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { chosen: Chosen { span, cost, .. }, nonterminal, pattern } = self;
        write!(f, "token {}: {nonterminal} <- {pattern}, cost {cost}", span.root)
    }
}
