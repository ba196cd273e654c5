//! Reads the Rust patterns of an alphabet's entries backwards, as ways to build tokens.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Lit, Pat, Token};

use crate::front::syntax::ast::Entry;
use crate::front::syntax::rust::is_binding;

/// The part of a pattern that stands for more than one value, as a message names it.
pub type Obstacle = &'static str;

/// `pattern` as an expression, with `values` in place of its bindings.
///
/// `(3, k @ 0..10)` and the value `a + b` give `(3, a + b)`.
pub fn expression(pattern: &TokenStream, values: &[TokenStream]) -> Result<TokenStream, Obstacle> {
    build(&parsed(pattern).ok_or("a syntax error")?, &mut values.iter())
}

fn parsed(pattern: &TokenStream) -> Option<Pat> {
    Pat::parse_multi_with_leading_vert.parse2(pattern.clone()).ok()
}

type Values<'a> = std::slice::Iter<'a, TokenStream>;

fn build(pattern: &Pat, values: &mut Values<'_>) -> Result<TokenStream, Obstacle> {
    let mut each = |patterns: &Punctuated<Pat, Token![,]>| -> Result<Vec<TokenStream>, Obstacle> {
        patterns.iter().map(|inner| build(inner, values)).collect()
    };
    Ok(match pattern {
        Pat::Ident(named) if named.subpat.is_some() || is_binding(&named.ident) => {
            let mut inner = Vec::new();
            named
                .subpat
                .iter()
                .for_each(|(_, it)| crate::front::syntax::rust::bindings(it, &mut inner));
            if !inner.is_empty() {
                return Err("one binding inside another");
            }
            values.next().cloned().unwrap_or_default()
        }
        Pat::Ident(_) | Pat::Lit(_) | Pat::Path(_) | Pat::Const(_) => pattern.to_token_stream(),
        Pat::Paren(inner) => build(&inner.pat, values)?,
        Pat::Reference(inner) => {
            let inner = build(&inner.pat, values)?;
            quote!(&(#inner))
        }
        Pat::Slice(slice) => {
            let elements = each(&slice.elems)?;
            quote!([#(#elements),*])
        }
        Pat::Tuple(tuple) => {
            let elements = each(&tuple.elems)?;
            quote!((#(#elements,)*))
        }
        Pat::TupleStruct(tuple) if tuple.qself.is_none() => {
            let (path, elements) = (&tuple.path, each(&tuple.elems)?);
            quote!(#path(#(#elements),*))
        }
        Pat::Struct(fields) if fields.rest.is_none() && fields.qself.is_none() => {
            let path = &fields.path;
            let names = fields.fields.iter().map(|field| &field.member);
            let built = fields.fields.iter().map(|field| build(&field.pat, values));
            let built = built.collect::<Result<Vec<_>, _>>()?;
            quote!(#path { #(#names: #built),* })
        }
        Pat::Struct(_) | Pat::Rest(_) => return Err("a `..`"),
        Pat::Wild(_) => return Err("a `_`"),
        Pat::Or(_) => return Err("a `|`"),
        Pat::Range(_) => return Err("a range"),
        _ => return Err("a part that is not an expression"),
    })
}

/// False only if it is certain that no token fits both entries.
pub fn may_overlap(first: &Entry, second: &Entry) -> bool {
    let pattern_of = |entry: &Entry| {
        let name = &entry.name.ident;
        parsed(&entry.pattern.as_ref().map_or(quote!(#name { .. }), |it| it.pattern.clone()))
    };
    if first.pattern.is_none() && second.pattern.is_none() {
        return false;
    }
    match (pattern_of(first), pattern_of(second)) {
        (Some(first), Some(second)) => overlap(&first, &second),
        _ => true,
    }
}

fn overlap(first: &Pat, second: &Pat) -> bool {
    let pairwise = |these: &Punctuated<Pat, Token![,]>, those: &Punctuated<Pat, Token![,]>| {
        let has_rest = these.iter().chain(those).any(|pattern| matches!(pattern, Pat::Rest(_)));
        has_rest || these.iter().zip(those).all(|(this, that)| overlap(this, that))
    };
    if variant(first).zip(variant(second)).is_some_and(|(this, that)| this != that) {
        return false;
    }
    if let (Some(these), Some(those)) = (interval(first), interval(second)) {
        return these.0 <= those.1 && those.0 <= these.1;
    }
    match (first, second) {
        (Pat::Or(or), other) | (other, Pat::Or(or)) => or.cases.iter().any(|it| overlap(it, other)),
        (Pat::Paren(inner), other) | (other, Pat::Paren(inner)) => overlap(&inner.pat, other),
        (Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. }), other)
        | (other, Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. })) => {
            overlap(inner, other)
        }
        (Pat::Tuple(these), Pat::Tuple(those)) => pairwise(&these.elems, &those.elems),
        (Pat::TupleStruct(these), Pat::TupleStruct(those)) => pairwise(&these.elems, &those.elems),
        (Pat::Struct(these), Pat::Struct(those)) => these.fields.iter().all(|this| {
            let key = |field: &syn::FieldPat| field.member.to_token_stream().to_string();
            let mut same = those.fields.iter().filter(|that| key(that) == key(this));
            same.all(|that| overlap(&this.pat, &that.pat))
        }),
        (Pat::Lit(this), Pat::Lit(that)) => match (&this.lit, &that.lit) {
            (Lit::Str(this), Lit::Str(that)) => this.value() == that.value(),
            _ => true,
        },
        _ => true,
    }
}

/// The name of the variant that `pattern` asks for. As in payload tests, it goes by letter case.
fn variant(pattern: &Pat) -> Option<String> {
    let last = |path: &syn::Path| Some(path.segments.last()?.ident.to_string());
    let name = match pattern {
        Pat::TupleStruct(tuple) => return last(&tuple.path),
        Pat::Struct(fields) => return last(&fields.path),
        Pat::Path(path) => last(&path.path)?,
        Pat::Ident(named) if named.subpat.is_none() => named.ident.to_string(),
        _ => return None,
    };
    (name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)).then_some(name)
}

/// Bounds on the integers, bytes or characters that `pattern` takes.
fn interval(pattern: &Pat) -> Option<(i128, i128)> {
    let number = |literal: &Lit| match literal {
        Lit::Int(int) => int.base10_parse::<i128>().ok(),
        Lit::Byte(byte) => Some(byte.value().into()),
        Lit::Char(letter) => Some(u32::from(letter.value()).into()),
        Lit::Bool(flag) => Some(flag.value.into()),
        _ => None,
    };
    let end = |end: &Option<Box<syn::Expr>>| match end.as_deref()? {
        syn::Expr::Lit(literal) => number(&literal.lit),
        _ => None,
    };
    match pattern {
        Pat::Lit(literal) => number(&literal.lit).map(|value| (value, value)),
        Pat::Range(range) => {
            Some((end(&range.start).unwrap_or(i128::MIN), end(&range.end).unwrap_or(i128::MAX)))
        }
        _ => None,
    }
}
