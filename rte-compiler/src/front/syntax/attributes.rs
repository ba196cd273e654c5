//! Attributes. Each place takes those that it understands, and none is dropped without a word.
//!
//! One of ours that is left is an error. Rust's go to the generated type or variant, and get a
//! warning where there is none.

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

use super::Parser;
use super::ast::Common;
use super::tokens::{Cursor, Token, site_of, spelled, stream_of};
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report, Site};
use crate::util::text::listed;

/// Our attributes, and what each may stand on.
const OWN: &[(&str, &str)] = &[
    ("commutative", "a symbol of arity 2"),
    ("cost", "a rule of a selector"),
    ("deterministic", "a `let`, a matcher, a rewriter, a selector or a grammar"),
    ("engine", "a matcher, a rewriter, a selector or a grammar"),
    ("error", "a matcher with arms, a selector or a grammar"),
    ("exhaustive", "the alphabet, a matcher or a selector"),
    ("graph", "the first parameter of a matcher, a selector or a rewriter"),
    ("limit", "a rewriter"),
    ("notation", "the alphabet"),
    ("ordered", "a rule of a matcher, a rewriter or a selector"),
    ("overlapping", "a matcher"),
    ("precedence", "a rule of a grammar"),
    ("preserves", "a rewriter"),
    ("shared", "a nonterminal of a selector"),
    ("tables", "a matcher, a rewriter or a selector"),
];
const FORWARDED: [&str; 4] = ["doc", "derive", "non_exhaustive", "repr"];

pub struct Attribute<'a> {
    name: &'a Token,
    pub arguments: Option<&'a Token>,
    /// Set inside `#[cfg_attr]`, where a name like ours, such as `error`, may be a derive macro's.
    otherwise: Option<Foreign<'a>>,
}

/// An attribute that is for rustc or for another macro.
struct Foreign<'a> {
    name: &'a Token,
    whole: TokenStream,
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
    foreign: Vec<Foreign<'a>>,
    /// Without `forwarded`, until the end.
    pub common: Common,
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

    pub fn site_of(&self, name: &str) -> Option<Site> {
        self.own.iter().find(|attribute| attribute.name.text == name).map(Attribute::site)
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

    /// Ends the attributes of something that does not become a Rust type or variant.
    pub fn finish(mut self, report: &mut Report) -> Common {
        self.refuse_own(report);
        let is_lost = |foreign: &&Foreign<'_>| self.enabled && foreign.name.text != "doc";
        for Foreign { name, .. } in self.foreign.iter().filter(is_lost) {
            let message = format!("`#[{}]` does nothing here", name.text);
            let place = place_of(&name.text).unwrap_or(
                "a matcher, a named rule, a selector or a grammar, which become Rust items",
            );
            let warning = Diagnostic::warning(Lint::UnusedAttributes, name.site, message);
            report.warn(&self.common.allowed, warning.help(format!("it belongs on {place}")));
        }
        self.common
    }

    /// Ends the attributes of something that becomes a Rust type or variant.
    pub fn forward(mut self, report: &mut Report) -> Common {
        self.refuse_own(report);
        self.common.forwarded.extend(self.foreign.into_iter().map(|foreign| foreign.whole));
        self.common
    }

    fn refuse_own(&mut self, report: &mut Report) {
        for Attribute { name: Token { text: name, site, .. }, otherwise, .. } in self.own.drain(..)
        {
            match (otherwise, place_of(name)) {
                (Some(foreign), _) => self.foreign.push(foreign),
                (None, Some(place)) => {
                    report.add(Diagnostic::error(*site, format!("`#[{name}]` belongs on {place}")));
                }
                (None, None) => {
                    let known = OWN.iter().map(|(known, _)| *known).chain(["allow", "cfg"]);
                    let error = Diagnostic::error(*site, format!("unknown attribute `{name}`"));
                    report.add(error.suggest(name, known));
                }
            }
        }
    }
}

fn place_of(name: &str) -> Option<&'static str> {
    OWN.iter().find(|(known, _)| *known == name).map(|(_, place)| *place)
}

impl Common {
    /// Adds the `#[allow]`s of what stands around it.
    pub fn inherit(&mut self, outer: &Common) {
        self.allowed.extend(&outer.allowed);
        self.rust_allows.extend(outer.rust_allows.clone());
    }
}

