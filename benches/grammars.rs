//! A deterministic grammar against hand-written recursive descent, the general engine on very
//! ambiguous input, and the determinism test on long lists of children.

mod contest;

use contest::Contest;
use criterion::Criterion;
use rte_compiler::checks::ambiguity;
use rte_compiler::diagnostic::Report;
use rte_compiler::front::resolve;
use rte_compiler::front::syntax::{self, Body, Options};
use rte_runtime::rte;

#[derive(Clone, Copy)]
enum Token {
    Num(i64),
    Plus,
    Minus,
    Star,
    Open,
    Close,
}

rte! {
    alphabet Token { Num, Plus, Minus, Star, Open, Close }

    #[deterministic]
    grammar Arithmetic {
        sum -> i64 {
            (l @ sum, Plus, r @ term) => l.wrapping_add(r),
            (l @ sum, Minus, r @ term) => l.wrapping_sub(r),
            t @ term => t,
        }
        term -> i64 {
            (l @ term, Star, r @ atom) => l.wrapping_mul(r),
            a @ atom => a,
        }
        atom -> i64 {
            Num[n] => *n,
            (Open, inner @ sum, Close) => inner,
        }
    }

    let run = (run, run) | Num;
    grammar Run = run;
}

/// The same grammar by hand. An error is its position.
struct Descent<'a> {
    tokens: &'a [Token],
    at: usize,
}

impl Descent<'_> {
    fn parse(tokens: &[Token]) -> Result<i64, usize> {
        let mut parser = Descent { tokens, at: 0 };
        let value = parser.sum()?;
        if parser.at == tokens.len() { Ok(value) } else { Err(parser.at) }
    }

    fn sum(&mut self) -> Result<i64, usize> {
        let mut value = self.term()?;
        loop {
            match self.tokens.get(self.at) {
                Some(Token::Plus) => {
                    self.at += 1;
                    value = value.wrapping_add(self.term()?);
                }
                Some(Token::Minus) => {
                    self.at += 1;
                    value = value.wrapping_sub(self.term()?);
                }
                _ => return Ok(value),
            }
        }
    }

    #[inline(always)]
    fn term(&mut self) -> Result<i64, usize> {
        let mut value = self.atom()?;
        while let Some(Token::Star) = self.tokens.get(self.at) {
            self.at += 1;
            value = value.wrapping_mul(self.atom()?);
        }
        Ok(value)
    }

    #[inline(always)]
    fn atom(&mut self) -> Result<i64, usize> {
        let value = match self.tokens.get(self.at) {
            Some(Token::Num(value)) => *value,
            Some(Token::Open) => {
                self.at += 1;
                let value = self.sum()?;
                let Some(Token::Close) = self.tokens.get(self.at) else { return Err(self.at) };
                value
            }
            _ => return Err(self.at),
        };
        self.at += 1;
        Ok(value)
    }
}

/// Expressions with `operands` numbers each, and a quarter as many brackets. The choices repeat
/// after `period` of them.
fn expressions(count: usize, operands: usize, period: usize) -> Vec<Vec<Token>> {
    let mut drawn = 0;
    let mut below = |bound: u64| {
        drawn = drawn % period as u64 + 1;
        let mixed = drawn.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ mixed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 40) % bound
    };
    let expression = |_| {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        for _ in 0..operands {
            while below(5) == 0 && depth < 12 {
                tokens.push(Token::Open);
                depth += 1;
            }
            tokens.push(Token::Num(below(1000) as i64));
            while below(4) == 0 && depth > 0 {
                tokens.push(Token::Close);
                depth -= 1;
            }
            tokens.push([Token::Plus, Token::Minus, Token::Star][below(3) as usize]);
        }
        tokens.pop();
        tokens.extend(vec![Token::Close; depth]);
        tokens
    };
    (0..count).map(expression).collect()
}

fn arithmetic(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("arithmetic");
    let inputs = [
        ("long", expressions(1, 200_000, usize::MAX)),
        ("short", expressions(25_000, 8, usize::MAX)),
        ("repetitive", expressions(1, 200_000, 200)),
    ];
    for (name, input) in &inputs {
        let mut contest =
            Contest::new(&mut group, name, input).per(input.iter().map(Vec::len).sum());
        contest.run("recursive descent", |input| {
            digest(input, |tokens| Descent::parse(tokens).unwrap())
        });
        contest.run("rte", |input| digest(input, |tokens| Arithmetic::parse(tokens).unwrap()));
    }
}

fn digest(expressions: &[Vec<Token>], value: impl Fn(&[Token]) -> i64) -> usize {
    expressions.iter().fold(0, |sum, tokens| sum.rotate_left(1) ^ value(tokens) as usize)
}

fn ambiguity(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("ambiguity");
    for length in [200, 400] {
        let tokens = vec![Token::Num(0); length];
        let mut contest = Contest::new(&mut group, length, &tokens).per(1).expecting(1);
        contest.run("rte", |tokens| Run::parse(tokens).is_ok().into());
    }
}

/// Both shapes have Follow sets of quadratic size.
fn children(criterion: &mut Criterion) {
    fn nested(symbols: &[String]) -> String {
        let (left, right) = symbols.split_at(symbols.len() / 2);
        match left {
            [] | [_] => format!("({})", symbols.join(", ")),
            _ => format!("({} | {})*", nested(left), nested(right)),
        }
    }
    let mut group = criterion.benchmark_group("determinism");
    for count in [1_000, 10_000] {
        let symbols: Vec<String> = (0..count).map(|at| format!("S{at}")).collect();
        for (shape, list) in [("optional", symbols.join("?, ")), ("nested", nested(&symbols))] {
            let alphabet = symbols.join("/0, ");
            let source = format!(
                "alphabet T {{ R/{{0}}, {alphabet}/0 }} #[deterministic] let r = R({list});"
            );
            let mut report = Report::default();
            let syntax = syntax::parse(
                Body::Tokens(source.parse().unwrap()),
                &Options::default(),
                &mut report,
            );
            let resolved = resolve::resolve(&syntax.module, &mut report);
            Contest::new(&mut group, count, &symbols).expecting(0).run(shape, |_| {
                ambiguity::check(&resolved, &mut report);
                report.diagnostics.len()
            });
        }
    }
}

fn main() {
    contest::main(|criterion| {
        arithmetic(criterion);
        ambiguity(criterion);
        children(criterion);
    });
}
