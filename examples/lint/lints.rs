//! The lints, and all that they need to read `syn`'s expressions in place.

use std::borrow::Borrow;
use std::iter::once;
use std::marker::PhantomData;

use rte_runtime::{Graph, rte};
use syn::{BinOp, Expr, ExprBinary, ExprLit, ExprMethodCall, ExprParen, ExprUnary, Lit, UnOp};

/// An expression holds its own children, so the graph holds nothing.
struct Ast<'a>(PhantomData<&'a Expr>);

impl<'a> Graph for Ast<'a> {
    type Node = &'a Expr;
    type Token = Expr;

    fn token(&self, node: &'a Expr) -> impl Borrow<Expr> {
        node
    }

    fn child(&self, node: &'a Expr, index: usize) -> Option<&'a Expr> {
        let child: &Expr = match node {
            Expr::Paren(ExprParen { expr, .. }) | Expr::Unary(ExprUnary { expr, .. }) => expr,
            Expr::Field(it) => &it.base,
            Expr::Assign(it) => [&it.left, &it.right].get(index)?,
            Expr::Binary(it) => [&it.left, &it.right].get(index)?,
            Expr::MethodCall(it) => once(&*it.receiver).chain(&it.args).nth(index)?,
            _ => return None,
        };
        // Parentheses are skipped here, so that no rule has to mention them.
        if let Expr::Paren(_) = child { self.child(child, 0) } else { Some(child) }
    }
}

rte! {
    alphabet Expr {
        Path/0, Field/1, Assign/2,
        Int/0 = Expr::Lit(ExprLit { lit: Lit::Int(value), .. }),
        Method/.. = Expr::MethodCall(ExprMethodCall { method, .. }),
        Not/1 = Expr::Unary(ExprUnary { op: UnOp::Not(_), .. }),
        #[commutative] Add/2 = Expr::Binary(ExprBinary { op: BinOp::Add(_), .. }),
        #[commutative] And/2 = Expr::Binary(ExprBinary { op: BinOp::And(_), .. }),
        #[commutative] BitAnd/2 = Expr::Binary(ExprBinary { op: BinOp::BitAnd(_), .. }),
        #[commutative] BitOr/2 = Expr::Binary(ExprBinary { op: BinOp::BitOr(_), .. }),
        #[commutative] EqOrNe/2 = Expr::Binary(ExprBinary { op: BinOp::Eq(_) | BinOp::Ne(_), .. }),
        Sub/2 = Expr::Binary(ExprBinary { op: BinOp::Sub(_), .. }),
        Div/2 = Expr::Binary(ExprBinary { op: BinOp::Div(_), .. }),
        Shl/2 = Expr::Binary(ExprBinary { op: BinOp::Shl(_), .. }),
        Shr/2 = Expr::Binary(ExprBinary { op: BinOp::Shr(_), .. }),
        Lt/2 = Expr::Binary(ExprBinary { op: BinOp::Lt(_), .. }),
        Ge/2 = Expr::Binary(ExprBinary { op: BinOp::Ge(_), .. }),
        Other/0 = _,
    }

    let zero = Int[k if k.base10_digits() == "0"];
    let one = Int[k if k.base10_digits() == "1"];
    // Unlike a call, it gives the same value each time.
    let place = Path | Field(place);
    let every_item = Method["iter"](_) | Method["map" | "rev" | "copied"](every_item, ..);

    matcher Lint(#[graph] ast: &Ast<'_>) -> &'static str {
        EqOrNe(x @ place, ?x) | Sub(x @ place, ?x) => "both sides are the same",
        Assign(?x, Add(?x, _) | Sub(?x, _)) => "use `+=` or `-=`",
        EqOrNe(Method["len"](_), zero) | Lt(zero, Method["len"](_)) => "use `is_empty`",
        Not(Not(_) | EqOrNe(_, _) | Method["is_some" | "is_none"](_)) => "drop the `!`",
        And(Ge(?x, Int), Lt(?x, Int)) => "use a range's `contains`",
        Div(Sub(Add(_, ?n), one) | Add(_, Sub(?n, one)), ?n) => "use `div_ceil`",
        EqOrNe(BitAnd(?x, Sub(?x, one)), zero) => "use `is_power_of_two`, and mind 0",
        BitOr(Shl(?x, Int[left]), Shr(?x, Int[right]))
            if let (Ok(left), Ok(right)) = (left.base10_parse(), right.base10_parse())
                && matches!(u8::checked_add(left, right), Some(8 | 16 | 32 | 64))
            => "use `rotate_left`",
        Method["next"](Method["filter"](_, _)) => "use `find`",
        Method["count"](every_item) => "use `len`",
    }
}

/// The advice of the first lint that fits `expr` itself.
pub fn lint(expr: &Expr) -> Option<&'static str> {
    Lint::at(&Ast(PhantomData), expr).expect("every expression is in the alphabet")
}
