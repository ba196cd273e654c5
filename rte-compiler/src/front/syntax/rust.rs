//! Fragments of Rust inside an invocation. `syn` checks them, and they are kept as written.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Expr, Pat, Type};

use super::ast::Code;
use super::tokens::{Cursor, Token, site_of, stream_of};
use crate::diagnostic::{Diagnostic, Fallible};

/// `syn` recurses on prefix operators and on `<`, so it is given no more of them in a row.
const PREFIX_RUN: usize = 128;

pub fn parse<T>(
    tokens: &[Token],
    after: Cursor<'_>,
    what: &str,
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
) -> Fallible<T> {
    if tokens.is_empty() {
        return Err(after.expected(what));
    }
    check_depth(tokens)?;
    parser.parse2(stream_of(tokens)).map_err(|error| {
        let cause = error.to_string();
        let cause = if cause.starts_with("unexpected end") { "it is incomplete" } else { &cause };
        let cause = if cause.starts_with("expected one of") { "unexpected token" } else { cause };
        Diagnostic::error(site_of(tokens), format!("expected {what}: {cause}")).into()
    })
}

fn check_depth(tokens: &[Token]) -> Fallible<()> {
    let (mut run, mut angles) = (0, 0_usize);
    for token in tokens {
        run = if matches!(token.tree, TokenTree::Punct(_)) { run + 1 } else { 0 };
        angles += usize::from(token.is_punct('<') || token.is_punct('@') || token.is_punct('='));
        if token.is_punct('>') || token.is_punct(';') || token.is_punct(',') || token.is_punct('&')
        {
            angles = angles.saturating_sub(1);
        }
        if token.is_punct('|') || token.is_group(Delimiter::Brace) || token.is_punct(';') {
            angles = 0;
        }
        if run.max(angles) > PREFIX_RUN {
            return Err(super::too_deep(token.site)
                .help("move a part of it into a function")
                .into());
        }
        check_depth(&token.inner)?;
    }
    Ok(())
}

pub fn ty(tokens: &[Token], after: Cursor<'_>) -> Fallible<TokenStream> {
    parse(tokens, after, "a Rust type", Type::parse).map(|_| stream_of(tokens))
}

pub fn pattern(tokens: &[Token], after: Cursor<'_>) -> Fallible<Pat> {
    parse(tokens, after, "a Rust pattern", Pat::parse_multi_with_leading_vert)
}

pub fn expression(tokens: &[Token], after: Cursor<'_>) -> Fallible<Code> {
    parse(tokens, after, "a Rust expression", Expr::parse).map_err(|error| {
        match variable(tokens) {
            Some([mark, name]) => {
                Diagnostic::error(mark.site, "`?` marks a variable only in a pattern")
                    .help(format!("in Rust code, write `{}` alone", name.text))
                    .into()
            }
            None => error,
        }
    })?;
    let mut mentions = Vec::new();
    collect_mentions(tokens, &mut mentions);
    let conditions = conditions(tokens);
    Ok(Code { tokens: stream_of(tokens), site: site_of(tokens), mentions, conditions })
}

/// The first `?name` that stands where an operand would, so that it is not Rust's own `?`.
fn variable(tokens: &[Token]) -> Option<&[Token; 2]> {
    (0..tokens.len()).find_map(|at| {
        let starts_operand = at == 0
            || (matches!(tokens[at - 1].tree, TokenTree::Punct(_))
                && !tokens[at - 1].is_punct('?'));
        let pair = tokens[at..].first_chunk();
        pair.filter(|[mark, name]| starts_operand && mark.is_punct('?') && name.is_ident())
            .or_else(|| variable(&tokens[at].inner))
    })
}

/// Cuts `a && let P = e && b` before and after each `let`. Only the 2024 edition has such chains,
/// and every edition has one `if` inside another.
fn conditions(mut tokens: &[Token]) -> Vec<TokenStream> {
    let mut conditions = Vec::new();
    loop {
        let is_cut = |at: &usize| {
            let before = &tokens[at - 1];
            let ends_operand = !matches!(before.tree, TokenTree::Punct(_)) || before.is_punct('?');
            let starts_let = |at: usize| tokens.get(at).is_some_and(|token| token.is_word("let"));
            let is_beside_let = starts_let(at + 2) || (starts_let(0) && ends_operand && *at > 1);
            is_beside_let && Cursor::over(&tokens[*at..]).at("&&")
        };
        let Some(cut) = (1..tokens.len()).find(is_cut) else {
            conditions.push(stream_of(tokens));
            return conditions;
        };
        conditions.push(stream_of(&tokens[..cut]));
        tokens = &tokens[cut + 2..];
    }
}

