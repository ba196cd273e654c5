//! The peephole rules.
//!
//! They keep every effect and every trap, in its order. So only a `pure` tree is ever dropped or
//! swapped with another, and only a constant moves past a tree that is not pure. Nothing is put
//! before an operand that came first, because that may be a value that is on the stack already.

use super::ops::Int::{I32, I64};
use super::ops::Op;
use super::ops::Relation::{Eq, Ne};
use super::ops::Width::{Bits8, Bits16, Bits32};

rte_runtime::rte! {
    alphabet Op {
        Const/0, Get/0, Set/1, Tee/1, Drop/1, Select/3, Eqz/1, Compare/2,
        #[commutative] Add/2, Sub/2, #[commutative] Mul/2, DivU/2, RemU/2,
        #[commutative] And/2, #[commutative] Or/2, #[commutative] Xor/2, Shl/2, ShrS/2, ShrU/2,
        Wrap/1, ExtendS/1, ExtendU/1, Load/1, Store/2, If/1, BrIf/1,
        Waiting/0, Nothing/0, Leaf/0, Unary/1, Binary/2,
        Wide/{*operands as usize} = Op::Wide(_, operands),
    }

    let zero = Const[_, 0];
    let one = Const[_, 1];
    let ones = Const[_, -1];

    /// It has no effect and cannot trap, however deep it is.
    let pure = Const | Get | Eqz(pure) | Wrap(pure) | ExtendS(pure) | ExtendU(pure)
        | Compare(pure, pure) | Add(pure, pure) | Sub(pure, pure) | Mul(pure, pure)
        | And(pure, pure) | Or(pure, pure) | Xor(pure, pure)
        | Shl(pure, pure) | ShrS(pure, pure) | ShrU(pure, pure);

    /// An `i32` that is 0 or 1.
    let flag = Eqz(_) | Compare(_, _);

    /// A test that the `i32` `value` is not zero.
    let nonzero(value) = Eqz(Eqz[I32](value)) | Compare[I32, Ne](value, zero);

    let extended(value) = ExtendU(value) | ExtendS(value);

    pub rewriter Shrink {
        // Operations on constants.
        #[ordered] Add(Const[t, a], Const[_, b]) => Const[?t, t.wrap(a.wrapping_add(*b))],
        Sub(Const[t, a], Const[_, b]) => Const[?t, t.wrap(a.wrapping_sub(*b))],
        #[ordered] Mul(Const[t, a], Const[_, b]) => Const[?t, t.wrap(a.wrapping_mul(*b))],
        #[ordered] And(Const[t, a], Const[_, b]) => Const[?t, a & b],
        #[ordered] Or(Const[t, a], Const[_, b]) => Const[?t, a | b],
        #[ordered] Xor(Const[t, a], Const[_, b]) => Const[?t, a ^ b],
        Eqz(Const[_, a]) => Const[I32, i64::from(*a == 0)],
        Wrap(Const[_, a]) => Const[I32, I32.wrap(*a)],
        ExtendS(Const[_, a]) => Const[I64, ?a],

        // Operands that change nothing, or that decide the result.
        Add(?x, zero) | Sub(?x, zero) | Or(?x, zero) | Xor(?x, zero) => ?x,
        Shl(?x, zero) | ShrS(?x, zero) | ShrU(?x, zero) => ?x,
        Mul(?x, one) | DivU(?x, one) | And(?x, ones) => ?x,
        Mul(pure, k @ zero) | And(pure, k @ zero) | Or(pure, k @ ones) => k,
        Sub[t](x @ pure, ?x) | Xor[t](x @ pure, ?x) => Const[?t, 0],
        And(x @ pure, ?x) | Or(x @ pure, ?x) => x,

        // Two operations as one.
        Add(Add(?x, Const[t, a]), Const[_, b]) => Add[?t](?x, Const[?t, t.wrap(a.wrapping_add(*b))]),
        And(And(?x, Const[t, a]), Const[_, b]) => And[?t](?x, Const[?t, a & b]),
        Or(Or(?x, Const[t, a]), Const[_, b]) => Or[?t](?x, Const[?t, a | b]),
        Shl(Shl(?x, Const[t, a]), Const[_, b]) if t.shift(*a) + t.shift(*b) < t.bits()
            => Shl[?t](?x, Const[?t, t.shift(*a) + t.shift(*b)]),
        #[ordered] Add[t](?x, Sub(zero, ?y)) => Sub[?t](?x, ?y),
        Sub[t](?x, Sub(zero, ?y)) => Add[?t](?x, ?y),

        // Powers of two.
        Mul(?x, Const[t, n]) if let Some(by) = t.log2(*n) => Shl[?t](?x, Const[?t, by]),
        DivU(?x, Const[t, n]) if let Some(by) = t.log2(*n) => ShrU[?t](?x, Const[?t, by]),
        RemU(?x, Const[t, n]) if t.log2(*n).is_some()
            => And[?t](?x, Const[?t, t.wrap(n.wrapping_sub(1))]),

        // Comparisons.
        Compare[t, Eq](?x, zero) | Compare[t, Eq](zero, ?x) => Eqz[?t](?x),
        Eqz(Compare[t, relation](?x, ?y)) => Compare[?t, relation.negated()](?x, ?y),
        Eqz(Sub[t](?x, ?y) | Xor[t](?x, ?y)) => Compare[?t, Eq](?x, ?y),
        Eqz(Eqz(x @ flag)) | And(x @ flag, one) | Compare[_, Ne](x @ flag, zero) => x,
        Xor(x @ flag, one) => Eqz[I32](x),

        // Conditions.
        branch @ (If(nonzero(?x)) | BrIf(nonzero(?x))) => branch(?x),
        BrIf(zero) => Nothing,
        Select(?x, ?y, nonzero(?condition)) => Select(?x, ?y, ?condition),
        Select(x @ pure, y @ pure, Eqz[I32](?condition)) => Select(y, x, ?condition),
        Select(pure, ?x, zero) | Select(?x, pure, Const & !zero) => ?x,

        // Locals and unused values.
        Drop(pure) | Set[?local](Get[?local]) => Nothing,
        Drop(Tee[local](?x)) => Set[?local](?x),

        // Values that are widened, only to be narrowed again.
        Wrap(extended(?x)) => ?x,
        Eqz(extended(?x)) => Eqz[I32](?x),
        Wrap(Add(extended(?x), Const[_, k])) => Add[I32](?x, Const[I32, I32.wrap(*k)]),

        // Loads and stores that can do the masking or the conversion themselves.
        And(x @ Load[_, width, _](_), Const[_, mask]) if width.is_within(*mask) => x,
        Wrap(Load[_, width, at](?address)) if matches!(width, Bits8 | Bits16 | Bits32)
            => Load[I32, ?width, ?at](?address),
        ExtendU(Load[_, width, at](?address)) => Load[I64, ?width, ?at](?address),
        store @ Store[_, width, _](?address, And(?x, Const[_, mask])) if width.is_within(*mask)
            => store(?address, ?x),
        Store[_, width, at](?address, extended(?x)) if matches!(width, Bits8 | Bits16 | Bits32)
            => Store[I32, ?width, ?at](?address, ?x),
    }
}
