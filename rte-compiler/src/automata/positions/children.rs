//! The position automaton of a regular expression over children, with its choices in order.
//!
//! Repetitions are written out, and each child pattern becomes a *slot*. The optional rounds of
//! `E{m,n}` nest, so they take linear space. `A*, B{1,2}` is read as `A₀*, B₁, B₂?`:
//!
//! ```text
//! at the start   A₀ or B₁        after B₁   B₂ or the end
//! after A₀       A₀ or B₁        after B₂   the end
//! ```
//!
//! The lists can have as many entries as the square of the slots, so they have a limit.

use crate::diagnostic::Site;
use crate::front::resolve::{ExprId, Seq};
use crate::limits;

/// Its lists hold slots, the preferred first. The number of slots stands for the end.
#[derive(Clone, Default)]
pub struct ChildAutomaton {
    pub slots: Vec<(ExprId, Site)>,
    pub first: Vec<usize>,
    pub follow: Vec<Vec<usize>>,
}

/// In the list of a part: the part may match nothing, and then what comes after it goes here.
const EXIT: usize = usize::MAX;

struct Part {
    first: Vec<usize>,
    kind: Kind,
}

enum Kind {
    Slot(usize),
    Concat(Vec<Part>),
    Alt(Vec<Part>),
    /// Optional rounds, each of at least one child. If it `loops`, the last follows itself.
    Rounds {
        rounds: Vec<Part>,
        loops: bool,
        greedy: bool,
    },
}

struct Builder {
    automaton: ChildAutomaton,
    /// List entries that may still be written.
    room: usize,
}

impl ChildAutomaton {
    /// `None` past [`limits::CHILD_FOLLOWS`].
    pub fn new(seq: &Seq) -> Option<Self> {
        let mut builder = Builder { automaton: Self::default(), room: limits::CHILD_FOLLOWS };
        let whole = builder.unroll(seq)?;
        let end = [builder.automaton.slots.len()];
        builder.automaton.follow = vec![Vec::new(); end[0]];
        builder.link(&whole, &end)?;
        builder.automaton.first = then(&whole.first, &end);
        Some(builder.automaton)
    }
}

impl Builder {
    fn unroll(&mut self, seq: &Seq) -> Option<Part> {
        let kind = match seq {
            Seq::Child(child, site) => {
                self.automaton.slots.push((*child, *site));
                Kind::Slot(self.automaton.slots.len() - 1)
            }
            Seq::Concat(parts) => Kind::Concat(self.unroll_all(parts.iter())?),
            Seq::Alt(parts) => Kind::Alt(self.unroll_all(parts.iter())?),
            Seq::Repeat { body, min, max, greedy } => {
                let mut parts = self.unroll_all((0..*min).map(|_| &**body))?;
                let rounds = self.unroll_all((*min..max.unwrap_or(min + 1)).map(|_| &**body))?;
                parts.push(self.part(Kind::Rounds {
                    rounds,
                    loops: max.is_none(),
                    greedy: *greedy,
                })?);
                Kind::Concat(parts)
            }
        };
        self.part(kind)
    }

    fn unroll_all<'a>(&mut self, parts: impl Iterator<Item = &'a Seq>) -> Option<Vec<Part>> {
        parts.map(|part| self.unroll(part)).collect()
    }

    fn part(&mut self, kind: Kind) -> Option<Part> {
        let first = match &kind {
            Kind::Slot(slot) => vec![*slot],
            Kind::Alt(parts) => {
                distinct(parts.iter().flat_map(|part| &part.first).copied().collect())
            }
            Kind::Rounds { rounds, greedy, .. } => round_or(rounds.first(), &[EXIT], *greedy),
            Kind::Concat(parts) => {
                let (mut first, mut later) = (Vec::new(), Vec::new());
                let passes_all = parts.iter().all(|part| {
                    let mut halves = part.first.split(|slot| *slot == EXIT);
                    first.extend(halves.next().unwrap_or_default());
                    halves.next().map(|after| later.push(after)).is_some()
                });
                first.extend(passes_all.then_some(EXIT));
                first.extend(later.into_iter().rev().flatten());
                first
            }
        };
        self.room = self.room.checked_sub(first.len() / 4)?;
        Some(Part { first, kind })
    }

    fn link(&mut self, part: &Part, after: &[usize]) -> Option<()> {
        match &part.kind {
            Kind::Slot(slot) => {
                self.room = self.room.checked_sub(after.len())?;
                self.automaton.follow[*slot] = distinct(after.to_vec());
            }
            Kind::Alt(parts) => parts.iter().try_for_each(|part| self.link(part, after))?,
            Kind::Concat(parts) => {
                let mut after = after.to_vec();
                for part in parts.iter().rev() {
                    self.room = self.room.checked_sub(after.len() / 16)?;
                    self.link(part, &after)?;
                    after = then(&part.first, &after);
                }
            }
            Kind::Rounds { rounds, loops, greedy } => {
                for (at, round) in rounds.iter().enumerate() {
                    let next = if *loops { Some(round) } else { rounds.get(at + 1) };
                    self.link(round, &round_or(next, after, *greedy))?;
                }
            }
        }
        Some(())
    }
}

/// `first`, with `after` in the place of its exit.
fn then(first: &[usize], after: &[usize]) -> Vec<usize> {
    match first.iter().position(|slot| *slot == EXIT) {
        Some(exit) => [&first[..exit], after, &first[exit + 1..]].concat(),
        None => first.to_vec(),
    }
}

/// The choice between one more `round` and going on to `after`.
fn round_or(round: Option<&Part>, after: &[usize], greedy: bool) -> Vec<usize> {
    let entered = round.map_or_else(Vec::new, |round| then(&round.first, &[]));
    if greedy { [&entered[..], after].concat() } else { [after, &entered[..]].concat() }
}

fn distinct(mut list: Vec<usize>) -> Vec<usize> {
    if !list.is_sorted_by(|a, b| a < b) {
        let mut seen = std::collections::HashSet::new();
        list.retain(|slot| seen.insert(*slot));
    }
    list
}
