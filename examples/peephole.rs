//! A peephole optimiser: it rewrites a postfix stream until no rule fires.
//!
//! `cargo run --example peephole -- a 4 mul b b sub add` optimises a stream of your own.

use std::fmt;
use std::process::ExitCode;

use rte_runtime::{RewriteError, rte};

/// All arithmetic wraps.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Op {
    Const(i32),
    Var(char),
    Neg,
    Shl(u32),
    Add,
    Sub,
    Mul,
}

rte! {
    alphabet Op { Const/0, Var/0, Neg/1, Shl/1, #[commutative] Add/2, Sub/2, #[commutative] Mul/2 }

    /// What a rule builds is rewritten too: `Add(a, b)` below is folded at once.
    rewriter Peephole {
        Neg(Const[a]) => Const[a.wrapping_neg()],
        Shl[by](Const[a]) => Const[a.wrapping_shl(*by)],
        Add(Const[a], Const[b]) => Const[a.wrapping_add(*b)],
        Sub(Const[a], Const[b]) => Const[a.wrapping_sub(*b)],
        Mul(Const[a], Const[b]) => Const[a.wrapping_mul(*b)],
        Add(?x, Const[0]) | Sub(?x, Const[0]) | Mul(?x, Const[1]) | Neg(Neg(?x)) => ?x,
        Mul(_, Const[0]) | Sub(?x, ?x) => Const[0],
        Add(?x, Neg(?y)) => Sub(?x, ?y),
        Add(Add(?x, a @ Const), b @ Const) => Add(?x, Add(a, b)),
        Add(Mul(?x, ?a), Mul(?x, ?b)) => Mul(?x, Add(?a, ?b)),
        Mul(?x, Const[n if n.count_ones() == 1]) => Shl[n.trailing_zeros()](?x),
    }

    matcher Tree = _;
}

/// The value of one well-formed tree.
fn evaluate(code: &[Op], variable: impl Fn(char) -> i32) -> i32 {
    let mut stack: Vec<i32> = Vec::new();
    for op in code {
        let mut pop = || stack.pop().expect("an operand");
        let value = match *op {
            Op::Const(value) => value,
            Op::Var(name) => variable(name),
            Op::Neg => pop().wrapping_neg(),
            Op::Shl(by) => pop().wrapping_shl(by),
            Op::Add => pop().wrapping_add(pop()),
            Op::Sub => pop().wrapping_neg().wrapping_add(pop()),
            Op::Mul => pop().wrapping_mul(pop()),
        };
        stack.push(value);
    }
    stack.pop().expect("a result")
}

/// The optimised trees, and the pattern of each rule that fired.
fn optimise(code: &[Op]) -> Result<(Vec<Op>, Vec<&'static str>), RewriteError> {
    let mut fired = Vec::new();
    let optimised = Peephole::rewrite_traced(code, |step| fired.push(step.pattern()))?;
    Ok((optimised, fired))
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Op::Const(value) => write!(f, "{value}"),
            Op::Var(name) => write!(f, "{name}"),
            Op::Shl(by) => write!(f, "shl{by}"),
            other => f.write_str(&format!("{other:?}").to_lowercase()),
        }
    }
}

fn parse(text: &str) -> Result<Vec<Op>, String> {
    let op = |word: &str| {
        let named =
            [Op::Neg, Op::Add, Op::Sub, Op::Mul].into_iter().find(|op| op.to_string() == word);
        let shift = word.strip_prefix("shl").and_then(|by| by.parse().ok()).map(Op::Shl);
        let variable = word.parse().ok().filter(char::is_ascii_lowercase).map(Op::Var);
        named.or(shift).or(variable).or(word.parse().ok().map(Op::Const)).ok_or_else(|| {
            format!("`{word}` is not a number, a letter, `neg`, `shlN`, `add`, `sub` or `mul`")
        })
    };
    text.split_whitespace().map(op).collect()
}

fn run(text: &str) -> Result<String, String> {
    let code = parse(text)?;
    // A rewriter would take several trees too, or none.
    Tree::is_match(&code).map_err(|error| error.to_string())?;
    let (optimised, fired) = optimise(&code).map_err(|error| error.to_string())?;
    let [before, after] = [&code, &optimised].map(|code| evaluate(code, |name| name as i32));
    assert_eq!(before, after, "a rewrite changed the value");
    let words: Vec<String> = optimised.iter().map(Op::to_string).collect();
    if fired.is_empty() {
        return Ok(words.join(" "));
    }
    Ok(format!("{}, by\n    {}", words.join(" "), fired.join("\n    ")))
}

const SAMPLE: &str = "3 a mul a 2 3 add mul add b b sub add";

fn main() -> ExitCode {
    let given = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    let text = if given.is_empty() { SAMPLE } else { &given };
    match run(text) {
        Ok(result) => println!("{text}\nbecomes {result}"),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use std::collections::BTreeSet;

    use super::*;

    fn expression(random: &mut Rng, depth: usize) -> Vec<Op> {
        if depth == 0 || random.u8(..5) == 0 {
            let constant = Op::Const(random.choice([0, 1, 3, 4, i32::MIN]).unwrap());
            return vec![random.choice([Op::Var('a'), Op::Var('b'), constant]).unwrap()];
        }
        let op = random
            .choice([Op::Neg, Op::Shl(1), Op::Add, Op::Add, Op::Sub, Op::Mul, Op::Mul])
            .unwrap();
        let operands = 0..if matches!(op, Op::Neg | Op::Shl(_)) { 1 } else { 2 };
        operands.flat_map(|_| expression(random, depth - 1)).chain([op]).collect()
    }

    #[test]
    fn rewrites_keep_the_value_and_leave_no_match() {
        let (mut random, mut seen) = (Rng::with_seed(0), BTreeSet::new());
        for _ in 0..5000 {
            let code = expression(&mut random, 5);
            let (optimised, fired) = optimise(&code).unwrap();
            let salt = random.i32(..);
            let variable = |name: char| salt.rotate_left(name.into());
            assert_eq!(evaluate(&code, variable), evaluate(&optimised, variable), "{code:?}");
            assert_eq!(optimise(&optimised), Ok((optimised, Vec::new())));
            seen.extend(fired);
        }
        assert_eq!(seen.len(), 11, "{seen:?}");
    }

    #[test]
    fn the_sample_becomes_a_shift() {
        let report = run(SAMPLE).unwrap();
        assert!(report.starts_with("a shl3, by\n    Add(Const[a], Const[b])\n"), "{report}");
        assert_eq!(report.lines().count(), 7);
    }

    #[test]
    fn bad_input_gets_an_error() {
        assert_eq!(run("1 add").unwrap_err(), "token 1: a symbol lacks an operand");
        assert_eq!(run("1 2").unwrap_err(), "token 2: there are more trees than expected");
        assert!(run("1 plus").unwrap_err().starts_with("`plus` is not a number"));
    }
}
