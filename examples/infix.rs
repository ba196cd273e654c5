//! A compiler in three macro calls: a grammar turns infix text into a postfix stream, a matcher
//! finds peepholes in it, and the selector of the `rv32` example covers it with RV32IM assembly.
//!
//! `cargo run --example infix -- 'a = (b + 1) * 8; c = a - a'` compiles statements of your own.
//! The variables `a` to `h` live in `a0` to `a7`.

pub mod rv32;

use std::error::Error;
use std::process::ExitCode;

use rte_runtime::{Subtree, rte};
use rv32::asm::Asm;
use rv32::function::Function;
use rv32::ir::Op;
use rv32::select::Rv32;

rte! {
    // A word comes with its column.
    alphabet (usize, &[u8]) {
        Number = (_, digits @ [b'0'..=b'9', ..]), Name = (_, [letter @ b'a'..=b'h']),
        Plus = (_, b"+"), Minus = (_, b"-"), Star = (_, b"*"), Slash = (_, b"/"),
        Open = (_, b"("), Close = (_, b")"), Equals = (_, b"="), Semicolon = (_, b";"),
    }

    /// Actions run operands first, so pushing a token in each one makes a postfix stream.
    #[deterministic]
    grammar Infix(code: &mut Vec<Op>) {
        program -> () { (program, Semicolon, statement) => code.push(Op::Seq), statement => () }
        statement -> () { (Name[letter], Equals, e) => code.push(Op::Assign(letter - b'a')) }
        e -> () {
            #[precedence(1)] (e, Plus, e) => code.push(Op::Add),
            #[precedence(1)] (e, Minus, e) => code.push(Op::Sub),
            #[precedence(2)] (e, Star, e) => code.push(Op::Mul),
            #[precedence(2)] (e, Slash, e) => code.push(Op::Div),
            #[precedence(3)] (Minus, e) => code.push(Op::Neg),
            Number[digits] => code.push(Op::Const(wrapping_decimal(digits))),
            Name[letter] => code.push(Op::Var(letter - b'a')),
            (Open, e, Close) => (),
        }
    }
}

rte! {
    alphabet Op {
        Const/0, Var/0, Neg/1, Assign/1, Sub/2, Div/2, Seq/2, #[commutative] Add/2, #[commutative] Mul/2,
    }

    /// Every rewrite makes the stream shorter, so optimising ends.
    matcher Peephole {
        Fold = !contains(Var | Assign(_)) & !Const;
        Cancel = Sub(x @ _, y @ _) if x == y;
        Identity = Add(x @ _, Const[0]) | Sub(x @ _, Const[0]) | Mul(x @ _, Const[1]);
        Gather = Add(Add(x @ _, a @ Const), b @ Const);
        Factor = Add(Mul(x @ _, a @ _), Mul(y @ _, b @ _)) if x == y;
    }
}

/// Like all the arithmetic here, a literal wraps at 32 bits.
fn wrapping_decimal(digits: &[u8]) -> i32 {
    digits.iter().fold(0, |value, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()))
}

fn parse(text: &str) -> Result<Vec<Op>, String> {
    let chunks = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let words =
        chunks.scan(1, |next, word| Some((std::mem::replace(next, *next + word.len()), word)));
    let words: Vec<_> = words.filter(|(_, word)| !word[0].is_ascii_whitespace()).collect();
    let mut code = Vec::new();
    Infix::parse(&words, &mut code).map_err(|error| {
        let column = words.get(error.position()).map_or(text.len() + 1, |(column, _)| *column);
        format!("column {column}: {}", error.message())
    })?;
    Ok(code)
}

fn value_of(constant: &[Op]) -> i32 {
    let function = Function::new(constant);
    function.fold(function.root())
}

