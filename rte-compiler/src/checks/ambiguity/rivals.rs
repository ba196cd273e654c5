//! The determinism test itself, on the expression's tree, without its Follow sets.
//!
//! As in Groz and Maneth's test, two positions can only compete at their lowest common ancestor or
//! at a repetition above it, and only through two sets of each part: First, and FollowAfter, the
//! positions that can come next where the part could also end. A position is handled once for each
//! operator above it, so the time is O(size × nesting), and nesting has a fixed limit. The Follow
//! sets would take O(size²).
//!
//! The rounds of `E{m,n}` are one position each, as in XML Schema, and are not written out.

use super::kinds::Kinds;
use crate::front::resolve::Seq;

type Rivals = [usize; 2];

/// Two positions, in written order, that one child can fit after the same positions before it.
/// `seq` is trimmed, and its children are the numbers of positions.
pub fn find(seq: &Seq, kinds: &Kinds) -> Option<Rivals> {
    let claims =
        Claims { kinds, by_kind: vec![(0, 0); kinds.count], round: 0, some: None, takes_all: None };
    let mut test = Test { claims, is_listed: vec![false; kinds.positions()] };
    test.part(seq, Some(1)).err().map(|[a, b]| [a.min(b), a.max(b)])
}

struct Part {
    first: Vec<usize>,
    /// With `first` in it if the part can be empty.
    follow_after: Vec<usize>,
    can_be_empty: bool,
    /// The most and the fewest rounds of this part that the same children can be, as a ratio.
    stretch: (u64, u64),
}

const RIGID: (u64, u64) = (1, 1);
const UNBOUNDED: (u64, u64) = (1, 0);

/// A set of positions, in which a rival of another is found by its kinds.
struct Claims<'a> {
    kinds: &'a Kinds,
    /// The round in which each kind was last claimed, and by which position.
    by_kind: Vec<(usize, usize)>,
    round: usize,
    some: Option<usize>,
    takes_all: Option<usize>,
}

impl Claims<'_> {
    fn clear(&mut self) {
        (self.round, self.some, self.takes_all) = (self.round + 1, None, None);
    }

    fn add(&mut self, positions: &[usize]) {
        for &position in positions {
            self.some = Some(position);
            match self.kinds.at(position) {
                Some(kinds) => {
                    kinds.iter().for_each(|kind| self.by_kind[*kind] = (self.round, position))
                }
                None => self.takes_all = Some(position),
            }
        }
    }

    fn refuse(&self, positions: &[usize]) -> Result<(), Rivals> {
        for &position in positions {
            let rival = match self.kinds.at(position) {
                Some(kinds) => {
                    let mut claims = kinds.iter().map(|kind| self.by_kind[*kind]);
                    let claim =
                        claims.find(|(round, other)| *round == self.round && *other != position);
                    claim.map(|(_, other)| other).or(self.takes_all)
                }
                None => self.some,
            };
            if let Some(rival) = rival.filter(|rival| *rival != position) {
                return Err([rival, position]);
            }
        }
        Ok(())
    }
}

struct Test<'a> {
    claims: Claims<'a>,
    /// All false between calls.
    is_listed: Vec<bool>,
}

impl Test<'_> {
    /// `in_a_row` is how often `seq` can occur with nothing between, or `None` for no bound.
    fn part(&mut self, seq: &Seq, in_a_row: Option<u64>) -> Result<Part, Rivals> {
        match seq {
            Seq::Child(position, _) => Ok(Part {
                first: vec![position.index()],
                follow_after: Vec::new(),
                can_be_empty: false,
                stretch: RIGID,
            }),
            Seq::Alt(parts) => {
                let parts: Result<_, _> =
                    parts.iter().map(|part| self.part(part, in_a_row)).collect();
                self.either(parts?)
            }
            Seq::Concat(parts) => {
                let needed: Vec<usize> =
                    (0..parts.len()).filter(|at| !parts[*at].can_be_empty()).collect();
                let in_a_row = |at: usize| {
                    if needed.is_empty() || needed == [at] { in_a_row } else { Some(1) }
                };
                let parts: Result<_, _> = parts
                    .iter()
                    .enumerate()
                    .map(|(at, part)| self.part(part, in_a_row(at)))
                    .collect();
                self.one_after_another(parts?)
            }
            Seq::Repeat { body, min, max, .. } => {
                let in_a_row =
                    in_a_row.zip(*max).map(|(outer, own)| outer.saturating_mul(own.into()));
                let body = self.part(body, in_a_row)?;
                self.repeated(body, *min, *max, in_a_row)
            }
        }
    }

    fn either(&mut self, parts: Vec<Part>) -> Result<Part, Rivals> {
        let mut whole = Part {
            first: Vec::new(),
            follow_after: Vec::new(),
            can_be_empty: false,
            stretch: RIGID,
        };
        self.claims.clear();
        for part in parts {
            self.claims.refuse(&part.first)?;
            self.claims.add(&part.first);
            whole.first.extend(part.first);
            whole.follow_after.extend(part.follow_after);
            whole.can_be_empty |= part.can_be_empty;
            if part.stretch.0 * whole.stretch.1 > whole.stretch.0 * part.stretch.1 {
                whole.stretch = part.stretch;
            }
        }
        if whole.can_be_empty {
            self.may_start_again(&mut whole);
        }
        Ok(whole)
    }

    /// The claims are the `follow_after` of the parts so far.
    fn one_after_another(&mut self, parts: Vec<Part>) -> Result<Part, Rivals> {
        let mut whole = Part {
            first: Vec::new(),
            follow_after: Vec::new(),
            can_be_empty: true,
            stretch: UNBOUNDED,
        };
        self.claims.clear();
        for part in parts {
            self.claims.refuse(&part.first)?;
            if whole.can_be_empty {
                whole.first.extend(part.first);
            }
            if !part.can_be_empty {
                whole.stretch = if whole.can_be_empty { part.stretch } else { RIGID };
                whole.can_be_empty = false;
                whole.follow_after.clear();
                self.claims.clear();
            }
            self.claims.add(&part.follow_after);
            whole.follow_after.extend(part.follow_after);
        }
        Ok(whole)
    }

    fn repeated(
        &mut self,
        mut part: Part,
        min: u32,
        max: Option<u32>,
        in_a_row: Option<u64>,
    ) -> Result<Part, Rivals> {
        let repeats = max != Some(1);
        if repeats {
            self.claims.clear();
            self.claims.add(&part.first);
            self.claims.refuse(&part.follow_after)?;
        }
        // Even `E{n}` can both end and go on, if its children can be counted as fewer rounds
        // (Kilpeläinen and Tuhkanen's flexible iterations): `(A{2,3} | B){3}` after six `A`s.
        let (most, fewest) = part.stretch;
        let can_miscount =
            in_a_row.map_or(most > fewest, |rounds| most * (rounds - 1) >= fewest * rounds);
        if min == 0 || (repeats && (max != Some(min) || can_miscount)) {
            self.may_start_again(&mut part);
        }
        part.can_be_empty |= min == 0;
        part.stretch = match max {
            Some(max) if fewest > 0 && min > 0 => (most * u64::from(max), fewest * u64::from(min)),
            _ => UNBOUNDED,
        };
        Ok(part)
    }

    /// Adds `first` to `follow_after`.
    fn may_start_again(&mut self, Part { first, follow_after, .. }: &mut Part) {
        first.iter().for_each(|position| self.is_listed[*position] = true);
        follow_after.retain(|position| !self.is_listed[*position]);
        first.iter().for_each(|position| self.is_listed[*position] = false);
        follow_after.extend_from_slice(first);
    }
}
