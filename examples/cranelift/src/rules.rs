//! The rules. Each gives its name, and a value that is always equal to the one that it matched.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{InstBuilder, Opcode, Type, Value};

use crate::editor::{Def, Editor, unsigned};

rte_runtime::rte! {
    alphabet Def {
        Const/0,
        Icmp/2,
        #[commutative] Iadd/2 = Def::Op(Opcode::Iadd),
        #[commutative] Imul/2 = Def::Op(Opcode::Imul),
        #[commutative] Band/2 = Def::Op(Opcode::Band),
        #[commutative] Bor/2 = Def::Op(Opcode::Bor),
        #[commutative] Bxor/2 = Def::Op(Opcode::Bxor),
        #[commutative] Smin/2 = Def::Op(Opcode::Smin),
        #[commutative] Smax/2 = Def::Op(Opcode::Smax),
        Isub/2 = Def::Op(Opcode::Isub),
        Udiv/2 = Def::Op(Opcode::Udiv),
        Urem/2 = Def::Op(Opcode::Urem),
        Ishl/2 = Def::Op(Opcode::Ishl),
        Ushr/2 = Def::Op(Opcode::Ushr),
        Sshr/2 = Def::Op(Opcode::Sshr),
        Ineg/1 = Def::Op(Opcode::Ineg),
        Bnot/1 = Def::Op(Opcode::Bnot),
        Uextend/1 = Def::Op(Opcode::Uextend),
        Sextend/1 = Def::Op(Opcode::Sextend),
        Ireduce/1 = Def::Op(Opcode::Ireduce),
        Select/3 = Def::Op(Opcode::Select),
        // A block's parameter is one of these, so no pattern follows a loop around.
        Other/0 = _,
    }

    let shift(value, amount) = Ishl(value, amount) | Ushr(value, amount) | Sshr(value, amount);
    let extended(value) = Uextend(value) | Sextend(value);
    let less(a, b) = Icmp[IntCC::SignedLessThan](a, b) | Icmp[IntCC::SignedGreaterThan](b, a);
    // Always 0 or 1, however deep the reason lies.
    let flag = Icmp(_, _) | Const[0 | 1] | Uextend(flag) | Band(flag, _) | Bor(flag, flag)
        | Bxor(flag, flag) | Select(_, flag, flag);

    /// `ty` is the type of the matched value.
    pub matcher Simplify(#[graph] f: &mut Editor<'_>, ty: Type) -> (&'static str, Value) {
        // Constants.
        Iadd(Const[a], Const[b]) => ("a + b", f.constant(ty, a.wrapping_add(*b))),
        Isub(Const[a], Const[b]) => ("a - b", f.constant(ty, a.wrapping_sub(*b))),
        Imul(Const[a], Const[b]) => ("a * b", f.constant(ty, a.wrapping_mul(*b))),
        Udiv(Const[a], Const[b]) if let Some(q) = unsigned(ty, *a).checked_div(unsigned(ty, *b))
            => ("a / b", f.constant(ty, q.cast_signed())),
        Band(Const[a], Const[b]) => ("a & b", f.constant(ty, a & b)),
        Bor(Const[a], Const[b]) => ("a | b", f.constant(ty, a | b)),
        Bxor(Const[a], Const[b]) => ("a ^ b", f.constant(ty, a ^ b)),
        Ineg(Const[a]) => ("-a", f.constant(ty, a.wrapping_neg())),
        Bnot(Const[a]) => ("!a", f.constant(ty, !a)),
        Sextend(Const[a]) | Ireduce(Const[a]) => ("a in another type", f.constant(ty, *a)),
        Uextend(k @ Const[a]) => ("a with zeros", f.constant(ty, unsigned(f.ty(k), *a).cast_signed())),

        // Sums and products.
        Iadd(?x, Const[0]) | Isub(?x, Const[0]) => ("x + 0", x),
        Isub(?x, ?x) | Iadd(?x, Ineg(?x)) => ("x - x", f.constant(ty, 0)),
        Isub(Const[0], ?x) | Imul(?x, Const[-1]) => ("0 - x", f.ins().ineg(x)),
        Ineg(Ineg(?x)) | Bnot(Bnot(?x)) => ("--x", x),
        Ineg(Isub(?x, ?y)) => ("-(x - y)", f.ins().isub(y, x)),
        Iadd(?x, Ineg(?y)) => ("x + -y", f.ins().isub(x, y)),
        Isub(?x, Ineg(?y)) => ("x - -y", f.ins().iadd(x, y)),
        Isub(Iadd(?x, ?y), ?y) | Iadd(Isub(?x, ?y), ?y) => ("x + y - y", x),
        Isub(?x, Iadd(?x, ?y)) | Isub(Isub(?x, ?y), ?x) => ("x - (x + y)", f.ins().ineg(y)),
        Isub(?x, Const[a]) => ("x - a", f.by_constant(Opcode::Iadd, x, a.wrapping_neg())),
        Iadd(Iadd(?x, Const[a]), Const[b])
            => ("x + a + b", f.by_constant(Opcode::Iadd, x, a.wrapping_add(*b))),
        Imul(_, k @ Const[0]) | Band(_, k @ Const[0]) => ("x * 0", k),
        Imul(?x, Const[1]) | Udiv(?x, Const[1]) => ("x * 1", x),
        Imul(Ineg(?x), Ineg(?y)) => ("-x * -y", f.ins().imul(x, y)),
        Imul(Imul(?x, Const[a]), Const[b])
            => ("x * a * b", f.by_constant(Opcode::Imul, x, a.wrapping_mul(*b))),
        Iadd(Imul(?x, Const[a]), ?x)
            => ("x * a + x", f.by_constant(Opcode::Imul, x, a.wrapping_add(1))),
        Imul(?x, Const[a]) if let Some(n) = log2(ty, *a)
            => ("x * 2ⁿ", f.by_constant(Opcode::Ishl, x, n)),
        Udiv(?x, Const[a]) if let Some(n) = log2(ty, *a)
            => ("x / 2ⁿ", f.by_constant(Opcode::Ushr, x, n)),
        Urem(?x, Const[a]) if log2(ty, *a).is_some()
            => ("x % 2ⁿ", f.by_constant(Opcode::Band, x, a.wrapping_sub(1))),

        // Bits.
        Band(?x, Const[-1]) | Bor(?x, Const[0]) | Bxor(?x, Const[0]) => ("x | 0", x),
        Band(?x, ?x) | Bor(?x, ?x) | Smin(?x, ?x) | Smax(?x, ?x) => ("x & x", x),
        Bxor(?x, ?x) | Band(?x, Bnot(?x)) => ("x ^ x", f.constant(ty, 0)),
        Bor(_, Const[-1]) | Bor(?x, Bnot(?x)) | Bxor(?x, Bnot(?x)) => ("x | !x", f.constant(ty, -1)),
        Bxor(?x, Const[-1]) => ("x ^ -1", f.ins().bnot(x)),
        Bxor(Bxor(?x, ?y), ?y) => ("x ^ y ^ y", x),
        Bxor(Bnot(?x), Bnot(?y)) => ("!x ^ !y", f.ins().bxor(x, y)),
        Band(?x, Bor(?x, _)) | Bor(?x, Band(?x, _)) => ("x & (x | y)", x),
        Bxor(Bor(?x, ?y), Band(?x, ?y)) => ("(x | y) ^ (x & y)", f.ins().bxor(x, y)),
        Band(Band(?x, Const[a]), Const[b]) => ("x & a & b", f.by_constant(Opcode::Band, x, a & b)),
        Iadd(Bnot(?x), Const[1]) => ("!x + 1", f.ins().ineg(x)),
        Band(x @ flag, Const[1]) => ("flag & 1", x),

        // Shifts.
        shift(?x, Const[a]) if amount(ty, *a) == 0 => ("x << 0", x),
        shift(k @ Const[0], _) => ("0 << x", k),
        Ishl(Ishl(?x, Const[a]), Const[b]) if let Some(n) = total(ty, *a, *b)
            => ("x << a << b", f.by_constant(Opcode::Ishl, x, n)),
        Ushr(Ushr(?x, Const[a]), Const[b]) if let Some(n) = total(ty, *a, *b)
            => ("x >> a >> b", f.by_constant(Opcode::Ushr, x, n)),
        // The two rules above have taken the totals that leave some bits.
        Ishl(Ishl(_, Const), Const) | Ushr(Ushr(_, Const), Const)
            => ("all shifted out", f.constant(ty, 0)),
        Ishl(Ushr(?x, Const[?a]) | Sshr(?x, Const[?a]), Const[?a])
            => ("x >> a << a", f.by_constant(Opcode::Band, x, -1 << amount(ty, *a))),
        Bor(Ishl(?x, k @ Const[a]), Ushr(?x, Const[b])) if amount(ty, a.wrapping_add(*b)) == 0
            => ("x << a | x >> -a", f.ins().rotl(x, k)),

        // Widths.
        Ireduce(extended(?x)) if f.ty(x) == ty => ("extend and reduce", x),
        Ireduce(Ireduce(?x)) => ("reduce twice", f.ins().ireduce(ty, x)),
        extended(Uextend(?x)) => ("extend after zeros", f.ins().uextend(ty, x)),
        Sextend(Sextend(?x)) => ("extend the sign twice", f.ins().sextend(ty, x)),

        // Comparisons and choices.
        Icmp[cc](?x, ?x) => ("x < x", f.constant(ty, i64::from(holds_if_equal(*cc)))),
        Icmp[cc](k @ Const, x @ !Const) => ("a < x", f.ins().icmp(cc.swap_args(), x, k)),
        Icmp[IntCC::UnsignedLessThan](_, Const[0]) => ("x < 0", f.constant(ty, 0)),
        Icmp[cc @ (IntCC::Equal | IntCC::NotEqual)](Isub(?x, ?y) | Bxor(?x, ?y), Const[0])
            => ("x - y == 0", f.ins().icmp(*cc, x, y)),
        Select(Const[0], _, ?x) | Select(Const, ?x, _) => ("a ? x : y", x),
        Select(_, ?x, ?x) => ("c ? x : x", x),
        Select(less(?x, ?y), ?x, ?y) => ("x < y ? x : y", f.ins().smin(x, y)),
        Select(less(?x, ?y), ?y, ?x) => ("x < y ? y : x", f.ins().smax(x, y)),
        Smin(?x, Smax(?x, _)) | Smax(?x, Smin(?x, _)) => ("min(x, max(x, y))", x),
    }
}

/// The name of every rule. They are read from this file, so that no list can miss a new one.
pub fn names() -> impl Iterator<Item = &'static str> {
    let actions = include_str!("rules.rs").split("=> (\"").skip(1);
    actions.filter_map(|action| Some(action.split_once('"')?.0))
}

fn log2(ty: Type, k: i64) -> Option<i64> {
    unsigned(ty, k).is_power_of_two().then(|| k.trailing_zeros().into())
}

/// Cranelift takes the amount of a shift modulo the width.
fn amount(ty: Type, k: i64) -> i64 {
    k.rem_euclid(ty.bits().into())
}

/// The amount of one shift that does the work of two, if there is one.
fn total(ty: Type, first: i64, second: i64) -> Option<i64> {
    Some(amount(ty, first) + amount(ty, second)).filter(|total| *total < ty.bits().into())
}

fn holds_if_equal(cc: IntCC) -> bool {
    cc == IntCC::Equal || cc.without_equal() != cc
}
