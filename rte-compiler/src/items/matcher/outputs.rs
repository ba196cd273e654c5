//! What the states of a matcher's automaton tell the runtime.

use crate::automata::deterministic::StateId;
use crate::automata::tables::{Outputs, Table};
use crate::util::intern::Interner;

/// The first rule that fits, or the count `rules` if none does, and the subpatterns that hold. In
/// `fitting`, the subpatterns are numbered after the rules.
fn output(fitting: &[usize], rules: usize) -> (usize, &[usize]) {
    let (fitting_rules, subpatterns) =
        fitting.split_at(fitting.partition_point(|root| *root < rules));
    (fitting_rules.first().copied().unwrap_or(rules), subpatterns)
}

/// A label for each state: the same for the same output, and higher if some rule fits.
pub fn labels(fitting: &[Vec<usize>], rules: usize) -> Vec<u32> {
    labels_with(fitting, rules, |_| &[])
}

/// As [`labels`], where states are also told apart by what `later` picks of the rules that fit.
pub fn labels_with(
    fitting: &[Vec<usize>],
    rules: usize,
    later: impl Fn(&[usize]) -> &[usize],
) -> Vec<u32> {
    let mut seen = Interner::default();
    let label = |fitting: &Vec<usize>| {
        let (rule, subpatterns) = output(fitting, rules);
        let words: Vec<u64> = subpatterns
            .iter()
            .chain([&rule])
            .chain(later(fitting))
            .map(|word| *word as u64)
            .collect();
        seen.intern(&words) | u32::from(rule < rules) << 31
    };
    fitting.iter().map(label).collect()
}

/// The outputs of `states`, which are in the order of their [`labels`].
pub fn outputs(
    fitting: &[Vec<usize>],
    states: &[StateId],
    rules: usize,
    subpatterns: usize,
) -> Outputs {
    let subpattern_bytes = subpatterns.div_ceil(8);
    let (mut winners, mut bits) = (Vec::new(), vec![0; states.len() * subpattern_bytes]);
    for (at, &state) in states.iter().enumerate() {
        let (rule, holding) = output(&fitting[state.index()], rules);
        winners.push(rule);
        holding.iter().map(|root| root - rules).for_each(|subpattern| {
            bits[at * subpattern_bytes + subpattern / 8] |= 1 << (subpattern % 8)
        });
    }
    let first_accepting = winners.partition_point(|rule| *rule == rules);
    Outputs { rules: Table::new(&winners), first_accepting, subpatterns: bits, subpattern_bytes }
}
