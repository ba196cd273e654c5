//! The rules of `examples/shrink`, as one pass of hand-written code.
//!
//! It rewrites at the end of its output, in place, and keeps each subtree's length and purity. That
//! is quadratic on some deep trees, which real code does not have. It does not check its input.

use crate::shrink::ops::Int::{self, I32, I64};
use crate::shrink::ops::Op::{self, *};
use crate::shrink::ops::{Relation, Width};

#[derive(Clone, Copy)]
struct Facts {
    len: u32,
    is_pure: bool,
}

/// A tree is named by the index of its root.
#[derive(Default)]
pub struct ByHand {
    ops: Vec<Op>,
    facts: Vec<Facts>,
}

impl ByHand {
    pub fn rewrite(&mut self, input: &[Op]) -> &[Op] {
        self.cut(0);
        input.iter().for_each(|op| self.step(*op));
        &self.ops
    }

    #[inline(never)]
    fn push<const N: usize>(&mut self, ops: [Op; N]) {
        ops.into_iter().for_each(|op| self.again(op));
    }

    #[inline(never)]
    fn again(&mut self, op: Op) {
        self.step(op);
    }

    #[inline(always)]
    fn step(&mut self, op: Op) {
        let y = self.ops.len().wrapping_sub(1);
        let (operands, may_be_pure, is_done) = match op {
            Const(..) | Get(_) => return self.add(op, 0, true),
            Waiting | Nothing | Leaf(_) => return self.add(op, 0, false),
            Tee(_) | Load(..) | Unary(_) => return self.add(op, 1, false),
            Binary(_) => return self.add(op, 2, false),
            Wide(_, operands) => return self.add(op, operands, false),
            Add(t) => (2, true, self.sum(t, y)),
            Sub(t) => (2, true, self.difference(t, y)),
            Mul(t) => (2, true, self.product(t, y)),
            And(t) => (2, true, self.and(t, y)),
            Or(t) => (2, true, self.or(t, y)),
            Xor(t) => (2, true, self.xor(t, y)),
            Shl(t) | ShrS(t) | ShrU(t) => (2, true, self.shift(op, t, y)),
            DivU(t) | RemU(t) => (2, false, self.division(op, t, y)),
            Compare(t, relation) => (2, true, self.comparison(t, relation, y)),
            Eqz(_) => (1, true, self.negation(y)),
            Wrap | ExtendS | ExtendU => (1, true, self.conversion(op, y)),
            If(_) | BrIf(_) => (1, false, self.branch(op, y)),
            Select => (3, false, self.select(y)),
            Drop | Set(_) => (1, false, self.discard(op, y)),
            Store(..) => (2, false, self.store(op, y)),
        };
        if is_done.is_none() {
            self.add(op, operands, may_be_pure);
        }
    }

    #[inline(always)]
    fn add(&mut self, op: Op, operands: u32, mut is_pure: bool) {
        let mut len = 1;
        for _ in 0..operands {
            let operand = self.facts[self.facts.len() - len as usize];
            len += operand.len;
            is_pure &= operand.is_pure;
        }
        self.ops.push(op);
        self.facts.push(Facts { len, is_pure });
    }

    fn start(&self, tree: usize) -> usize {
        tree + 1 - self.facts[tree].len as usize
    }

    /// The tree that ends where `tree` starts.
    fn before(&self, tree: usize) -> usize {
        self.start(tree) - 1
    }

    fn constant(&self, tree: usize) -> Option<i64> {
        if let Const(_, value) = self.ops[tree] { Some(value) } else { None }
    }

    /// Of `y` and the tree before it: the other one, the constant, and its value.
    fn with_constant(&self, y: usize) -> Option<(usize, usize, i64)> {
        let x = self.before(y);
        let second = self.constant(y).map(|value| (x, y, value));
        second.or_else(|| self.constant(x).map(|value| (y, x, value)))
    }

    fn is_flag(&self, tree: usize) -> bool {
        matches!(self.ops[tree], Eqz(_) | Compare(..))
    }

    /// Whether `y` is pure, and equal to the tree before it.
    fn is_twin(&self, y: usize) -> bool {
        let x = self.before(y);
        self.facts[x].is_pure
            && self.ops[x] == self.ops[y]
            && self.ops[self.start(x)..=x] == self.ops[x + 1..=y]
    }

    fn cut(&mut self, len: usize) {
        self.ops.truncate(len);
        self.facts.truncate(len);
    }

    /// Removes these tokens and adds `ops`, which are rewritten in turn.
    fn edit<const M: usize, const N: usize>(
        &mut self,
        mut removed: [usize; M],
        ops: [Op; N],
    ) -> Option<()> {
        removed.sort_unstable();
        for at in removed.into_iter().rev() {
            self.ops.remove(at);
            self.facts.remove(at);
        }
        self.push(ops);
        Some(())
    }

