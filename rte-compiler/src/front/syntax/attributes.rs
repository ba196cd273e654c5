//! Attributes. Each place takes those that it understands; any that are left are errors.

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

use super::Parser;
use super::ast::Common;
use super::tokens::{Cursor, Token, spelled, stream_of};
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report, Site};
use crate::util::text::listed;

/// Our attributes, and what each may stand on.
const OWN: &[(&str, &str)] = &[
    ("commutative", "a symbol of arity 2"),
    ("cost", "a rule of a selector"),
    ("deterministic", "a `let`, a matcher, a selector or a grammar"),
    ("engine", "a matcher or a selector"),
    ("error", "a matcher with arms, a selector or a grammar"),
    ("exhaustive", "a matcher or a selector"),
    ("graph", "the first parameter of a matcher"),
    ("limit", "a rewriter"),
    ("notation", "the alphabet"),
    ("ordered", "a rule of a matcher or a selector"),
    ("overlapping", "a matcher"),
    ("preserves", "a rewriter"),
    ("tables", "a matcher or a selector"),
];
const FORWARDED: [&str; 5] = ["doc", "derive", "non_exhaustive", "repr", "cfg_attr"];

pub struct Attribute<'a> {
    name: &'a Token,
    pub arguments: Option<&'a Token>,
}

impl<'a> Attribute<'a> {
    pub fn site(&self) -> Site {
        self.name.site
    }

    pub fn required(&self) -> Fallible<&'a Token> {
        let message = || format!("expected an argument: `#[{}(…)]`", self.name.text);
        self.arguments.ok_or_else(|| Diagnostic::error(self.site(), message()).into())
    }
}

pub struct Attributes<'a> {
    own: Vec<Attribute<'a>>,
    common: Common,
    /// False under a `#[cfg]` that does not hold.
    pub enabled: bool,
}

impl<'a> Attributes<'a> {
    pub fn take(&mut self, name: &str) -> Option<Attribute<'a>> {
        let at = self.own.iter().position(|attribute| attribute.name.text == name)?;
        Some(self.own.remove(at))
    }

    pub fn flag(&mut self, name: &str, report: &mut Report) -> Option<Site> {
        let attribute = self.take(name)?;
        if let Some(arguments) = attribute.arguments {
            report.add(Diagnostic::error(arguments.site, format!("`#[{name}]` takes no argument")));
        }
        Some(attribute.site())
    }

    /// The value of `#[name(word)]`.
    pub fn choice<T: Copy>(
        &mut self,
        name: &str,
        options: &[(&str, T)],
        report: &mut Report,
    ) -> Option<T> {
        let mut cursor = report.check(self.take(name)?.required())?.enter();
        let chosen = options.iter().find(|(word, _)| cursor.eat_word(word).is_some());
        let words = || listed(options.iter().map(|(word, _)| word), "or");
        let chosen = chosen.ok_or_else(|| cursor.expected(&words()));
        report.check(chosen.and_then(|(_, value)| cursor.expect_end("`)`").map(|()| *value)))
    }

    pub fn finish(self, report: &mut Report) -> Common {
        for attribute in self.own {
            let name = &attribute.name.text;
            report.add(match OWN.iter().find(|(known, _)| known == name) {
                Some((_, place)) => {
                    Diagnostic::error(attribute.site(), format!("`#[{name}]` belongs on {place}"))
                }
                None => Diagnostic::error(attribute.site(), format!("unknown attribute `{name}`"))
                    .suggest(name, OWN.iter().map(|(known, _)| *known).chain(["allow", "cfg"])),
            });
        }
        self.common
    }
}

impl Parser<'_> {
    pub(super) fn attributes<'a>(&mut self, cursor: &mut Cursor<'a>) -> Attributes<'a> {
        let mut attributes =
            Attributes { own: Vec::new(), common: Common::default(), enabled: true };
        while let Some(pound) = cursor.eat_if(|token| token.is_punct('#')) {
            // `//!` at the top of a file describes the file, not the item after it.
            let is_inner = cursor.eat("!").is_some();
            let read = match cursor.eat_group(Delimiter::Bracket) {
                Some(brackets) if is_inner && brackets.enter().eat_word("doc").is_some() => Ok(()),
                Some(brackets) if !is_inner => self.attribute(pound, brackets, &mut attributes),
                Some(_) => {
                    Err(Diagnostic::error(pound.site, "an inner attribute is not allowed here")
                        .into())
                }
                None => Err(cursor.expected("`[`")),
            };
            self.report.check(read);
        }
        attributes
    }

    fn attribute<'a>(
        &mut self,
        pound: &Token,
        brackets: &'a Token,
        into: &mut Attributes<'a>,
    ) -> Fallible<()> {
        let mut cursor = brackets.enter();
        if let Some(meta) = cursor.eat_group(Delimiter::None) {
            cursor = meta.enter();
        }
        let name = cursor.eat_if(Token::is_ident).ok_or_else(|| cursor.expected("an attribute"))?;
        if FORWARDED.contains(&name.text.as_str()) {
            into.common.forwarded.extend([pound.tree.clone(), brackets.tree.clone()]);
            return Ok(());
        }
        let attribute = Attribute { name, arguments: cursor.eat_group(Delimiter::Parenthesis) };
        cursor.expect_end("`(` or `]`")?;
        match name.text.as_str() {
            "cfg" => into.enabled &= self.condition(attribute.required()?),
            "allow" => allow(attribute.required()?, &mut into.common),
            _ if into.own.iter().any(|earlier| earlier.name.text == name.text) => {
                return Err(Diagnostic::error(
                    name.site,
                    format!("`#[{}]` is given twice", name.text),
                )
                .into());
            }
            _ => into.own.push(attribute),
        }
        Ok(())
    }

    /// Whether a `#[cfg]` holds. One that is not decided yet is noted, and taken to hold.
    fn condition(&mut self, predicate: &Token) -> bool {
        let index =
            self.conditions.iter().position(|known| known.text == spelled(&predicate.inner));
        let index = index.unwrap_or_else(|| {
            let (text, tokens) = (spelled(&predicate.inner), stream_of(&predicate.inner));
            self.conditions.push(super::CfgCondition { text, tokens, site: predicate.site });
            self.conditions.len() - 1
        });
        self.options.decided.get(index).copied().unwrap_or(true)
    }
}

fn allow(lints: &Token, common: &mut Common) {
    for lint in lints.inner.split(|token| token.is_punct(',')).filter(|lint| !lint.is_empty()) {
        let name = spelled(lint);
        let is_ours = |ours: &Lint| ours.name() == name;
        // Our warnings reach rustc as uses of deprecated items.
        let allows_all = name == "warnings" || name == "deprecated";
        common.allowed.extend(Lint::ALL.into_iter().filter(|ours| allows_all || is_ours(ours)));
        let is_only_ours = [Lint::EngineFallback, Lint::AmbiguousCaptures].iter().any(is_ours);
        if !is_only_ours && !lint[0].is_word("reason") {
            let lint: TokenStream = stream_of(lint);
            common.rust_allows.extend(quote!(#[allow(#lint)]));
        }
    }
}
