//! Deep, long and very ambiguous input, on a thread whose stack is small.

use rte_runtime::{ErrorKind, rte};

rte! {
    alphabet u8 { A = b'a', B = b'b', Open = b'(', Close = b')' }

    #[deterministic]
    grammar Depth { depth -> usize { (Open, inner @ depth, Close) => inner + 1, A => 0 } }

    grammar GeneralDepth { depth -> usize { (Open, inner @ depth, Close) => inner + 1, A => 0, (A, B) => 0 } }

    #[deterministic]
    grammar Length { length -> usize { (before @ length, A) => before + 1, () => 0 } }

    let tail = () | (A, tail);
    #[deterministic]
    grammar Right = tail;

    grammar GeneralLengths {
        goal -> (usize, usize) { (left @ left, Open, right @ right) => (left, right) }
        left -> usize { (before @ left, B) => before, (before @ left, A) => before + 1, () => 0 }
        right -> usize { A => 1, (A, after @ right) => after + 1 }
    }

    let run = (run, run) | A;
    grammar Run = run;
}

fn nested(depth: usize) -> Vec<u8> {
    ["(".repeat(depth), "a".to_owned(), ")".repeat(depth)].concat().into_bytes()
}

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_million_deep() {
    on_a_small_stack(|| {
        let text = nested(1_000_000);
        assert_eq!(Depth::parse(&text), Ok(1_000_000));
        assert_eq!(
            Depth::parse(&text[..2_000_000]).unwrap_err().to_string(),
            "token 2000000: expected `Close`"
        );
    });
}

#[test]
fn a_million_deep_in_the_general_engine() {
    on_a_small_stack(|| assert_eq!(GeneralDepth::parse(&nested(1_000_000)), Ok(1_000_000)));
}

/// In quadratic time this would not end.
#[test]
fn long_lists_recur_on_either_side() {
    let list = "a".repeat(100_000);
    assert_eq!(GeneralLengths::parse(format!("{list}({list}").as_bytes()), Ok((100_000, 100_000)));
}

/// It has about 10^116 parses.
#[test]
fn ambiguity_shares_its_work() {
    let mut text = vec![b'a'; 200];
    assert_eq!((Run::is_match(&text), Run::parse(&text)), (Ok(true), Ok(())));
    text.push(b'b');
    assert_eq!(Run::parse(&text).unwrap_err().position(), 200);
}

#[test]
fn a_fixed_stack_is_enough_or_says_so() {
    assert_eq!(Depth::parse_fixed::<8>(&nested(8)), Ok(8));
    assert_eq!(Depth::is_match_fixed::<8>(&nested(8)), Ok(true));
    let (parsed, matched) = (
        Depth::parse_fixed::<8>(&nested(9)).unwrap_err(),
        Depth::is_match_fixed::<8>(&nested(9)).unwrap_err(),
    );
    assert_eq!((matched.kind(), matched.position()), (ErrorKind::StackFull, 8));
    assert_eq!(matched, parsed.into());
    assert_eq!(Depth::parse_fixed::<0>(b"a").unwrap_err().kind(), ErrorKind::StackFull);
}

#[test]
fn loops_take_no_stack() {
    let text = vec![b'a'; 10_000];
    assert_eq!(
        (Length::parse_fixed::<1>(&text), Right::parse_fixed::<2>(&text)),
        (Ok(10_000), Ok(()))
    );
}

#[test]
fn the_moves_grow_linearly_with_the_rules() {
    use rte_compiler::items::grammar::Engine;

    for rule in ["(N[#], goal, Stop) => (),", "(goal, N[#], atom) => (), N[#] => (),"] {
        let rules: String = (0..200).map(|n| rule.replace('#', &n.to_string())).collect();
        let compilation = rte_testing::loaded::compile(&format!(
            "alphabet T {{ N, Stop }} grammar G {{ goal -> () {{ {rules} atom => () }} atom -> () {{ Stop => () }} }}"
        ));
        let engine = &compilation.grammars[0].as_ref().unwrap().engine;
        assert!(
            matches!(engine, Engine::Predictive(tables) if tables.moves.len() < 2000),
            "{rule}"
        );
    }
}
