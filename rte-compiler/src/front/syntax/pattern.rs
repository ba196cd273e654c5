//! Patterns, by recursive descent from the loosest operator to the tightest.

use proc_macro2::{Delimiter, TokenTree};

use super::ast::{Name, Pattern, PatternKind, Test, TestId};
use super::payload;
use super::tokens::{Cursor, Token, site_of};
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::limits;

pub struct PatternParser<'a> {
    tests: &'a mut Vec<Test>,
    /// The levels above the pattern being read, and the most that any part of it has.
    depth: usize,
    deepest: usize,
}

/// Stands for a pattern that did not parse.
pub fn invalid(tokens: &[Token], site: Site) -> Pattern {
    fn captures(tokens: &[Token], found: &mut Vec<Name>, variables: &mut Vec<Name>) {
        for (at, token) in tokens.iter().enumerate() {
            if token.is_group(Delimiter::Parenthesis) {
                captures(&token.inner, found, variables);
            } else if at > 0 && tokens[at - 1].is_punct('?') {
                variables.extend(Cursor::over(&tokens[at..]).name("").ok());
            } else if tokens.get(at + 1).is_some_and(|next| next.is_punct('@')) {
                found.extend(Cursor::over(&tokens[at..]).name("").ok());
            }
        }
    }
    let mut found = Vec::new();
    let mut variables = Vec::new();
    captures(tokens, &mut found, &mut variables);
    // A variable is one capture, however often it is written.
    for variable in variables {
        if !found.iter().any(|known| known.text == variable.text) {
            found.push(variable);
        }
    }
    Pattern { kind: PatternKind::Invalid(found), site }
}

impl<'a> PatternParser<'a> {
    pub fn new(tests: &'a mut Vec<Test>) -> Self {
        Self { tests, depth: 0, deepest: 0 }
    }

