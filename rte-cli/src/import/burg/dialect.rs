//! Recognises the relatives of burg that are not imported, so that the refusal can name them.

use crate::problem::Problem;
use crate::scanner::{Scanner, Word};

/// Each dialect, with words that start a line only in its files. The first that fits is taken.
const SIGNS: [(&str, &[&str]); 4] = [
    ("Olive", &["%declare"]),
    ("ML-Burg", &["%ruleprefix", "%sig"]),
    ("JikesRVM's jburg", &["EMIT_INSTRUCTION", "NOFLAGS"]),
    ("monoburg", &["%termprefix", "%ifdef", "%ifndef", "%include"]),
];

/// The error for `text`, if it is in one of those dialects.
pub fn refusal(text: &str) -> Option<Problem> {
    let with_sign = |&(dialect, signs): &(&'static str, &[&str])| {
        Some((dialect, lines(text).find(|line| signs.contains(&first_word(line.text)))?))
    };
    let (dialect, line) = SIGNS.iter().find_map(with_sign).or_else(|| with_action(text))?;
    let message = format!("this is a grammar for {dialect}, which is not imported");
    Some(line.problem(message).help("the grammars of burg, iburg and lburg are"))
}

/// The first rule that has a block of C after its pattern. Olive has a second one after `=`.
fn with_action(text: &str) -> Option<(&'static str, Word<'_>)> {
    lines(text).find(|line| first_word(line.text) == "%term")?;
    let is_rule = |line: &Word<'_>| {
        let is_name = |letter: char| letter.is_alphanumeric() || letter == '_';
        let Some((nonterminal, rest)) = line.text.split_once(':') else { return false };
        let pattern = rest.split(['{', '"']).next().unwrap_or_default().trim();
        nonterminal.trim().chars().all(is_name)
            && pattern.starts_with(is_name)
            && pattern.chars().all(|letter| is_name(letter) || "(), \t".contains(letter))
            && rest.split('"').step_by(2).any(|unquoted| unquoted.contains('{'))
    };
    let rule = lines(text).find(is_rule)?;
    let follows_block = |(at, _): (usize, &str)| text[..at].trim_end().ends_with('}');
    let is_olive = text.match_indices('=').any(follows_block);
    Some((if is_olive { "Olive" } else { "monoburg" }, rule))
}

fn first_word(line: &str) -> &str {
    line.split([' ', '\t', '<', '|']).next().unwrap_or_default()
}

/// Without the white space around each.
fn lines(text: &str) -> impl Iterator<Item = Word<'_>> {
    let mut scanner = Scanner::new(text);
    std::iter::from_fn(move || {
        scanner.take_while(char::is_whitespace);
        let line = scanner.take_line();
        (!line.text.is_empty()).then(|| Word { text: line.text.trim_end(), ..line })
    })
}
