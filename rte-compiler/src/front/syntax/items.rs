//! `let` and `assert`, and the header and the arms that the named items share.

use proc_macro2::{Delimiter, TokenStream};

use super::ast::{Assertion, Claim, Code, EngineChoice, Header, Let, Name, Pattern, TablesChoice};
use super::attributes::Attributes;
use super::pattern::{self, PatternParser};
use super::tokens::{Cursor, Token, spelled};
use super::{Parser, rust};
use crate::diagnostic::{Diagnostic, Fallible, Lint, Site};

const CLAIMS: [(&str, Claim); 4] = [
    ("subset", Claim::Subset),
    ("equal", Claim::Equal),
    ("disjoint", Claim::Disjoint),
    ("empty", Claim::Empty),
];

/// `pattern [if guard] => action`.
pub(super) struct Arm {
    pub pattern: Pattern,
    /// The pattern as written.
    pub text: String,
    pub guard: Option<Code>,
    pub action: Code,
}

impl Parser<'_> {
    pub(super) fn patterns(&mut self) -> PatternParser<'_> {
        PatternParser::new(&mut self.module.tests)
    }

    /// `= pattern [if guard];`. After an error it gives a stand-in and skips past the `;`.
    pub(super) fn definition(
        &mut self,
        cursor: &mut Cursor<'_>,
        may_have_guard: bool,
    ) -> (Pattern, Option<Code>) {
        let start = *cursor;
        let mut read = || -> Fallible<(Pattern, Option<Code>)> {
            cursor.expect("=")?;
            let pattern = self.patterns().pattern(cursor)?;
            let guard = match cursor.eat_if(|token| may_have_guard && token.is_word("if")) {
                Some(_) => {
                    Some(rust::expression(cursor.take_until(|token| token.is_punct(';')), *cursor)?)
                }
                None => None,
            };
            if cursor.eat(";").is_none() {
                let error = cursor.expected("`;`");
                return Err(match cursor.peek().map(|token| &*token.text) {
                    Some(",") => error.help("a rule ends with `;`").into(),
                    Some("if") => error.help("only a rule can have a guard").into(),
                    _ => error,
                });
            }
            Ok((pattern, guard))
        };
        read().unwrap_or_else(|error| {
            let site = error.site;
            self.report.add(*error);
            // A missing `;` must not swallow the definition after it.
            cursor.eat(",");
            let next = Cursor::over(cursor.rest.get(1..).unwrap_or_default());
            if !(cursor.peek().is_some_and(Token::is_ident) && next.at("=")) {
                super::skip_item(cursor);
            }
            (pattern::invalid(cursor.since(start), site), None)
        })
    }

    pub(super) fn arm(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Arm> {
        let start = *cursor;
        let pattern = self.patterns().pattern(cursor)?;
        let text = spelled(cursor.since(start));
        let guard = self.guard(cursor)?;
        cursor.eat("=>").ok_or_else(|| cursor.expected("`=>` and an action"))?;
        Ok(Arm { pattern, text, guard, action: rust::expression_in_list(cursor)? })
    }

    /// The `if guard` before an arm's `=>`, if there is one.
    pub(super) fn guard(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Option<Code>> {
        if cursor.eat_word("if").is_none() {
            return Ok(None);
        }
        let is_arrow = |at: &usize| Cursor::over(&cursor.rest[*at..]).at("=>");
        let end = (0..cursor.rest.len()).find(is_arrow).unwrap_or(cursor.rest.len());
        rust::expression(cursor.take(end), *cursor).map(Some)
    }

    pub(super) fn let_item(
        &mut self,
        mut attributes: Attributes<'_>,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<()> {
        let deterministic = attributes.flag("deterministic", self.report).is_some();
        let allowed = attributes.finish(self.report).allowed;
        let name = cursor.name("a name")?;
        let parameters = cursor
            .eat_group(Delimiter::Parenthesis)
            .map(pattern_parameters)
            .transpose()?
            .unwrap_or_default();
        let (pattern, _) = self.definition(cursor, false);
        self.module.lets.push(Let { name, parameters, pattern, allowed, deterministic });
        Ok(())
    }

    pub(super) fn assertion(&mut self, keyword: Site, cursor: &mut Cursor<'_>) -> Fallible<()> {
        let name = (cursor.name("`subset`, `equal`, `disjoint` or `empty`"))
            .map_err(|error| error.help("an assertion looks like `assert subset(E, F);`"))?;
        let &(_, claim) = CLAIMS.iter().find(|(word, _)| *word == name.text).ok_or_else(|| {
            Diagnostic::error(name.site, format!("unknown assertion `{}`", name.text))
                .help("the assertions are `subset`, `equal`, `disjoint` and `empty`")
        })?;
        let group =
            cursor.eat_group(Delimiter::Parenthesis).ok_or_else(|| cursor.expected("`(`"))?;
        let operands = self.patterns().list(group)?;
        let (wanted, words) =
            if claim == Claim::Empty { (1, "one pattern") } else { (2, "two patterns") };
        if operands.len() != wanted {
            return Err(
                Diagnostic::error(group.site, format!("`{}` takes {words}", name.text)).into()
            );
        }
        cursor.expect(";")?;
        self.module.assertions.push(Assertion { claim, site: keyword.to(group.site), operands });
        Ok(())
    }

    /// Takes the attributes of an item that runs on trees, and reads its name.
    pub(super) fn tree_header(
        &mut self,
        mut attributes: Attributes<'_>,
        visibility: TokenStream,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<Header> {
        let engines = [("dfa", EngineChoice::Dfa), ("nfa", EngineChoice::Nfa)];
        let engine = attributes.choice("engine", &engines, self.report);
        let layouts = [("fast", TablesChoice::Fast), ("small", TablesChoice::Small)];
        let layout = attributes.site_of("tables");
        let tables = attributes.choice("tables", &layouts, self.report);
        if let Some(site) = layout.filter(|_| engine == Some(EngineChoice::Nfa)) {
            let message = "`#[tables]` does nothing here: the NFA engine has only one layout";
            let warning = Diagnostic::warning(Lint::UnusedAttributes, site, message);
            self.report.warn(&attributes.common.allowed, warning);
        }
        let exhaustive = attributes.take("exhaustive").and_then(|attribute| {
            let domain = attribute.arguments.map(|group| {
                let mut inside = group.enter();
                let pattern = self.patterns().pattern(&mut inside)?;
                inside.expect_end("`)`").map(|()| pattern)
            });
            Some((attribute.site(), self.report.check(domain.transpose())?))
        });
        Ok(Header { engine, tables, exhaustive, ..self.header(attributes, visibility, cursor)? })
    }

    pub(super) fn header(
        &mut self,
        mut attributes: Attributes<'_>,
        visibility: TokenStream,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<Header> {
        let deterministic = attributes.flag("deterministic", self.report).is_some();
        let common = attributes.forward(self.report);
        let name = cursor.name("a name")?;
        let errors = self.report.diagnostics.len();
        let generics = self.generics(cursor);
        Ok(Header {
            name,
            generics,
            visibility,
            common,
            engine: None,
            tables: None,
            exhaustive: None,
            deterministic,
            broken: self.report.diagnostics.len() > errors,
        })
    }
}

/// The `(a, b)` of `let name(a, b) = …`.
fn pattern_parameters(group: &Token) -> Fallible<Vec<Name>> {
    let mut cursor = group.enter();
    let mut names = Vec::new();
    while !cursor.is_empty() {
        names.push(cursor.name("a parameter's name")?);
        if cursor.eat(",").is_none() {
            cursor.expect_end("`,` or `)`")?;
        }
    }
    Ok(names)
}
