//! The kernels behind the macro, with each of the classifiers that it can write.

use std::cell::Cell;
use std::ops::Range;

use rte_runtime::__private::Kernel;
use rte_runtime::{Error, ErrorKind, Postorder, Tree, Workspace, rte};
use rte_testing::naive::Random;

use crate::on_every_kernel;

rte! {
    include "../benches/workload/bytes.rte";
    include "../benches/workload/shapes.rte";

    matcher Captures {
        Twice = Add(x @ _, y @ _) if x == y;
        Stored = Store(x @ _, Load(y @ _));
        Last = Seq(x @ _, y @ Set(_));
    }

    #[overlapping]
    matcher Overlapping { Sum = Add(_, _); Offset = Add(_, k); Statements = Seq(_, _); }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Op {
    Const(i32),
    Get,
    Call(usize),
    Byte(u8),
}

thread_local!(static TESTED: Cell<usize> = const { Cell::new(0) });

fn is_even(value: i32) -> bool {
    TESTED.set(TESTED.get() + 1);
    value % 2 == 0
}

rte! {
    alphabet Op {
        Zero/0 = Op::Const(0),
        Const/0,
        Get/0,
        Call/{*count} = Op::Call(count),
        Add/2 = Op::Byte(b'+'),
        Unary/1 = Op::Byte(byte) if b"@s!?u".contains(byte),
        Binary/2 = Op::Byte(b'!'..),
    }

    matcher Payloads {
        Small = Add(_, Const[1..=3]);
        Even = Unary(Const[k if is_even(*k)]);
        Cleared = Binary(Call(..), Zero);
    }
}

/// At least `len` tokens: small random statements, joined from the left.
pub fn program(len: usize) -> Vec<u8> {
    fn expression(depth: usize, random: &mut Random, tokens: &mut Vec<u8>) {
        let arity = if depth == 0 { 0 } else { random.below(3) };
        (0..arity).for_each(|_| expression(depth - 1, random, tokens));
        tokens.push(*random.pick([&b"0kkgg."[..], b"@@s!?u", b"=+++-*<>&|cb"][arity]));
    }
    let (mut tokens, mut random) = (vec![b'g'], Random::new(len as u64));
    while tokens.len() < len {
        expression(5, &mut random, &mut tokens);
        tokens.push(b';');
    }
    tokens
}

fn ops(bytes: &[u8]) -> Vec<Op> {
    let op = |(at, byte): (usize, &u8)| match byte {
        b'0' => Op::Const(0),
        b'k' => Op::Const(at as i32 % 7),
        b'g' => Op::Get,
        b'.' => Op::Call(0),
        b'b' => Op::Call(2),
        _ => Op::Byte(*byte),
    };
    bytes.iter().enumerate().map(op).collect()
}

type Results<M> =
    (Result<Option<M>, Error>, Result<usize, Error>, Vec<Result<(M, Range<usize>), Error>>);

macro_rules! results {
    ($matcher:ident, $tokens:expr) => {{
        let found = $matcher::find_iter($tokens).map(|at| at.map(|at| (at.rule(), at.range())));
        ($matcher::classify($tokens), $matcher::count($tokens), found.collect::<Vec<_>>())
    }};
}

pub fn peephole(tokens: &[u8]) -> Results<Peephole> {
    results!(Peephole, tokens)
}

#[test]
fn every_length_around_a_border_agrees_with_the_runner() {
    let tokens = program(62_000);
    let mut runner = Peephole::runner::<64>();
    let rules: Vec<_> = tokens.iter().map(|token| runner.push(token).unwrap()).collect();
    // The shortest input, one block of 64 longest lanes, and two blocks and a short one.
    for border in [Kernel::SHORTEST, 16 + 64 * 448, 16 + 64 * (2 * 448 + 32)] {
        for len in border - 1..border + 3 {
            let (_, count, found) = on_every_kernel(len, || peephole(&tokens[..len]));
            let found = found.into_iter().map(|found| found.map(|(rule, at)| (at.end - 1, rule)));
            let expected = (0..len).filter_map(|at| Some(Ok((at, rules[at]?))));
            assert_eq!(count, Ok(expected.clone().count()));
            assert!(found.eq(expected), "{len}");
        }
    }
}

#[test]
fn the_first_fault_is_found_at_any_place_in_a_lane() {
    let good = program(Kernel::SHORTEST + 100);
    for at in (0..20).chain(76..84).chain(140..148).chain(348..356).chain(4108..4116) {
        for (fault, kind) in [(b'\xFF', ErrorKind::UnknownToken), (b'+', ErrorKind::MissingOperand)]
        {
            let mut tokens = good.clone();
            tokens[at..at + 12].fill(fault);
            tokens.push(0);
            let error = on_every_kernel(at, || peephole(&tokens)).1.unwrap_err();
            assert!(error.kind() == kind && (at..at + 12).contains(&error.position()), "{error}");
        }
    }
}

#[test]
fn the_lanes_come_back_after_a_deep_stretch() {
    let deep = [vec![b'k'; 5000], vec![b'+'; 4999]].concat();
    let tokens = [&program(5000)[..], &deep, b";", &program(150_000), b";"].concat();
    assert!(on_every_kernel("a deep stretch", || peephole(&tokens)).0.is_ok());
}

#[test]
fn guards_captures_and_overlapping_rules_agree() {
    let tokens = [&program(9000)[..], b"gs;"].concat();
    let (root, _, found) = on_every_kernel("guards", || results!(Captures, &tokens));
    assert_eq!(root, Ok(Some(Captures::Last)));
    assert!(found.iter().any(|found| matches!(found, Ok((Captures::Twice, _)))));
    let (_, count, found) = on_every_kernel("overlap", || results!(Overlapping, &tokens));
    assert!(count.unwrap() < found.len());
    on_every_kernel("captures", || {
        let captures = Captures::find_iter(&tokens).map(|found| match found.unwrap().captures() {
            CapturesCaptures::Twice { x, y }
            | CapturesCaptures::Stored { x, y }
            | CapturesCaptures::Last { x, y } => (x.range(), y.range()),
        });
        captures.collect::<Vec<_>>()
    });
}

#[test]
fn a_workspace_forgets_a_search_that_was_left_halfway() {
    let (first, second) = (program(9000), program(7000));
    let found = on_every_kernel("a used workspace", || {
        let mut workspace = Workspace::<Peephole>::new();
        assert!(Peephole::find_iter_in(&first, &mut workspace).nth(20).is_some());
        let found = Peephole::find_iter_in(&second, &mut workspace);
        found.map(|found| found.map(|at| (at.rule(), at.range()))).collect::<Vec<_>>()
    });
    assert_eq!(found, peephole(&second).2);
}

#[test]
fn payloads_and_counted_children_agree_with_the_runner() {
    let mut tokens = ops(&program(9000));
    let mut runner = Payloads::runner::<64>();
    let expected = tokens.iter().filter_map(|token| runner.push(token).unwrap());
    let (_, _, found) = on_every_kernel("payloads", || results!(Payloads, &tokens));
    assert!(found.into_iter().map(|found| found.unwrap().0).eq(expected));

    for fault in [Op::Call(usize::MAX), Op::Call(256), Op::Call(100), Op::Byte(0)] {
        tokens[3000] = fault;
        let error = on_every_kernel(fault, || results!(Payloads, &tokens)).1.unwrap_err();
        assert_eq!(error.position(), 3000);
    }
}

/// The other tests would pass if every lane were redone by the plain kernel.
#[test]
fn on_ordinary_code_the_lanes_are_used_and_few_tokens_are_read_twice() {
    let tokens = ops(&program(30_000));
    let tests = |kernel: Kernel| {
        TESTED.set(0);
        kernel.at_most(|| Payloads::count(&tokens)).unwrap();
        let in_count = TESTED.replace(0);
        kernel.at_most(|| Payloads::find_iter(&tokens).nth(10)).unwrap().unwrap();
        (in_count, TESTED.get())
    };
    let plain = tests(Kernel::Plain);
    for kernel in Kernel::available().skip(1) {
        let (in_count, ahead) = tests(kernel);
        assert_eq!(in_count, plain.0, "{kernel:?} redid a lane");
        assert!(ahead > plain.1, "{kernel:?} did not read ahead");
    }
}

#[test]
fn a_users_tree_agrees() {
    #[derive(Clone, Copy)]
    struct Node<'a>(&'a [(u8, Vec<usize>)], usize);
    impl<'a> Tree<'a> for Node<'a> {
        type Token = u8;
        fn token(self) -> &'a u8 {
            &self.0[self.1].0
        }
        fn child(self, index: usize) -> Option<Self> {
            Some(Node(self.0, *self.0[self.1].1.get(index)?))
        }
    }
    let (tokens, mut stack, mut nodes) = (program(6000), Vec::new(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let arity = [&b"0kg."[..], b"@s!?u"].iter().position(|some| some.contains(token));
        nodes.push((*token, stack.split_off(stack.len() - arity.unwrap_or(2))));
        stack.push(at);
    }
    let count = |nodes: &[_]| Peephole::count_tree(&Postorder::new(Node(nodes, nodes.len() - 1)));
    assert_eq!(on_every_kernel("a tree", || count(&nodes)), Peephole::count(&tokens));
    let leaf = 3000 + tokens[3000..].iter().position(|token| *token == b'g').unwrap();
    nodes[leaf].0 = b'@';
    assert_eq!(on_every_kernel("a fault", || count(&nodes)).unwrap_err().position(), leaf);
}

