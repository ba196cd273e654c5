//! A lint over a syntax tree of `Box`es. Matches and captures are the tree's own nodes.

use std::fmt;

use rte_runtime::{Error, Postorder, Tree, rte};

#[derive(Debug, PartialEq)]
enum Expr {
    Bool(bool),
    Name(&'static str),
    Not(Box<Expr>),
    Equal(Box<Expr>, Box<Expr>),
    If { condition: Box<Expr>, then: Box<Expr>, otherwise: Box<Expr> },
    Call { function: &'static str, arguments: Vec<Expr> },
}

impl<'a> Tree<'a> for &'a Expr {
    type Token = Expr;

    fn token(self) -> &'a Expr {
        self
    }

    fn child(self, index: usize) -> Option<Self> {
        match (self, index) {
            (Expr::Not(child) | Expr::Equal(child, _) | Expr::If { condition: child, .. }, 0)
            | (Expr::Equal(_, child) | Expr::If { then: child, .. }, 1)
            | (Expr::If { otherwise: child, .. }, 2) => Some(child),
            (Expr::Call { arguments, .. }, _) => arguments.get(index),
            _ => None,
        }
    }
}

rte! {
    alphabet Expr {
        Bool/0, Name/0, Not/1, #[commutative] Equal/2, If/3,
        Call/{arguments.len()} = Expr::Call { function, arguments },
    }

    let pure = !contains(Call);

    #[overlapping]
    matcher Lint {
        DoubleNegation = Not(Not(inner @ _));
        ComparedWithTrue = Equal(other @ _, Bool[true]);
        NeedlessIf = If(condition @ _, Bool[true], Bool[false]);
        SameSides = Equal(left @ pure, right @ pure) if left == right;
        #[allow(ambiguous_captures)] // The first secret is enough.
        LoggedSecret = Call["log", _](.., contains(secret @ Name["password" | "token"]), ..);
    }
}

fn lint(expr: &Expr) -> Result<Vec<String>, Error> {
    let tree = Postorder::new(expr);
    let mut warnings = Vec::new();
    for found in Lint::find_iter_tree(&tree) {
        let found = found?;
        let advice = match found.captures() {
            LintCaptures::DoubleNegation { inner: simpler }
            | LintCaptures::ComparedWithTrue { other: simpler }
            | LintCaptures::NeedlessIf { condition: simpler } => format!("can be `{simpler}`"),
            LintCaptures::SameSides { .. } => "is always true".to_owned(),
            LintCaptures::LoggedSecret { secret } => format!("logs `{secret}`"),
        };
        warnings.push(format!("`{}` {advice}", found.node()));
    }
    Ok(warnings)
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Bool(value) => write!(f, "{value}"),
            Expr::Name(name) => f.write_str(name),
            Expr::Not(inner) => write!(f, "!{inner}"),
            Expr::Equal(left, right) => write!(f, "({left} == {right})"),
            Expr::If { condition, then, otherwise } => {
                write!(f, "if {condition} {{ {then} }} else {{ {otherwise} }}")
            }
            Expr::Call { function, arguments } => {
                let arguments: Vec<String> = arguments.iter().map(Expr::to_string).collect();
                write!(f, "{function}({})", arguments.join(", "))
            }
        }
    }
}

fn sample() -> Expr {
    use Expr::{Bool, Name};
    let not = |inner| Expr::Not(Box::new(inner));
    let equal = |left, right| Expr::Equal(Box::new(left), Box::new(right));
    let call = |function, arguments| Expr::Call { function, arguments };
    let condition = Box::new(equal(Bool(true), not(not(Name("ready")))));
    let arguments = vec![
        Expr::If { condition, then: Box::new(Bool(true)), otherwise: Box::new(Bool(false)) },
        equal(not(Name("a")), not(Name("a"))),
        equal(call("next", vec![]), call("next", vec![])),
        call("trim", vec![Name("token")]),
    ];
    call("log", arguments)
}

fn main() -> Result<(), Error> {
    println!("{}", lint(&sample())?.join("\n"));
    Ok(())
}

#[test]
fn each_lint_fires_once_and_calls_are_not_taken_to_be_equal() {
    let sample = sample();
    let expected = [
        "`!!ready` can be `ready`",
        "`(true == !!ready)` can be `!!ready`",
        "`if (true == !!ready) { true } else { false }` can be `(true == !!ready)`",
        "`(!a == !a)` is always true",
        &format!("`{sample}` logs `token`"),
    ];
    assert_eq!(lint(&sample).unwrap(), expected);
}
