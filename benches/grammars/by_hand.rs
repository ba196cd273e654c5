//! The arithmetic grammar as recursive descent.

use crate::Token;

/// An error is its position.
pub struct Descent<'a> {
    tokens: &'a [Token],
    at: usize,
}

impl Descent<'_> {
    pub fn parse(tokens: &[Token]) -> Result<i64, usize> {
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