#[test]
fn every_kernel_fits_a_small_thread() {
    let tokens = ops(&program(9000));
    let work = move || on_every_kernel("64 KiB", || results!(Payloads, &tokens)).1;
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap();
    assert!(thread.join().unwrap().unwrap() > 0);
}

#[test]
fn a_wide_node_whose_last_children_decide_agrees_with_the_runner() {
    rte! {
        alphabet u8 { A/0 = 0, B/0 = 1, Pair/2 = 2, W17/17 = 17, W33/33 = 33, W64/64 = 64, W65/65 = 65, W100/100 = 100 }
        matcher Last = W17(.., A) | W33(.., A) | W64(.., B, A) | W65(.., A) | W100(.., B);
    }
    for arity in [17, 33, 64, 65, 100] {
        let (mut tokens, mut random) = (vec![0], Random::new(arity.into()));
        while tokens.len() < 40_000 {
            tokens.extend((0..arity).map(|_| random.below(2) as u8).chain([arity, 2]));
            tokens.extend([1, 2].repeat(random.below(500)));
        }
        let mut runner = Last::runner::<128>();
        let expected = tokens.iter().filter(|token| runner.push(*token).unwrap().is_some()).count();
        assert!(expected > 0);
        assert_eq!(on_every_kernel(arity, || Last::count(&tokens)), Ok(expected));
    }
}
