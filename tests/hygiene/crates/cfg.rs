//! A rule that `#[cfg]` removes neither shadows later rules nor has to compile.

#![deny(warnings)]

enum Op {
    Leaf,
    #[cfg(any())]
    Gone,
    Neg,
}

rte_runtime::rte! {
    alphabet Op { Leaf/0, #[cfg(any())] Gone/0, Neg/1 }

    matcher Rule {
        #[cfg(any())]
        Everything = _;
        #[cfg(not(debug_assertions))]
        Twin = Neg(x @ Gone) if missing(x);
        #[cfg(debug_assertions)]
        Twin = Neg(Neg(_));
        #[cfg(all(debug_assertions, not(any())))]
        Once = Neg(_);
    }

    selector Select {
        goal -> u8 { #[cfg(any())] Gone | Leaf => missing(), #[cfg(all())] Leaf => 1 }
    }
}

rte_runtime::rte! {
    alphabet Op { Leaf }

    grammar Parse {
        goal -> u8 { #[cfg(any())] Gone | Leaf => missing(), #[cfg(all())] Leaf => 1 }
    }
}

fn main() {
    let name = |tokens: &[Op]| match Rule::classify(tokens).unwrap() {
        Some(Rule::Twin) => "twin",
        Some(Rule::Once) => "once",
        None => "none",
    };
    assert_eq!((Select::select(&[Op::Leaf]), Parse::parse(&[Op::Leaf])), (Ok(1), Ok(1)));
    assert_eq!(name(&[Op::Leaf]), "none");
    assert_eq!(name(&[Op::Leaf, Op::Neg]), "once");
    assert_eq!(name(&[Op::Leaf, Op::Neg, Op::Neg]), "twin");
}
