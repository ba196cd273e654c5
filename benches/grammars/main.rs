//! A deterministic grammar against hand-written recursive descent and, with the feature `peers`,
//! against lalrpop and winnow. Then the general engine on very ambiguous input and on a list that
//! recurs to the right, and the determinism test on long lists of children.

mod by_hand;
#[cfg(feature = "peers")]
mod combinators;
#[path = "../contest/mod.rs"]
mod contest;

use by_hand::Descent;
use contest::Contest;
use criterion::Criterion;
use rte_compiler::checks::ambiguity;
use rte_compiler::diagnostic::Report;
use rte_compiler::front::resolve;
use rte_compiler::front::syntax::{self, Body, Options};
use rte_runtime::rte;

#[cfg(feature = "peers")]
lalrpop_util::lalrpop_mod!(
    #[allow(missing_docs, clippy::all)]
    tables,
    "/grammars/tables.rs"
);
#[cfg(feature = "peers")]
lalrpop_util::lalrpop_mod!(
    #[allow(missing_docs, clippy::all)]
    ascent,
    "/grammars/ascent.rs"
);

/// A token of arithmetic.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Token {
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

    #[deterministic]
    grammar Operators {
        e -> i64 {
            #[precedence(1)] (l @ e, Plus, r @ e) => l.wrapping_add(r),
            #[precedence(1)] (l @ e, Minus, r @ e) => l.wrapping_sub(r),
            #[precedence(2)] (l @ e, Star, r @ e) => l.wrapping_mul(r),
            Num[n] => *n,
            (Open, inner @ e, Close) => inner,
        }
    }

    #[engine(general)]
    grammar List {
        whole -> usize { (n @ list, Plus?) => n }
        list -> usize { (Num, Plus, n @ list) => n + 1, Num => 1 }
    }

    let run = (run, run) | Num;
    #[engine(general)]
    grammar Run = run;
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
        contest.run("rte, by precedence", |input| {
            digest(input, |tokens| Operators::parse(tokens).unwrap())
        });
        #[cfg(feature = "peers")]
        {
            let parser = tables::SumParser::new();
            contest.run("lalrpop, tables", |input| {
                digest(input, |tokens| parser.parse(tokens.iter().copied()).unwrap())
            });
            let parser = ascent::SumParser::new();
            contest.run("lalrpop, recursive ascent", |input| {
                digest(input, |tokens| parser.parse(tokens.iter().copied()).unwrap())
            });
            contest
                .run("winnow", |input| digest(input, |tokens| combinators::parse(tokens).unwrap()));
        }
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

fn right_recursion(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("right recursion");
    for items in [4_000, 64_000] {
        let tokens = [Token::Num(0), Token::Plus].repeat(items);
        let mut contest = Contest::new(&mut group, items, &tokens).expecting(items);
        contest.run("rte", |tokens| List::parse(tokens).unwrap());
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
        right_recursion(criterion);
        children(criterion);
    });
}
