//! `(context) { nonterminal -> Type { pattern => action, … } … }`, as selectors and grammars have.

use proc_macro2::{Delimiter, TokenStream};

use super::ast::{Cost, Header, Nonterminal, Production, Productions, Selector};
use super::attributes::Attributes;
use super::items::Arm;
use super::tokens::{Cursor, Token};
use super::{Parser, grammar, rust};
use crate::diagnostic::{Diagnostic, Fallible};

impl Parser<'_> {
    pub(super) fn selector(
        &mut self,
        mut attributes: Attributes<'_>,
        visibility: TokenStream,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<()> {
        let error = self.error_type(&mut attributes);
        let mut header = self.tree_header(attributes, visibility, cursor)?;
        let body = self.productions(&mut header, error, true, cursor);
        self.module.selectors.push(Selector { header, body });
        Ok(())
    }

    pub(super) fn error_type(&mut self, attributes: &mut Attributes<'_>) -> Option<TokenStream> {
        let written = attributes.take("error")?.required();
        self.report
            .check(written.and_then(|group| rust::ty(&group.inner, Cursor::new(&[], group.site))))
    }

    /// Reads what it can, and marks `header` broken if that is not all.
    pub(super) fn productions(
        &mut self,
        header: &mut Header,
        error: Option<TokenStream>,
        has_costs: bool,
        cursor: &mut Cursor<'_>,
    ) -> Productions {
        let errors = self.report.diagnostics.len();
        let mut body = Productions { error, ..Productions::default() };
        body.context = self.parameters(cursor, has_costs);
        self.refuse_where_clause(cursor);
        match cursor.eat_group(Delimiter::Brace) {
            Some(braces) if braces.inner.is_empty() => {
                self.report
                    .add(*braces.enter().expected("a nonterminal, such as `name -> Type { … }`"));
            }
            Some(braces) => {
                let mut inside = braces.enter();
                while !inside.is_empty() {
                    let read = self
                        .nonterminal(has_costs, &mut inside)
                        .map(|read| body.nonterminals.extend(read));
                    if self.report.check(read).is_none() {
                        inside.take_until(|token| token.is_group(Delimiter::Brace));
                        inside.take(1);
                    }
                }
            }
            None => {
                self.report.add(*cursor.expected("`{` and the nonterminals"));
                super::skip_item(cursor);
            }
        }
        header.broken |= self.report.diagnostics.len() > errors;
        body
    }

    fn nonterminal(
        &mut self,
        has_costs: bool,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<Option<Nonterminal>> {
        let mut attributes = self.attributes(cursor);
        let shared = has_costs.then(|| attributes.flag("shared", self.report)).flatten();
        let enabled = attributes.enabled;
        let common = attributes.finish(self.report);
        let name = cursor.name("a nonterminal, such as `name -> Type { … }`")?;
        cursor
            .eat("->")
            .ok_or_else(|| cursor.expected("`->` and the type of the nonterminal's value"))?;
        let ty = rust::ty(cursor.take_until(|token| token.is_group(Delimiter::Brace)), *cursor)?;
        let braces = cursor
            .eat_group(Delimiter::Brace)
            .ok_or_else(|| cursor.expected("`{` and the rules"))?;
        cursor.eat(",");
        let (mut inside, mut rules) = (braces.enter(), Vec::new());
        let first_test = self.module.tests.len();
        while !inside.is_empty() {
            let read = self.production(has_costs, &mut inside).map(|read| rules.extend(read));
            if self.report.check(read).is_none() {
                inside.take_until(|token| token.is_punct(','));
            }
            inside.eat(",");
        }
        self.allow_in_tests(first_test, &common);
        Ok(enabled.then_some(Nonterminal { name, ty, shared, common, rules }))
    }

    fn production(
        &mut self,
        has_costs: bool,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<Option<Production>> {
        let mut attributes = self.attributes(cursor);
        let cost = has_costs.then(|| attributes.take("cost")).flatten();
        let cost = cost.map(|cost| self::cost(cost.required()?));
        let ordered = has_costs.then(|| attributes.flag("ordered", self.report)).flatten();
        let precedence = (!has_costs).then(|| attributes.take("precedence")).flatten();
        let precedence = precedence.and_then(|it| self.report.check(grammar::precedence(&it)));
        let enabled = attributes.enabled;
        let common = attributes.finish(self.report);
        let cost = cost.transpose()?.unwrap_or(Cost::Constant(0));
        let first_test = self.module.tests.len();
        let Arm { pattern, text, guard, action } = self.arm(cursor)?;
        self.allow_in_tests(first_test, &common);
        Ok(enabled.then_some(Production {
            common,
            pattern,
            text,
            ordered,
            guard,
            cost,
            precedence,
            action: Some(action),
        }))
    }
}

fn cost(group: &Token) -> Fallible<Cost> {
    let mut cursor = group.enter();
    let is_negative = cursor.eat("-").is_some();
    match super::natural(&mut cursor, "").ok().filter(|_| cursor.is_empty()).map(u64::try_from) {
        Some(Ok(cost)) if !is_negative => Ok(Cost::Constant(cost)),
        Some(_) => Err(Diagnostic::error(group.site, "a cost is between 0 and `u64::MAX`").into()),
        None => rust::expression(&group.inner, Cursor::new(&[], group.site)).map(Cost::Computed),
    }
}
