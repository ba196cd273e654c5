//! Widens the patterns of an alphabet until one look at a token tells them apart.
//!
//! `(Load { .. }, 1)` looks at two fields, and `(Const { value: 0 }, _)` into a variant. Widened to
//! `(Load { .. }, _)` and `(Const { .. }, _)`, both ask only for the variant of the first field, and
//! the optimiser makes a `match` of such patterns a table.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::payload::{element, variant};
use crate::front::syntax::ast::Entry;

type Trees = Vec<TokenTree>;

/// For each entry, a pattern for at least its tokens, and whether it is for no others.
pub fn widened(entries: &[Entry]) -> Vec<(TokenStream, bool)> {
    let written: Vec<Trees> = entries
        .iter()
        .filter_map(|entry| entry.pattern.as_ref())
        .map(|it| it.pattern.clone().into_iter().collect())
        .collect();
    let tuples: Vec<Vec<Trees>> = written.iter().filter_map(|pattern| fields(pattern)).collect();
    let asking = |column: &usize| {
        tuples
            .iter()
            .filter(|fields| fields.get(*column).is_some_and(|field| !fits_all(field)))
            .count()
    };
    let column = (0..tuples.first().map_or(0, Vec::len)).rev().max_by_key(asking).unwrap_or(0);
    // If all entries have one path, the token is a struct, and its fields are all that there is to ask.
    let paths: Vec<Option<String>> = written
        .iter()
        .filter(|pattern| !fits_all(pattern))
        .map(|pattern| Some(path(pattern)?.to_string()))
        .collect();
    let is_struct = written.len() == entries.len()
        && paths.len() > 1
        && paths.iter().all(|path| path.is_some() && *path == paths[0]);
    let widen = |entry: &Entry| {
        let Some(written) = &entry.pattern else {
            let variant = variant(entry);
            return (quote!(#variant { .. }), true);
        };
        let pattern: Trees = written.pattern.clone().into_iter().collect();
        let wider = match fields(&pattern) {
            Some(fields) => only_column(&fields, column),
            None if is_struct => None,
            None => without_literals(&pattern),
        };
        let is_exact = wider.is_none() && written.guard.is_none();
        (element(wider.as_ref().unwrap_or(&written.pattern)), is_exact)
    };
    entries.iter().map(widen).collect()
}

/// The fields of a tuple pattern, unless it has a `..`.
fn fields(pattern: &[TokenTree]) -> Option<Vec<Trees>> {
    let [TokenTree::Group(group)] = pattern else { return None };
    let fields = split(group.stream(), ',');
    let is_rest = |field: &Trees| field.iter().all(|tree| is_punct(tree, '.'));
    // Between `<` and `>` a comma ends no field.
    let has_generics = fields.iter().flatten().any(|tree| is_punct(tree, '<'));
    (group.delimiter() == Delimiter::Parenthesis
        && fields.len() > 1
        && !has_generics
        && !fields.iter().any(is_rest))
    .then_some(fields)
}

/// A tuple pattern that asks only about one field, unless the written one does already.
fn only_column(fields: &[Trees], column: usize) -> Option<TokenStream> {
    let kept = fields.get(column)?;
    let wider = without_literals(kept);
    let asks_others = fields.iter().enumerate().any(|(at, field)| at != column && !fits_all(field));
    let is_wider = asks_others || wider.is_some();
    let kept = wider.unwrap_or_else(|| kept.iter().cloned().collect());
    let fields = (0..fields.len()).map(|at| if at == column { kept.clone() } else { quote!(_) });
    is_wider.then(|| quote!((#(#fields),*)))
}

/// Alternatives such as `Const(0) | Wide { value: 0 }` without their fields, if those have literals.
fn without_literals(pattern: &[TokenTree]) -> Option<TokenStream> {
    let alternatives = split(pattern.iter().cloned().collect(), '|');
    let paths: Vec<TokenStream> =
        alternatives.iter().map(|pattern| path(pattern)).collect::<Option<_>>()?;
    has_literal(pattern.iter().cloned().collect()).then(|| quote!(#(#paths { .. })|*))
}

/// The path of a pattern such as `Op::Const(…)` or `Load { … }`.
fn path(pattern: &[TokenTree]) -> Option<TokenStream> {
    let [path @ .., TokenTree::Group(fields)] = pattern else { return None };
    let is_path = !path.is_empty()
        && path.iter().all(|tree| is_punct(tree, ':') || matches!(tree, TokenTree::Ident(_)));
    (is_path && matches!(fields.delimiter(), Delimiter::Parenthesis | Delimiter::Brace))
        .then(|| path.iter().cloned().collect())
}

/// Whether it is `_` or a binding.
fn fits_all(pattern: &[TokenTree]) -> bool {
    let [TokenTree::Ident(word)] = pattern else { return false };
    let word = word.to_string();
    word.starts_with(|first: char| first == '_' || first.is_lowercase())
        && word != "true"
        && word != "false"
}

fn split(tokens: TokenStream, separator: char) -> Vec<Trees> {
    let trees: Trees = tokens.into_iter().collect();
    trees
        .split(|tree| is_punct(tree, separator))
        .filter(|part| !part.is_empty())
        .map(<[_]>::to_vec)
        .collect()
}

fn is_punct(tree: &TokenTree, wanted: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

fn has_literal(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_literal(group.stream()),
        other => matches!(other, TokenTree::Literal(_)),
    })
}
