//! Payload tests against Rust's own `match`, at the extremes of every integer type and of `char`.

#![allow(non_contiguous_range_endpoints, clippy::match_like_matches_macro)]

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rte_runtime::rte;

/// Checks each pattern on its own, which leaves wide gaps around its ends, and then all together.
macro_rules! agrees_with_match {
    ($ty:ident, $values:expr; $($rule:ident = [$($pattern:tt)*])*) => {{
        enum Op {
            Const($ty),
        }
        rte! {
            alphabet Op { Const/0 }
            $(matcher $rule = Const[$($pattern)*];)*
            #[overlapping]
            matcher Together { $($rule = Const[$($pattern)*];)* }
        }
        rte! {
            alphabet $ty { Bound/0 = value }
            #[overlapping]
            matcher OfBinding { $($rule = Bound[$($pattern)*];)* }
        }
        let check = |value: $ty| {
            let tree = [Op::Const(value)];
            let expected = [$(match value { $($pattern)* => true, _ => false }),*];
            let together: Vec<_> = Together::find_iter(&tree).map(|it| it.unwrap().rule()).collect();
            let bound: Vec<_> = OfBinding::find_iter(&[value]).map(|it| it.unwrap().rule()).collect();
            prop_assert_eq!([$($rule::is_match(&tree).unwrap()),*], expected);
            prop_assert_eq!([$(together.contains(&Together::$rule)),*], expected);
            prop_assert_eq!([$(bound.contains(&OfBinding::$rule)),*], expected);
            Ok(())
        };
        let config = Config { cases: 1024, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
        TestRunner::new(config).run(&$values, check).unwrap();
    }};
}

/// Any value, or one within 2 of 0 or of an end or the middle of the type.
macro_rules! near_edges {
    ($ty:ident) => {{
        let edges = proptest::sample::select(vec![0, $ty::MIN, $ty::MAX, $ty::MAX / 2]);
        let near = (edges, 0..=4_u8).prop_map(|(edge, step)| edge.wrapping_add(step as $ty).wrapping_sub(2));
        prop_oneof![1 => any::<$ty>(), 4 => near]
    }};
}

macro_rules! unsigned {
    ($($ty:ident: $half:tt $above:tt $max:tt,)*) => {$(
        #[test]
        fn $ty() {
            agrees_with_match! { $ty, near_edges!($ty);
                Zero = [0]
                Half = [$half]
                Max = [$max]
                UpToHalf = [0..=$half]
                BelowHalf = [..$half]
                FromHalf = [$half..]
                AboveHalf = [$above..=$max]
                BelowMax = [1..$max]
                NamedMax = [$ty::MAX]
                NamedMin = [$ty::MIN..2]
                Ends = [..=1 | $above | $max..]
            }
        }
    )*};
}

unsigned! {
    u8: 127 0x80_u8 255,
    u16: 0x7fff 0x8000 0xffff,
    u32: 0x7fff_ffff 0x8000_0000 0xffff_ffff_u32,
    u64: 0x7fff_ffff_ffff_ffff 0x8000_0000_0000_0000 0xffff_ffff_ffff_ffff,
    u128: 0x7fff_ffff_ffff_ffff_ffff_ffff_ffff_ffff 0x8000_0000_0000_0000_0000_0000_0000_0000
        0xffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff,
    usize: 1_usize 0x8000_0000 0xffff_ffff,
}

macro_rules! signed {
    ($($ty:ident: $min:literal $max:tt,)*) => {$(
        #[test]
        fn $ty() {
            agrees_with_match! { $ty, near_edges!($ty);
                Min = [$min]
                Max = [$max]
                Negative = [$min..0]
                AtMostMin = [..=$min]
                Natural = [0..=$max]
                BelowMax = [..$max]
                Small = [-1..=1]
                NamedMin = [$ty::MIN..=-2]
                NamedMax = [2..=$ty::MAX]
                Ends = [$min | -0 | $max..]
            }
        }
    )*};
}

signed! {
    i8: -128 127,
    i16: -0x8000_i16 0x7fff,
    i32: -0x8000_0000 0x7fff_ffff_i32,
    i64: -0x8000_0000_0000_0000 0x7fff_ffff_ffff_ffff,
    i128: -0x8000_0000_0000_0000_0000_0000_0000_0000 0x7fff_ffff_ffff_ffff_ffff_ffff_ffff_ffff,
    isize: -0x8000_0000 0x7fff_ffff,
}

#[test]
fn char() {
    let edges = "\0\u{1}\u{2}\u{d7fe}\u{d7ff}\u{e000}\u{e001}\u{10fffe}\u{10ffff}";
    let edges = proptest::sample::select(Vec::from_iter(edges.chars()));
    agrees_with_match! { char, prop_oneof![any::<char>(), edges];
        Nul = ['\0']
        Last = ['\u{10ffff}']
        BelowSurrogates = [..='\u{d7ff}']
        AboveSurrogates = ['\u{e000}'..]
        Across = ['\u{d7ff}'..'\u{e001}']
        UpToThem = ['\u{1}'..'\u{e000}']
        Named = [char::MIN | '\u{10fffe}'..=char::MAX]
    }
}

#[test]
#[allow(overflowing_literals)]
fn a_literal_that_wraps_round_is_the_value_it_wraps_to() {
    agrees_with_match! { i8, near_edges!(i8);
        MinusOne = [0xff_i8]
        AlsoMinusOne = [-1]
    }
}

// That the claims compile is the test. Those that must not are in ui/proofs/edges.rs.
rte! {
    alphabet u128 { Const/0 = value }

    let signed = Const[0..=0x7fff_ffff_ffff_ffff_ffff_ffff_ffff_ffff];
    let huge = Const[0x8000_0000_0000_0000_0000_0000_0000_0000..=u128::MAX];
    assert disjoint(signed, huge);
    assert equal(signed | huge, Const);
}

/// Integers that lie close together are looked up in a table, and those far from them are compared.
#[test]
fn every_value_in_and_around_a_table() {
    agrees_with_match! { i16, prop_oneof![-320..320_i16, -12..12_i16, any::<i16>()];
        Low = [..=-300]
        Near = [-10..3]
        Points = [-9 | 0 | 1 | 7]
        Wide = [5..=300]
        Far = [20_000..]
    }
}

#[test]
fn a_table_takes_a_payload_behind_references() {
    enum Op<'a> {
        Const(&'a &'a i64),
    }
    rte! {
        alphabet Op<'_> { Const/0 }
        matcher Size { Tiny = Const[-1..=1]; Small = Const[-8..8]; }
    }
    for value in -10..10 {
        let expected = match value {
            -1..=1 => Some(Size::Tiny),
            -8..8 => Some(Size::Small),
            _ => None,
        };
        assert_eq!(Size::classify(&[Op::Const(&&value)]), Ok(expected));
    }
}