    /// Replaces the trees from `first` on.
    fn replace(&mut self, first: usize, op: Op) -> Option<()> {
        self.cut(self.start(first));
        self.push([op]);
        Some(())
    }

    /// The rules that the commutative operators share: two constants, the constant that changes
    /// nothing, and the one that decides.
    #[inline(always)]
    fn commutative(
        &mut self,
        t: Int,
        y: usize,
        fold: fn(i64, i64) -> i64,
        unit: i64,
        absorbing: Option<i64>,
    ) -> Option<()> {
        let (other, k, value) = self.with_constant(y)?;
        if let Some(first) = self.constant(other) {
            self.replace(y - 1, Const(t, t.wrap(fold(first, value))))
        } else if value == unit {
            self.edit([k], [])
        } else if Some(value) == absorbing && self.facts[other].is_pure {
            self.replace(other.min(k), Const(t, value))
        } else {
            None
        }
    }

    /// `(x op a) op b`.
    #[inline(always)]
    fn gather(&mut self, op: Op, t: Int, y: usize, fold: fn(i64, i64) -> i64) -> Option<()> {
        let (inner, outer_k, b) = self.with_constant(y).filter(|found| self.ops[found.0] == op)?;
        let (_, inner_k, a) = self.with_constant(inner - 1)?;
        self.edit([inner_k, inner, outer_k], [Const(t, t.wrap(fold(a, b))), op])
    }

    /// `x op (0 - y)`.
    fn negated_operand(&mut self, y: usize, op: Op) -> Option<()> {
        let zero = matches!(self.ops[y], Sub(_)).then(|| self.before(y - 1))?;
        (self.constant(zero)? == 0).then(|| self.edit([zero, y], [op]))?
    }

    fn sum(&mut self, t: Int, y: usize) -> Option<()> {
        self.commutative(t, y, i64::wrapping_add, 0, None)
            .or_else(|| self.gather(Add(t), t, y, i64::wrapping_add))
            .or_else(|| self.negated_operand(y, Sub(t)))
    }

    fn difference(&mut self, t: Int, y: usize) -> Option<()> {
        let x = self.before(y);
        match (self.constant(x), self.constant(y)) {
            (Some(a), Some(b)) => self.replace(x, Const(t, t.wrap(a.wrapping_sub(b)))),
            (_, Some(0)) => self.edit([y], []),
            _ if self.is_twin(y) => self.replace(x, Const(t, 0)),
            _ => self.negated_operand(y, Add(t)),
        }
    }

    fn product(&mut self, t: Int, y: usize) -> Option<()> {
        self.commutative(t, y, i64::wrapping_mul, 1, Some(0)).or_else(|| {
            let (_, k, value) = self.with_constant(y)?;
            self.edit([k], [Const(t, t.log2(value)?), Shl(t)])
        })
    }

    fn drop_twin(&mut self, y: usize) -> Option<()> {
        self.is_twin(y).then(|| self.cut(self.start(y)))
    }

    fn and(&mut self, t: Int, y: usize) -> Option<()> {
        self.commutative(t, y, |a, b| a & b, -1, Some(0))
            .or_else(|| self.drop_twin(y))
            .or_else(|| self.gather(And(t), t, y, |a, b| a & b))
            .or_else(|| {
                let (other, k, mask) = self.with_constant(y)?;
                let is_needless = match self.ops[other] {
                    Load(_, width, _) => width.is_within(mask),
                    _ => mask == 1 && self.is_flag(other),
                };
                is_needless.then(|| self.edit([k], []))?
            })
    }

    fn or(&mut self, t: Int, y: usize) -> Option<()> {
        self.commutative(t, y, |a, b| a | b, 0, Some(-1))
            .or_else(|| self.drop_twin(y))
            .or_else(|| self.gather(Or(t), t, y, |a, b| a | b))
    }

    fn xor(&mut self, t: Int, y: usize) -> Option<()> {
        self.commutative(t, y, |a, b| a ^ b, 0, None).or_else(|| match self.with_constant(y) {
            _ if self.is_twin(y) => self.replace(self.before(y), Const(t, 0)),
            Some((other, k, 1)) if self.is_flag(other) => self.edit([k], [Eqz(I32)]),
            _ => None,
        })
    }

    fn shift(&mut self, op: Op, t: Int, y: usize) -> Option<()> {
        let b = self.constant(y)?;
        if b == 0 {
            return self.edit([y], []);
        }
        let a = (op == Shl(t) && self.ops[y - 1] == op).then(|| self.constant(y - 2))??;
        let total = t.shift(a) + t.shift(b);
        (total < t.bits()).then(|| self.edit([y - 2, y - 1, y], [Const(t, total), op]))?
    }

