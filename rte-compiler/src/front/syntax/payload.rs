//! Payload tests, `Const[…]` or `Load { … }`: their Rust patterns, and the exact values where those can
//! be known.

use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::ToTokens;
use syn::{Expr, ExprLit, Lit, Pat, RangeLimits, UnOp};

use super::ast::{Binder, Condition, Endpoint, Test, TestField, Value, Values};
use super::hygiene::{Hygiene, is_same_variable};
use super::rust;
use super::tokens::{Cursor, Token, spelled, stream_of};
use super::variables::Variables;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::util::integer::Integer;

pub fn test(brackets: &Token) -> Fallible<Test> {
    let mut cursor = brackets.enter();
    let (mut fields, mut bindings, mut literals) = (Vec::new(), Vec::new(), Vec::new());
    let mut exact = Some(Vec::new());
    let mut after_rest = false;
    let mut whole_fields: Vec<(Ident, String)> = Vec::new();
    let mut variables = Variables::default();
    // Only in braces or beside a named field is a lone name known to be short for `name: name`.
    let before_guard = cursor.clone().take_until(|token| token.is_word("if"));
    let has_names = brackets.is_group(Delimiter::Brace)
        || before_guard.split(|token| token.is_punct(',')).any(starts_named_field);
    loop {
        if let Some([_, _]) =
            cursor.rest.get(..2).filter(|_| cursor.at("..") && ends_field(cursor.rest.get(2)))
        {
            fields.push(TestField::Rest(stream_of(cursor.take(2))));
            after_rest = true;
        } else {
            let mut name = None;
            if starts_named_field(cursor.rest) {
                name = Some(cursor.name("a field")?);
                cursor.take(1);
            } else if has_names && ends_field(cursor.rest.get(1)) {
                name = cursor.clone().name("a field").ok();
            } else if has_names && cursor.at("?") && ends_field(cursor.rest.get(2)) {
                name = Cursor::over(&cursor.rest[1..]).name("a field").ok();
            }
            let tokens = &variables.field(cursor.take_until(|token| ends_field(Some(token))));
            let pattern = rust::pattern(tokens, cursor).map_err(|error| {
                let nests = matches!(tokens[..], [ref name, ref group] if name.is_ident() && group.is_group(Delimiter::Bracket));
                error.help(match nests {
                    true => "square brackets test a payload; children go in round ones: `Outer(Inner(…))`",
                    false => "a test is a pattern, with any condition after it: `[n if *n > 0]`",
                })
            })?;
            rust::bindings(&pattern, &mut bindings);
            let key = name.as_ref().map_or(fields.len().to_string(), |name| name.ident.to_string());
            if let (Pat::Ident(whole), false) = (&pattern, after_rest && name.is_none()) {
                whole_fields.push((whole.ident.clone(), key.clone()));
            }
            match (field_values(&pattern, &mut literals), &mut exact) {
                (Field::Any, _) => {}
                (Field::In(values), Some(exact)) if !after_rest => exact.push((key, values)),
                _ => exact = None,
            }
            fields.push(match name {
                Some(name) => TestField::Named(name.ident, stream_of(tokens)),
                None => TestField::Positional(stream_of(tokens)),
            });
        }
        if cursor.eat(",").is_none() || ends_field(cursor.peek()) {
            break;
        }
    }
    let guard = match cursor.eat_word("if") {
        Some(_) => Some(rust::expression(cursor.take(usize::MAX), cursor)?),
        None => None,
    };
    let binder = |name: &Ident| Binder {
        hygiene: Hygiene::of(name),
        field: whole_fields
            .iter()
            .find(|(whole, _)| is_same_variable(whole, name))
            .map(|(_, key)| key.clone()),
        is_variable: variables.has(name),
        is_tested: guard
            .as_ref()
            .is_some_and(|code| code.mentions(name.to_string().trim_start_matches("r#"))),
    };
    let binders = bindings.iter().map(binder).collect();
    let guard = variables.guard(guard.map(|code| code.tokens));
    cursor.expect_end("`,`, `if` or `]`")?;
    let has = |kind: fn(&TestField) -> bool| fields.iter().any(kind);
    if has(|field| matches!(field, TestField::Named(..)))
        && has(|field| matches!(field, TestField::Positional(_)))
    {
        return Err(Diagnostic::error(brackets.site, "this test names some fields and not others")
            .help("write each as `field: pattern`")
            .into());
    }
    let condition = Condition {
        has_names,
        site: brackets.site,
        text: spelled(&brackets.inner),
        key: spelled(&brackets.inner),
        binders,
        bindings: bindings
            .iter()
            .map(|name| name.to_string().trim_start_matches("r#").to_owned())
            .collect(),
        exact: exact.filter(|_| guard.is_none()),
    };
    Ok(Test {
        span: brackets.tree.span(),
        fields,
        guard,
        bindings,
        literals,
        rust_allows: TokenStream::new(),
        condition,
    })
}

pub fn starts_named_field(tokens: &[Token]) -> bool {
    matches!(tokens, [name, colon, next, ..]
        if name.is_ident() && colon.is_punct(':') && !(colon.is_joint() && next.is_punct(':')))
}

