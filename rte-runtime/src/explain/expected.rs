//! Names sets of codes as the user would write them, such as `Const[0]` or `Const & !Const[0]`.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::Terms;

/// The codes in `lists` as patterns, in the alphabet's order, and whether they are all codes.
pub fn describe(terms: &Terms<'_>, lists: BTreeSet<usize>) -> (Vec<String>, bool) {
    let wanted: BTreeSet<usize> = lists.into_iter().flat_map(|at| terms.lists.list(at)).collect();
    let names: Vec<&str> = terms.names().collect();
    let name = |index: usize| names.get(index).copied().unwrap_or_default();
    let (mut patterns, mut is_all) = (Vec::new(), true);
    for &[symbol, codes, tests] in terms.lists.list(terms.nodes).collect::<Vec<_>>().as_chunks().0 {
        let symbol = name(symbol);
        let (allowed, refused): (BTreeSet<usize>, BTreeSet<usize>) =
            terms.lists.list(codes).partition(|code| wanted.contains(code));
        is_all &= refused.is_empty();
        let tested = |test: usize| format!("{symbol}[{}]", name(test));
        if refused.is_empty() {
            patterns.push(symbol.into());
        } else if let Some(cover) = cover(terms, tests, &allowed) {
            patterns.extend(cover.into_iter().map(tested));
        } else if let Some(cover) = cover(terms, tests, &refused) {
            let denied = cover.into_iter().map(tested);
            patterns.push(denied.fold(symbol.into(), |all, test| all + " & !" + &test));
        } else {
            patterns.push(format!("{symbol}[…]"));
        }
    }
    (patterns, is_all)
}

/// The names of some of `tests` that together pass exactly `codes`, if there are such.
fn cover(terms: &Terms<'_>, tests: usize, codes: &BTreeSet<usize>) -> Option<BTreeSet<usize>> {
    let mut tests: Vec<[usize; 2]> =
        terms.lists.list(tests).collect::<Vec<_>>().as_chunks().0.to_vec();
    tests.retain(|[_, passing]| terms.lists.list(*passing).all(|code| codes.contains(&code)));
    tests.sort_by_key(|[_, passing]| core::cmp::Reverse(terms.lists.get(*passing)));
    let (mut covered, mut names) = (BTreeSet::new(), BTreeSet::new());
    for [name, passing] in tests {
        let before = covered.len();
        covered.extend(terms.lists.list(passing));
        if covered.len() > before {
            names.insert(name);
        }
    }
    (covered == *codes).then_some(names)
}
