//! What DFTA's dotted form takes from Prolog: full stops, names in quotes, and operators.

use crate::problem::Problem;
use crate::scanner::{Scanner, Word, is_space};

/// What may stand between two states.
const OPERATORS: [&str; 9] = [":-", "+", "-", "*", "/", ";", "^", "=", ","];

/// Whether `text` starts with a dot that is no part of a name, as that of `1.5` is.
pub fn is_full_stop(text: &str) -> bool {
    text.strip_prefix('.').is_some_and(|after| {
        after.chars().next().is_none_or(|next| is_space(next) || next == '%')
            || after.starts_with("/*")
    })
}

/// `'any text'`, in which `''` is a quote. The quotes are a part of the name.
pub fn quoted_name<'a>(scanner: &mut Scanner<'a>) -> Result<Word<'a>, Problem> {
    let start = scanner.at;
    while scanner.eat("'") {
        scanner.take_while(|letter| letter != '\'' && letter != '\n');
        if !scanner.eat("'") {
            return Err(Problem::new(start..start + 1, "this `'` is not closed on its line"));
        }
    }
    Ok(scanner.since(start))
}

/// Reads `p + q`, `(p + q)`, `-p` or `[p|q]`, if one comes before an arrow. It gives the sign,
/// which is the symbol, and the states.
pub fn operation<'a>(scanner: &mut Scanner<'a>) -> Option<(Word<'a>, Vec<Word<'a>>)> {
    let mut ahead = *scanner;
    let operation = match sign(&mut ahead, &["[", "(", "+", "-"]) {
        Some(Word { text: "[", .. }) => infix(&mut ahead, &["|"], "]")?,
        Some(Word { text: "(", .. }) => infix(&mut ahead, &OPERATORS, ")")?,
        Some(prefix) => (prefix, vec![operand(&mut ahead)?]),
        None => infix(&mut ahead, &OPERATORS, "")?,
    };
    ahead.sees("->").then(|| {
        *scanner = ahead;
        operation
    })
}

fn infix<'a>(
    scanner: &mut Scanner<'a>,
    operators: &[&str],
    close: &str,
) -> Option<(Word<'a>, Vec<Word<'a>>)> {
    let left = operand(scanner)?;
    let operator = sign(scanner, operators)?;
    let right = operand(scanner)?;
    sign(scanner, &[close])?;
    Some((operator, vec![left, right]))
}

/// One of `signs`, and the blanks after it.
fn sign<'a>(scanner: &mut Scanner<'a>, signs: &[&str]) -> Option<Word<'a>> {
    let length = signs.iter().find(|sign| scanner.sees(sign))?.len();
    let sign = scanner.take(length);
    scanner.skip_blanks();
    Some(sign)
}

/// An identifier or a name in quotes, and the blanks after it.
fn operand<'a>(scanner: &mut Scanner<'a>) -> Option<Word<'a>> {
    let name = match scanner.rest().chars().next()? {
        '\'' => quoted_name(scanner).ok()?,
        first if first.is_alphabetic() => {
            scanner.take_while(|letter| letter.is_alphanumeric() || letter == '_')
        }
        _ => return None,
    };
    scanner.skip_blanks();
    Some(name)
}