    pub fn pattern(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Pattern> {
        self.operands(cursor, "|", Self::intersection, PatternKind::Union)
    }

    /// The comma-separated patterns in a group.
    pub fn list(&mut self, group: &Token) -> Fallible<Vec<Pattern>> {
        let (mut cursor, mut patterns) = (group.enter(), Vec::new());
        while !cursor.is_empty() {
            patterns.push(self.below(cursor.site(), |parser| parser.pattern(&mut cursor))?);
            if cursor.eat(",").is_none() {
                cursor.expect_end("`,` or `)`").map_err(|error| match cursor.at(":") {
                    true => error.help("a child is named with `@`: `name @ pattern`"),
                    false => *error,
                })?;
            }
        }
        Ok(patterns)
    }

    fn below(
        &mut self,
        site: Site,
        read: impl FnOnce(&mut Self) -> Fallible<Pattern>,
    ) -> Fallible<Pattern> {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        if self.depth > limits::NESTING {
            return Err(super::too_deep(site).into());
        }
        let pattern = read(self)?;
        self.depth -= 1;
        Ok(pattern)
    }

    /// Notes that an operator at `site` has put the pattern just read one level down.
    fn wrap(&mut self, site: Site) -> Fallible<()> {
        self.deepest += 1;
        if self.deepest > limits::NESTING { Err(super::too_deep(site).into()) } else { Ok(()) }
    }

    /// A flat list, so that a long union is not a deep tree.
    fn operands(
        &mut self,
        cursor: &mut Cursor<'_>,
        operator: &str,
        operand: fn(&mut Self, &mut Cursor<'_>) -> Fallible<Pattern>,
        join: fn(Vec<Pattern>) -> PatternKind,
    ) -> Fallible<Pattern> {
        let start = *cursor;
        if operator == "|" {
            cursor.eat("|");
        }
        let first = operand(self, cursor)?;
        if !cursor.at(operator) {
            return Ok(first);
        }
        let mut operands = vec![first];
        while let Some(site) = cursor.eat(operator) {
            if let Some(second) = cursor.eat(operator) {
                let message = format!("`{operator}{operator}` is not an operator of patterns");
                let error = Diagnostic::error(site.to(second), message);
                return Err(error.help(format!("write a single `{operator}`")).into());
            }
            operands.push(operand(self, cursor)?);
        }
        Ok(Pattern { kind: join(operands), site: site_of(cursor.since(start)) })
    }

    fn intersection(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Pattern> {
        self.operands(cursor, "&", Self::substitution, PatternKind::Intersection)
    }

    fn substitution(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Pattern> {
        let (start, outer) = (*cursor, std::mem::replace(&mut self.deepest, self.depth));
        let mut body = self.prefixed(cursor)?;
        while let Some(dot) = cursor.eat(".") {
            let hole =
                hole(cursor).ok_or_else(|| cursor.expected("a hole such as `'x` after `.`"))?;
            let with = Box::new(self.prefixed(cursor)?);
            self.wrap(dot)?;
            let kind = PatternKind::Substitute { body: Box::new(body), hole, with };
            body = Pattern { kind, site: site_of(cursor.since(start)) };
        }
        self.deepest = self.deepest.max(outer);
        Ok(body)
    }

    fn prefixed(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Pattern> {
        let start = *cursor;
        let kind = if cursor.eat("!").is_some() {
            PatternKind::Not(Box::new(self.below(start.site(), |parser| parser.prefixed(cursor))?))
        } else if cursor.rest.get(1).is_some_and(|token| token.is_punct('@')) {
            let name = cursor.name("a name for the capture")?;
            cursor.take(1);
            PatternKind::Capture(
                name,
                Box::new(self.below(start.site(), |parser| parser.prefixed(cursor))?),
            )
        } else {
            return self.postfixed(cursor);
        };
        Ok(Pattern { kind, site: site_of(cursor.since(start)) })
    }

    fn postfixed(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Pattern> {
        let start = *cursor;
        let mut pattern = self.atom(cursor)?;
        loop {
            let (operator, body) = (cursor.site(), Box::new(pattern));
            let kind = if cursor.eat("*").is_some() {
                match hole(cursor) {
                    Some(hole) => PatternKind::Iterate { body, hole },
                    None => PatternKind::Repeat { body, min: 0, max: None },
                }
            } else if cursor.eat("+").is_some() {
                if cursor.peek().is_some_and(starts_pattern) {
                    let error =
                        Diagnostic::error(operator, "`+` is not union here: it repeats a child");
                    return Err(error.help("write `|` for union").into());
                }
                PatternKind::Repeat { body, min: 1, max: None }
            } else if cursor.eat("?").is_some() {
                PatternKind::Repeat { body, min: 0, max: Some(1) }
            } else if let Some(braces) = cursor.eat_group(Delimiter::Brace) {
                let (min, max) = bounds(braces).map_err(|error| explained(*error, braces))?;
                PatternKind::Repeat { body, min, max }
            } else {
                return Ok(*body);
            };
            self.wrap(operator)?;
            pattern = Pattern { kind, site: site_of(cursor.since(start)) };
        }
    }

    fn atom(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Pattern> {
        let start = *cursor;
        let kind = if cursor.eat_word("_").is_some() {
            PatternKind::Any
        } else if cursor.eat("..").is_some() {
            PatternKind::Rest
        } else if let Some(group) =
            cursor.eat_group(Delimiter::Parenthesis).or_else(|| cursor.eat_group(Delimiter::None))
        {
            let mut patterns = self.list(group)?;
            match patterns.pop() {
                Some(only) if patterns.is_empty() => return Ok(only),
                last => PatternKind::Sequence(patterns.into_iter().chain(last).collect()),
            }
        } else if cursor.eat("?").is_some() {
            let name = cursor.name("a variable's name after `?`")?;
            if let Some(at) = cursor.eat("@") {
                let error =
                    Diagnostic::error(at, "a variable stands for any tree, so it takes no `@`");
                return Err(error
                    .help(format!(
                        "write `?{0}` in one place, and `{0} @ pattern` in the other",
                        name.text
                    ))
                    .into());
            }
            PatternKind::Variable(name)
        } else if cursor.at("'") {
            PatternKind::Hole(hole(cursor).ok_or_else(|| cursor.expected("a pattern"))?)
        } else {
            self.named(cursor)?
        };
        Ok(Pattern { kind, site: site_of(cursor.since(start)) })
    }

    fn named(&mut self, cursor: &mut Cursor<'_>) -> Fallible<PatternKind> {
        let name = cursor.name("a pattern").map_err(|error| match cursor.peek() {
            Some(Token { tree: TokenTree::Literal(_), text, .. }) => error
                .help(format!("a payload is tested in square brackets: `Symbol[{text}]`"))
                .into(),
            _ => error,
        })?;
        if let (Some(path), Some(last)) = (cursor.eat("::"), cursor.peek()) {
            let error =
                Diagnostic::error(name.site.to(path), "a pattern names a symbol without a path");
            return Err(error.help(format!("write `{}` alone", last.text)).into());
        }
        let mut test = None;
        if let Some(brackets) = cursor.eat_if(is_test) {
            self.tests.push(payload::test(brackets)?);
            test = Some(TestId::new(self.tests.len() - 1));
        }
        let children =
            cursor.eat_group(Delimiter::Parenthesis).map(|group| self.list(group)).transpose()?;
        Ok(PatternKind::Named { name, test, children })
    }
}

/// `[…]`, or braces that hold a struct variant's fields rather than the bounds of a repetition.
fn is_test(token: &Token) -> bool {
    let starts_fields =
        |first: &Token| first.is_ident() || first.is_punct('.') || first.is_punct('?');
    token.is_group(Delimiter::Bracket)
        || (token.is_group(Delimiter::Brace) && token.inner.first().is_some_and(starts_fields))
}

fn starts_pattern(token: &Token) -> bool {
    let is_name = token.is_ident() && !token.is_word("if");
    is_name || token.is_group(Delimiter::Parenthesis) || token.is_punct('!') || token.is_punct('\'')
}

/// `'x`, or a symbol that stands for a hole.
fn hole(cursor: &mut Cursor<'_>) -> Option<Name> {
    let [quote, Token { tree: TokenTree::Ident(ident), text, site, .. }, ..] = cursor.rest else {
        return cursor.name("").ok();
    };
    if !quote.is_punct('\'') {
        return cursor.name("").ok();
    }
    cursor.take(2);
    Some(Name { ident: ident.clone(), text: format!("'{text}"), site: quote.site.to(*site) })
}

/// Adds what was probably meant by `braces`, which are not a repetition.
fn explained(error: Diagnostic, braces: &Token) -> Diagnostic {
    if error.help.is_some() || error.site == braces.site {
        error
    } else {
        error.help("a repetition is `{n}`, `{m,}` or `{m,n}`")
    }
}

/// `{n}`, `{m,}` or `{m,n}`.
fn bounds(braces: &Token) -> Fallible<(u32, Option<u32>)> {
    let mut cursor = braces.enter();
    let bound = |cursor: &mut Cursor<'_>| -> Fallible<u32> {
        let (site, count) = (cursor.site(), super::natural(cursor, "a number of repetitions")?);
        u32::try_from(count).ok().filter(|count| *count <= limits::REPETITION).ok_or_else(|| {
            Diagnostic::error(
                site,
                format!("a repetition's bound is at most {}", limits::REPETITION),
            )
            .help("write `*` or `+`, and check the count in a guard")
            .into()
        })
    };
    let min = bound(&mut cursor)?;
    let max = match cursor.eat(",") {
        Some(_) if cursor.is_empty() => None,
        Some(_) => Some(bound(&mut cursor)?),
        None => Some(min),
    };
    cursor.expect_end("`,` or `}`")?;
    if max.is_some_and(|max| max < min) {
        return Err(Diagnostic::error(
            braces.site,
            "this repetition's lower bound is above its upper bound",
        )
        .into());
    }
    Ok((min, max))
}
