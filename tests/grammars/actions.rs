//! Actions, captures and contexts, as generated code has them.
#![deny(warnings, clippy::pedantic)]

use std::fmt::Write;
use std::rc::Rc;

use rte_runtime::{ErrorKind, ParseError, rte};

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Num(i64),
    Word(&'a str),
    Punct(char),
}

fn lex(text: &str) -> Vec<Token<'_>> {
    let tokens = text.split_whitespace().map(|word| match (word.parse(), word.chars().next()) {
        (Ok(number), _) => Token::Num(number),
        (_, Some(punct)) if !punct.is_alphabetic() => Token::Punct(punct),
        _ => Token::Word(word),
    });
    tokens.collect()
}

#[derive(Debug, PartialEq)]
enum Fault {
    Parse(usize),
    DivisionByZero,
    Negative,
}

impl From<ParseError> for Fault {
    fn from(error: ParseError) -> Self {
        Self::Parse(error.position())
    }
}

/// Each grammar once as written and once, through `unused`, with a conflict.
macro_rules! on_both_engines {
    ($($module:ident { $($attribute:meta)?, $($unused:tt)* })*) => {$(mod $module {
        use super::*;

        rte! {
            alphabet Token<'a> {
                Num, Word,
                Plus = Token::Punct('+'), Minus = Token::Punct('-'), Slash = Token::Punct('/'),
                Open = Token::Punct('('), Close = Token::Punct(')'), Comma = Token::Punct(','),
            }

            let unused = $($unused)*;

            $(#[$attribute])?
            #[error(Fault)]
            grammar Calculator(log: &mut impl Write, scale: i64) {
                goal -> i64 { (value @ sum, unused) => value }
                sum -> i64 {
                    (l @ sum, Plus, r @ term) => { write!(log, "+").unwrap(); l + r }
                    (l @ sum, Minus, r @ term) => { write!(log, "-").unwrap(); if l < r { Err(Fault::Negative)? } else { l - r } }
                    t @ term => t,
                }
                term -> i64 {
                    (l @ term, Slash, r @ atom) => l.checked_div(r).ok_or(Fault::DivisionByZero)?,
                    a @ atom => a,
                }
                atom -> i64 {
                    Num[n] => { write!(log, "{n}").unwrap(); n * scale }
                    (Open, inner @ sum, Close) => inner,
                }
            }

            let path = (Word, (Slash, Word)*);
            let numbers = (Open, (Num[n] | (Minus, negative @ Num))*, Close);

            $(#[$attribute])?
            #[allow(ambiguous_captures)]
            grammar Calls {
                goal -> String { (text @ call, unused) => text }
                call -> String {
                    (f @ call, Open, (first @ name, (Comma, rest @ name)*)?, Close) => {
                        format!("{f}<{first:?} {:?}>", rest.collect::<Vec<_>>())
                    }
                    (Plus, whole @ path, sign @ (Plus | Minus)) => format!("{} {sign:?}", whole.len()),
                    (Minus, all @ numbers) => format!("{} {} {}", all.len(), n.sum::<i64>(), negative.count()),
                    (Num[k @ 0..=9], Num[k]) => format!("{:?}", k.collect::<Vec<_>>()),
                    Num[10..] => "large".to_owned(),
                    text @ name => text.to_owned(),
                }
                name -> &'a str { Word[word] => word }
            }

            $(#[$attribute])?
            grammar Borrows {
                goal -> (&'a str, &Token<'a>) { (Word[word], token @ Num, unused) => (*word, token) }
            }

            $(#[$attribute])?
            grammar Shares(shared: &Rc<()>) {
                goal -> Vec<Rc<()>> { (one, kept @ one*, Comma, unread @ one, unused) => kept.take(1).collect() }
                one -> Rc<()> { Word => Rc::clone(shared) }
            }
        }

        #[test]
        fn actions_run_operands_first() {
            let mut log = String::new();
            assert_eq!(Calculator::parse(&lex("9 - 2 - ( 3 + 1 )"), &mut log, 10), Ok(30));
            assert_eq!(log, "92-31+-");
        }

        #[test]
        fn an_action_can_fail() {
            let parse = |text| Calculator::parse(&lex(text), &mut String::new(), 1);
            assert_eq!((parse("1 / 0"), parse("1 / +")), (Err(Fault::DivisionByZero), Err(Fault::Parse(2))));
        }

        #[test]
        fn a_syntax_error_comes_before_the_action_that_would_fail() {
            let parse = |text| Calculator::parse(&lex(text), &mut String::new(), 1);
            assert_eq!(parse("1 - 1 1"), Err(Fault::Parse(3)));
            assert_eq!(parse("1 - 2 1"), Err(Fault::Parse(3)));
            assert_eq!(parse("1 - 2"), Err(Fault::Negative));
        }

        #[test]
        fn captures_have_their_counts() {
            let parse = |text| Calls::parse(&lex(text)).unwrap();
            assert_eq!(parse("f ( ) ( a ) ( a , b , c )"), r#"f<None []><Some("a") []><Some("a") ["b", "c"]>"#);
            assert_eq!(parse("+ a / b / c -"), "5 Punct('-')");
            assert_eq!(parse("- ( 1 - 7 2 ) ( x )"), r#"6 3 1<Some("x") []>"#);
            assert_eq!((parse("3 40"), parse("10")), ("[3, 40]".to_owned(), "large".to_owned()));
        }

        #[test]
        fn a_test_is_part_of_an_expected_terminal() {
            let error = Calls::parse(&[Token::Num(-1)]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Syntax);
            assert_eq!(error.expected().collect::<Vec<_>>(), ["Num[k @ 0..=9]", "Num[10..]", "Word", "Plus", "Minus"]);
        }

        #[test]
        fn a_value_can_outlive_the_tokens() {
            let word = {
                let tokens = lex("x 1");
                let (word, token) = Borrows::parse(&tokens).unwrap();
                assert_eq!(token, &Token::Num(1));
                word
            };
            assert_eq!(word, "x");
        }

        #[test]
        fn every_value_is_dropped() {
            let (shared, words) = (Rc::new(()), "w ".repeat(200));
            let kept = Shares::parse(&lex(&format!("{words} , w")), &shared);
            assert!(Shares::parse(&lex(&words), &shared).is_err());
            assert_eq!((kept.as_ref().map(Vec::len), Rc::strong_count(&shared)), (Ok(1), 2));
        }
    })*};
}

on_both_engines! {
    descent { deterministic, () }
    general { engine(general), (Comma, Comma)? | (Comma, Close) }
}

rte! {
    alphabet u8 { Digit = digit @ b'0'..=b'9', Minus = b'-', Star = b'*', If = b'i', Else = b'e' }

    #[engine(general)]
    grammar Ambiguous(runs: &mut usize) {
        e -> String {
            (l @ e, Minus, r @ e) => format!("({l}-{r})"),
            (l @ e, Star, r @ e) => format!("({l}*{r})"),
            (If, then @ e) => format!("i[{then}]"),
            (If, then @ e, Else, other @ e) => format!("i[{then}]e[{other}]"),
            Digit[digit] => { *runs += 1; char::from(*digit).to_string() }
        }
    }
}

#[test]
fn the_first_rule_is_outermost_and_the_left_operand_longest() {
    let parse = |text: &[u8]| Ambiguous::parse(text, &mut 0).unwrap();
    assert_eq!(parse(b"1-2*3*4-5"), "((1-((2*3)*4))-5)");
    assert_eq!(parse(b"ii1e2"), "i[i[1]e[2]]");
}

#[test]
fn only_the_chosen_parse_runs_its_actions() {
    let mut runs = 0;
    assert!(Ambiguous::parse(b"1-2-3-", &mut runs).is_err());
    assert!(Ambiguous::parse(b"1-2-3-4", &mut runs).is_ok());
    assert_eq!(runs, 4);
}
