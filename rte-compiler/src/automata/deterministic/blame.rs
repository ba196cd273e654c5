//! Finds the *root*, one of the patterns determinised together, that made the budget run out. It does
//! not determinise again.
//!
//! Each root owns some bits of every state. Among the states found, a small pattern's bits take a
//! few different values, and those of the pattern that blew up take thousands. Only a sample is
//! looked at, so the time is bounded.

use super::Overrun;
use crate::automata::positions::Positions;
use crate::util::{bits, intern::Interner};

/// Words looked at for all roots together.
const WORK: usize = 3_000_000;

/// The root whose own bits differ most among the states and partials found. `owners` gives the
/// position of each bit of a partial.
pub fn root(positions: &Positions, overrun: &Overrun, owners: &[usize]) -> usize {
    let share = WORK / positions.root_sets.len().max(1);
    let variety = |root: &usize| {
        let (sets, members) = parts(positions, *root, share / 16);
        let mut owned = vec![0; bits::words_for(owners.len())];
        if owners.len() <= share {
            (0..owners.len())
                .filter(|bit| bits::contains(&members, owners[*bit]))
                .for_each(|bit| bits::insert(&mut owned, bit));
        }
        different(&overrun.states, &sets, share).max(different(&overrun.partials, &owned, share))
    };
    (0..positions.root_sets.len()).rev().max_by_key(variety).unwrap_or(0)
}

/// The sets and the positions that `root` reaches, up to `most` positions.
fn parts(positions: &Positions, root: usize, most: usize) -> (Vec<u64>, Vec<u64>) {
    let mut sets = vec![0; bits::words_for(positions.sets.len())];
    let mut members = vec![0; bits::words_for(positions.positions.len())];
    let (mut pending, mut visited) = (vec![positions.root_sets[root]], 0);
    while let Some(set) = pending.pop().filter(|_| visited < most) {
        if !bits::contains(&sets, set.index()) {
            bits::insert(&mut sets, set.index());
            for position in positions.sets[set.index()].iter().take(most) {
                bits::insert(&mut members, position.index());
                pending.extend(positions.positions[position.index()].kind.sets());
                visited += 1;
            }
        }
    }
    (sets, members)
}

/// The number of different values under `mask`, in an even sample of `found`.
fn different(found: &Interner, mask: &[u64], work: usize) -> usize {
    let samples = (work / (100 + 3 * mask.len())).clamp(8, 2048);
    let mut seen = Interner::default();
    for at in (0..found.len()).step_by(found.len() / samples + 1) {
        let mut masked = found.get(at).to_vec();
        bits::intersect(&mut masked, mask);
        seen.intern(&masked);
    }
    seen.len()
}
