//! `rewriter R(parameters) { pattern if guard => template, … }`.
//!
//! A rewriter is kept as a matcher with arms, so that every later stage treats its left sides as it
//! treats a matcher's. The arms' actions are empty, and only list the names that the right sides use.

pub mod ast;
pub mod entries;
mod template;

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

use super::Parser;
use super::ast::{Code, Common, Matcher, Name, Pattern, Rule};
use super::attributes::{Attribute, Attributes};
use super::tokens::{Cursor, Token, spelled};
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::limits;
use ast::{Rewriter, Template};
use template::TemplateParser;

impl Parser<'_> {
    pub(super) fn rewriter(
        &mut self,
        mut attributes: Attributes<'_>,
        visibility: TokenStream,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<()> {
        let preserves = attributes.take("preserves").map(|attribute| self.preserves(&attribute));
        let preserves = preserves.and_then(|read| self.report.check(read));
        let limit = attributes.take("limit").and_then(|found| self.report.check(limit(&found)));
        let mut header = self.tree_header(attributes, visibility, cursor)?;
        if let Some((site, _)) = header.exhaustive.take() {
            let error = Diagnostic::error(site, "a rewriter cannot be `#[exhaustive]`");
            self.report.add(error.help("it finishes only at trees that no rule fits"));
        }
        let errors = self.report.diagnostics.len();
        let parameters = self.parameters(cursor, true);
        self.refuse_where_clause(cursor);
        let braces = cursor.eat_group(Delimiter::Brace);
        let mut inside = braces.ok_or_else(|| cursor.expected("`{` and the rules"))?.enter();
        let reads_graph = super::ast::graph_parameter(&parameters).is_some();
        let mut rules = Vec::new();
        let mut results = Vec::new();
        while !inside.is_empty() {
            let mut attributes = self.attributes(&mut inside);
            let ordered = attributes.flag("ordered", self.report);
            let enabled = attributes.enabled;
            let common = attributes.finish(self.report);
            let first_test = self.module.tests.len();
            let read = self.rewrite_rule(&header.name, reads_graph, &mut inside);
            self.allow_in_tests(first_test, &common);
            match self.report.check(read) {
                Some((rule, result)) if enabled => {
                    rules.push(Rule { common, ordered, ..rule });
                    results.push(result);
                }
                Some(_) => {}
                None => drop(inside.take_until(|token| token.is_punct(',') || token.is_punct(';'))),
            }
            inside.eat(",").or_else(|| inside.eat(";"));
        }
        header.broken |= self.report.diagnostics.len() > errors;
        self.module.matchers.push(Matcher {
            header,
            overlapping: false,
            is_unit: false,
            parameters,
            // An action gives the index of its rule.
            output: Some(quote!(::core::primitive::usize)),
            error: None,
            rules,
            rewriter: Some(Rewriter { preserves, limit, results }),
        });
        Ok(())
    }

    fn preserves(&mut self, attribute: &Attribute<'_>) -> Fallible<(Site, Pattern)> {
        let mut inside = attribute.required()?.enter();
        let pattern = self.patterns().pattern(&mut inside)?;
        inside.expect_end("`)`").map(|()| (attribute.site(), pattern))
    }

    fn rewrite_rule(
        &mut self,
        rewriter: &Name,
        reads_graph: bool,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<(Rule, Template)> {
        let start = *cursor;
        let pattern = self.patterns().pattern(cursor)?;
        let text = spelled(cursor.since(start));
        let guard = self.guard(cursor)?;
        cursor.eat("=>").ok_or_else(|| cursor.expected("`=>` and the tree to build"))?;
        let mut parser =
            TemplateParser { tests: &mut self.module.tests, mentions: Vec::new(), reads_graph };
        let result = parser.template(cursor)?;
        // As in `match`, a block needs no comma after it.
        if !cursor.at(",") && !matches!(result.kind, ast::TemplateKind::Block(_)) {
            let starts_rule = |next: &Token| next.is_ident() || next.is_punct('#');
            if cursor.peek().is_some_and(|next| starts_rule(next) && !next.is_word("as")) {
                return Err(Diagnostic::error(result.site, "expected `,` after this rule").into());
            }
            cursor.expect_end("`,`").map_err(|error| {
                error.help(match (cursor.at(";"), reads_graph) {
                    (true, _) => "a rewriter's rule ends with `,`",
                    (_, true) => {
                        "Rust that gives a node goes in braces, and a payload in `Symbol[a + b]`"
                    }
                    (_, false) => "Rust goes in square brackets: `Symbol[a + b]`",
                })
            })?;
        }
        let action = Code {
            tokens: TokenStream::new(),
            site: result.site,
            mentions: parser.mentions,
            conditions: Vec::new(),
        };
        let rule = Rule {
            name: Name { ident: rewriter.ident.clone(), text, site: pattern.site },
            common: Common::default(),
            pattern,
            ordered: None,
            guard,
            action: Some(action),
        };
        Ok((rule, result))
    }
}

fn limit(attribute: &Attribute<'_>) -> Fallible<u32> {
    let mut inside = attribute.required()?.enter();
    let site = inside.site();
    let steps = super::natural(&mut inside, "a number of steps")?;
    inside.expect_end("`)`")?;
    let most = limits::MOST_REWRITE_STEPS;
    u32::try_from(steps).ok().filter(|steps| *steps <= most).ok_or_else(|| {
        Diagnostic::error(site, format!("a rewriter's limit is at most {most}")).into()
    })
}
