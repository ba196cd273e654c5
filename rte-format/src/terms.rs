//! A matcher's patterns as a tree grammar, which `explain` takes derivatives of.
//!
//! The grammar has no `&` and no `!`, and every term of it has a member. A term stands either for one
//! tree or for the rest of a node's children. The [running example](crate) has twelve:
//!
//! ```
//! use rte_format::table::Table;
//! use rte_format::terms::{Term::*, Terms};
//!
//! let terms = [
//!     Then { tree: 1, rest: 2 },       //  0: the whole input
//!     Node { codes: 4, children: 3 },  //  1: Add(_, Zero)
//!     End { of: 4 },                   //  2: the end of the input
//!     Then { tree: 4, rest: 5 },       //  3: `_, Zero`
//!     Node { codes: 6, children: 6 },  //  4: _
//!     Then { tree: 7, rest: 8 },       //  5: `Zero`, as the last child
//!     Choice { members: 10 },          //  6: any children
//!     Node { codes: 0, children: 11 }, //  7: Zero
//!     End { of: 1 },                   //  8
//!     End { of: 4 },                   //  9
//!     Then { tree: 4, rest: 6 },       // 10: one or more children
//!     End { of: 7 },                   // 11
//! ];
//! let lists = [
//!     1, 0,   1, 1,   1, 2,   3, 0, 1, 2,   // at 0, 2, 4 and 6: sets of codes
//!     2, 9, 10,   0,                        // at 10, the members of term 6; at 13, no tests
//!     9,   0, 0, 13,   1, 2, 13,   2, 4, 13 // at 14: the symbols
//! ];
//! let mut tables = Terms::<Vec<u8>> {
//!     terms: Table::new(terms.map(|term| term.encode()).as_flattened()),
//!     lists: Table::new(&lists),
//!     symbols: Table::new(&[0, 1, 2]),
//!     nodes: 14,
//!     names: "Zero\0Neg\0Add\0M\0".into(),
//!     first_rule_name: 3,
//!     is_exact: true,
//! };
//! assert_eq!(tables.validate(), Ok(()));
//! assert_eq!(tables.view().get(1), terms[1]);
//!
//! tables.terms.bytes.truncate(3 * 11);
//! assert!(tables.validate().is_err());
//! ```

use crate::table::Table;
use crate::{Validity, require};

/// See the [module](self).
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms<B> {
    /// Three entries for each [`Term`].
    pub terms: Table<B>,
    /// The lists that the terms and `nodes` point to.
    pub lists: Table<B>,
    /// For each code, its symbol.
    pub symbols: Table<B>,
    /// The offset of a list of `[symbol, its codes, its tests]` for each symbol that is a node. The
    /// tests are a list of `[name, the codes that pass]`.
    pub nodes: usize,
    /// The names of the symbols, the rules and the payload tests, in UTF-8, each followed by a NUL.
    pub names: B,
    /// The number of names before the rules'.
    pub first_rule_name: usize,
    /// If not, the grammar allows more trees than the patterns do.
    pub is_exact: bool,
}

/// One entry of [`Terms::terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// Any of some terms.
    Choice {
        /// The offset of a list of them.
        members: usize,
    },
    /// One node.
    Node {
        /// The offset of a sorted list of the codes that it may have.
        codes: usize,
        /// The term of its children.
        children: usize,
    },
    /// A child, and the children after it.
    Then {
        /// The term of the child.
        tree: usize,
        /// The term of those after it.
        rest: usize,
    },
    /// No more children.
    End {
        /// The term that their parent then fits.
        of: usize,
    },
}

impl Term {
    /// The term of the whole input.
    pub const START: usize = 0;

    /// The three entries that [`Terms::get`] reads.
    pub fn encode(self) -> [usize; 3] {
        match self {
            Self::Choice { members } => [0, members, 0],
            Self::Node { codes, children } => [1, codes, children],
            Self::Then { tree, rest } => [2, tree, rest],
            Self::End { of } => [3, of, 0],
        }
    }
}

impl<B: AsRef<[u8]>> Terms<B> {
    /// The tables as the runtime reads them.
    pub fn view(&self) -> Terms<&[u8]> {
        Terms {
            terms: self.terms.view(),
            lists: self.lists.view(),
            symbols: self.symbols.view(),
            nodes: self.nodes,
            names: self.names.as_ref(),
            first_rule_name: self.first_rule_name,
            is_exact: self.is_exact,
        }
    }

    /// Checks that every term points to terms and lists that exist, and every symbol has a name.
    pub fn validate(&self) -> Validity {
        let terms = self.view();
        let (count, lists) = (terms.count(), terms.lists);
        require(count > Term::START, "there is no start term")?;
        let is_whole = |term: usize| match terms.get(term) {
            Term::Choice { members } => lists.has_list_below(members, count),
            Term::Node { codes, children } => lists.has_list(codes) && children < count,
            Term::Then { tree, rest } => tree < count && rest < count,
            Term::End { of } => of < count,
        };
        require((0..count).all(is_whole), "a term points past the terms or the lists")?;
        require(lists.has_list(terms.nodes), "the symbols are no list")?;
        // The code of an unknown token has the symbol after the last, and needs no name.
        require(terms.symbols.bound() <= terms.first_rule_name + 1, "a code has no symbol")?;
        require(terms.names().count() > terms.first_rule_name, "a symbol has no name")
    }
}

impl<'a> Terms<&'a [u8]> {
    /// The number of terms.
    #[inline]
    pub fn count(&self) -> usize {
        self.terms.len() / 3
    }

    /// The term with this number.
    #[inline]
    pub fn get(&self, term: usize) -> Term {
        let (first, second) = (self.terms.get(3 * term + 1), self.terms.get(3 * term + 2));
        match self.terms.get(3 * term) {
            0 => Term::Choice { members: first },
            1 => Term::Node { codes: first, children: second },
            2 => Term::Then { tree: first, rest: second },
            _ => Term::End { of: first },
        }
    }

    /// The members of a choice. Any other term has none.
    #[inline]
    pub fn members(&self, term: usize) -> impl Iterator<Item = usize> {
        let list = if let Term::Choice { members } = self.get(term) { Some(members) } else { None };
        list.into_iter().flat_map(|list| self.lists.list(list))
    }

    /// Whether `code` is in the sorted list at the offset `codes`.
    #[inline]
    pub fn lists_code(&self, codes: usize, code: usize) -> bool {
        let (mut low, mut high) = (codes + 1, codes + 1 + self.lists.get(codes));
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

    /// The names, in order.
    #[inline]
    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        str::from_utf8(self.names).unwrap_or_default().split('\0')
    }

    /// The name of the symbol of `code`.
    #[inline]
    pub fn symbol_name(&self, code: usize) -> &'a str {
        self.names().nth(self.symbols.get(code)).unwrap_or_default()
    }

    /// The name of `rule`.
    #[inline]
    pub fn rule_name(&self, rule: usize) -> &'a str {
        self.names().nth(self.first_rule_name + rule).unwrap_or_default()
    }
}
