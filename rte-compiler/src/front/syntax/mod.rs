//! Stage 1: from tokens to a syntax tree.
//!
//! The parser recovers at each entry, rule and item, so that one run reports every error and
//! leaves enough for a stub. It takes linear time, and recurses only as deep as the stated limit.

mod alphabet;
pub mod ast;
mod attributes;
mod generics;
mod grammar;
pub mod hygiene;
mod include;
mod items;
pub mod lexical;
mod matcher;
mod parameters;
mod pattern;
mod payload;
mod productions;
pub mod rewriter;
mod rust;
pub mod source;
mod tokens;
mod variables;

use std::ops::Range;
use std::path::PathBuf;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use crate::diagnostic::{Diagnostic, Fallible, Report, Site};
use crate::limits;
use ast::{Common, Module};
use attributes::Attributes;
pub use rust::{is_binding, let_bindings};
use source::{File, Locator, Sources};
pub use tokens::is_keyword;
use tokens::{Cursor, Origin, Token, site_of, stream_of};

const ITEMS: [&str; 8] =
    ["alphabet", "let", "matcher", "selector", "rewriter", "grammar", "assert", "include"];

/// The body of an invocation.
pub enum Body {
    Tokens(TokenStream),
    /// These bytes of a file.
    Text(File, Range<usize>),
}

#[derive(Default)]
pub struct Options {
    /// What `include` is relative to.
    pub directory: PathBuf,
    /// Set if cargo has not given `directory` as an absolute path: more folders to look in.
    pub other_directories: Option<Vec<PathBuf>>,
    pub needs_token_type: bool,
    /// Whether each different `#[cfg]` holds, in the order of their first uses.
    pub decided: Vec<bool>,
}

pub struct CfgCondition {
    text: String,
    pub tokens: TokenStream,
    pub site: Site,
}

pub struct Syntax {
    pub module: Module,
    pub sources: Sources,
    /// Every different `#[cfg]`, decided or not.
    pub conditions: Vec<CfgCondition>,
}

struct Parser<'a> {
    options: &'a Options,
    report: &'a mut Report,
    module: Module,
    sources: Sources,
    conditions: Vec<CfgCondition>,
    /// The files being read, outermost first.
    including: Vec<PathBuf>,
    /// The `#[allow]`s on their `include`s.
    of_includes: Common,
}

pub fn parse(body: Body, options: &Options, report: &mut Report) -> Syntax {
    let mut parser = Parser {
        options,
        report,
        module: Module::default(),
        sources: Sources::default(),
        conditions: Vec::new(),
        including: Vec::new(),
        of_includes: Common::default(),
    };
    match body {
        Body::Tokens(stream) => parser.stream(stream, Origin { locator: None, span: None }),
        Body::Text(file, bytes) => parser.file(file, bytes, Span::call_site()),
    }
    Syntax { module: parser.module, sources: parser.sources, conditions: parser.conditions }
}

/// What the payload test `[text]` says. The `rte` command reads the payloads of tokens with it.
pub fn payload_condition(text: &str) -> Option<ast::Condition> {
    let (mut origin, mut deep) = (Origin { locator: None, span: None }, Vec::new());
    let stream = format!("[{text}]").parse().ok()?;
    match &tokens::number(stream, &mut origin, &mut Sources::default(), 0, &mut deep)[..] {
        [brackets] if deep.is_empty() => Some(payload::test(brackets).ok()?.condition),
        _ => None,
    }
}

