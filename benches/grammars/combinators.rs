//! The arithmetic grammar with winnow, in its fastest style: errors without content, and a choice
//! by the next token rather than by trying each alternative.

use winnow::combinator::{dispatch, empty, eof, fail, opt, terminated};
use winnow::error::EmptyError;
use winnow::token::{any, one_of};
use winnow::{Parser, Result};

use crate::Token;

pub fn parse(mut tokens: &[Token]) -> Result<i64, EmptyError> {
    terminated(sum, eof).parse_next(&mut tokens)
}

fn sum(input: &mut &[Token]) -> Result<i64, EmptyError> {
    let mut operator = opt(one_of(|token| matches!(token, Token::Plus | Token::Minus)));
    let mut value = term(input)?;
    while let Some(operator) = operator.parse_next(input)? {
        value = match operator {
            Token::Plus => value.wrapping_add(term(input)?),
            _ => value.wrapping_sub(term(input)?),
        };
    }
    Ok(value)
}

#[inline(always)]
fn term(input: &mut &[Token]) -> Result<i64, EmptyError> {
    let mut value = atom(input)?;
    while opt(one_of(|token| matches!(token, Token::Star))).parse_next(input)?.is_some() {
        value = value.wrapping_mul(atom(input)?);
    }
    Ok(value)
}

#[inline(always)]
fn atom(input: &mut &[Token]) -> Result<i64, EmptyError> {
    dispatch! { any;
        Token::Num(value) => empty.value(value),
        Token::Open => terminated(sum, one_of(|token| matches!(token, Token::Close))),
        _ => fail,
    }
    .parse_next(input)
}
