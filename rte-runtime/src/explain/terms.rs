//! The tables that derivatives are taken of, and the names that explanations use.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::engine::table::Table;

/// A matcher's patterns as a tree grammar without `&` and `!`, in which every term has a member.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Terms<'a> {
    pub count: usize,
    /// `[kind, first operand, second operand]` for each term, in the order of [`Term`].
    pub terms: Table<'a>,
    pub lists: Table<'a>,
    /// For each code, its symbol.
    pub symbols: Table<'a>,
    /// The offset of a list of `[symbol, its codes, its tests]` for each symbol that is a node. The
    /// tests are a list of `[name, the codes that pass]`.
    pub nodes: usize,
    /// The symbols, then the rules, then the payload tests, each followed by a NUL.
    pub names: &'a str,
    pub first_rule_name: usize,
    /// If not, the grammar allows more trees than the patterns do.
    pub is_exact: bool,
}

/// A term stands either for one tree or for the rest of a node's children.
pub enum Term {
    /// Any of [`Terms::members`].
    Choice,
    /// A node with one of `codes`, which is a sorted list.
    Node { codes: usize, children: usize },
    /// A child, and the children after it.
    Then { tree: usize, rest: usize },
    /// No more children. The node then fits the term `of`.
    End { of: usize },
}

impl Terms<'_> {
    /// The whole input: a choice of `Then`s.
    pub(super) const START: usize = 0;

    #[inline]
    pub(super) fn get(&self, term: usize) -> Term {
        let (first, second) = (self.terms.get(3 * term + 1), self.terms.get(3 * term + 2));
        match self.terms.get(3 * term) {
            0 => Term::Choice,
            1 => Term::Node { codes: first, children: second },
            2 => Term::Then { tree: first, rest: second },
            _ => Term::End { of: first },
        }
    }

    /// The members of a choice. Any other term has none.
    pub(super) fn members(&self, term: usize) -> impl Iterator<Item = usize> {
        let is_choice = matches!(self.get(term), Term::Choice);
        is_choice.then(|| self.lists.list(self.terms.get(3 * term + 1))).into_iter().flatten()
    }

    pub(super) fn lists_code(&self, list: usize, code: usize) -> bool {
        let (mut low, mut high) = (list + 1, list + 1 + self.lists.get(list));
        while low < high {
            let middle = low.midpoint(high);
            match self.lists.get(middle).cmp(&code) {
                core::cmp::Ordering::Less => low = middle + 1,
                core::cmp::Ordering::Equal => return true,
                core::cmp::Ordering::Greater => high = middle,
            }
        }
        false
    }

    fn name(&self, index: usize) -> &str {
        self.names.split('\0').nth(index).unwrap_or_default()
    }

    pub(super) fn symbol_name(&self, code: usize) -> &str {
        self.name(self.symbols.get(code))
    }

    pub(super) fn rule_name(&self, rule: usize) -> &str {
        self.name(self.first_rule_name + rule)
    }

    /// The codes in `lists` as patterns, in the alphabet's order, and whether they are all codes.
    pub(super) fn describe(&self, lists: BTreeSet<usize>) -> (Vec<String>, bool) {
        let wanted: BTreeSet<usize> =
            lists.into_iter().flat_map(|at| self.lists.list(at)).collect();
        let names: Vec<&str> = self.names.split('\0').collect();
        let name = |index: usize| names.get(index).copied().unwrap_or_default();
        let (mut patterns, mut is_all) = (Vec::new(), true);
        for &[symbol, codes, tests] in self.lists.list(self.nodes).collect::<Vec<_>>().as_chunks().0
        {
            let symbol = name(symbol);
            let (allowed, refused): (BTreeSet<usize>, BTreeSet<usize>) =
                self.lists.list(codes).partition(|code| wanted.contains(code));
            is_all &= refused.is_empty();
            let tested = |test: usize| format!("{symbol}[{}]", name(test));
            if refused.is_empty() {
                patterns.push(symbol.into());
            } else if let Some(cover) = self.cover(tests, &allowed) {
                patterns.extend(cover.into_iter().map(tested));
            } else if let Some(cover) = self.cover(tests, &refused) {
                let denied = cover.into_iter().map(tested);
                patterns.push(denied.fold(symbol.into(), |all, test| all + " & !" + &test));
            } else {
                patterns.push(format!("{symbol}[…]"));
            }
        }
        (patterns, is_all)
    }

    /// The names of some of `tests` that together pass exactly `codes`, if there are such.
    fn cover(&self, tests: usize, codes: &BTreeSet<usize>) -> Option<BTreeSet<usize>> {
        let mut tests: Vec<[usize; 2]> =
            self.lists.list(tests).collect::<Vec<_>>().as_chunks().0.to_vec();
        tests.retain(|[_, passing]| self.lists.list(*passing).all(|code| codes.contains(&code)));
        tests.sort_by_key(|[_, passing]| core::cmp::Reverse(self.lists.get(*passing)));
        let (mut covered, mut names) = (BTreeSet::new(), BTreeSet::new());
        for [name, passing] in tests {
            let before = covered.len();
            covered.extend(self.lists.list(passing));
            if covered.len() > before {
                names.insert(name);
            }
        }
        (covered == *codes).then_some(names)
    }
}
