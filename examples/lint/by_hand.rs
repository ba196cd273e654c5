//! The same lints without `rte!`, for the tests to compare with.

use syn::{BinOp, Expr, ExprBinary, ExprLit, ExprUnary, Lit, UnOp};

fn bare(expr: &Expr) -> &Expr {
    if let Expr::Paren(it) = expr { bare(&it.expr) } else { expr }
}

fn binary(expr: &Expr) -> Option<(&Expr, &BinOp, &Expr)> {
    let Expr::Binary(ExprBinary { left, op, right, .. }) = expr else { return None };
    Some((bare(left), op, bare(right)))
}

fn negated(expr: &Expr) -> Option<&Expr> {
    let Expr::Unary(ExprUnary { op: UnOp::Not(_), expr, .. }) = expr else { return None };
    Some(bare(expr))
}

fn digits(expr: &Expr) -> Option<&str> {
    let Expr::Lit(ExprLit { lit: Lit::Int(value), .. }) = expr else { return None };
    Some(value.base10_digits())
}

fn receiver<'a>(expr: &'a Expr, method: &str, arguments: usize) -> Option<&'a Expr> {
    let Expr::MethodCall(it) = expr else { return None };
    (it.method == method && it.args.len() == arguments).then(|| bare(&it.receiver))
}

fn either_way(a: &Expr, b: &Expr, test: impl Fn(&Expr, &Expr) -> bool) -> bool {
    test(a, b) || test(b, a)
}

fn is_place(expr: &Expr) -> bool {
    if let Expr::Field(it) = expr {
        is_place(bare(&it.base))
    } else {
        matches!(expr, Expr::Path(_))
    }
}

fn is_every_item(expr: &Expr) -> bool {
    let Expr::MethodCall(it) = expr else { return false };
    let keeps_count = ["map", "rev", "copied"].iter().any(|name| it.method == name);
    receiver(expr, "iter", 0).is_some() || (keeps_count && is_every_item(bare(&it.receiver)))
}

fn is_one_less(expr: &Expr, than: &Expr) -> bool {
    matches!(binary(expr), Some((x, BinOp::Sub(_), one)) if x == than && digits(one) == Some("1"))
}

fn is_zero_and_len(zero: &Expr, len: &Expr) -> bool {
    digits(zero) == Some("0") && receiver(len, "len", 0).is_some()
}

fn is_range(low: &Expr, high: &Expr) -> bool {
    let Some((x, BinOp::Ge(_), low)) = binary(low) else { return false };
    let Some((y, BinOp::Lt(_), high)) = binary(high) else { return false };
    x == y && digits(low).is_some() && digits(high).is_some()
}

fn rounds_up(sum: &Expr, n: &Expr) -> bool {
    match binary(sum) {
        Some((a, BinOp::Add(_), b)) => is_one_less(a, n) || is_one_less(b, n),
        Some((sum, BinOp::Sub(_), one)) if digits(one) == Some("1") => {
            matches!(binary(sum), Some((a, BinOp::Add(_), b)) if a == n || b == n)
        }
        _ => false,
    }
}

fn tests_one_bit(masked: &Expr, zero: &Expr) -> bool {
    let Some((a, BinOp::BitAnd(_), b)) = binary(masked) else { return false };
    digits(zero) == Some("0") && either_way(a, b, is_one_less)
}

fn rotates(high: &Expr, low: &Expr) -> bool {
    let Some((x, BinOp::Shl(_), left)) = binary(high) else { return false };
    let Some((y, BinOp::Shr(_), right)) = binary(low) else { return false };
    let amount = |expr| digits(expr)?.parse::<u8>().ok();
    let width = amount(left).and_then(|left| left.checked_add(amount(right)?));
    x == y && matches!(width, Some(8 | 16 | 32 | 64))
}

fn lint_binary(a: &Expr, op: &BinOp, b: &Expr) -> Option<&'static str> {
    use BinOp::{And, BitOr, Div, Eq, Lt, Ne, Sub};
    match op {
        Eq(_) | Ne(_) | Sub(_) if is_place(a) && a == b => Some("both sides are the same"),
        Eq(_) | Ne(_) if either_way(a, b, is_zero_and_len) => Some("use `is_empty`"),
        Lt(_) if is_zero_and_len(a, b) => Some("use `is_empty`"),
        And(_) if either_way(a, b, is_range) => Some("use a range's `contains`"),
        Div(_) if rounds_up(a, b) => Some("use `div_ceil`"),
        Eq(_) | Ne(_) if either_way(a, b, tests_one_bit) => {
            Some("use `is_power_of_two`, and mind 0")
        }
        BitOr(_) if either_way(a, b, rotates) => Some("use `rotate_left`"),
        _ => None,
    }
}

pub fn lint(expr: &Expr) -> Option<&'static str> {
    if let Some((a, op, b)) = binary(expr) {
        lint_binary(a, op, b)
    } else if let Expr::Assign(it) = expr {
        let (x, (a, op, b)) = (bare(&it.left), binary(bare(&it.right))?);
        let is_add = matches!(op, BinOp::Add(_)) && (a == x || b == x);
        (is_add || (matches!(op, BinOp::Sub(_)) && a == x)).then_some("use `+=` or `-=`")
    } else if let Some(inner) = negated(expr) {
        let has_opposite = negated(inner).is_some()
            || matches!(binary(inner), Some((_, BinOp::Eq(_) | BinOp::Ne(_), _)))
            || ["is_some", "is_none"].iter().any(|name| receiver(inner, name, 0).is_some());
        has_opposite.then_some("drop the `!`")
    } else if let Some(items) = receiver(expr, "next", 0) {
        receiver(items, "filter", 1).map(|_| "use `find`")
    } else {
        is_every_item(receiver(expr, "count", 0)?).then_some("use `len`")
    }
}
