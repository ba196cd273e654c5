//! Takes users' Rust patterns apart, and puts them together with some parts replaced.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::Parser;
use syn::{Lit, LitStr, Pat};

use crate::front::syntax::is_binding;

pub fn parse(pattern: &TokenStream) -> Pat {
    let parsed = Pat::parse_multi_with_leading_vert.parse2(pattern.clone());
    parsed.unwrap_or_else(|_| Pat::Verbatim(pattern.clone()))
}

/// The patterns directly inside `pattern`.
pub fn parts(pattern: &Pat) -> Vec<&Pat> {
    match pattern {
        Pat::Ident(it) => it.subpat.iter().map(|(_, inner)| &**inner).collect(),
        Pat::Or(it) => it.cases.iter().collect(),
        Pat::Paren(it) => vec![&it.pat],
        Pat::Reference(it) => vec![&it.pat],
        Pat::Slice(it) => it.elems.iter().collect(),
        Pat::Struct(it) => it.fields.iter().map(|field| &*field.pat).collect(),
        Pat::Tuple(it) => it.elems.iter().collect(),
        Pat::TupleStruct(it) => it.elems.iter().collect(),
        _ => Vec::new(),
    }
}

/// `pattern` with each of its [`parts`] replaced, given the part and its index.
pub fn with_parts(
    pattern: &Pat,
    mut replace: impl FnMut(&Pat, usize) -> TokenStream,
) -> TokenStream {
    let new: Vec<TokenStream> =
        parts(pattern).into_iter().enumerate().map(|(at, part)| replace(part, at)).collect();
    // What stands before the closing bracket or the one part stays, and so do all spans.
    let regrouped = |inside: TokenStream| {
        let mut trees = Vec::from_iter(pattern.to_token_stream());
        if let Some(TokenTree::Group(last)) = trees.last_mut() {
            *last = group(last.delimiter(), inside, last.span());
        }
        trees.into_iter().collect()
    };
    match pattern {
        Pat::Ident(syn::PatIdent { by_ref, mutability, ident, subpat: Some((at, _)), .. }) => {
            quote!(#by_ref #mutability #ident #at #(#new)*)
        }
        Pat::Or(_) => quote!(#(#new)|*),
        Pat::Paren(_) => regrouped(quote!(#(#new)*)),
        Pat::Reference(syn::PatReference { and_token, mutability, .. }) => {
            quote!(#and_token #mutability #(#new)*)
        }
        Pat::Slice(_) | Pat::Tuple(_) | Pat::TupleStruct(_) => regrouped(quote!(#(#new,)*)),
        Pat::Struct(syn::PatStruct { fields, rest, .. }) => {
            let fields =
                fields.iter().zip(&new).map(|(syn::FieldPat { attrs, member, .. }, new)| {
                    let is_shorthand = member.to_token_stream().to_string() == new.to_string();
                    let is_named = matches!(member, syn::Member::Named(_));
                    if is_shorthand && is_named {
                        quote!(#(#attrs)* #new)
                    } else {
                        quote!(#(#attrs)* #member: #new)
                    }
                });
            regrouped(quote!(#(#fields,)* #rest))
        }
        other => other.to_token_stream(),
    }
}

pub fn group(delimiter: Delimiter, inside: TokenStream, span: Span) -> Group {
    let mut group = Group::new(delimiter, inside);
    group.set_span(span);
    group
}

/// `tokens` with the same meaning, but reported at `place`.
pub fn located_at(tokens: TokenStream, place: Span) -> TokenStream {
    let moved = |mut tree: TokenTree| {
        if let TokenTree::Group(old) = &tree {
            tree = group(old.delimiter(), located_at(old.stream(), place), old.span()).into();
        }
        tree.set_span(tree.span().located_at(place));
        tree
    };
    tokens.into_iter().map(moved).collect()
}

/// The variable, if `pattern` is `name` or `name @ …`.
pub fn binding(pattern: &Pat) -> Option<&Ident> {
    match pattern {
        Pat::Ident(it) if it.subpat.is_some() || is_binding(&it.ident) => Some(&it.ident),
        _ => None,
    }
}

/// Whether it is `..` or `name @ ..`.
pub fn is_rest(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Rest(_))
        || (binding(pattern).is_some() && parts(pattern).into_iter().any(is_rest))
}

/// The strings, if `pattern` is nothing but string literals: `"a"` or `"a" | "b"`.
pub fn strings(pattern: &Pat) -> Option<Vec<&LitStr>> {
    match pattern {
        Pat::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(vec![text]),
        Pat::Or(_) | Pat::Paren(_) => {
            let each: Option<Vec<_>> = parts(pattern).into_iter().map(strings).collect();
            Some(each?.concat())
        }
        _ => None,
    }
}

/// `pattern` as the element of an array, where a range without an end needs brackets.
pub fn element(pattern: &TokenStream) -> TokenStream {
    let is =
        |tree: &TokenTree, mark: char| matches!(tree, TokenTree::Punct(it) if it.as_char() == mark);
    let mut trees = Vec::from_iter(pattern.clone());
    while let [.., TokenTree::Group(fragment)] = &trees[..]
        && fragment.delimiter() == Delimiter::None
    {
        trees.splice(trees.len() - 1.., fragment.stream());
    }
    let is_open = trees.last().is_some_and(|last| is(last, '.'));
    // rust-analyzer takes brackets that start with `..` for a tuple, so none are added needlessly.
    if !is_open || trees[1..].iter().any(|tree| is(tree, '|')) {
        return pattern.clone();
    }
    quote_spanned!(Span::call_site().located_at(trees[0].span())=> (#pattern))
}
