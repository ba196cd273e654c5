//! Huge inputs on a small stack, and the calls that promise not to allocate.

use std::iter::{once, repeat_n};

use allocation_counter::measure;
use rte_runtime::{ErrorKind, Fixed, Postorder, Tree, Workspace, rte};

const MILLION: usize = 1_000_000;

fn on_64_kib(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(64 << 10).spawn(test).unwrap().join().unwrap();
}

/// Each text, repeated.
fn runs(parts: &[(&str, usize)]) -> Vec<u8> {
    parts.iter().flat_map(|(text, count)| text.repeat(*count).into_bytes()).collect()
}

/// A million `Add`s over one `Var`, which lean left and then right.
macro_rules! deep {
    ($($test:ident: $notation:ident $left:expr, $right:expr;)*) => {$(
        #[test]
        fn $test() {
            rte! {
                #[notation($notation)]
                alphabet u8 { One/0 = b'1', Var/0 = b'x', #[commutative] Add/2 = b'+' }
                matcher Plain = Add('x, One)*'x .'x Var;
                matcher Capturing = Add(Add('x, One)*'x .'x name @ Var, One) if name.root() == &b'x';
            }
            on_64_kib(|| {
                for tokens in [runs(&$left), runs(&$right)] {
                    assert_eq!(Plain::count(&tokens), Ok(MILLION + 1));
                    assert_eq!(Capturing::is_match(&tokens), Ok(true));
                }
            });
        }
    )*};
}

deep! {
    a_million_deep_in_postfix: postfix
        [("x", 1), ("1+", MILLION)], [("1", MILLION), ("x", 1), ("+", MILLION)];
    a_million_deep_in_prefix: prefix
        [("+", MILLION), ("x", 1), ("1", MILLION)], [("+1", MILLION), ("x", 1)];
}

#[test]
fn a_million_deep_between_bars() {
    rte! {
        #[notation(prefix_bar)]
        alphabet u8 { One/0 = b'1', List/.. = b'(', bar = b')' }
        matcher Opening = List('x)*'x .'x inner @ One;
    }
    rte! {
        #[notation(postfix_bar)]
        alphabet u8 { One/0 = b'1', List/.. = b')', bar = b'(' }
        matcher Closing = List('x)*'x .'x One;
    }
    on_64_kib(|| {
        let tokens = runs(&[("(", MILLION), ("1", 1), (")", MILLION)]);
        assert_eq!(Closing::is_match(&tokens), Ok(true));
        let root = Opening::find_iter(&tokens).last().unwrap().unwrap();
        assert_eq!(
            (root.range(), root.captures().inner.range()),
            (0..tokens.len(), MILLION..MILLION + 1)
        );
    });
}

#[test]
fn a_million_deep_on_the_nfa_engine() {
    rte! {
        alphabet u8 { One/0 = b'1', Add/2 = b'+' }
        #[engine(nfa)]
        matcher Comb = Add(One, 'x)*'x .'x One;
    }
    let tokens = runs(&[("1", MILLION + 1), ("+", MILLION)]);
    on_64_kib(move || assert_eq!(Comb::is_match(&tokens), Ok(true)));
}

/// The node with this many `s` above one `z`.
#[derive(Clone, Copy)]
struct Numeral(usize);

impl Tree<'static> for Numeral {
    type Token = u8;

    fn token(self) -> &'static u8 {
        if self.0 == 0 { &b'z' } else { &b's' }
    }

    fn child(self, index: usize) -> Option<Self> {
        self.0.checked_sub(1).filter(|_| index == 0).map(Numeral)
    }
}

#[test]
fn a_million_deep_in_a_tree_of_ones_own() {
    rte! {
        alphabet u8 { Z/0 = b'z', S/1 = b's' }
        matcher Even = S(S('n))*'n .'n Z;
    }
    on_64_kib(|| {
        assert_eq!(Even::count_tree(&Postorder::new(Numeral(MILLION))), Ok(MILLION / 2 + 1))
    });
}

/// A list of a million and one trees, whose brackets are its symbol and its bar.
macro_rules! wide {
    ($($test:ident: $notation:ident $symbol:literal $bar:literal;)*) => {$(
        #[test]
        fn $test() {
            rte! {
                #[notation($notation)]
                alphabet u8 { A/0 = b'a', B/0 = b'b', Neg/1 = b'-', List/.. = $symbol, bar = $bar }
                matcher Pairs = List((A, B)*, A);
            }
            let tokens = runs(&[("(", 1), ("ab", MILLION / 2), ("a)", 1)]);
            let mut runner = Pairs::runner::<4>();
            assert!(tokens.iter().all(|token| runner.push(token).is_ok()));
            assert_eq!(runner.finish(), Ok(Some(Pairs)));
            let heap = measure(|| assert_eq!(Pairs::is_match(&tokens), Ok(true)));
            assert!(heap.bytes_max < 100_000, "{heap:?}");
        }
    )*};
}

wide! {
    a_million_children_after_their_symbol_take_constant_memory: prefix_bar b'(' b')';
    a_million_children_before_their_symbol_take_constant_memory: postfix_bar b')' b'(';
}

#[test]
fn a_long_row_above_a_bar_can_still_become_operands() {
    rte! {
        #[notation(postfix_bar)]
        alphabet u8 { A/0 = b'a', Add/2 = b'+', List/.. = b')', bar = b'(' }
        matcher Sums = Add(A, _) | List(A, Add(_, _));
    }
    let tokens = runs(&[("(a", 1), ("a", 5001), ("+", 5000), (")", 1)]);
    assert_eq!((Sums::is_match(&tokens), Sums::count(&tokens)), (Ok(true), Ok(5001)));
    assert_eq!(Sums::find_iter(&tokens).flatten().count(), 5001);
}

mod counted {
    rte_runtime::rte! {
        alphabet usize { Leaf/0 = 0, Call/{*n} = n }
        pub matcher Postfix = Call(Leaf, others @ Leaf*);
    }
    rte_runtime::rte! {
        #[notation(prefix)]
        alphabet usize { Leaf/0 = 0, Call/{*n} = n }
        pub matcher Prefix = Call(Leaf+);
    }
}

#[test]
fn a_million_counted_children_are_captured() {
    let tokens: Vec<usize> = repeat_n(0, MILLION).chain(once(MILLION)).collect();
    let found = counted::Postfix::find_iter(&tokens).next().unwrap().unwrap();
    assert!(found.captures().others.map(|leaf| leaf.range().start).eq(1..MILLION));
}

#[test]
fn an_absurd_arity_is_a_missing_operand() {
    for arity in [3, 1 << 30, usize::MAX] {
        let heap = measure(|| {
            let postfix = counted::Postfix::find_iter(&[0, 0, arity]).next().unwrap().unwrap_err();
            assert_eq!((postfix.kind(), postfix.position()), (ErrorKind::MissingOperand, 2));
            let prefix = counted::Prefix::is_match(&[arity, 0, 0]).unwrap_err();
            assert_eq!((prefix.kind(), prefix.position()), (ErrorKind::MissingOperand, 3));
        });
        assert!(heap.bytes_max < 10_000, "{heap:?}");
    }
}

rte! {
    alphabet u8 { Digit/0 = b'0'..=b'9', Add/2 = b'+', Sub/2 = b'-' }
    let sum = Add(sum, sum) | terms @ Digit;
    matcher Shapes {
        Zero = Sub(x @ _, contains(y @ _)) if x == y;
        Sum = Sub(sum, _);
    }
    matcher Difference = Sub(_, _);
}

const SAMPLE: &[u8] = b"12+3+4+5+6+7+0-12+012++-";

fn sample_in<S: rte_runtime::Storage>(workspace: &mut Workspace<Shapes, S>) {
    let mut sizes =
        Shapes::find_iter_in(SAMPLE, workspace).map(|found| match found.unwrap().captures() {
            ShapesCaptures::Zero { y, .. } => y.range().len(),
            ShapesCaptures::Sum { terms } => terms.count(),
        });
    assert_eq!([sizes.next(), sizes.next(), sizes.next()], [Some(7), Some(3), None]);
}

#[test]
fn a_fixed_workspace_never_allocates() {
    assert_eq!(measure(|| sample_in(&mut Workspace::<_, Fixed<64>>::fixed())).count_total, 0);
}

#[test]
fn a_growing_workspace_stops_allocating() {
    let mut workspace = Workspace::new();
    assert!(measure(|| sample_in(&mut workspace)).count_total > 0);
    assert_eq!(measure(|| sample_in(&mut workspace)).count_total, 0);
}

#[test]
fn runners_and_short_slices_never_allocate() {
    let heap = measure(|| {
        let mut runner = Difference::runner::<4>();
        assert_eq!(SAMPLE.iter().filter_map(|token| runner.push(token).ok()?).count(), 1);
        assert_eq!(runner.finish().unwrap_err().kind(), ErrorKind::StackFull);
        assert_eq!(Difference::count(SAMPLE), Ok(2));
    });
    assert_eq!(heap.count_total, 0);
}
