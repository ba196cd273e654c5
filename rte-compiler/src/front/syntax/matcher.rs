//! The three forms of `matcher`: `M = E;`, `M { A = E; … }` and `M -> T { E => action, … }`.

use proc_macro2::{Delimiter, TokenStream};

use super::ast::{Common, Matcher, Name, Rule};
use super::attributes::Attributes;
use super::generics::take_generics;
use super::items::Arm;
use super::tokens::{Cursor, Token, site_of};
use super::{Parser, pattern, rust};
use crate::diagnostic::{Diagnostic, Fallible};

impl Parser<'_> {
    pub(super) fn matcher(
        &mut self,
        mut attributes: Attributes<'_>,
        visibility: TokenStream,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<()> {
        let has_arms = has_arrow(*cursor);
        let overlapping = attributes.flag("overlapping", self.report);
        let error = if has_arms { self.error_type(&mut attributes) } else { None };
        let mut header = self.tree_header(attributes, visibility, cursor)?;
        let errors = self.report.diagnostics.len();
        let parameters = self.parameters(cursor, true);
        let graph = parameters.first().and_then(|first| first.graph.as_ref());
        if let Some(site) = overlapping.filter(|_| has_arms || graph.is_some()) {
            let kind = if has_arms { "with arms" } else { "of graphs" };
            let error =
                Diagnostic::error(site, format!("a matcher {kind} cannot be `#[overlapping]`"));
            self.report.add(error.help(
                "it stops at the first rule that fits; write a matcher for each group of rules",
            ));
        }
        self.refuse_where_clause(cursor);
        let mut output = None;
        if cursor.eat("->").is_some() {
            let ty =
                cursor.take_until(|token| token.is_group(Delimiter::Brace) || token.is_punct(';'));
            output = Some(rust::ty(ty, *cursor)?);
        }
        header.broken |= self.report.diagnostics.len() > errors;
        let braces = cursor.eat_group(Delimiter::Brace);
        let rules = match braces {
            Some(braces) => {
                let (rules, is_whole) = self.rules(braces, &header.name, has_arms);
                header.broken |= !is_whole;
                rules
            }
            None if has_arms => return Err(cursor.expected("`{` and the arms")),
            None => vec![self.lone_rule(&header.name, cursor)],
        };
        self.module.matchers.push(Matcher {
            header,
            overlapping: overlapping.is_some(),
            is_unit: braces.is_none(),
            parameters,
            output,
            error,
            rules,
            rewriter: None,
        });
        Ok(())
    }

    /// The rules that parse, and whether those are all.
    fn rules(&mut self, braces: &Token, matcher: &Name, has_arms: bool) -> (Vec<Rule>, bool) {
        let separator = if has_arms { ',' } else { ';' };
        let mut inside = braces.enter();
        let mut rules = Vec::new();
        let mut is_whole = true;
        while !inside.is_empty() {
            let mut attributes = self.attributes(&mut inside);
            let ordered = attributes.flag("ordered", self.report);
            let enabled = attributes.enabled;
            let common = if has_arms {
                attributes.finish(self.report)
            } else {
                attributes.forward(self.report)
            };
            let first_test = self.module.tests.len();
            let read = if has_arms {
                self.matcher_arm(matcher, &mut inside)
            } else {
                self.named_rule(&mut inside)
            };
            self.allow_in_tests(first_test, &common);
            if let Some(rule) = self.report.check(read) {
                rules.extend(enabled.then_some(Rule { common, ordered, ..rule }));
            } else {
                inside.take_until(|token| token.is_punct(separator));
                inside.take(1);
                is_whole = false;
            }
        }
        (rules, is_whole)
    }

    fn matcher_arm(&mut self, matcher: &Name, cursor: &mut Cursor<'_>) -> Fallible<Rule> {
        let after_name = Cursor::over(cursor.rest.get(1..).unwrap_or_default());
        if after_name.at("=") && !after_name.at("=>") {
            let error =
                Diagnostic::error(cursor.site(), "a matcher with `->` has arms, not named rules");
            return Err(error.help("an arm is `pattern => action,`").into());
        }
        let Arm { pattern, text, guard, action } = self.arm(cursor)?;
        cursor.eat(",");
        let name = Name { ident: matcher.ident.clone(), text, site: pattern.site };
        Ok(Rule {
            name,
            common: Common::default(),
            pattern,
            ordered: None,
            guard,
            action: Some(action),
        })
    }

    fn named_rule(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Rule> {
        let rule = cursor.clone().take_until(|token| token.is_punct(';') || token.is_word("if"));
        let is_arm = (0..rule.len()).any(|at| Cursor::over(&rule[at..]).at("=>"));
        let name = cursor.name("a rule, such as `Name = pattern;`")?;
        if !cursor.at("=") || cursor.at("=>") {
            let error = Diagnostic::error(cursor.site(), "expected `=` after the name of a rule");
            let help = match is_arm {
                true => {
                    "for arms, give the matcher the type of their values: `matcher M -> Type { … }`"
                }
                false => "a matcher's rule is `Name = pattern;`",
            };
            return Err(error.help(help).into());
        }
        let (pattern, guard) = self.definition(cursor, true);
        Ok(Rule { name, common: Common::default(), pattern, ordered: None, guard, action: None })
    }

    fn lone_rule(&mut self, name: &Name, cursor: &mut Cursor<'_>) -> Rule {
        let (pattern, guard) = if cursor.at("=") {
            self.definition(cursor, true)
        } else {
            self.report.add(*cursor.expected("`=` or `{`"));
            (pattern::invalid(&[], site_of(super::skip_item(cursor))), None)
        };
        Rule {
            name: name.clone(),
            common: Common::default(),
            pattern,
            ordered: None,
            guard,
            action: None,
        }
    }
}

/// Whether `->` follows the name at `cursor` and any parameters.
fn has_arrow(mut cursor: Cursor<'_>) -> bool {
    cursor.take(1);
    take_generics(&mut cursor);
    cursor.eat_group(Delimiter::Parenthesis);
    cursor.at("->")
}
