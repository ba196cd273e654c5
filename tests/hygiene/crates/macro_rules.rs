//! Parts of an invocation arrive as fragments of each kind, with their own hygiene.

#![deny(warnings)]

mod items {
    macro_rules! rte {
        ($($body:tt)*) => { rte_runtime::rte! { $($body)* } };
    }
    include!("items.rs");
}

include!("calls.rs");

#[derive(PartialEq)]
enum Op {
    Const(i32),
    Neg,
}

macro_rules! matcher {
    (
        $(#[$meta:meta])* $vis:vis $name:ident for $ty:ty, $arity:literal, $neg:path,
        { $($rule:ident = $values:pat),* } $bound:ident if $guard:expr
    ) => {
        rte_runtime::rte! {
            alphabet $ty { Const/0, Neg/$arity = $neg }

            $(#[$meta])*
            $vis matcher $name {
                $($rule = Const[$values];)*
                Guarded = Neg(Const[$bound]) if $guard;
                Tested = Neg(Neg(Const[$bound if $guard]));
                Own = Neg(Neg(k @ Neg(_))) if k.range().len() == 2;
            }
        }
    };
}

matcher! {
    /// Documented.
    #[tables(small)]
    pub(crate) Sign for Op, 1, Op::Neg, { Zero = 0, Digit = 1..=4 | 5..=9 } k if *k > 1 + 1
}
matcher!(Bare for Op, 1, Op::Neg, {} k if *k < 0);

macro_rules! evaluators {
    ($context:ident: $ty:ty, $value:ty, $operand:ident, $cost:expr, $negated:expr, $zero:block) => {
        rte_runtime::rte! {
            alphabet Op { Const/0, Neg/1 }
            selector Select($context: $ty) {
                value -> $value { Const => $zero, #[cost($cost * 2)] Neg($operand @ value) => $negated }
            }
        }
        rte_runtime::rte! {
            alphabet Op { Const, Neg }
            grammar Parse($context: $ty) {
                value -> $value { Const => $zero, (Neg, $operand @ value) => $negated }
            }
        }
    };
}

/// Each fragment stands beside an operator that binds tighter than its own.
macro_rules! tight {
    ($sum:expr, $negative:expr, $cast:expr, $range:expr, $either:pat, $low:literal, $hole:lifetime) => {
        rte_runtime::rte! {
            alphabet Op { Const/0, Neg/{2 - $sum} }
            matcher Tight {
                Either = Const[k @ $either if *k != 0];
                Low = Const[$low..=-1];
                Sum = Const[k if *k == 10 * [$sum][0] * $sum * -$sum + 20];
                Method = Const[k] if *k == $negative.abs();
                Cast = Const[k] if $cast < *k && $range.contains(k);
                Any = Neg(Neg($hole)*$hole .$hole Const);
            }
        }
    };
}

tight!(3 - 2, -7_i32, 99_u8 as i32, 50..200, 1..=2 | 4..=5, -3, 'x);

evaluators!(step: &i32, i32, x, 1 + 2, x - step, { 0 });

fn main() {
    use Op::{Const, Neg};

    check_items();
    assert_eq!(Select::cost(&[Const(0), Neg]), Ok(Some(6)));
    assert_eq!(Select::select(&[Const(0), Neg], &5), Ok(-5));
    assert_eq!(Parse::parse(&[Neg, Const(0)], &5), Ok(-5));
    assert_eq!(Sign::classify(&[Const(7)]), Ok(Some(Sign::Digit)));
    assert_eq!(Sign::classify(&[Const(3), Neg]), Ok(Some(Sign::Guarded)));
    assert_eq!(Sign::classify(&[Const(2), Neg]), Ok(None));
    assert_eq!(Sign::classify(&[Const(3), Neg, Neg]), Ok(Some(Sign::Tested)));
    let rules = [5, -3, 10, 7, 100].map(|k| Tight::classify(&[Const(k)]).unwrap().unwrap());
    assert_eq!(rules, [Tight::Either, Tight::Low, Tight::Sum, Tight::Method, Tight::Cast]);
    assert_eq!(Tight::classify(&[Const(0), Neg]), Ok(Some(Tight::Any)));
    assert_eq!(Bare::classify(&[Const(3), Neg, Neg, Neg]), Ok(Some(Bare::Own)));
}
