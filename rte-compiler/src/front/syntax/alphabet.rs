//! `alphabet TYPE { … }`.

use proc_macro2::Delimiter;

use super::ast::{Alphabet, Arity, Entry, EntryPattern, Notation};
use super::attributes::Attributes;
use super::generics::starts_with_generics;
use super::tokens::{Cursor, stream_of};
use super::{Parser, rust};
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::limits;

const NOTATIONS: [(&str, Notation); 4] = [
    ("postfix", Notation::Postfix),
    ("prefix", Notation::Prefix),
    ("postfix_bar", Notation::PostfixBar),
    ("prefix_bar", Notation::PrefixBar),
];

impl Parser<'_> {
    pub(super) fn alphabet(
        &mut self,
        site: Site,
        mut attributes: Attributes<'_>,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<()> {
        let notation = attributes.choice("notation", &NOTATIONS, self.report).unwrap_or_default();
        let exhaustive = attributes.flag("exhaustive", self.report);
        let common = attributes.finish(self.report);
        let errors = self.report.diagnostics.len();
        let generics =
            if starts_with_generics(*cursor) { self.generics(cursor) } else { Vec::new() };
        let written = cursor.take_until(|token| {
            token.is_group(Delimiter::Brace) || token.is_punct(';') || token.is_word("where")
        });
        let is_left_out = written.is_empty() && !self.options.needs_token_type;
        let mut token_type =
            if is_left_out { None } else { self.report.check(rust::ty(written, *cursor)) };
        self.refuse_where_clause(cursor);
        if token_type.is_some() {
            self.require_uses(&generics, written);
        }
        token_type.take_if(|_| self.report.diagnostics.len() > errors);
        let braces = cursor
            .eat_group(Delimiter::Brace)
            .ok_or_else(|| cursor.expected("`{` and the symbols"))?;
        let (mut inside, mut entries) = (braces.enter(), Vec::new());
        while !inside.is_empty() {
            let read = self.entry(&mut inside, &mut entries);
            if self.report.check(read).is_none() {
                inside.take_until(|token| token.is_punct(','));
            }
            inside.eat(",");
        }
        entries.iter_mut().for_each(|entry| entry.common.inherit(&common));
        let has_bars = matches!(notation, Notation::PostfixBar | Notation::PrefixBar)
            || entries.iter().any(|entry| entry.arity == Arity::Barred);
        for entry in entries.iter_mut().filter(|entry| entry.arity == Arity::Terminal) {
            if has_bars && entry.name.text == "bar" {
                entry.arity = Arity::Bar;
            }
        }
        if let Some(earlier) = &self.module.alphabet {
            return Err(Diagnostic::error(site, "an invocation has only one alphabet")
                .related(earlier.site, "the first alphabet is here")
                .into());
        }
        self.module.alphabet =
            Some(Alphabet { site, token_type, generics, exhaustive, notation, entries });
        Ok(())
    }

    /// Adds the entry as soon as it has a name, so that its uses cause no further errors.
    fn entry(&mut self, cursor: &mut Cursor<'_>, entries: &mut Vec<Entry>) -> Fallible<()> {
        let mut attributes = self.attributes(cursor);
        let commutative = attributes.flag("commutative", self.report);
        let enabled = attributes.enabled;
        let common = attributes.finish(self.report);
        let name = cursor.name("a symbol, such as `Add/2`")?;
        let mut entry =
            Entry { name, arity: Arity::Invalid, count: None, pattern: None, commutative, common };
        let read = entry_tail(cursor, &mut entry);
        entries.extend(enabled.then_some(entry));
        read
    }
}

fn entry_tail(cursor: &mut Cursor<'_>, entry: &mut Entry) -> Fallible<()> {
    let arity = if cursor.eat("/").is_none() {
        Arity::Terminal
    } else if cursor.eat("..").is_some() {
        Arity::Barred
    } else if let Some(braces) = cursor.eat_group(Delimiter::Brace) {
        entry.count = Some(rust::expression(&braces.inner, Cursor::new(&[], braces.site))?.tokens);
        Arity::Counted
    } else {
        let (site, arity) =
            (cursor.site(), super::natural(cursor, "an arity: a number, `{…}` or `..`")?);
        if arity > limits::ARITY as u128 {
            return Err(Diagnostic::error(
                site,
                format!("a fixed arity is at most {}", limits::ARITY),
            )
            .help(format!("let the token give it: `{}/{{{arity}}}`", entry.name.text))
            .into());
        }
        Arity::Fixed(arity as usize)
    };
    if cursor.eat("=").is_some() {
        let tokens = cursor.take_until(|token| token.is_punct(',') || token.is_word("if"));
        let mut bindings = Vec::new();
        rust::bindings(&rust::pattern(tokens, *cursor)?, &mut bindings);
        let guard = cursor.eat_word("if").map(|_| rust::expression_in_list(cursor)).transpose()?;
        let guard = guard.map(|code| code.tokens);
        entry.pattern = Some(EntryPattern { pattern: stream_of(tokens), guard, bindings });
    }
    if !cursor.at(",") {
        let may_have_arity = arity == Arity::Terminal && entry.pattern.is_none();
        cursor.expect_end(if may_have_arity { "`/` and an arity" } else { "`,`" })?;
    }
    entry.arity = arity;
    Ok(())
}