    fn division(&mut self, op: Op, t: Int, y: usize) -> Option<()> {
        let divisor = self.constant(y)?;
        match (op, t.log2(divisor)?) {
            (DivU(_), 0) => self.edit([y], []),
            (DivU(_), by) => self.edit([y], [Const(t, by), ShrU(t)]),
            _ => self.edit([y], [Const(t, t.wrap(divisor.wrapping_sub(1))), And(t)]),
        }
    }

    fn comparison(&mut self, t: Int, relation: Relation, y: usize) -> Option<()> {
        match relation {
            Relation::Eq => {
                let zero =
                    [y, self.before(y)].into_iter().find(|at| self.constant(*at) == Some(0))?;
                self.edit([zero], [Eqz(t)])
            }
            Relation::Ne if self.constant(y)? == 0 && self.is_flag(y - 1) => self.edit([y], []),
            _ => None,
        }
    }

    fn negation(&mut self, x: usize) -> Option<()> {
        match self.ops[x] {
            Const(_, value) => self.edit([x], [Const(I32, i64::from(value == 0))]),
            Compare(t, relation) => self.edit([x], [Compare(t, relation.negated())]),
            Sub(t) | Xor(t) => self.edit([x], [Compare(t, Relation::Eq)]),
            Eqz(_) if self.is_flag(x - 1) => self.edit([x], []),
            ExtendS | ExtendU => self.edit([x], [Eqz(I32)]),
            _ => None,
        }
    }

    fn conversion(&mut self, op: Op, x: usize) -> Option<()> {
        match (op, self.ops[x]) {
            (Wrap, Const(_, value)) => self.edit([x], [Const(I32, I32.wrap(value))]),
            (ExtendS, Const(_, value)) => self.edit([x], [Const(I64, value)]),
            (Wrap, ExtendS | ExtendU) => self.edit([x], []),
            (Wrap, Add(_)) => {
                let (other, k, value) = self.with_constant(x - 1)?;
                let ops = [Const(I32, I32.wrap(value)), Add(I32)];
                matches!(self.ops[other], ExtendS | ExtendU)
                    .then(|| self.edit([other, k, x], ops))?
            }
            (Wrap, Load(_, width, at)) if width != Width::Bits64 => {
                self.edit([x], [Load(I32, width, at)])
            }
            (ExtendU, Load(_, width, at)) => self.edit([x], [Load(I64, width, at)]),
            _ => None,
        }
    }

    /// Takes a test for "not zero" off the condition of `op`.
    fn plain_condition(&mut self, op: Op, x: usize) -> Option<()> {
        let is_test = match self.ops[x] {
            Eqz(_) => self.ops[x - 1] == Eqz(I32),
            Compare(I32, Relation::Ne) => self.constant(x - 1)? == 0,
            _ => false,
        };
        is_test.then(|| self.edit([x - 1, x], [op]))?
    }

    fn branch(&mut self, op: Op, x: usize) -> Option<()> {
        match (op, self.constant(x)) {
            (BrIf(_), Some(0)) => self.edit([x], [Nothing]),
            _ => self.plain_condition(op, x),
        }
    }

    fn select(&mut self, condition: usize) -> Option<()> {
        self.plain_condition(Select, condition).or_else(|| {
            let y = self.before(condition);
            let x = self.before(y);
            let [first, second] = [x, y].map(|tree| self.start(tree)..tree + 1);
            match (self.facts[x].is_pure, self.facts[y].is_pure, self.ops[condition]) {
                (true, true, Eqz(I32)) => {
                    self.ops[first.start..second.end].rotate_left(first.len());
                    self.facts[first.start..second.end].rotate_left(first.len());
                    self.edit([condition], [Select])
                }
                (true, _, Const(_, 0)) => {
                    self.cut(condition);
                    self.ops.drain(first.clone());
                    self.facts.drain(first);
                    Some(())
                }
                (_, true, Const(_, value)) => (value != 0).then(|| self.cut(second.start)),
                _ => None,
            }
        })
    }

    fn discard(&mut self, op: Op, x: usize) -> Option<()> {
        match (op, self.ops[x]) {
            (Drop, _) if self.facts[x].is_pure => self.replace(x, Nothing),
            (Set(written), Get(read)) if written == read => self.replace(x, Nothing),
            (Drop, Tee(local)) => self.edit([x], [Set(local)]),
            _ => None,
        }
    }

    fn store(&mut self, op: Op, y: usize) -> Option<()> {
        match (op, self.ops[y]) {
            (Store(_, width, _), And(_)) => {
                let (_, k, mask) = self.with_constant(y - 1)?;
                width.is_within(mask).then(|| self.edit([k, y], [op]))?
            }
            (Store(_, width, at), ExtendS | ExtendU) if width != Width::Bits64 => {
                self.edit([y], [Store(I32, width, at)])
            }
            _ => None,
        }
    }
}
