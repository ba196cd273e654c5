//! `#[precedence]`, against a parser with a stack of operators, as yacc would make.

use proptest::prelude::*;
use rte_compiler::items::grammar::Engine;
use rte_runtime::rte;

use crate::cyk::Phrase;
use crate::parser::{Parser, alphabet, compiled};
use crate::random::for_all;

/// The terminal of each operator, and then that of an operand.
const NAMES: [&str; 5] = ["P", "Q", "R", "S", "Num"];
const NUM: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// Each operator with its level.
    operators: [(Fixity, usize); NUM],
    /// The word of each level.
    associativity: [&'static str; 3],
}

pub fn tables() -> impl Strategy<Value = Table> {
    let fixity =
        prop::sample::select(&[Fixity::Prefix, Fixity::Infix, Fixity::Infix, Fixity::Postfix][..]);
    let word = prop::sample::select(&["left", "right", "none"][..]);
    (prop::array::uniform4((fixity, 0..3_usize)), prop::array::uniform3(word))
        .prop_map(|(operators, associativity)| Table { operators, associativity })
}

/// The state after some tokens.
#[derive(Clone, Default)]
struct Shifted {
    input: Vec<usize>,
    /// The rules that wait for their right operand.
    open: Vec<Phrase>,
    operand: Option<Phrase>,
}

impl Shifted {
    fn reduce(&mut self) -> Option<()> {
        let mut rule = self.open.pop()?;
        rule.2.extend(self.operand.take());
        self.operand = Some(rule);
        Some(())
    }
}

impl Table {
    pub fn source(&self) -> String {
        let rules = self.operators.iter().enumerate().map(|(rule, &(fixity, level))| {
            let name = NAMES[rule];
            let (pattern, operands) = match fixity {
                Fixity::Prefix => (format!("(t @ {name}, r @ e)"), "[r]"),
                Fixity::Infix => (format!("(l @ e, t @ {name}, r @ e)"), "[l, r]"),
                Fixity::Postfix => (format!("(l @ e, t @ {name})"), "[l]"),
            };
            let word = self.associativity[level];
            format!(
                "#[precedence({level}0, {word})] {pattern} => phrase!({rule} [[t]] [{operands}]),\n"
            )
        });
        let rules: String = rules.collect();
        format!(
            "{} grammar G {{ e -> P {{\n{rules}t @ Num => phrase!({NUM} [[t]] []) }} }}",
            alphabet(&NAMES)
        )
    }

    /// `None` if `token` is a syntax error.
    fn shift(&self, mut state: Shifted, token: usize) -> Option<Shifted> {
        let mut phrase = Phrase(token, vec![state.input.len()], Vec::new());
        state.input.push(token);
        match (self.operators.get(token), state.operand.is_some()) {
            (None, false) => state.operand = Some(phrase),
            (Some((Fixity::Prefix, _)), false) => state.open.push(phrase),
            (Some(&(fixity @ (Fixity::Infix | Fixity::Postfix), level)), true) => {
                while let Some(top) = state.open.last().map(|top| self.operators[top.0].1) {
                    match self.associativity[level] {
                        _ if top < level => break,
                        "right" if top == level => break,
                        "none" if top == level => return None,
                        _ => state.reduce(),
                    };
                }
                phrase.2.extend(state.operand.take());
                match fixity {
                    Fixity::Infix => state.open.push(phrase),
                    _ => state.operand = Some(phrase),
                }
            }
            _ => return None,
        }
        Some(state)
    }

    /// Checks each start of a sentence up to so many tokens, and each with a wrong token after it.
    pub fn check(&self, parser: &Parser, length: usize) {
        let mut pending = vec![Shifted::default()];
        while let Some(mut state) = pending.pop() {
            let next: Vec<_> =
                (0..NAMES.len()).map(|token| self.shift(state.clone(), token)).collect();
            let expected: Vec<_> =
                (0..NAMES.len()).filter(|at| next[*at].is_some()).map(|at| NAMES[at]).collect();
            let position = state.input.len();
            let can_end = state.operand.is_some();
            for wrong in (0..NAMES.len()).filter(|token| next[*token].is_none()) {
                parser.refuse(
                    &[&state.input[..], &[wrong, NUM]].concat(),
                    position,
                    &expected,
                    can_end,
                );
            }
            if can_end {
                while state.reduce().is_some() {}
                assert_eq!(Some(parser.accept(&state.input)), state.operand, "{}", parser.source);
            }
            pending.extend(next.into_iter().flatten().filter(|_| position < length));
        }
    }
}

#[test]
fn the_general_engine_agrees_with_a_stack_of_operators() {
    for_all(60, tables(), |table| {
        assert!(matches!(compiled(&table.source()).engine, Engine::Descent(_)), "{table:?}");
        table.check(&Parser::general(&table.source()), 5);
    });
}

macro_rules! on_both_engines {
    ($($module:ident: $attribute:meta;)*) => {$(mod $module {
        super::rte! {
            alphabet char {
                Name = c @ 'a'..='z', Plus = '+', Minus = '-', Star = '*', Caret = '^', Less = '<',
                Not = '!', Query = '?', Colon = ':', Open = '(', Close = ')', Comma = ',',
            }

            #[$attribute]
            grammar Grouped {
                e -> String {
                    #[precedence(0, right)] (c @ e, Query, a @ e, Colon, b @ e) => format!("[{c}?{a}:{b}]"),
                    #[precedence(1)] (Not, x @ e) => format!("[!{x}]"),
                    #[precedence(2, none)] (l @ e, Less, r @ e) => format!("[{l}<{r}]"),
                    #[precedence(3)] (l @ e, op @ (Plus | Minus), r @ e) => format!("[{l}{op}{r}]"),
                    #[precedence(4)] (l @ e, Star, r @ e) => format!("[{l}*{r}]"),
                    #[precedence(5)] (Minus, x @ e) => format!("[-{x}]"),
                    #[precedence(6, right)] (l @ e, Caret, r @ e) => format!("[{l}^{r}]"),
                    #[precedence(7)] (f @ e, Open, (x @ e, (Comma, x @ e)*)?, Close) => {
                        format!("{f}({})", x.collect::<Vec<_>>().join(" "))
                    }
                    (Open, inner @ e, Close) => inner,
                    Name[c] => c.to_string(),
                }
            }
        }

        fn parse(text: &str) -> String {
            Grouped::parse(&Vec::from_iter(text.chars())).unwrap_or_else(|error| error.to_string())
        }

        #[test]
        fn operators_group_as_they_are_declared() {
            assert_eq!(parse("a-b+c*d^e^f"), "[[a-b]+[c*[d^[e^f]]]]");
            assert_eq!(parse("-a^-b*c"), "[[-[a^[-b]]]*c]");
            assert_eq!(parse("a*!b+c<d?e:f?g:h"), "[[a*[![[b+c]<d]]]?e:[f?g:h]]");
            assert_eq!(parse("-f(a+b,c)(d)^(e*g)"), "[-[f([a+b] c)(d)^[e*g]]]");
        }

        #[test]
        fn an_operator_that_does_not_group_is_not_expected_twice() {
            let expected = "`Plus`, `Minus`, `Star`, `Caret`, `Query`, `Open` or the end";
            assert_eq!(parse("a<b<c"), format!("token 3: expected {expected}"));
            assert_eq!(parse("(a<b)<c"), "[[a<b]<c]");
        }
    })*};
}

on_both_engines! {
    descent: deterministic;
    general: engine(general);
}
