//! Where the operands of a match start, on every kernel, against a plain stack of starts.

use std::ops::Range;

use rte_runtime::__private::Kernel;
use rte_runtime::{Workspace, rte};
use rte_testing::naive::Random;

use crate::seeds::for_seeds;

#[derive(Clone, Copy)]
enum Op {
    Leaf,
    Pair,
    Call(usize),
}

rte! {
    alphabet Op { Leaf/0, Pair/2, Call/{*count} = Op::Call(count) }

    matcher Operands -> [Range<usize>; 2] { Pair(?left, ?right) => [left.range(), right.range()] }
}

/// Trees that hold about `depth` operands on the stack before they join any.
fn stream(random: &mut Random, len: usize, depth: usize, widest: usize) -> Vec<Op> {
    let mut trees = 0;
    let token = |_| {
        let (op, children) = match random.below(8) {
            0 => {
                let count = random.below(trees.min(widest) + 1);
                (Op::Call(count), count)
            }
            1..=4 if trees > depth => (Op::Pair, 2),
            _ => (Op::Leaf, 0),
        };
        trees = trees + 1 - children;
        op
    };
    (0..len).map(token).collect()
}

fn by_stack(tokens: &[Op]) -> Vec<[Range<usize>; 2]> {
    let (mut starts, mut found) = (Vec::new(), Vec::new());
    for (at, op) in tokens.iter().enumerate() {
        let count = match op {
            Op::Leaf => 0,
            Op::Pair => 2,
            Op::Call(count) => *count,
        };
        let children = starts.split_off(starts.len() - count);
        if let (Op::Pair, &[left, right]) = (op, &children[..]) {
            found.push([left..right, right..at]);
        }
        starts.push(children.first().copied().unwrap_or(at));
    }
    found
}

fn check(tokens: &[Op], workspace: &mut Workspace<Operands>, what: String) {
    let expected = by_stack(tokens);
    for kernel in Kernel::available() {
        let found: Vec<_> = kernel.at_most(|| {
            Operands::find_iter_in(tokens, workspace).map(|found| found.unwrap().1).collect()
        });
        assert!(found == expected, "{kernel:?}: {what}");
    }
}

#[test]
fn operands_of_any_size_start_where_a_stack_says() {
    for_seeds(24, |seed| {
        let random = &mut Random::new(seed);
        // One workspace, so that what an earlier input has left in it would show.
        let mut workspace = Workspace::new();
        for len in [40_000, 63, 64, 65, 300, 5_000] {
            let (depth, widest) = (*random.pick(&[1, 3, 70, 2_000]), *random.pick(&[1, 3, 300]));
            let tokens = stream(random, len, depth, widest);
            check(&tokens, &mut workspace, format!("{len} tokens, {depth} deep, {widest} wide"));
        }
    });
}

/// A lane counts descendants in a byte, and a vector kernel keeps the starts of only 16 trees.
#[test]
fn subtrees_at_the_limits_of_a_lane_start_where_a_stack_says() {
    for depth in [1, 2, 14, 15, 16, 17, 18] {
        let mut tokens = Vec::new();
        for links in (190..270).chain(190..270) {
            tokens.push(Op::Leaf);
            tokens.extend(std::iter::repeat_n(Op::Call(1), links));
            tokens.extend(std::iter::repeat_n(Op::Leaf, depth));
            tokens.extend(std::iter::repeat_n(Op::Pair, depth));
        }
        check(&tokens, &mut Workspace::new(), format!("{depth} deep"));
    }
}

/// The heights of a lane wrap around, and a token outside the alphabet must show at every one of them.
#[test]
fn an_unknown_token_is_found_at_any_height_of_a_lane() {
    rte! { alphabet u8 { Leaf/0 = b'x', Neg/1 = b'-' } matcher Negated = Neg(_); }
    let mut tokens = b"x--".repeat(Kernel::SHORTEST / 2);
    for at in 0..700 {
        let known = std::mem::replace(&mut tokens[at], b'?');
        for kernel in Kernel::available() {
            let position =
                kernel.at_most(|| Negated::count(&tokens)).map_err(|error| error.position());
            assert_eq!(position, Err(at), "{kernel:?}");
        }
        tokens[at] = known;
    }
}