fn ends_field(token: Option<&Token>) -> bool {
    token.is_none_or(|token| token.is_punct(',') || token.is_word("if"))
}

enum Field {
    Any,
    In(Vec<Values>),
    Opaque,
}

fn field_values(pattern: &Pat, literals: &mut Vec<TokenStream>) -> Field {
    let mut written = |tokens: &dyn ToTokens, known: Option<Known>| {
        let (value, domain) = known?;
        literals.push(tokens.to_token_stream());
        Some(Endpoint { value, literal: literals.len() - 1, domain })
    };
    let values = match pattern {
        Pat::Wild(_) => return Field::Any,
        Pat::Paren(inner) => return field_values(&inner.pat, literals),
        Pat::Ident(named) => match &named.subpat {
            Some((_, inner)) => return field_values(inner, literals),
            None if rust::is_binding(&named.ident) => return Field::Any,
            None => {
                let value = named_value(&named.ident.to_string(), &named.ident);
                written(pattern, Some(value)).map(Values::One)
            }
        },
        Pat::Or(or) => {
            let mut all = Vec::new();
            for case in &or.cases {
                match field_values(case, literals) {
                    Field::In(values) => all.extend(values),
                    other => return other,
                }
            }
            return Field::In(all);
        }
        Pat::Lit(literal) => written(pattern, literal_value(&literal.lit)).map(Values::One),
        Pat::Path(path) if path.qself.is_none() => {
            written(pattern, path_value(&path.path)).map(Values::One)
        }
        Pat::Range(range) => {
            let mut end = |end: &Option<Box<Expr>>| match end {
                Some(end) => written(end, ordered_value(end)).map(Some),
                None => Some(None),
            };
            let inclusive = matches!(range.limits, RangeLimits::Closed(_));
            end(&range.start).zip(end(&range.end)).map(|(low, high)| Values::Range {
                low,
                high,
                inclusive,
            })
        }
        _ => None,
    };
    values.map_or(Field::Opaque, |values| Field::In(vec![values]))
}

/// A value, and the bounds of its type if they show.
type Known = (Value, Option<(Integer, Integer)>);

fn literal_value(literal: &Lit) -> Option<Known> {
    Some(match literal {
        Lit::Int(int) => return integer(int.base10_digits(), int.suffix()),
        Lit::Byte(byte) => {
            (Value::Int(Integer::Signed(byte.value().into())), Integer::bounds("u8"))
        }
        Lit::Char(letter) => (Value::Char(letter.value()), None),
        Lit::Bool(flag) => (Value::Bool(flag.value), None),
        Lit::Str(text) => (Value::Text(format!("{:?}", text.value())), None),
        Lit::ByteStr(bytes) => {
            (Value::Text(format!("b\"{}\"", bytes.value().escape_ascii())), None)
        }
        _ => return None,
    })
}

fn ordered_value(expression: &Expr) -> Option<Known> {
    let known = match expression {
        Expr::Lit(literal) => literal_value(&literal.lit),
        Expr::Path(path) => path_value(&path.path),
        Expr::Group(group) => ordered_value(&group.expr),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => match &*unary.expr {
            Expr::Lit(ExprLit { lit: Lit::Int(int), .. }) => {
                integer(&format!("-{}", int.base10_digits()), int.suffix())
            }
            _ => None,
        },
        _ => None,
    };
    known.filter(|(value, _)| matches!(value, Value::Int(_) | Value::Char(_)))
}

fn path_value(path: &syn::Path) -> Option<Known> {
    let names: Vec<String> =
        path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    if let [ty, end] = &names[..]
        && let Some((min, max)) = Integer::bounds(ty).filter(|_| end == "MIN" || end == "MAX")
    {
        return Some((Value::Int(if end == "MIN" { min } else { max }), Some((min, max))));
    }
    match &names[..] {
        [ty, end] if ty == "char" && end == "MIN" => Some((Value::Char(char::MIN), None)),
        [ty, end] if ty == "char" && end == "MAX" => Some((Value::Char(char::MAX), None)),
        _ => Some(named_value(names.last()?, path)),
    }
}

/// Differently named variants are different values, whatever path leads to them. The generated
/// `match` denies unreachable arms, in case a constant is named like one.
fn named_value(name: &str, path: &dyn ToTokens) -> Known {
    if name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase) {
        (Value::Variant(name.to_owned()), None)
    } else {
        (Value::Constant(path.to_token_stream().to_string().replace(" :: ", "::")), None)
    }
}

/// `None` for a float, and for a literal that overflows its type: rustc may be told to wrap that.
fn integer(digits: &str, suffix: &str) -> Option<Known> {
    let value = Integer::parse(digits).filter(|_| !suffix.starts_with('f'))?;
    let domain = match suffix {
        "usize" => Some((Integer::Signed(0), Integer::MAX)),
        _ => Integer::bounds(suffix),
    };
    domain
        .is_none_or(|(min, max)| (min..=max).contains(&value))
        .then_some((Value::Int(value), domain))
}
