//! Deep, long and very ambiguous input, on a thread whose stack is small.

use std::rc::Rc;

use rte_compiler::items::grammar::Engine;
use rte_runtime::{ErrorKind, rte};

use crate::parser::{Parser, compiled};

rte! {
    alphabet u8 { A = b'a', B = b'b', Open = b'(', Close = b')' }

    #[deterministic]
    grammar Depth { depth -> usize { (Open, inner @ depth, Close) => inner + 1, A => 0 } }

    #[engine(general)]
    grammar GeneralDepth { depth -> usize { (Open, inner @ depth, Close) => inner + 1, A => 0, (A, B) => 0 } }

    #[deterministic]
    grammar Length { length -> usize { (before @ length, A) => before + 1, () => 0 } }

    let tail = () | (A, tail);
    #[deterministic]
    grammar Right = tail;

    #[engine(general)]
    grammar GeneralLengths {
        goal -> (usize, usize) { (left @ left, Open, right @ right) => (left, right) }
        left -> usize { (before @ left, B) => before, (before @ left, A) => before + 1, () => 0 }
        right -> usize { A => 1, (A, after @ right) => after + 1 }
    }

    let ping = () | (A, pong);
    let pong = (B, ping);
    #[deterministic]
    grammar Mutual { goal -> u8 { (Open, last @ goal) => last, (Close, ping) => 7 } }

    let counted = (Open, (word @ A)*, all @ counted?, Close);
    #[deterministic]
    grammar InLets { goal -> (usize, usize) { counted => (word.count(), all.map(<[u8]>::len).sum()) } }

    #[deterministic]
    grammar Powers {
        e -> (usize, usize) {
            #[precedence(1)] (l @ e, B, r @ e) => (l.0 + r.0, l.1 + r.1 + 1),
            #[precedence(2, right)] (l @ e, Open, r @ e) => (l.0.max(r.0 + 1), l.1 + r.1),
            A => (0, 0),
        }
    }

    #[deterministic]
    grammar Large { large -> [usize; 256] { (Open, inner @ large, Close) => inner.map(|n| n + 1), A => [0; 256] } }

    #[deterministic]
    grammar Owned(shared: &Rc<()>) {
        all -> Vec<Rc<()>> { (first @ one, rest @ all?, Close) => { let mut all = rest.unwrap_or_default(); all.push(first); all } }
        one -> Rc<()> { A => Rc::clone(shared) }
    }

    #[engine(general)]
    grammar Trailing {
        array -> usize { (Open, n @ list, B?, Close) => n }
        list -> usize { (A, n @ more) => n + 1 }
        more -> usize { (B, n @ list) => n, () => 0 }
    }

    let run = (run, run) | A;
    #[engine(general)]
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
fn calls_that_come_last_take_no_stack() {
    on_a_small_stack(|| {
        let text = format!("{}){}", "(".repeat(50_000), "ab".repeat(50_000));
        assert_eq!(Mutual::parse_fixed::<1>(text.as_bytes()), Ok(7));
        assert_eq!(Mutual::is_match_fixed::<1>(text.as_bytes()), Ok(true));
    });
}

#[test]
fn a_fixed_stack_holds_paused_calls() {
    assert_eq!(Depth::parse_fixed::<3000>(&nested(3000)), Ok(3000));
    let error = Depth::parse_fixed::<3000>(&nested(3001)).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::StackFull, 3000));
    let error = Depth::parse_fixed::<3000>(&nested(3000)[..4000]).unwrap_err();
    assert_eq!(error.to_string(), "token 4000: expected `Close`");
}

#[test]
fn captures_and_levels_outlast_a_pause() {
    on_a_small_stack(|| {
        let depth = 5000;
        let text = "(aa".repeat(depth) + &")".repeat(depth);
        assert_eq!(InLets::parse(text.as_bytes()), Ok((2 * depth, 2 * depth * (depth - 1))));
        assert_eq!(
            InLets::parse_fixed::<8>(b"(aaaaaaaaa)").unwrap_err().kind(),
            ErrorKind::StackFull
        );
        let tower = "a(".repeat(depth) + "a";
        assert_eq!(Powers::parse([&*tower; 3].join("b").as_bytes()), Ok((3 * depth, 2)));
    });
}

