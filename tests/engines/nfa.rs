//! Generated matchers whose deterministic automata are too large to build.

use rte_runtime::{ErrorKind, Fixed, Workspace, rte};
use rte_testing::naive::Random;

rte! {
    include "engines/deep.rte";

    #[allow(engine_fallback)]
    matcher Deep = deep;

    #[engine(nfa)]
    matcher Both {
        Same = Pair(left @ deep, right @ _) if left == right;
        OnlyLeft = Pair(left @ (deep & F(_)), !deep);
    }
}

/// A leaf under these unary symbols, the root last.
fn chain(random: &mut Random, length: usize) -> Vec<u8> {
    std::iter::once(b'z').chain((0..length).map(|_| *random.pick(b"fg"))).collect()
}

fn is_deep(chain: &[u8]) -> bool {
    chain.iter().nth_back(40) == Some(&b'g')
}

#[test]
fn the_fallback_has_every_call() {
    let tokens = chain(&mut Random::new(1), 500);
    let ends: Vec<usize> = (1..=tokens.len()).filter(|end| is_deep(&tokens[..*end])).collect();
    assert!(ends.len() > 100);
    assert_eq!(Deep::count(&tokens), Ok(ends.len()));
    assert!(Deep::find_iter(&tokens).map(|found| found.unwrap().range().end).eq(ends));

    let mut runner = Deep::runner::<1>();
    for end in 1..=tokens.len() {
        let expected = is_deep(&tokens[..end]);
        assert_eq!(runner.push(&tokens[end - 1]), Ok(expected.then_some(Deep)));
        assert_eq!(Deep::is_match(&tokens[..end]), Ok(expected));
        assert_eq!(Deep::explain(&tokens[..end]).unwrap().is_none(), expected);
    }
    let error = Deep::is_match(b"zp").unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::MissingOperand, 1));
}

#[test]
fn captures_guards_and_boolean_operators_work_without_a_deterministic_automaton() {
    let (mut random, mut seen) = (Random::new(2), Vec::new());
    let mut workspace = Workspace::<Both, Fixed<128>>::fixed();
    for _ in 0..200 {
        let left = chain(&mut random, 45);
        let right = if random.one_in(3) { left.clone() } else { chain(&mut random, 45) };
        let expected = match (is_deep(&left), is_deep(&right)) {
            (true, _) if left == right => Some(Both::Same),
            (true, false) if left.ends_with(b"f") => Some(Both::OnlyLeft),
            _ => None,
        };
        let tokens = [&left[..], &right, b"p"].concat();
        assert_eq!(Both::classify(&tokens), Ok(expected));
        let captured = Both::find_iter_in(&tokens, &mut workspace).map(|found| {
            let (BothCaptures::Same { left, .. } | BothCaptures::OnlyLeft { left }) =
                found.unwrap().captures();
            left.range()
        });
        assert!(captured.eq(expected.map(|_| 0..left.len())));
        seen.push(expected);
    }
    assert!([None, Some(Both::Same), Some(Both::OnlyLeft)].iter().all(|rule| seen.contains(rule)));
}

#[test]
fn explanations_admit_what_is_too_large_to_follow() {
    let deep = [&b"z"[..], &[b'g'; 40], b"f"].concat();
    let why = Both::explain(&[&deep[..], &deep[..41], b"gp"].concat()).unwrap().unwrap();
    assert_eq!(why.to_string(), "token 84: the tree fits the pattern of `Same`, but not its guard");
    let why = Both::explain(b"zzp").unwrap().unwrap();
    assert!(!why.is_exact());
    assert_eq!(
        why.to_string(),
        "token 0: found `Z` as child 1 of `Pair`; expected `F` or `G` \
         (an `&` or `!` is too large to follow, and may refuse the tree earlier)"
    );

    rte! { include "engines/deep.rte"; #[engine(nfa)] matcher Shallow = !deep; }
    let why = Shallow::explain(&deep).unwrap().unwrap();
    assert_eq!((why.reason(), why.is_exact()), (rte_runtime::Reason::Unlocated, false));
    assert_eq!(
        why.to_string(),
        "token 41: an `&` or `!` refuses the tree, and is too large to say where"
    );
}
