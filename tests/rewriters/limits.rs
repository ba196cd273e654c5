//! Deep inputs, rules that never finish, and memory that runs out.

use std::cell::Cell;

use rte_runtime::{ErrorKind, Fixed, Workspace, rte};

const DEEP: usize = 1_000_000;

thread_local! {
    static CLONES: Cell<usize> = const { Cell::new(0) };
    static READS: Cell<usize> = const { Cell::new(0) };
}

#[derive(Debug, PartialEq)]
struct Counted(u8);

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0)
    }
}

fn read() -> bool {
    READS.set(READS.get() + 1);
    true
}

macro_rules! combs {
    ($($notation:ident: $write:expr;)*) => {$(
        mod $notation {
            use super::*;

            rte! {
                #[notation($notation)]
                alphabet Counted {
                    X/0 = Counted(b'x') if read(), Zero/0 = Counted(b'0') if read(),
                    Add/2 = Counted(b'+') if read(), Sub/2 = Counted(b'-') if read(),
                }

                rewriter Simplify {
                    Add(?x, Zero) | Add(Zero, ?x) => Sub(X, ?x),
                    Add(?x, ?x) => Zero,
                }
            }

            /// Each rewrite keeps all that is below it, so moving that would take 10¹² steps.
            #[test]
            fn combs_are_read_and_copied_once() {
                let comb: fn(&str, &str, bool) -> String = $write;
                for leans_left in [false, true] {
                    let tokens: Vec<Counted> = comb("+", "0", leans_left).bytes().map(Counted).collect();
                    READS.set(0);
                    CLONES.set(0);
                    let found = Simplify::rewrite(&tokens).unwrap();
                    assert!(found.iter().map(|token| token.0).eq(comb("-", "x", false).bytes()));
                    assert_eq!(CLONES.get(), tokens.len());
                    assert!(READS.get() <= 6 * tokens.len(), "{} reads", READS.get());
                }
            }
        }
    )*};
}

combs! {
    postfix: |op, leaf, leans_left| match leans_left {
        true => format!("x{}", [leaf, op].concat().repeat(DEEP)),
        false => format!("{}x{}", leaf.repeat(DEEP), op.repeat(DEEP)),
    };
    prefix: |op, leaf, leans_left| match leans_left {
        true => format!("{}x{}", op.repeat(DEEP), leaf.repeat(DEEP)),
        false => format!("{}x", [op, leaf].concat().repeat(DEEP)),
    };
}

rte! {
    alphabet u8 { A/0 = b'a', B/0 = b'b', Neg/1 = b'-', Twice/1 = b'2', Add/2 = b'+' }

    rewriter Cancel { Add(?x, ?x) => B }

    rewriter Grow {
        Add(A, A) => B,
        #[allow(unconditional_recursion)]
        Neg(?x) => Add(Add(A, A), Neg(?x)),
    }

    rewriter Double { Neg(A) => B, Twice(?x) => Add(?x, ?x) }

    /// It takes three steps for each `Twice` that a `Neg` passes.
    #[limit(0)]
    rewriter Sink { Neg(Twice(?x)) => Twice(Neg(?x)) }

    #[limit(40_000)]
    rewriter PatientSink { Neg(Twice(?x)) => Twice(Neg(?x)) }
}

#[test]
fn deep_trees_are_compared_without_deep_recursion() {
    let left = format!("a{}", "b+".repeat(DEEP));
    let right = format!("b{}a{}", "ab".repeat(DEEP / 2), "+".repeat(DEEP + 1));
    for comb in [left.replacen("ab+", "ab+a+", 1), right.replacen("bab", "baa", 1)] {
        let comb = Cancel::rewrite(comb.as_bytes()).unwrap();
        assert_eq!(Cancel::rewrite(&[&comb[..], &comb, b"+"].concat()).unwrap(), b"b");
    }
}

#[test]
fn an_endless_rule_is_named_and_not_the_one_that_tidies_up_after_it() {
    let error = Grow::rewrite(b"aab-+").unwrap_err();
    assert_eq!(
        (error.kind(), error.position(), error.rule()),
        (ErrorKind::TooManyRewrites, 3, Some(1))
    );
    assert_eq!(
        error.to_string(),
        "token 3: rewriting does not end within its limit, in the rule `Neg(?x)`"
    );
}

#[test]
fn output_that_explodes_is_refused_before_it_is_written() {
    let doubled = |times: usize| Double::rewrite(format!("a-{}", "2".repeat(times)).as_bytes());
    assert_eq!(doubled(19).unwrap().len(), (1 << 20) - 1);
    let error = doubled(64).unwrap_err();
    assert_eq!((error.kind(), error.pattern()), (ErrorKind::ResultTooLarge, Some("Twice(?x)")));
    let forest = format!("a{}", "2".repeat(18)).repeat(3);
    assert_eq!(Double::rewrite(forest.as_bytes()).unwrap_err().kind(), ErrorKind::ResultTooLarge);
}

#[test]
fn the_limit_grows_with_the_input_and_can_be_raised() {
    let tokens = |negs: usize| format!("a{}{}", "2".repeat(100), "-".repeat(negs)).into_bytes();
    // Five take 1,500 steps of 16 × 106, and six 1,800 of 16 × 107.
    assert!(Sink::rewrite(&tokens(5)).is_ok());
    assert_eq!(Sink::rewrite(&tokens(6)).unwrap_err().kind(), ErrorKind::TooManyRewrites);
    let sunk = format!("a{}{}", "-".repeat(100), "2".repeat(100));
    assert_eq!(PatientSink::rewrite(&tokens(100)).unwrap(), sunk.as_bytes());
}

#[test]
fn fixed_memory_gives_the_answer_or_an_error_and_never_allocates() {
    fn attempt<const N: usize>(room: usize) -> Result<usize, ErrorKind> {
        let mut buffer = [b'.'; 16];
        let mut workspace = Workspace::<Double, Fixed<N>>::fixed();
        let mut result = Ok(0);
        let counted = allocation_counter::measure(|| {
            result = Double::rewrite_in(b"a-22a+", &mut buffer[..room], &mut workspace);
        });
        assert_eq!(counted.count_total, 0);
        let expected = if result.is_ok() { b"bb+bb++a+......." } else { b"................" };
        assert_eq!(&buffer, expected);
        result.map_err(|error| error.kind())
    }
    assert_eq!(attempt::<9>(9), Ok(9));
    assert_eq!(attempt::<9>(8), Err(ErrorKind::OutputFull));
    assert_eq!([attempt::<0>(9), attempt::<5>(9), attempt::<8>(9)], [Err(ErrorKind::StackFull); 3]);
}

#[test]
fn a_vec_is_appended_to_and_after_an_error_is_as_it_was() {
    let mut output = b"kept".to_vec();
    let mut workspace = Workspace::new();
    assert_eq!(Double::rewrite_in(b"a2", &mut output, &mut workspace), Ok(3));
    assert!(Double::rewrite_in(b"a2+", &mut output, &mut workspace).is_err());
    assert_eq!(Double::rewrite_in(b"", &mut output, &mut workspace), Ok(0));
    assert_eq!(output, b"keptaa+");
}
