// Every construct that generates code, for inclusion where `rte` is in scope. The Rust written here
// needs nothing of the prelude, so whatever fails to resolve is the macro's.

/// A token.
#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq, ::core::cmp::Eq)]
pub enum Op {
    /// A number.
    Const(::core::primitive::i32),
    /// A variable.
    Get {
        /// Its place in the frame.
        slot: ::core::primitive::u8,
    },
    /// A sign.
    Neg,
    /// A sum.
    Add,
    /// A call with this many arguments.
    Call(::core::primitive::u8),
}

rte! {
    alphabet Op {
        Const/0, Get/0, Neg/1,
        #[commutative] Add/2,
        Call/{::core::convert::From::from(*n)} = Op::Call(n),
    }

    let constant = Const | Neg(constant) | Add(constant, constant);
    assert disjoint(constant, contains(Get));

    /// Folds to a number.
    pub matcher Foldable = constant;

    /// Captures of each kind, with guards.
    pub matcher Rewrite {
        Double = Add(left @ _, right @ _) if left == right;
        Small = Add(_, Const[k @ 1..=9]) if *k != 5;
        Signs = Neg(Neg('x)*'x .'x inner @ Get[slot: 0]);
        Arguments = Call((arguments @ constant)+, (last @ Get)?);
        Even = Const[n if n % 2 == 0];
    }

    #[engine(nfa)]
    #[overlapping]
    pub matcher Simulated { Sum = Add(_, _); Varying = contains(Get) & !Get; }

    #[tables(small)]
    #[exhaustive]
    matcher Private { Leaf = Const | Get; Inner = _; }

    pub selector Evaluate(steps: &mut ::core::primitive::u32) {
        value -> ::core::primitive::i32 {
            #[cost(1)] Const[k] => *k,
            #[cost(*slot)] Get[slot: slot] if *slot < 9 => 0,
            #[cost(1)] Neg(x @ value) => { *steps |= 1; x.wrapping_neg() }
            #[cost(2)] Add(x @ value, y @ small) => x.wrapping_add(y),
            x @ small => x,
        }
        small -> ::core::primitive::i32 { Const[k @ 0..=9] => *k }
    }

    selector Static { goal -> () { #[cost(1)] Neg(goal) | Const => () } }
}

rte! {
    alphabet ::core::primitive::char { Digit = digit @ '0'..='9', Plus = '+', Minus = '-' }

    pub grammar Digits = (Minus?, Digit+);

    pub grammar Last(signs: &mut ::core::primitive::bool) {
        sum -> ::core::primitive::char {
            (sum, Plus, last @ term) => last,
            last @ term => last,
        }
        term -> ::core::primitive::char {
            (minus @ Minus?, Digit[digit]) => { *signs |= minus.is_some(); *digit }
        }
    }

    pub grammar Nests(most: &mut ::core::primitive::usize) {
        e -> ::core::primitive::char {
            #[precedence(1, none)] (e, Plus, last @ e) => last,
            #[precedence(2)] (Minus, signs @ (Plus | Digit['0']){1,3}, Minus, last @ e) => {
                *most = ::core::iter::Iterator::count(signs);
                last
            }
            Digit[digit] => *digit,
        }
    }

    #[engine(general)]
    grammar Mirror { both -> () { (Plus, both, Plus) | (Minus, both, Minus) | Plus => () } }
}

rte! {
    #[notation(prefix_bar)]
    alphabet &::core::primitive::str { List/.. = "(", bar = ")", Atom/0 = word if !word.is_empty() }

    pub matcher Pair = List(head @ Atom, _{1,2});
}
