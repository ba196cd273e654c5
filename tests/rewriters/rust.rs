//! The ways in which a rule builds tokens, and the Rust around them.
#![deny(warnings, clippy::pedantic)]

use rte_runtime::{ErrorKind, rte};

#[test]
fn variants_of_every_shape_are_built() {
    #[derive(Clone, Debug, PartialEq)]
    enum Op {
        Name(String),
        Pair(i8, bool),
        Load { offset: u32, align: u8 },
        Add,
        Call(&'static str, u8),
    }
    use Op::{Add, Call, Load, Name, Pair};

    rte! {
        alphabet Op { Name/0, Pair/0, Load/1, Add/2, Call/{usize::from(*n)} = Call(name, n) }

        rewriter Build(suffix: &str, fired: &mut u32) {
            Add(Name[a], Name[b]) => Name[{ *fired += 1; format!("{a}{b}{suffix}") }],
            Load[offset: 0, align: align](Pair[by, true]) if let Ok(offset) = u32::try_from(*by) && offset > 0
                => Load[align: ?align, offset: offset](Pair[0, false]),
            Call["wrap", _](Call[name, _](inner @ ..), outer @ ..) => Call[?name, _](..outer, ..inner, ..outer),
            Add(x @ Pair, y @ Pair) => [Call(if x == y { "same" } else { "other" }, 1)](y),
        }
    }

    let name = |text: &str| Name(text.to_owned());
    let mut fired = 0;
    let mut rewrite = |tokens: &[Op]| Build::rewrite(tokens, "!", &mut fired);
    assert_eq!(rewrite(&[name("a"), name("b"), Add, name("c"), Add]), Ok(vec![name("ab!c!")]));
    let load = |offset| Load { offset, align: 2 };
    assert_eq!(rewrite(&[Pair(7, true), load(0)]), Ok(vec![Pair(0, false), load(7)]));
    assert_eq!(
        rewrite(&[Pair(1, true), Pair(1, true), Add]),
        Ok(vec![Pair(1, true), Call("same", 1)])
    );
    let wrapped = [name("a"), Call("f", 1), name("b"), Call("wrap", 2)];
    assert_eq!(rewrite(&wrapped), Ok(vec![name("b"), name("a"), name("b"), Call("f", 3)]));

    let too_many = [vec![Call("f", 0)], vec![name("x"); 128], vec![Call("wrap", 129)]].concat();
    let error = rewrite(&too_many).unwrap_err();
    assert_eq!(
        (error.kind(), error.position(), error.rule()),
        (ErrorKind::InvalidResult, 129, Some(2))
    );
    assert_eq!(fired, 2);
}

#[test]
fn entries_are_built_from_their_patterns_and_checked_against_them() {
    rte! {
        alphabet (u8, &str) {
            Zero/0 = (0, "0"),
            Digit/0 = (0, text) if matches!(*text, "0" | "1" | "2"),
            Word/0 = (1, text),
            Neg/1 = (2, "-"),
        }

        rewriter Build {
            Neg(Zero) => Word["zero"],
            Neg(Word[text]) => Neg(Digit[&text[1..]]),
            Neg(Digit["1"]) => [(9, "junk")],
            Neg(Digit["2"]) => [(2, "-")],
        }
    }

    let text = String::from("x0x1x2x3");
    let rewrite = |at: usize| Build::rewrite(&[(1, &text[at..at + 2]), (2, "-")]);
    // The token is built as a `Digit`, and is the earlier entry `Zero`.
    assert_eq!(rewrite(0), Ok(vec![(1, "zero")]));
    for (at, rule) in [(2, 2), (4, 3), (6, 1)] {
        let error = rewrite(at).unwrap_err();
        assert_eq!((error.kind(), error.rule()), (ErrorKind::InvalidResult, Some(rule)));
    }
}

#[test]
fn a_reused_token_brings_its_bar() {
    rte! {
        #[notation(prefix_bar)]
        alphabet char { Text/0 = 'a'..='z', List/.. = '(' | '[', bar = ')' | ']' }

        #[allow(ambiguous_captures)]
        rewriter Flatten {
            outer @ List(before @ .., List(inner @ ..), after @ ..) => outer(..before, ..inner, ..after),
        }
    }

    let tokens: Vec<char> = "[a(b[c])()d]([e])".chars().collect();
    assert_eq!(String::from_iter(Flatten::rewrite(&tokens).unwrap()), "[abcd](e)");
}

#[test]
fn a_rule_may_keep_the_node_that_it_fired_at() {
    rte! {
        alphabet u8 { Var/0 = b'a'..=b'z', Neg/1 = b'-', Mark/1 = b'!', Add/2 = b'+' }

        rewriter Wrap(budget: &std::cell::Cell<u32>) {
            Neg(Neg(?x)) => ?x,
            sum @ Add(_, _) if budget.replace(budget.get().saturating_sub(1)) > 0 => Mark(sum),
            Neg(Mark(Mark(Add(?x, _)))) => ?x,
        }
    }

    assert_eq!(Wrap::rewrite(b"a--b+", &3.into()).unwrap(), b"ab+!!!");
    assert_eq!(Wrap::rewrite(b"a--b+-", &2.into()).unwrap(), b"a");
}

#[test]
fn guards_see_operands_as_they_are_after_rewriting() {
    rte! {
        alphabet u8 { Var/0 = b'a'..=b'z', Neg/1 = b'-', Add/2 = b'+', Look/1 = b'?' }

        rewriter Inspect(seen: &mut Vec<String>) {
            Neg(Neg(?x)) => ?x,
            Look(?x) if {
                let roots = (0..3).map(|at| x.child(at).map(|child| char::from(*child.root())));
                seen.push(format!("{x:?} {:?}", roots.collect::<Vec<_>>()));
                false
            } => ?x,
        }
    }

    let mut seen = Vec::new();
    let mut places = Vec::new();
    let found = Inspect::rewrite_traced(b"za--b---+?", |step| places.push(step.place()), &mut seen);
    assert_eq!((found.unwrap(), places), (b"zab-+?".to_vec(), vec![1..4, 4..7]));
    assert_eq!(seen, ["Term { root: 43, size: 4 } [Some('a'), Some('-'), None]"]);
}

#[test]
fn rules_can_come_from_a_macro_and_be_configured_out() {
    macro_rules! identities {
        ($name:ident: $($op:ident $unit:expr),*) => {
            rte! {
                alphabet u8 { Digit/0 = d @ b'0'..=b'9', Add/2 = b'+', Mul/2 = b'*' }

                rewriter $name {
                    #[cfg(any())]
                    Add(_, _) => Digit[b'9'],
                    $($op(?x, Digit[d]) if *d == $unit => ?x,)*
                    Mul(_, Digit[b'0']) => Digit[b'0' + 1 - 1],
                }
            }
        };
    }
    identities!(Units: Add b'0', Mul b'1');

    fn run() -> Result<Vec<u8>, rte_runtime::Error> {
        Ok(Units::rewrite(b"20+1*30*+")?)
    }
    assert_eq!(run().unwrap(), b"2");
}

#[test]
fn a_struct_variant_is_built_as_it_is_tested() {
    #[derive(Clone, Debug, PartialEq)]
    enum Op {
        Const { bits: u8, value: i64 },
        Neg,
        Twice,
        Clear,
    }
    rte_runtime::rte! {
        alphabet Op { Const/0, Neg/1, Twice/1, Clear/1 }
        rewriter Fold {
            Neg(Const { bits, value }) => Const { ?bits, value: -value },
            Twice(Const { bits, value: half }) if let Some(value) = half.checked_mul(2) => Const[bits: *bits, value],
            Clear(Const { bits, .. }) => Neg(Const { value: 0, ?bits }),
        }
    }
    let constant = |value| Op::Const { bits: 8, value };
    let tokens = [constant(3), Op::Neg, Op::Twice, constant(5), Op::Clear];
    assert_eq!(Fold::rewrite(&tokens), Ok(vec![constant(-6), constant(0)]));
}
