//! The right side of a rewriter's rule.

use proc_macro2::{Delimiter, Ident, Punct, Spacing, TokenTree};

use super::ast::{FieldValue, Payload, PayloadField, Template, TemplateKind};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::syntax::ast::{Name, Test, TestId, Values};
use crate::front::syntax::tokens::{Cursor, Token, is_keyword, site_of, spelled};
use crate::front::syntax::{payload, rust};

pub struct TemplateParser<'a> {
    pub tests: &'a mut Vec<Test>,
    /// Every name that may be one of the rule's captures.
    pub mentions: Vec<String>,
    pub reads_graph: bool,
}

impl TemplateParser<'_> {
    pub fn template(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Template> {
        let start = *cursor;
        let kind = if let Some(fragment) = cursor.eat_group(Delimiter::None) {
            let mut inside = fragment.enter();
            let template = self.template(&mut inside)?;
            return inside.expect_end("the end of the tree").map(|()| template);
        } else if cursor.eat_group(Delimiter::Brace).is_some() {
            let code = rust::expression(cursor.since(start), *cursor)?;
            self.mentions.extend(code.mentions);
            TemplateKind::Block(code.tokens)
        } else if let Some(brackets) = cursor.eat_group(Delimiter::Bracket) {
            let code = rust::expression(&brackets.inner, brackets.enter())?;
            self.mentions.extend(code.mentions);
            let children = self.children(cursor)?.unwrap_or_default();
            TemplateKind::Token { expression: code.tokens, children }
        } else if cursor.eat("..").is_some() {
            cursor.eat("?");
            TemplateKind::Splice(self.name(cursor, "the name of a capture after `..`")?)
        } else if cursor.eat("?").is_some() {
            let name = self.name(cursor, "a variable's name after `?`")?;
            TemplateKind::Variable { name, children: self.children(cursor)? }
        } else {
            self.named(cursor)?
        };
        Ok(Template { kind, site: site_of(cursor.since(start)) })
    }

    fn name(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Fallible<Name> {
        cursor.name(what).inspect(|name| self.mentions.push(name.text.clone()))
    }

    fn named(&mut self, cursor: &mut Cursor<'_>) -> Fallible<TemplateKind> {
        let name = self.name(cursor, "a tree to build").map_err(|error| match cursor.peek() {
            Some(Token { tree: TokenTree::Literal(_), text, .. }) => {
                error.help(format!("a payload goes in square brackets: `Symbol[{text}]`"))
            }
            _ if self.reads_graph => error.help(
                "write a symbol, a capture such as `?x`, or Rust that gives a node in `{ … }`",
            ),
            _ => error.help("write a symbol, a capture such as `?x`, or a token in `[…]`"),
        })?;
        if let Some(path) = cursor.eat("::") {
            let error = Diagnostic::error(name.site.to(path), "a symbol is named without a path");
            return Err(error.help("to give a token as Rust, put it in square brackets").into());
        }
        let brackets =
            cursor.eat_group(Delimiter::Bracket).or_else(|| cursor.eat_group(Delimiter::Brace));
        let payload = brackets.map(|brackets| self.payload(brackets)).transpose()?;
        Ok(TemplateKind::Named { name, payload, children: self.children(cursor)? })
    }

    fn children(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Option<Vec<Template>>> {
        let Some(group) = cursor.eat_group(Delimiter::Parenthesis) else { return Ok(None) };
        let mut inside = group.enter();
        let mut children = Vec::new();
        while !inside.is_empty() {
            children.push(self.template(&mut inside)?);
            if inside.eat(",").is_none() {
                inside.expect_end("`,` or `)`").map_err(|error| match inside.peek() {
                    Some(Token { tree: TokenTree::Punct(_), .. }) if !inside.at("?") => error.help(
                        "round brackets hold children; a payload goes in square ones: `Symbol[a + b]`",
                    ),
                    _ => *error,
                })?;
            }
        }
        Ok(Some(children))
    }

    fn payload(&mut self, brackets: &Token) -> Fallible<Payload> {
        let mut inside = brackets.enter();
        let mut fields = Vec::new();
        // The same brackets as a payload test, with `_` for all that is not a literal.
        let mut test: Vec<Token> = Vec::new();
        // As in a test, only braces or a named field make a lone name short for `name: name`.
        let has_names = brackets.is_group(Delimiter::Brace)
            || brackets.inner.split(|token| token.is_punct(',')).any(payload::starts_named_field);
        while !inside.is_empty() {
            let start = inside;
            let name = if payload::starts_named_field(inside.rest) {
                let name = inside.name("a field")?;
                inside.take(1);
                test.extend_from_slice(inside.since(start));
                Some(name)
            } else if let Some(lone) = lone_name(inside.rest).filter(|_| has_names) {
                test.extend([lone.clone(), replaced(lone, Punct::new(':', Spacing::Alone).into())]);
                Some(Cursor::over(std::slice::from_ref(lone)).name("a field")?)
            } else if has_names && inside.at("..") {
                let error =
                    Diagnostic::error(site_of(inside.rest), "a new token needs all its fields");
                return Err(error
                    .help("bind the others on the left, and copy each as `?field`")
                    .into());
            } else {
                None
            };
            let before_value = inside;
            let value = self.value(&mut inside, brackets)?;
            match (&value, inside.since(before_value)) {
                (FieldValue::Expression { is_literal: true, .. }, tokens) => {
                    test.extend_from_slice(tokens);
                }
                (_, tokens) => test.extend(tokens.first().map(wildcard)),
            }
            fields.push(PayloadField { name, value, site: site_of(inside.since(start)) });
            match inside.eat_if(|token| token.is_punct(',')) {
                Some(comma) => test.push(comma.clone()),
                None => inside.expect_end("`,` or `]`")?,
            }
        }
        let named = fields.iter().filter(|field| field.name.is_some()).count();
        if named > 0 && named < fields.len() {
            let error =
                Diagnostic::error(brackets.site, "this payload names some fields and not others");
            return Err(error.help("write each as `field: value`").into());
        }
        let test = payload::test(&brackets.with_inner(test)).ok();
        let test = test.filter(|test| !test.literals.is_empty()).map(|test| {
            self.tests.push(test);
            TestId::new(self.tests.len() - 1)
        });
        Ok(Payload { site: brackets.site, fields, test })
    }

    fn value(&mut self, cursor: &mut Cursor<'_>, brackets: &Token) -> Fallible<FieldValue> {
        if cursor.eat_word("_").is_some() {
            return Ok(FieldValue::Count);
        }
        if cursor.eat("?").is_some() {
            return Ok(FieldValue::Variable(self.name(cursor, "a variable's name after `?`")?));
        }
        let start = *cursor;
        let code = rust::expression_in_list(cursor)?;
        self.mentions.extend(code.mentions);
        let written = cursor.since(start);
        let is_literal = is_one_value(&brackets.with_inner(written.to_vec()));
        let dereferences = match written {
            [star, _] if star.is_punct('*') => Cursor::over(&written[1..]).name("a name").ok(),
            _ => None,
        };
        Ok(FieldValue::Expression {
            tokens: code.tokens,
            text: spelled(written),
            is_literal,
            dereferences,
        })
    }
}

/// The name in a field that is only `name` or `?name`.
fn lone_name(tokens: &[Token]) -> Option<&Token> {
    let name = match tokens.split(|token| token.is_punct(',')).next()? {
        [name] => name,
        [mark, name] if mark.is_punct('?') => name,
        _ => return None,
    };
    (name.is_ident() && !is_keyword(&name.text)).then_some(name)
}

fn wildcard(in_place_of: &Token) -> Token {
    replaced(in_place_of, Ident::new("_", in_place_of.tree.span()).into())
}

fn replaced(token: &Token, tree: TokenTree) -> Token {
    let mut token = token.with_inner(Vec::new());
    token.text = tree.to_string();
    token.tree = tree;
    token
}

/// Whether `brackets`, read as a payload test, are passed by exactly one value.
fn is_one_value(brackets: &Token) -> bool {
    payload::test(brackets).is_ok_and(|test| match test.condition.exact.as_deref() {
        Some([(_, values)]) => test.bindings.is_empty() && matches!(values[..], [Values::One(_)]),
        _ => false,
    })
}
