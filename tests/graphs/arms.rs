//! Arms, variables, parameters and `let`s with parameters, on slices.

use rte_runtime::{Fixed, Workspace, rte};

#[derive(Debug, PartialEq)]
enum Op<'a> {
    Const(i32),
    Pair(i32, i32),
    Name(&'a str),
    Nil,
    Neg,
    Add,
    Sub,
    Cons,
}
use Op::*;

rte! {
    alphabet Op<'a> { Const/0, Pair/0, Name/0, Nil/0, Neg/1, #[commutative] Add/2, Sub/2, Cons/2 }

    let list(e) = Nil | Cons(e, list(e));
    let either(a, b) = Sub(a, b) | Sub(b, a);
    assert subset(list(Const), list(_));
    assert disjoint(Sub(?x, ?x), Neg(_));

    matcher Describe(log: &mut Vec<usize>, least: i32) -> &'a str {
        Sub(Add(?x, _), x @ Name[name]) => { log.push(x.range().start); name }
        Pair[?k, ?k] if *k >= least => "twins",
        either(Const[a], Pair[b, _]) if *a > 0 && let Some(c) = a.checked_add(*b) && c > least && let 0 = c % 2 => "even",
        Cons(_, list(Const[?k])) if k.is_some() => "same",
    }

    matcher Above(least: i32) = Neg(operand @ Const[k]) if *k > least;
    matcher Twins = Sub(?x, ?x);
}

fn describe<'a>(tokens: &[Op<'a>]) -> Option<&'a str> {
    Describe::at(tokens, &mut Vec::new(), 2).unwrap()
}

#[test]
fn a_variable_compares_subtrees_or_payloads() {
    assert_eq!(describe(&[Name("a"), Name("b"), Add, Name("b"), Sub]), Some("b"));
    assert_eq!(describe(&[Name("a"), Name("b"), Add, Name("c"), Sub]), None);
    assert_eq!(
        [Pair(2, 2), Pair(1, 1), Pair(2, 3)].map(|pair| describe(&[pair])),
        [Some("twins"), None, None]
    );
    assert_eq!(describe(&[Nil, Const(4), Const(4), Nil, Cons, Cons, Cons]), Some("same"));
    assert_eq!(describe(&[Nil, Const(4), Const(5), Nil, Cons, Cons, Cons]), None);
    assert_eq!(describe(&[Nil, Nil, Cons]), None);
}

#[test]
fn an_explanation_blames_the_variable() {
    let why = Twins::explain(&[Const(1), Const(2), Sub]).unwrap().unwrap();
    let message = "the tree fits the pattern of `Twins`, but the places of a variable differ";
    assert_eq!(why.message().to_string(), message);
}

#[test]
fn each_part_of_a_chain_of_lets_can_refuse() {
    let answers = [(1, 3), (-1, 5), (1, i32::MAX), (1, 1), (1, 4)]
        .map(|(a, b)| describe(&[Pair(b, 0), Const(a), Sub]));
    assert_eq!(answers, [Some("even"), None, None, None, None]);
}

#[test]
fn every_call_takes_the_parameters() {
    let tokens = [Name("a"), Pair(3, 3), Add, Name("a"), Sub];
    let mut log = Vec::new();
    let found = Describe::find_iter(&tokens, &mut log, 0)
        .map(|found| found.map(|(node, value)| (node.range(), value)));
    assert_eq!(found.collect::<Vec<_>>(), [Ok((1..2, "twins")), Ok((0..5, "a"))]);
    assert_eq!(
        Describe::at_in(&tokens, &mut Workspace::<_, Fixed<8>>::fixed(), &mut log, 0),
        Ok(Some("a"))
    );
    assert_eq!(log, [0, 0]);

    let tokens = [Const(5), Neg];
    assert_eq!(Above::at(&tokens, 4).unwrap().unwrap().captures().operand.root(), &Const(5));
    assert_eq!((Above::is_match(&tokens, 5), Above::count(&tokens, 4)), (Ok(false), Ok(1)));
    assert!(Above::explain(&tokens, 5).unwrap().is_some());
}

#[test]
fn a_short_call_allocates_nothing() {
    let found = || assert_eq!(Above::find_iter(&[Const(5), Neg, Neg], 0).count(), 1);
    assert_eq!(allocation_counter::measure(found).count_total, 0);
}

#[test]
fn matches_of_a_chain_share_their_repeating_captures() {
    rte! {
        alphabet Op<'_> { Const/0, Add/2 }
        let sum = Add(sum, term @ Const) | first @ Const;
        matcher Sum = sum;
    }
    let terms = 3000;
    let tokens: Vec<Op> =
        [Const(0)].into_iter().chain((1..=terms).flat_map(|k| [Const(k), Add])).collect();
    let mut all = Vec::new();
    let used =
        allocation_counter::measure(|| all.extend(Sum::find_iter(&tokens).map(Result::unwrap)));
    assert!(used.bytes_total < 3000 * tokens.len() as u64, "{used:?}");
    let values = |found: &rte_runtime::Match<'_, Sum, &[Op]>| {
        assert_eq!(found.captures().first.range().start, found.range().start);
        found.captures().term.map(|term| term.range().start).collect::<Vec<_>>()
    };
    let mut workspace = Workspace::new();
    let lent: Vec<_> = Sum::find_iter_in(&tokens, &mut workspace).map(Result::unwrap).collect();
    for count in [0, 1, 8, 9, 31, 32, 33, 34, 200, 3000] {
        let expected: Vec<usize> = (0..count).map(|term| 2 * term + 1).collect();
        assert_eq!(
            (values(&all[2 * count]), values(&lent[2 * count])),
            (expected.clone(), expected)
        );
    }
}
