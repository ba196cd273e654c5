//! The little C that must be understood: where a piece of it ends, and what a constant is worth.

use rte_compiler::limits::NESTING;

use crate::problem::Problem;
use crate::scanner::{Scanner, Word};

/// lburg's `LBURG_MAX`. A rule that costs this much never applies.
pub const LBURG_MAX: i64 = 32_767;

/// Skips a `/* … */` comment, if one comes next, and says so.
pub fn skip_comment(scanner: &mut Scanner<'_>) -> Result<bool, Problem> {
    if !scanner.sees("/*") {
        return Ok(false);
    }
    let open = scanner.take(2);
    let end = scanner.rest().find("*/").ok_or_else(|| open.problem("this `/*` has no `*/`"))?;
    scanner.take(end + 2);
    Ok(true)
}

/// Skips from `%{` to the first `%}` that is in no string or comment, as burg does.
pub fn skip_block(scanner: &mut Scanner<'_>) -> Result<(), Problem> {
    let open = scanner.take(2);
    while !scanner.eat("%}") {
        let Some(letter) = scanner.rest().chars().next() else {
            return Err(open.problem("this `%{` has no `%}`"));
        };
        let is_quote = letter == '"' || letter == '\'';
        if skip_comment(scanner)? || (is_quote && scanner.take_quoted(letter).is_ok()) {
            continue;
        }
        if is_quote || scanner.sees("//") {
            // The rest of the line is prose, as in `#error don't`.
            let line = scanner.take_line();
            let is_first_line = || !scanner.since(open.at).text.contains('\n');
            if line.text.trim_end().ends_with("%}") && (is_quote || is_first_line()) {
                break;
            }
        } else {
            scanner.take(letter.len_utf8());
        }
    }
    Ok(())
}

/// The text up to the `)` that closes a `(` just read. `None` if there is none.
pub fn up_to_closing_parenthesis<'a>(scanner: &mut Scanner<'a>) -> Option<Word<'a>> {
    let (start, mut depth) = (scanner.at, 0_usize);
    while depth > 0 || !scanner.sees(")") {
        if !skip_comment(scanner).ok()? {
            let letter = scanner.rest().chars().next()?;
            depth = depth + usize::from(letter == '(') - usize::from(letter == ')');
            scanner.take(letter.len_utf8());
        }
    }
    Some(scanner.since(start))
}

/// The value of `code`, if it has only integers, `LBURG_MAX`, `+ - * /` and parentheses. Nothing at
/// all is worth 0.
pub fn constant(code: &str) -> Option<i64> {
    let mut expression = Expression(Scanner::new(code));
    expression.skip()?;
    let value = if expression.0.is_done() { 0 } else { expression.sum(0)? };
    expression.skip()?;
    expression.0.is_done().then_some(value)
}

struct Expression<'a>(Scanner<'a>);

impl Expression<'_> {
    fn skip(&mut self) -> Option<()> {
        loop {
            self.0.skip_space_and_comments("//");
            if !skip_comment(&mut self.0).ok()? {
                return Some(());
            }
        }
    }

    fn eat(&mut self, punctuation: &str) -> bool {
        self.skip().is_some() && self.0.eat(punctuation)
    }

    fn sum(&mut self, depth: usize) -> Option<i64> {
        let mut value = self.product(depth)?;
        loop {
            if self.eat("+") {
                value = value.checked_add(self.product(depth)?)?;
            } else if self.eat("-") {
                value = value.checked_sub(self.product(depth)?)?;
            } else {
                return Some(value);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Option<i64> {
        let mut value = self.operand(depth)?;
        loop {
            if self.eat("*") {
                value = value.checked_mul(self.operand(depth)?)?;
            } else if self.eat("/") {
                value = value.checked_div(self.operand(depth)?)?;
            } else {
                return Some(value);
            }
        }
    }

    fn operand(&mut self, depth: usize) -> Option<i64> {
        self.eat("+");
        if depth < NESTING && self.eat("(") {
            return self.sum(depth + 1).filter(|_| self.eat(")"));
        }
        self.skip()?;
        let word = self.0.take_while(|letter| letter.is_alphanumeric() || letter == '_').text;
        if word == "LBURG_MAX" || word == "SHRT_MAX" {
            return Some(LBURG_MAX);
        }
        let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
        match digits.as_bytes() {
            [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16).ok(),
            [b'0', ..] => i64::from_str_radix(digits, 8).ok(),
            _ => digits.parse().ok(),
        }
    }
}
