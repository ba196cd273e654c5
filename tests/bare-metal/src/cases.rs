//! Each notation, engine and kind of item, with numbers that overflow 16 bits where one could.

use rte_runtime::{Error, Fixed, Workspace, rte};

use crate::Digest;
use crate::input::{LENGTH, Layout, POSTFIX, Random, for_trees};

type Case = fn(&mut Digest);

pub const NOTATIONS: &[(&str, Case)] = &[
    ("postfix", postfix),
    ("prefix", prefix),
    ("postfix_bar", postfix_bar),
    ("prefix_bar", prefix_bar),
];

pub const MATCHERS: &[(&str, Case)] = &[("captures", captures), ("long_stream", long_stream)];

pub const ACTIONS: &[(&str, Case)] = &[("selector", selector), ("grammar", grammar)];

/// `Z` claims more children than any input has.
fn children(token: u8) -> usize {
    if token == b'Z' { usize::MAX } else { usize::from(token.wrapping_sub(b'A')) }
}

macro_rules! over_trees {
    (#[$notation:meta] [$($list:tt)*] $($items:tt)*) => {
        rte! {
            #[$notation]
            alphabet u8 {
                Digit/0 = digit @ b'0'..=b'9', Name/0 = b'x', Unary/1 = op @ (b'f' | b'g'),
                Add/2 = b'+', Choose/3 = b't', Call/{children(*n)} = n @ (b'A'..=b'C' | b'Z'),
                $($list)*
            }
            let constant = Digit | Unary(constant) | Add(constant, constant);
            $($items)*
        }
    };
}

macro_rules! notation {
    ($name:ident, $is_prefix:literal, $has_bars:literal, $list:tt) => {
        fn $name(digest: &mut Digest) {
            over_trees! {
                #[notation($name)] $list
                matcher Tables {
                    Constant = constant;
                    Decided = Choose(Digit[b'1'..], _, !Name);
                    Closed = Call((!contains(Name))+) | List(constant, _);
                }
                #[engine(nfa)]
                matcher Simulated = Add(constant, contains(Name)) | Call(.., Name) | List(_, Digit);
            }
            let mut runner = Tables::runner::<4>();
            for_trees(Layout { is_prefix: $is_prefix, has_bars: $has_bars }, &mut |tokens| {
                let number = |rule: Option<Tables>| rule.map_or(9, |rule| rule as u64);
                digest.add_result(Tables::classify(tokens).map(number));
                digest.add_result(Simulated::count(tokens).map(|count| count as u64));
                runner.reset();
                tokens.iter().for_each(|token| digest.add_result(runner.push(token).map(number)));
                digest.add_result(runner.finish().map(number));
            });
        }
    };
}

notation!(postfix, false, false, [List / 2 = b'l']);
notation!(prefix, true, false, [List / 2 = b'l']);
notation!(postfix_bar, false, true, [List / .. = b'l', bar = b'|']);
notation!(prefix_bar, true, true, [List / .. = b'l', bar = b'|']);

fn captures(digest: &mut Digest) {
    over_trees! {
        #[notation(postfix)] [List/2 = b'l']
        let sum = Add(sum, sum) | terms @ !Add(_, _);
        matcher Bound {
            Twice = Add(left @ _, right @ _) if left == right;
            Sum = Add(sum, sum);
            // More slots than a 16-bit word has bits.
            Last = Call(_{0,20}, last @ Digit, Name*) if *last.root() != b'0';
        }
    }
    let mut workspace = Workspace::<Bound, Fixed<LENGTH>>::fixed();
    for_trees(POSTFIX, &mut |tokens| {
        for found in Bound::find_iter_in(tokens, &mut workspace) {
            digest.add_result(found.map(|found| match found.captures() {
                BoundCaptures::Twice { left, right } => {
                    (left.range().end * right.range().end) as u64
                }
                BoundCaptures::Sum { terms } => terms.map(|term| term.range().end as u64).sum(),
                BoundCaptures::Last { last } => u64::from(*last.root()),
            }));
        }
    });
}

/// More than 256 states, and more tokens than a 16-bit position counts.
fn long_stream(digest: &mut Digest) {
    rte! {
        alphabet u8 { Name/0 = b'x', U/1 = op @ (b'f' | b'g') }
        let ninth = U(U(U(U(U(U(U(U(U[b'f'](_)))))))));
        #[engine(dfa)]
        matcher Ninth = ninth;
        #[cfg(feature = "too-large")]
        #[engine(dfa)]
        matcher Fourteenth = U(U(U(U(U(ninth)))));
    }
    let (mut runner, mut random, mut matches) = (Ninth::runner::<1>(), Random::new(), 0);
    for token in [b'x'].into_iter().chain((0..70_000_u32).map(|_| random.pick(b"fg"))) {
        matches += u64::from(runner.push(&token) == Ok(Some(Ninth)));
    }
    digest.add(matches);
    digest.add_result(runner.push(&b'x').map(|_| 0));
}

fn selector(digest: &mut Digest) {
    over_trees! {
        #[notation(postfix)] [List/2 = b'l']
        selector Cheapest(digest: &mut Digest) {
            value -> u64 {
                #[cost(70_000)] Digit[digit] => u64::from(*digit),
                #[cost(100_000)] Name => 1,
                #[cost(200_000)] constant => 2,
                #[cost(u64::from(*op) * 1000)] Unary[op](operand @ value) => operand + 3,
                #[cost(1)] Add(left @ value, right @ value) | List(right @ value, left @ value) => {
                    digest.add(left);
                    left * 3 + right
                }
                #[cost(5)] Add(left @ _, right @ _) if left == right => 4,
                #[cost(1)] Choose(_, chosen @ value, _) => chosen,
            }
        }
    }
    let mut workspace = Workspace::<Cheapest, Fixed<LENGTH>>::fixed();
    for_trees(POSTFIX, &mut |tokens| {
        digest.add_result(Cheapest::cost_in(tokens, &mut workspace).map(|cost| cost.unwrap_or(0)));
        let value = Cheapest::select_in(tokens, &mut workspace, digest);
        digest.add_result(value);
    });
}

fn grammar(digest: &mut Digest) {
    rte! {
        alphabet u8 {
            Leaf = leaf @ (b'0'..=b'9' | b'x' | b'A'), Unary = b'f' | b'g' | b'B',
            Binary = b'+' | b'C', List = b'l', Bar = b'|',
        }
        #[cfg(feature = "needs-alloc")]
        #[engine(general)]
        grammar Ambiguous = (Leaf*, Leaf);
        grammar Weight {
            tree -> u64 {
                Leaf[leaf] => u64::from(*leaf),
                (Unary, operand @ tree) => operand + 1,
                (Binary, left @ tree, right @ tree) => left * 3 + right,
                (List, items @ tree*, Bar) => items.sum(),
            }
        }
    }
    for_trees(Layout { is_prefix: true, has_bars: true }, &mut |tokens| {
        digest.add_result(Weight::is_match(tokens).map(u64::from));
        digest.add_result(Weight::parse_fixed::<12>(tokens).map_err(Error::from));
    });
}