impl Parser<'_> {
    fn file(&mut self, file: File, bytes: Range<usize>, span: Span) {
        let (text, index) = (file.text.clone(), self.sources.files.len());
        self.including.push(file.path.canonicalize().unwrap_or_else(|_| file.path.clone()));
        self.sources.files.push(file);
        let locator = Locator::new(index, &text, bytes.start);
        match lexical::tokens(&text, bytes, lexical::Reader::Macro) {
            Ok(stream) => self.stream(stream, Origin { locator: Some(locator), span: Some(span) }),
            Err(fault) => self.report.add(fault.diagnostic(index, span, &mut self.sources)),
        }
        self.including.pop();
    }

    fn stream(&mut self, stream: TokenStream, mut origin: Origin<'_>) {
        let mut deep = Vec::new();
        let tokens = tokens::number(stream, &mut origin, &mut self.sources, 0, &mut deep);
        let mut cursor = Cursor::over(&tokens);
        while !cursor.is_empty() {
            let (start, errors) = (cursor, self.report.diagnostics.len());
            let read = self.item(&mut cursor);
            if self.report.check(read).is_none() {
                cursor.take(usize::from(cursor.since(start).is_empty()));
                if !cursor.since(start).last().is_some_and(|last| last.is_group(Delimiter::Brace)) {
                    skip_item(&mut cursor);
                }
            }
            // An emptied group would cause errors that mislead.
            let item = site_of(cursor.since(start));
            if let Some(&site) =
                deep.iter().find(|site| (item.first..=item.last).contains(&site.first))
            {
                self.report.diagnostics.truncate(errors);
                self.report.add(too_deep(site));
            }
        }
    }

    fn item(&mut self, cursor: &mut Cursor<'_>) -> Fallible<()> {
        let start = *cursor;
        let attributes = self.attributes(cursor);
        if !attributes.enabled {
            cursor.eat_word("pub");
            cursor.eat_group(Delimiter::Parenthesis);
            cursor.take(1);
            skip_item(cursor);
            return Ok(());
        }
        if cursor.is_empty()
            && start.at("#")
            && start.rest.get(1).is_some_and(|token| token.is_punct('!'))
        {
            return Ok(());
        }
        let before_visibility = *cursor;
        if cursor.eat_word("pub").is_some() {
            cursor.eat_group(Delimiter::Parenthesis);
        }
        let visibility = cursor.since(before_visibility);
        let keyword = cursor
            .eat_if(|token| ITEMS.iter().any(|word| token.is_word(word)))
            .ok_or_else(|| {
                let error = cursor.expected(&crate::util::text::listed(ITEMS, "or"));
                error.suggest(cursor.peek().map_or("", |token| &token.text), ITEMS)
            })?;
        let is_named =
            ["matcher", "selector", "rewriter", "grammar"].contains(&keyword.text.as_str());
        if !is_named && !visibility.is_empty() {
            let message =
                format!("`{}` makes no Rust item, so it takes no visibility", keyword.text);
            self.report.add(Diagnostic::error(site_of(visibility), message));
        }
        let (first_test, common) = (self.module.tests.len(), attributes.common.clone());
        let read = self.after_keyword(keyword, attributes, visibility, cursor);
        self.allow_in_tests(first_test, &common);
        read
    }

    fn after_keyword(
        &mut self,
        keyword: &Token,
        attributes: Attributes<'_>,
        visibility: &[Token],
        cursor: &mut Cursor<'_>,
    ) -> Fallible<()> {
        match keyword.text.as_str() {
            "alphabet" => self.alphabet(keyword.site, attributes, cursor),
            "let" => self.let_item(attributes, cursor),
            "matcher" => self.matcher(attributes, stream_of(visibility), cursor),
            "selector" => self.selector(attributes, stream_of(visibility), cursor),
            "rewriter" => self.rewriter(attributes, stream_of(visibility), cursor),
            "grammar" => self.grammar(attributes, stream_of(visibility), cursor),
            "assert" => {
                attributes.finish(self.report);
                self.assertion(keyword.site, cursor)
            }
            _ => {
                let outer =
                    std::mem::replace(&mut self.of_includes, attributes.finish(self.report));
                let read = self.include(cursor);
                self.of_includes = outer;
                read
            }
        }
    }
}

/// Skips to the end of an item or to the start of the next, and returns what it skipped.
fn skip_item<'a>(cursor: &mut Cursor<'a>) -> &'a [Token] {
    let start = *cursor;
    let starts_item = |token: &Token| {
        token.is_word("pub") || token.is_punct('#') || ITEMS.iter().any(|word| token.is_word(word))
    };
    while let Some(token) = cursor.peek() {
        let continues_guard =
            cursor.since(start).last().is_some_and(|last| last.is_word("if") || last.is_punct('&'));
        // `rewriter` is also a legal name for a `let` or a symbol.
        let is_name = token.is_word("rewriter") && !cursor.rest.get(1).is_some_and(Token::is_ident);
        if starts_item(token) && !continues_guard && !is_name {
            break;
        }
        cursor.take(1);
        if token.is_punct(';') {
            break;
        }
    }
    cursor.since(start)
}

fn natural(cursor: &mut Cursor<'_>, what: &str) -> Fallible<u128> {
    let literal = cursor.peek().filter(|token| matches!(token.tree, TokenTree::Literal(_)));
    let value = literal.and_then(|token| {
        let parsed =
            || syn::parse2::<syn::LitInt>(token.tree.clone().into()).ok()?.base10_parse().ok();
        token.text.parse().ok().or_else(parsed)
    });
    let value = value.ok_or_else(|| cursor.expected(what))?;
    cursor.take(1);
    Ok(value)
}

fn too_deep(site: Site) -> Diagnostic {
    Diagnostic::error(site, format!("this is nested more than {} levels deep", limits::NESTING))
        .help("give a part of the pattern a name with `let`")
}