/// Rewrites the first match until there is none. The `peephole` example leaves that to a `rewriter`.
fn optimise(mut code: Vec<Op>) -> Result<Vec<Op>, rte_runtime::Error> {
    loop {
        let Some(found) = Peephole::find_iter(&code).next().transpose()? else { return Ok(code) };
        let of = |node: Subtree<Op>| &code[node.range()];
        let shorter = match found.captures() {
            PeepholeCaptures::Fold => vec![Op::Const(value_of(of(found.node())))],
            PeepholeCaptures::Cancel { .. } => vec![Op::Const(0)],
            PeepholeCaptures::Identity { x } => of(x).to_vec(),
            PeepholeCaptures::Gather { x, a, b } => {
                let sum = value_of(of(a)).wrapping_add(value_of(of(b)));
                [of(x), &[Op::Const(sum), Op::Add]].concat()
            }
            PeepholeCaptures::Factor { x, a, b, .. } => {
                [of(x), of(a), of(b), &[Op::Add, Op::Mul]].concat()
            }
        };
        code.splice(found.range(), shorter);
    }
}

fn compile(text: &str) -> Result<String, Box<dyn Error>> {
    let parsed = parse(text)?;
    let (optimised, mut asm) = (optimise(parsed.clone())?, Asm::default());
    let function = Function::new(&optimised);
    Rv32::select(&function, function.root(), &mut asm)?;
    asm.allocate()?;
    Ok(format!("# {text:?}\n# parsed    {parsed:?}\n# optimised {optimised:?}\n{asm}"))
}

const SAMPLE: &str = "a = 3 * b + b * (2 + 3); c = (a + 1) + 41 - (d - d)";

fn main() -> ExitCode {
    let given: Vec<_> = std::env::args_os().skip(1).collect();
    let given = given.join(" ".as_ref());
    match compile(&if given.is_empty() { SAMPLE.into() } else { given.to_string_lossy() }) {
        Ok(listing) => print!("{listing}"),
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

    use super::*;

    #[test]
    fn the_sample_becomes_a_shift_and_an_addition() {
        let listing = compile(SAMPLE).unwrap();
        assert!(listing.ends_with("]\n    slli a0, a1, 3\n    addi a2, a0, 42\n"), "{listing}");
    }

    /// A sum with few brackets, and its value if `a` is 7 and `b` is -1,000,003.
    fn sum(random: &mut Rng, depth: usize) -> (String, i32) {
        let atom = |random: &mut Rng| match random.usize(..if depth == 0 { 3 } else { 4 }) {
            0 => ("a".to_owned(), 7),
            1 => ("-b".to_owned(), 1_000_003),
            2 => ("3".to_owned(), 3),
            _ => {
                let (text, value) = sum(random, depth - 1);
                (format!("({text})"), value)
            }
        };
        let ((mut text, mut term), mut earlier) = (atom(random), 0_i32);
        for _ in 0..random.usize(..4) {
            let (operator, (operand, value)) =
                (random.choice(['+', '-', '*']).unwrap(), atom(random));
            text += &format!(" {operator} {operand}");
            (earlier, term) = match operator {
                '*' => (earlier, term.wrapping_mul(value)),
                '+' => (earlier.wrapping_add(term), value),
                _ => (earlier.wrapping_add(term), value.wrapping_neg()),
            };
        }
        (text, earlier.wrapping_add(term))
    }

    #[test]
    fn parsing_and_peepholes_keep_the_value() {
        let mut random = Rng::with_seed(0);
        for _ in 0..2000 {
            let (text, value) = sum(&mut random, 2);
            let mut code = optimise(parse(&format!("c = {text}")).unwrap()).unwrap();
            assert_eq!(code.pop(), Some(Op::Assign(2)));
            for op in &mut code {
                if let Op::Var(number) = *op {
                    *op = Op::Const([7, -1_000_003][usize::from(number)]);
                }
            }
            assert_eq!(value_of(&code), value, "{text}");
        }
    }

    #[test]
    fn an_error_names_its_column() {
        let error = |text| compile(text).unwrap_err().to_string();
        assert_eq!(
            error("a = 12 34"),
            "column 8: expected `Plus`, `Minus`, `Star`, `Slash`, `Semicolon` or the end"
        );
        assert_eq!(error("a = 1 +"), "column 8: expected `Number`, `Name`, `Minus` or `Open`");
        assert!(error("z = 1").starts_with("column 1: "));
    }
}
