//! Reads what the other modules display, so that cases can be written as text.

use super::{Guard, Matcher, Pattern, Rule, Symbol, Test};

struct Parser<'a>(&'a str);

impl Pattern {
    /// Panics on a mistake, as every reader here does.
    pub fn parse(text: &str) -> Self {
        let mut parser = Parser(text);
        let pattern = parser.union();
        assert_eq!(parser.0.trim(), "", "after a pattern in `{text}`");
        pattern
    }
}

impl Test {
    /// Reads what stands between the brackets, however it is spaced.
    pub fn parse(text: &str) -> Self {
        let text = text.replace(' ', "");
        let number = |text: &str| text.parse().unwrap_or_else(|_| panic!("`{text}` is not an i8"));
        if let Some(name) = text.strip_prefix('?') {
            Test::Variable(name.to_owned())
        } else if let Some((_, divisor)) = text.split_once('%') {
            Test::MultipleOf(number(divisor.trim_end_matches("==0")))
        } else if let Some((low, high)) = text.split_once("..=") {
            Test::Range(number(low), number(high))
        } else {
            Test::OneOf(text.split('|').map(number).collect())
        }
    }
}

impl Matcher {
    /// Reads `let name = E;` and `Name = E;` or `Name = E if x == y;`, in any order and after an
    /// optional `#[overlapping]`. The last `;` and the name of a rule may be left out.
    pub fn parse(text: &str) -> Self {
        let mut parser = Parser(text);
        let mut matcher = Matcher { overlapping: parser.eat("#[overlapping]"), ..Self::default() };
        for item in parser.0.split(';').filter(|item| !item.trim().is_empty()) {
            let (head, body) = item.split_once(" = ").unwrap_or(("", item));
            if let Some(name) = head.trim().strip_prefix("let ") {
                matcher.lets.push((name.to_owned(), Pattern::parse(body)));
                continue;
            }
            let mut parser = Parser(body);
            let pattern = parser.union();
            let guard = parser.eat("if ").then(|| {
                let left = parser.word();
                parser.expect("==");
                Guard::Equal(left, parser.word())
            });
            assert_eq!(parser.0.trim(), "", "after a rule in `{text}`");
            matcher.rules.push(Rule { pattern, guard });
        }
        matcher
    }
}

impl<'a> Parser<'a> {
    fn eat(&mut self, text: &str) -> bool {
        self.0.trim_start().strip_prefix(text).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, text: &str) {
        assert!(self.eat(text), "expected `{text}` at `{}`", self.0);
    }

    fn until(&mut self, close: char) -> &'a str {
        let (inside, rest) = self.0.split_once(close).expect("a closing bracket");
        self.0 = rest;
        inside
    }

    /// A name or a hole. It is empty if none comes next.
    fn word(&mut self) -> String {
        let text = self.0.trim_start();
        let name = text.strip_prefix('\'').unwrap_or(text);
        self.0 = name.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
        text[..text.len() - self.0.len()].to_owned()
    }

    fn operands(
        &mut self,
        operator: &str,
        operand: fn(&mut Self) -> Pattern,
        join: fn(Vec<Pattern>) -> Pattern,
    ) -> Pattern {
        let mut operands = vec![operand(self)];
        while self.eat(operator) {
            operands.push(operand(self));
        }
        if operands.len() == 1 { operands.remove(0) } else { join(operands) }
    }

    fn union(&mut self) -> Pattern {
        self.operands(
            "|",
            |this| this.operands("&", Self::substitution, Pattern::And),
            Pattern::Union,
        )
    }

    fn substitution(&mut self) -> Pattern {
        let mut body = self.prefixed();
        while self.eat(".") {
            body = Pattern::Substitute(body.into(), self.word(), self.prefixed().into());
        }
        body
    }

    fn prefixed(&mut self) -> Pattern {
        if self.eat("!") {
            return Pattern::Not(self.prefixed().into());
        }
        let mut ahead = Parser(self.0);
        let name = ahead.word();
        if ahead.eat("@") {
            *self = ahead;
            return Pattern::Capture(name, self.prefixed().into());
        }
        let mut pattern = self.atom();
        loop {
            let (min, max) = if self.eat("*") {
                let hole = self.word();
                if !hole.is_empty() {
                    pattern = Pattern::Iterate(pattern.into(), hole);
                    continue;
                }
                (0, None)
            } else if self.eat("+") {
                (1, None)
            } else if self.eat("?") {
                (0, Some(1))
            } else if self.eat("{") {
                let bounds = self.until('}');
                let (min, max) = bounds.split_once(',').unwrap_or((bounds, bounds));
                (min.parse().expect("a lower bound"), max.parse().ok())
            } else {
                return pattern;
            };
            pattern = Pattern::Repeat(pattern.into(), min, max);
        }
    }

    fn list(&mut self) -> Vec<Pattern> {
        let mut parts = Vec::new();
        while !self.eat(")") {
            if !parts.is_empty() {
                self.expect(",");
            }
            parts.push(self.union());
        }
        parts
    }

    fn atom(&mut self) -> Pattern {
        if self.eat("..") {
            return Pattern::Rest;
        }
        let name = self.word();
        let test = self.eat("[").then(|| Test::parse(self.until(']')));
        let parts = self.eat("(").then(|| self.list());
        match (Symbol::named(&name), name.as_str(), parts) {
            (Some(symbol), _, parts) => Pattern::Node(symbol, test, parts.unwrap_or_default()),
            (_, "", Some(mut parts)) if parts.len() == 1 => parts.remove(0),
            (_, "", Some(parts)) => Pattern::Sequence(parts),
            (_, "contains", Some(mut parts)) => Pattern::Contains(parts.remove(0).into()),
            (_, "_", None) => Pattern::Any,
            (_, "", None) | (.., Some(_)) => panic!("expected a pattern before `{}`", self.0),
            _ if name.starts_with('\'') => Pattern::Hole(name),
            _ => Pattern::Name(name),
        }
    }
}