/// Reads an expression that ends at a comma, or with a block as a `match` arm may. Not every comma
/// ends it (`f::<A, B>()`), so it takes the first end up to which the tokens parse.
pub fn expression_in_list(cursor: &mut Cursor<'_>) -> Fallible<Code> {
    const ENDS_TRIED: usize = 32;
    let tokens = cursor.rest;
    let is_block_like = |token: &Token| {
        let keywords = ["if", "match", "unsafe", "loop", "while", "for"];
        token.is_group(Delimiter::Brace) || keywords.iter().any(|word| token.is_word(word))
    };
    let continues =
        |token: &Token| token.is_word("else") || token.is_punct('.') || token.is_punct('?');
    let may_end = |at: &usize| match tokens.get(*at) {
        None => true,
        Some(next) if next.is_punct(',') => true,
        Some(next) => {
            *at > 0
                && is_block_like(&tokens[0])
                && tokens[at - 1].is_group(Delimiter::Brace)
                && !continues(next)
        }
    };
    let mut first_error = None;
    for end in (0..=tokens.len()).filter(may_end).take(ENDS_TRIED) {
        let mut after = *cursor;
        match expression(after.take(end), after) {
            Ok(code) => {
                *cursor = after;
                return Ok(code);
            }
            Err(error) => drop(first_error.get_or_insert(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| cursor.expected("a Rust expression")))
}

/// Reads a type up to a comma outside `<…>`.
pub fn type_in_list(cursor: &mut Cursor<'_>) -> Fallible<TokenStream> {
    ty(cursor.take(outside_angles(cursor.rest, ',')), *cursor)
}

/// The number of tokens before the first `mark` outside `<…>`.
pub fn outside_angles(tokens: &[Token], mark: char) -> usize {
    let mut depth = 0_usize;
    let ends = |(at, token): (usize, &Token)| {
        let is_arrow = token.is_punct('>') && at > 0 && tokens[at - 1].is_punct('-');
        let is_mark = depth == 0 && token.is_punct(mark) && !is_arrow;
        depth += usize::from(token.is_punct('<'));
        depth = depth.saturating_sub(usize::from(token.is_punct('>') && !is_arrow));
        is_mark
    };
    tokens.iter().enumerate().position(ends).unwrap_or(tokens.len())
}

fn collect_mentions(tokens: &[Token], mentions: &mut Vec<String>) {
    for (at, token) in tokens.iter().enumerate() {
        let follows_dot = |at: usize| at > 0 && tokens[at - 1].is_punct('.');
        match &token.tree {
            TokenTree::Ident(_) if follows_dot(at) && !follows_dot(at - 1) => {}
            TokenTree::Ident(_) => mentions.push(token.text.trim_start_matches("r#").to_owned()),
            TokenTree::Literal(_) => {
                let placeholders =
                    token.text.split('{').skip(1).filter_map(|rest| rest.split('}').next());
                let words = placeholders
                    .flat_map(|inside| inside.split(|c: char| !c.is_alphanumeric() && c != '_'));
                mentions.extend(words.map(str::to_owned));
            }
            _ => collect_mentions(&token.inner, mentions),
        }
    }
}

/// Whether a lone identifier in a pattern binds. Only rustc can look it up, so this goes by the
/// convention; the generated code is written so that a wrong guess does not compile.
pub fn is_binding(ident: &Ident) -> bool {
    !ident.to_string().trim_start_matches("r#").starts_with(char::is_uppercase)
}

/// The names that `pattern` binds, from left to right.
pub fn bindings(pattern: &Pat, found: &mut Vec<Ident>) {
    match pattern {
        Pat::Ident(named) => {
            if named.subpat.is_some() || is_binding(&named.ident) {
                found.push(named.ident.clone());
            }
            named.subpat.iter().for_each(|(_, inner)| bindings(inner, found));
        }
        Pat::Or(or) => or.cases.iter().take(1).for_each(|case| bindings(case, found)),
        Pat::Paren(inner) => bindings(&inner.pat, found),
        Pat::Reference(inner) => bindings(&inner.pat, found),
        Pat::Slice(slice) => slice.elems.iter().for_each(|inner| bindings(inner, found)),
        Pat::Struct(fields) => fields.fields.iter().for_each(|field| bindings(&field.pat, found)),
        Pat::Tuple(tuple) => tuple.elems.iter().for_each(|inner| bindings(inner, found)),
        Pat::TupleStruct(tuple) => tuple.elems.iter().for_each(|inner| bindings(inner, found)),
        _ => {}
    }
}

/// The names that a condition of a guard binds, if it is a `let`.
pub fn let_bindings(condition: &TokenStream) -> Option<Vec<Ident>> {
    let Ok(Expr::Let(written)) = syn::parse2(condition.clone()) else { return None };
    let mut names = Vec::new();
    bindings(&written.pat, &mut names);
    Some(names)
}