impl Parser<'_> {
    pub(super) fn attributes<'a>(&mut self, cursor: &mut Cursor<'a>) -> Attributes<'a> {
        let mut attributes = Attributes {
            own: Vec::new(),
            foreign: Vec::new(),
            common: Common::default(),
            enabled: true,
        };
        attributes.common.inherit(&self.of_includes);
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
        let whole = [pound.tree.clone(), brackets.tree.clone()].into_iter().collect();
        self.meta(brackets.enter(), whole, false, into)
    }

    /// Reads what stands between `#[` and `]`. `whole` is the attribute as rustc would be given it.
    fn meta<'a>(
        &mut self,
        mut cursor: Cursor<'a>,
        whole: TokenStream,
        is_conditional: bool,
        into: &mut Attributes<'a>,
    ) -> Fallible<()> {
        while let Some(fragment) = cursor.eat_group(Delimiter::None) {
            cursor = fragment.enter();
        }
        let is_foreign = is_conditional && !is_ours(cursor.rest);
        if is_foreign {
            cursor.eat("::");
        }
        let name = cursor.eat_if(Token::is_ident).ok_or_else(|| cursor.expected("an attribute"))?;
        let foreign = Foreign { name, whole };
        if is_foreign || FORWARDED.contains(&name.text.as_str()) {
            into.foreign.push(foreign);
            return Ok(());
        }
        let arguments = cursor.eat_group(Delimiter::Parenthesis);
        let attribute = Attribute { name, arguments, otherwise: is_conditional.then_some(foreign) };
        cursor.expect_end("`(` or `]`")?;
        match name.text.as_str() {
            "cfg" => {
                let predicate = attribute.required()?;
                into.enabled &= self.condition(&predicate.inner, predicate.site);
            }
            "cfg_attr" => self.conditional(attribute.required()?, into)?,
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

    /// `#[cfg_attr(arguments)]`. Deciding a condition costs an expansion, so rustc is left to decide
    /// it for the attributes that are not ours.
    fn conditional<'a>(&mut self, arguments: &'a Token, into: &mut Attributes<'a>) -> Fallible<()> {
        let mut cursor = arguments.enter();
        let predicate = cursor.take_until(|token| token.is_punct(','));
        if predicate.is_empty() {
            return Err(cursor.expected("a condition"));
        }
        cursor.eat(",").ok_or_else(|| cursor.expected("`,` and an attribute"))?;
        for meta in cursor.rest.split(|token| token.is_punct(',')).filter(|meta| !meta.is_empty()) {
            if !is_ours(meta) || self.condition(predicate, site_of(predicate)) {
                let (predicate, tokens) = (stream_of(predicate), stream_of(meta));
                self.meta(
                    Cursor::over(meta),
                    quote!(#[cfg_attr(#predicate, #tokens)]),
                    true,
                    into,
                )?;
            }
        }
        Ok(())
    }

    /// Lets the `#[allow]`s of a rule or an item cover its payload tests: those from `first` on.
    pub(super) fn allow_in_tests(&mut self, first: usize, common: &Common) {
        for test in &mut self.module.tests[first..] {
            test.rust_allows.extend(common.rust_allows.clone());
        }
    }

    /// Whether a `#[cfg]` holds. One that is not decided yet is noted, and taken to hold.
    fn condition(&mut self, predicate: &[Token], site: Site) -> bool {
        let text = spelled(predicate);
        let index = self.conditions.iter().position(|known| known.text == text);
        let index = index.unwrap_or_else(|| {
            self.conditions.push(super::CfgCondition { text, tokens: stream_of(predicate), site });
            self.conditions.len() - 1
        });
        self.options.decided.get(index).copied().unwrap_or(true)
    }
}

/// Whether the attribute `meta` may be one that this macro acts on.
fn is_ours(meta: &[Token]) -> bool {
    let (name, arguments) = match meta {
        [fragment] if fragment.is_group(Delimiter::None) => return is_ours(&fragment.inner),
        [name] => (name, &[][..]),
        [name, group] if group.is_group(Delimiter::Parenthesis) => (name, &group.inner[..]),
        _ => return false,
    };
    match name.text.as_str() {
        "cfg" | "allow" => true,
        "cfg_attr" => arguments.split(|token| token.is_punct(',')).skip(1).any(is_ours),
        other => place_of(other).is_some(),
    }
}

fn allow(lints: &Token, common: &mut Common) {
    for lint in lints.inner.split(|token| token.is_punct(',')).filter(|lint| !lint.is_empty()) {
        let name = spelled(lint);
        let is_ours = |ours: &Lint| ours.name() == name;
        // Our warnings reach rustc as uses of deprecated items.
        let allows_all = name == "warnings" || name == "deprecated";
        common.allowed.extend(Lint::ALL.into_iter().filter(|ours| allows_all || is_ours(ours)));
        let is_only_ours =
            [Lint::EngineFallback, Lint::AmbiguousCaptures, Lint::MissingArity].iter().any(is_ours);
        if !is_only_ours && !lint[0].is_word("reason") {
            let lint: TokenStream = stream_of(lint);
            common.rust_allows.extend(quote!(#[allow(#lint)]));
        }
    }
}
