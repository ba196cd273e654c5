//! Where patterns meet Rust: token types, payload tests, captures' types, guards and attributes.

use std::cell::Cell;

use rte_runtime::{
    Auto, Error, ErrorKind, Fixed, Match, Nodes, Postorder, Runner, Subtree, Tree, Workspace, rte,
};
use static_assertions::{assert_eq_size, assert_impl_all, assert_not_impl_any, const_assert};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Width {
    Byte,
    Word,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Op<'a> {
    Const(i64),
    Name(&'a str),
    Letter(char, bool),
    Real(f64),
    Load { offset: u32, width: Width },
    Add,
    Call(u8),
}

use Op::*;

rte! {
    alphabet Op<'_> { Const/0, Name/0, Add/2 }
    matcher Sum = Add(left @ _, _);
}

assert_impl_all!(Error: Copy, Eq, std::hash::Hash, Send, Sync, std::error::Error);
assert_impl_all!(ErrorKind: Copy, Eq, Send, Sync);
assert_impl_all!(Sum: Copy, Ord, std::hash::Hash, std::fmt::Debug, Send, Sync);
assert_impl_all!(Runner<Sum, 8>: Send, Sync, std::fmt::Debug);
assert_impl_all!(Workspace<Sum, Auto>: Send, Sync, Default, std::fmt::Debug);
assert_impl_all!(Workspace<Sum, Fixed<8>>: Send, Sync, Default);
assert_impl_all!(Subtree<'static, u8>: Copy, Eq, Send, Sync);
assert_impl_all!(Match<'static, Sum, &'static [Op<'static>]>: Clone, Send, Sync, std::fmt::Debug);
assert_impl_all!(Nodes<'static, Subtree<'static, u8>>: Clone, Iterator);
// It borrows its match with the type erased.
assert_not_impl_any!(Nodes<'static, Subtree<'static, u8>>: Send, Sync);
assert_impl_all!(Postorder<'static, &'static Node>: Send, Sync);
assert_eq_size!(Sum, ());
assert_eq_size!(ErrorKind, u8);
assert_eq_size!(Error, [usize; 2]);
assert_eq_size!(Result<Option<Sum>, Error>, Error);
assert_eq_size!(Subtree<'static, u8>, [usize; 6]);
const_assert!(size_of::<Runner<Sum, 64>>() <= 64 + 3 * size_of::<usize>());
const_assert!(size_of::<Match<'static, Sum, &'static [Op<'static>]>>() <= 17 * size_of::<usize>());

#[test]
fn the_first_entry_that_fits_names_a_token() {
    rte! {
        alphabet &str {
            Plus/2 = "+" | "plus",
            Keyword/0 = "nil",
            Word/0 = word if word.chars().all(char::is_alphabetic),
        }
        matcher Kind { Keyword = Keyword; Short = Word[word if word.len() < 3]; Sum = Plus(_, Word["x"]); }
    }
    assert_eq!(Kind::classify(&["nil"]), Ok(Some(Kind::Keyword)));
    assert_eq!(Kind::classify(&["ni"]), Ok(Some(Kind::Short)));
    assert_eq!(Kind::classify(&["nile"]), Ok(None));
    assert_eq!(Kind::classify(&["nil", "x", "plus"]), Ok(Some(Kind::Sum)));
    assert_eq!(Kind::classify(&["nil", "?"]).unwrap_err().kind(), ErrorKind::UnknownToken);
}

#[test]
fn a_catch_all_entry_stands_for_the_rest_of_an_enum() {
    fn operands(op: &Op<'_>) -> usize {
        match op {
            Call(count) => usize::from(*count),
            other => usize::from(matches!(other, Load { .. })),
        }
    }
    rte! {
        alphabet Op<'_> { Add/2, Other/{operands(op)} = op }
        matcher Argument = Other(.., Add(_, _));
    }
    assert_eq!(Argument::is_match(&[Name("f"), Const(1), Real(2.0), Add, Call(2)]), Ok(true));
    assert_eq!(Argument::is_match(&[Const(1), Real(2.0), Add, Name("f"), Call(2)]), Ok(false));
}

/// Each test fires on exactly the tokens that the same Rust pattern fits, among all the others.
macro_rules! as_in_match {
    ($tokens:expr; $($rule:ident = $symbol:ident[$($test:tt)*] => $pattern:pat $(if $guard:expr)?,)*) => {{
        rte! {
            alphabet Op<'_> { Const/0, Name/0, Letter/0, Real/0, Load/0 }
            #[overlapping]
            matcher Tests { $($rule = $symbol[$($test)*];)* }
        }
        for token in $tokens {
            let fired: Vec<Tests> = Tests::find_iter(&[token]).map(|found| found.unwrap().rule()).collect();
            let fitting = [$(matches!(&token, $pattern $(if $guard)?).then_some(Tests::$rule)),*];
            assert_eq!(fired, Vec::from_iter(fitting.into_iter().flatten()), "{token:?}");
        }
    }};
}

#[test]
fn integers_are_tested_as_in_match() {
    const FOUR: i64 = 4;
    as_in_match! {
        (-130..260).chain([i64::MIN, i64::MIN + 1, i64::MAX]).map(Const);
        Zero = Const[0] => Const(0),
        Hex = Const[0x10 | 2_00] => Const(16 | 200),
        Byte = Const[k @ -128..=127] => Const(-128..=127),
        Open = Const[4..200] => Const(4..200),
        Low = Const[..0] => Const(..0),
        High = Const[127..] => Const(127..),
        Least = Const[i64::MIN] => Const(i64::MIN),
        Most = Const[201..=i64::MAX] => Const(201..),
        Named = Const[FOUR] => Const(FOUR),
        Power = Const[n if n.count_ones() == 1] => Const(n) if n.count_ones() == 1,
        Every = Const[_] => Const(_),
    }
}

#[test]
fn other_payloads_are_tested_as_in_match() {
    let letters = ['\0', 'a', 'm', 'z', '{', '\u{d7ff}', '\u{e000}', char::MAX];
    let letters =
        letters.into_iter().flat_map(|letter| [true, false].map(|flag| Letter(letter, flag)));
    let loads =
        (0..6).flat_map(|offset| [Width::Byte, Width::Word].map(|width| Load { offset, width }));
    let others = [Name(""), Name("x"), Name("y"), Real(0.0), Real(-0.0), Real(0.5), Real(f64::NAN)];
    as_in_match! {
        letters.chain(loads).chain(others);
        Lower = Letter['a'..='z', _] => Letter('a'..='z', _),
        Marked = Letter['m'.., true] => Letter('m'.., true),
        Unmarked = Letter[.., false] => Letter(_, false),
        Surrogate = Letter[..='\u{d7ff}', ..] => Letter(..='\u{d7ff}', _),
        Direct = Load[offset: 0, ..] => Load { offset: 0, .. },
        Near = Load[width: Width::Word, offset: 0..4] => Load { offset: 0..4, width: Width::Word },
        Far = Load[offset, width: Width::Byte if *offset > 2] => Load { offset: 3.., width: Width::Byte },
        Narrow = Load[width: Width::Byte, ..] => Load { width: Width::Byte, .. },
        X = Name["x"] => Name("x"),
        Short = Name["" | "x"] => Name("" | "x"),
        Nought = Real[0.0] => Real(0.0),
        Unit = Real[0.0..=1.0] => Real(0.0..=1.0),
    }
}

#[test]
fn a_capture_is_a_node_an_option_or_an_iterator() {
    rte! {
        alphabet Op<'_> { Const/0, Name/0, Add/2, Call/{usize::from(*n)} = Op::Call(n) }
        #[allow(ambiguous_captures)]
        matcher Calls = Call(callee @ Name | callee @ Add(_, _), first @ Const?, rest @ ..);
    }
    let tokens = [Name("f"), Name("a"), Const(2), Call(3)];
    let found = Calls::find_iter(&tokens).next().unwrap().unwrap();
    let CallsCaptures { callee, first, rest } = found.captures();
    let (callee, first, rest): (Subtree<Op>, Option<Subtree<Op>>, Nodes<Subtree<Op>>) =
        (callee, first, rest);
    assert_eq!((callee.root(), first), (&Name("f"), None));
    assert!(rest.map(|node| *node.root()).eq([Name("a"), Const(2)]));
}

#[test]
fn a_guard_sees_payloads_in_both_orders_and_in_repetitions() {
    rte! {
        alphabet Op<'_> { Const/0, Name/0, #[commutative] Add/2, Call/{usize::from(*n)} = Op::Call(n) }
        matcher Guarded {
            Double = Add(Const[a], Const[b]) if *a == 2 * b;
            Ten = Call(Const[k]+) if k.sum::<i64>() == 10;
            Unary = Call[n](Name[name] | _, ..) if *n == 1 && name != Some(&"f");
        }
    }
    assert_eq!(Guarded::classify(&[Const(3), Const(6), Add]), Ok(Some(Guarded::Double)));
    assert_eq!(Guarded::classify(&[Const(6), Const(3), Add]), Ok(Some(Guarded::Double)));
    assert_eq!(Guarded::classify(&[Const(6), Const(4), Add]), Ok(None));
    assert_eq!(Guarded::classify(&[Const(6), Const(4), Call(2)]), Ok(Some(Guarded::Ten)));
    assert_eq!(Guarded::classify(&[Const(6), Call(1)]), Ok(Some(Guarded::Unary)));
    assert_eq!(Guarded::classify(&[Name("f"), Const(4), Call(2)]), Ok(None));
}

#[test]
fn find_iter_reads_no_further_than_it_must() {
    thread_local!(static READ: Cell<usize> = const { Cell::new(0) });
    fn is_digit(byte: &u8) -> bool {
        READ.set(READ.get() + 1);
        byte.is_ascii_digit()
    }
    rte! {
        alphabet u8 { Digit/0 = byte if is_digit(byte) }
        matcher Any = Digit;
    }
    assert_eq!(Any::find_iter(&[b'1'; 100_000]).next().unwrap().unwrap().range(), 0..1);
    assert!(READ.get() < 10_000, "{} tokens were read", READ.get());
}

#[test]
fn invocations_share_an_included_file() {
    rte!(include "matchers/numerals.rte"; matcher Even = even;);
    rte!(include "matchers/numerals.rte"; matcher Odd = S(even););
    assert_eq!((Even::is_match(b"zss"), Odd::is_match(b"zss")), (Ok(true), Ok(false)));
}

#[test]
fn cfg_removes_entries_rules_and_items() {
    rte! {
        alphabet u8 { #[cfg(not(test))] A/0 = b'a', #[cfg(test)] A/0 = b'A', B/0 = b'B' }
        #[cfg(not(test))]
        matcher Letter = Unknown;
        #[cfg(test)]
        matcher Letter { #[cfg(any())] First = _; Second = A; }
    }
    assert_eq!(Letter::classify(b"A"), Ok(Some(Letter::Second)));
    assert_eq!(Letter::classify(b"B"), Ok(None));
}

struct Node(Op<'static>, Vec<Node>);

impl<'a> Tree<'a> for &'a Node {
    type Token = Op<'static>;

    fn token(self) -> &'a Op<'static> {
        &self.0
    }

    fn child(self, index: usize) -> Option<Self> {
        self.1.get(index)
    }
}

#[test]
fn a_node_with_the_wrong_number_of_children_is_an_error() {
    let faults = [
        (1, Add, ErrorKind::MissingOperand),
        (3, Add, ErrorKind::ExtraTrees),
        (0, Real(0.0), ErrorKind::UnknownToken),
    ];
    for (children, token, kind) in faults {
        let faulty = Node(token, (0..children).map(|_| Node(Const(0), Vec::new())).collect());
        let root = Node(Add, vec![Node(Const(0), Vec::new()), faulty]);
        let tree = Postorder::new(&root);
        let error = Sum::is_match_tree(&tree).unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(std::ptr::eq(tree.nodes()[error.position()], &root.1[1]));
    }
}

#[test]
fn an_open_range_can_stand_wherever_a_pattern_does() {
    rte! {
        alphabet u8 { High/0 = 200.., Middle/0 = n @ 100.., Low/0 = n @ (..10 | 20..), Rest/0 = 10.. if true }
        matcher Range {
            From = Middle[150..];
            Bound = Low[n @ 50.. if n % 2 == 0] if *n > 60;
            Either = Low[..2 | 90..];
            Others = High | Rest;
        }
    }
    let rules = [150, 149, 62, 52, 1, 91, 200, 15].map(|byte| Range::classify(&[byte]).unwrap());
    let [from, bound, either, others] =
        [Range::From, Range::Bound, Range::Either, Range::Others].map(Some);
    assert_eq!(rules, [from, None, bound, None, either, either, others, others]);
}