/// A limit on the number of calls would not be enough for these frames.
#[test]
fn large_values_nest_deeply() {
    let test = || assert_eq!(Large::parse(&nested(2000)), Ok([2000; 256]));
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn paused_values_are_dropped_after_an_error() {
    let shared = Rc::new(());
    let text = "a".repeat(5000) + &")".repeat(5000);
    assert_eq!(Owned::parse(text.as_bytes(), &shared).map(|all| all.len()), Ok(5000));
    assert!(Owned::parse(&text.as_bytes()[..7000], &shared).is_err());
    assert_eq!(Rc::strong_count(&shared), 1);
}

#[test]
fn shallow_input_and_fixed_stacks_never_allocate() {
    let deep = nested(1000);
    let allocations = allocation_counter::measure(|| {
        assert_eq!(InLets::parse(b"(aa(a))"), Ok((3, 3)));
        assert!(Depth::parse(b"((a)").is_err());
        assert_eq!(Depth::parse_fixed::<1000>(&deep), Ok(1000));
    });
    assert_eq!(allocations.count_total, 0);
}

/// After each item, the look-ahead cannot tell whether the list is over.
#[test]
fn right_recursion_takes_linear_memory_in_the_general_engine() {
    let bytes = |items: usize| {
        let text = format!("({})", "ab".repeat(items));
        let parse = || assert_eq!(Trailing::parse(text.as_bytes()), Ok(items));
        allocation_counter::measure(parse).bytes_max
    };
    let [few, many] = [1000, 4000].map(bytes);
    assert!(many <= 5 * few && many < 4 << 20, "{few} and {many} bytes");
}

#[test]
fn the_code_grows_linearly_with_the_rules() {
    let rules = ["(N[#], goal, Stop) => (),", "(goal, N[#], atom) => (),"];
    let alternatives = ("(Stop, (", "(N[#], goal, goal) | ", "(Stop, Stop))*, Close) => (),");
    for (before, repeated, after) in [("", rules[0], ""), ("", rules[1], ""), alternatives] {
        let [few, many] = [50, 200].map(|count| {
            let rules: String = (0..count).map(|n| repeated.replace('#', &n.to_string())).collect();
            let source = format!(
                "alphabet T {{ N, Stop, Close, Atom }} grammar G {{
                    goal -> () {{ {before}{rules}{after} atom => () }} atom -> () {{ Atom => () }}
                }}"
            );
            assert!(matches!(compiled(&source).engine, Engine::Descent(_)), "{repeated}");
            rte_compiler::generate(source.parse().unwrap(), ".".as_ref()).to_string().len()
        });
        assert!(many < 5 * few, "{repeated}: {few} and {many} bytes");
    }
}

/// An error has no room for a bit for each of so many.
#[test]
fn an_error_lists_the_expected_among_4000_terminals() {
    let names: Vec<String> = (0..4000).map(|index| format!("K{index}")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let among = |is_in: fn(usize) -> bool| -> Vec<&str> {
        (0..names.len()).filter(|index| is_in(*index)).map(|index| names[index]).collect()
    };
    let either = |is_in| among(is_in).join(" | ");
    let parser = Parser::general(&format!(
        "alphabet T {{ {} }} let a = {}; let b = {}; let c = {}; let inner = (a, b?);
        grammar G = (inner, K0?) | (c, K0);",
        names.join(", "),
        either(|index| index % 3 == 1),
        either(|index| index % 3 == 2),
        either(|index| index % 3 == 0 && index > 0),
    ));
    parser.refuse(&[0], 0, &among(|index| index > 0 && index % 3 != 2), false);
    parser.refuse(&[1, 1], 1, &among(|index| index == 0 || index % 3 == 2), true);
    parser.refuse(&[3], 1, &["K0"], false);
    assert!(size_of::<rte_runtime::ParseError>() <= 96);
}

/// Each of many rules that are open together expects a terminal of its own.
#[test]
fn a_list_that_an_error_cannot_hold_says_so() {
    let names: Vec<String> = (0..600).map(|index| format!("K{index}")).collect();
    let rules: Vec<String> = names.iter().map(|name| format!("(K0, {name})")).collect();
    let parser = Parser::general(&format!(
        "alphabet T {{ {} }} grammar G = K0 | {};",
        names.join(", "),
        rules.join(" | ").replace(", K599)", ", K1, K599)")
    ));
    let error = (parser.parse)(&[(0, 0), (599, 1)]).unwrap_err();
    assert!(error.expects_end() && error.expected().eq(&names[..34]), "{error}");
    assert!(error.to_string().ends_with("`K32`, `K33` or others"), "{error}");
}
