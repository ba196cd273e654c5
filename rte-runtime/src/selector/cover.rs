//! The chosen cover, rule by rule.

use core::fmt;
use core::ops::Range;

use super::tiles::kind;
use super::{Selection, Tiles, Tiling};
use crate::engine::Engine;
use crate::input::subtree::Span;
use crate::memory::storage::Storage;
use crate::notation::Notation;
use crate::{Error, ErrorKind};

/// One rule of a cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chosen {
    pub rule: usize,
    pub span: Span,
    pub cost: u64,
}

/// How far a listing of a cover has come.
#[derive(Clone, Copy, Default)]
pub struct Steps {
    applications: usize,
    fits: usize,
}

impl<E: Engine, N: Notation, S: Storage, D: Storage> Selection<E, N, S, D> {
    /// The next rule of the cover just chosen, in the order of the actions.
    #[inline(always)]
    pub fn next_chosen(&self, tiles: &Tiles<'_>, done: &mut Steps) -> Option<Chosen> {
        let application = self.plan.applications().iter().nth_back(done.applications)?;
        let production = application.production();
        let mut cost = tiles.cost(production);
        done.applications += 1;
        if tiles.dynamic.is_some() && tiles.kind(production) & kind::WALKED != 0 {
            cost = self.plan.fits.iter().nth_back(done.fits)?.cost;
            done.fits += 1;
        }
        let span = self.labels.forest.shape().span(application.node());
        Some(Chosen { rule: tiles.rules.get(production), span, cost })
    }

    /// The total cost of the cover just chosen.
    pub fn total(&self, tiling: impl Tiling) -> Result<u64, Error> {
        let (mut total, mut done) = (0_u64, Steps::default());
        while let Some(Chosen { cost, span, .. }) = self.next_chosen(tiling.tiles(), &mut done) {
            total = total.checked_add(cost).ok_or(ErrorKind::CostOutOfRange.at(span.root))?;
        }
        Ok(total)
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
    pub(super) chosen: Chosen,
    pub(super) nonterminal: &'static str,
    pub(super) pattern: &'static str,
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

    /// The index of the token at the root of the tile.
    #[must_use]
    pub fn position(&self) -> usize {
        self.chosen.span.root
    }

    /// The indices of the tokens of the tile and of all below it.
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
