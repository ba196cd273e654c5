//! Patterns as written.

use std::fmt;

use super::Symbol;

/// It displays as source, with no more parentheses than precedence needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Any,
    Node(Symbol, Option<Test>, Vec<Pattern>),
    /// With its quote.
    Hole(String),
    /// A `let`.
    Name(String),
    Union(Vec<Pattern>),
    And(Vec<Pattern>),
    Not(Box<Pattern>),
    Contains(Box<Pattern>),
    Capture(String, Box<Pattern>),
    /// `?x`, without its `?`.
    Variable(String),
    /// The hole is a quoted name or a childless symbol, here and in `Iterate`.
    Substitute(Box<Pattern>, String, Box<Pattern>),
    Iterate(Box<Pattern>, String),
    /// `..`. It stands only among children, like the two that follow.
    Rest,
    Sequence(Vec<Pattern>),
    Repeat(Box<Pattern>, usize, Option<usize>),
}

/// A payload test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    OneOf(Vec<i8>),
    /// Both ends are included.
    Range(i8, i8),
    /// The compiler cannot see into this one.
    MultipleOf(i8),
    /// `?k`, without its `?`. Any payload passes, and the matcher compares them.
    Variable(String),
}

impl Test {
    pub fn passes(&self, payload: i8) -> bool {
        match *self {
            Test::OneOf(ref values) => values.contains(&payload),
            Test::Range(low, high) => (low..=high).contains(&payload),
            Test::MultipleOf(divisor) => payload % divisor == 0,
            Test::Variable(_) => true,
        }
    }
}

impl Pattern {
    /// The patterns written directly inside it.
    pub fn parts(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Any
            | Pattern::Hole(_)
            | Pattern::Name(_)
            | Pattern::Variable(_)
            | Pattern::Rest => Vec::new(),
            Pattern::Node(_, _, parts)
            | Pattern::Union(parts)
            | Pattern::And(parts)
            | Pattern::Sequence(parts) => parts.iter().collect(),
            Pattern::Not(inner)
            | Pattern::Contains(inner)
            | Pattern::Capture(_, inner)
            | Pattern::Iterate(inner, _)
            | Pattern::Repeat(inner, ..) => vec![inner],
            Pattern::Substitute(body, _, with) => vec![body, with],
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Pattern> {
        match self {
            Pattern::Node(_, _, parts)
            | Pattern::Union(parts)
            | Pattern::And(parts)
            | Pattern::Sequence(parts) => parts.iter_mut().collect(),
            Pattern::Not(inner)
            | Pattern::Contains(inner)
            | Pattern::Capture(_, inner)
            | Pattern::Iterate(inner, _)
            | Pattern::Repeat(inner, ..) => vec![inner],
            Pattern::Substitute(body, _, with) => vec![body, with],
            _ => Vec::new(),
        }
    }

    /// Whether it always stands for exactly one child.
    pub fn is_one_tree(&self) -> bool {
        match self {
            Pattern::Rest | Pattern::Sequence(_) | Pattern::Repeat(..) => false,
            Pattern::Union(members) => members.iter().all(Pattern::is_one_tree),
            Pattern::Capture(_, inner) | Pattern::Substitute(inner, ..) => inner.is_one_tree(),
            _ => true,
        }
    }

    /// How tightly its outermost operator binds.
    fn level(&self) -> u8 {
        match self {
            Pattern::Union(_) => 0,
            Pattern::And(_) => 1,
            Pattern::Substitute(..) => 2,
            Pattern::Not(_) | Pattern::Capture(..) => 3,
            _ => 4,
        }
    }

    fn at_level(&self, level: u8) -> String {
        if self.level() < level { format!("({self})") } else { self.to_string() }
    }
}

fn joined(parts: &[Pattern], separator: &str, level: u8) -> String {
    parts.iter().map(|part| part.at_level(level)).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Pattern::Any => f.write_str("_"),
            Pattern::Node(symbol, test, children) => {
                f.write_str(symbol.name())?;
                test.iter().try_for_each(|test| write!(f, "[{test}]"))?;
                if children.is_empty() {
                    Ok(())
                } else {
                    write!(f, "({})", joined(children, ", ", 0))
                }
            }
            Pattern::Hole(name) | Pattern::Name(name) => f.write_str(name),
            Pattern::Variable(name) => write!(f, "?{name}"),
            Pattern::Union(members) => f.write_str(&joined(members, " | ", 1)),
            Pattern::And(parts) => f.write_str(&joined(parts, " & ", 2)),
            Pattern::Not(inner) => write!(f, "!{}", inner.at_level(3)),
            Pattern::Contains(inner) => write!(f, "contains({inner})"),
            Pattern::Capture(name, inner) => write!(f, "{name} @ {}", inner.at_level(3)),
            Pattern::Substitute(body, hole, with) => {
                write!(f, "{} .{hole} {}", body.at_level(2), with.at_level(3))
            }
            Pattern::Iterate(body, hole) => write!(f, "{}*{hole}", body.at_level(4)),
            Pattern::Rest => f.write_str(".."),
            Pattern::Sequence(parts) => write!(f, "({})", joined(parts, ", ", 0)),
            Pattern::Repeat(body, min, max) => {
                f.write_str(&body.at_level(4))?;
                match (min, max) {
                    (0, None) => f.write_str("*"),
                    (1, None) => f.write_str("+"),
                    (0, Some(1)) => f.write_str("?"),
                    (_, None) => write!(f, "{{{min},}}"),
                    (_, Some(max)) if min == max => write!(f, "{{{min}}}"),
                    (_, Some(max)) => write!(f, "{{{min},{max}}}"),
                }
            }
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Test::OneOf(values) => {
                f.write_str(&values.iter().map(i8::to_string).collect::<Vec<_>>().join(" | "))
            }
            Test::Range(low, high) => write!(f, "{low}..={high}"),
            Test::MultipleOf(divisor) => write!(f, "n if *n % {divisor} == 0"),
            Test::Variable(name) => write!(f, "?{name}"),
        }
    }
}
