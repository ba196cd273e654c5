//! What is generated for strings, names, generics and hidden entries passes the strictest lints.

#![forbid(deprecated, non_upper_case_globals, overflowing_literals)]
#![deny(warnings, clippy::pedantic, clippy::nursery, unused, rust_2018_idioms)]

pub enum Ty {
    I32,
    I64,
}

pub enum Cc {
    Less,
    More,
}

pub enum Op<T> {
    Const(i32),
    Name(String),
    Var { ty: Ty, value: Option<T> },
    Test(Cc),
}

use Cc::Less;

const ZERO: i32 = 0;

rte_runtime::rte! {
    #[exhaustive]
    alphabet<T: Copy> Op<T> {
        Negative/0 = Op::Const(..0),
        Const/0 = Op::Const(value),
        If/0 = Op::Name("if" | "when"),
        Else/0 = Op::Name("else"),
        Name/0,
        Var/0,
        Test/1,
    }

    pub matcher Kind {
        Zero = Const[ZERO];
        Ends = Const[..=9 | 100..];
        Empty = Name[""];
        Unset = Var { ty: Ty::I32, value: None };
        Below = Test[Less](If) | Test[Cc::Less](Else) | Test[Cc::More](_);
    }
    assert disjoint(Var { ty: Ty::I32, .. }, Var { ty: Ty::I64, .. });
}
