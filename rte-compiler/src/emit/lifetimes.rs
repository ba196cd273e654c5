//! Gives names to the lifetimes in users' types, so that generated functions can declare them.
//!
//! With the alphabet `Op<'a>`, the value type `(&'a str, &Op<'a>, Cx<'c>)` becomes
//! `(&'__rte str, &'__rte_input Op<'__rte>, Cx<'c>)`, and `'c` is noted as the item's own.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Lifetime;

#[derive(Default)]
pub struct Lifetimes {
    /// The names that become `'__rte`.
    pub of_token: Vec<Ident>,
    /// The other names that have been met, except `'static` and those of a `for<…>`.
    pub own: Vec<Ident>,
    /// Whether a lifetime that was left out has been filled in.
    pub has_filled: bool,
    /// The names of the `for<…>`s in the type at hand.
    higher_ranked: Vec<Ident>,
}

pub fn lifetime(name: &Ident) -> Lifetime {
    Lifetime { apostrophe: name.span(), ident: name.clone() }
}

fn is_punct(tree: &TokenTree, wanted: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

fn is_word(tree: &TokenTree, words: &[&str]) -> bool {
    matches!(tree, TokenTree::Ident(word) if words.iter().any(|wanted| word == wanted))
}

impl Lifetimes {
    /// `ty` with the token's lifetimes renamed, and with `elided` where it leaves one out.
    pub fn name(&mut self, ty: &TokenStream, elided: Option<&TokenStream>) -> TokenStream {
        let named = self.in_trees(&Vec::from_iter(ty.clone()), elided);
        self.higher_ranked.clear();
        named
    }

    fn in_trees(&mut self, mut trees: &[TokenTree], elided: Option<&TokenStream>) -> TokenStream {
        const FUNCTIONS: [&str; 7] =
            ["fn", "Fn", "FnMut", "FnOnce", "AsyncFn", "AsyncFnMut", "AsyncFnOnce"];
        let mut named = TokenStream::new();
        while let [tree, rest @ ..] = trees {
            trees = rest;
            match (tree, rest.first()) {
                (quote, Some(TokenTree::Ident(name))) if is_punct(quote, '\'') => {
                    named.extend(self.renamed(name, elided));
                    trees = &rest[1..];
                }
                // A function type has an elision of its own, which its result shares.
                (word, Some(TokenTree::Group(group)))
                    if is_word(word, &FUNCTIONS) && group.delimiter() == Delimiter::Parenthesis =>
                {
                    let borrows = group.to_string().contains(['&', '\'']);
                    let (own, after) =
                        rest.split_at(1 + if borrows { result_length(&rest[1..]) } else { 0 });
                    word.to_tokens(&mut named);
                    named.extend(self.in_trees(own, None));
                    trees = after;
                }
                (TokenTree::Group(group), _) => {
                    let inside = self.in_trees(&Vec::from_iter(group.stream()), elided);
                    let mut rebuilt = Group::new(group.delimiter(), inside);
                    rebuilt.set_span(group.span());
                    rebuilt.to_tokens(&mut named);
                }
                (_, next) => {
                    tree.to_tokens(&mut named);
                    if is_word(tree, &["for"]) {
                        let binder = rest.iter().take_while(|tree| !is_punct(tree, '>'));
                        self.higher_ranked.extend(binder.filter_map(|tree| match tree {
                            TokenTree::Ident(name) => Some(name.clone()),
                            _ => None,
                        }));
                    } else if is_punct(tree, '&') && !next.is_some_and(|next| is_punct(next, '\''))
                    {
                        self.has_filled |= elided.is_some();
                        elided.to_tokens(&mut named);
                    }
                }
            }
        }
        named
    }

    fn renamed(&mut self, name: &Ident, elided: Option<&TokenStream>) -> TokenStream {
        if let Some(elided) = elided.filter(|_| name == "_") {
            self.has_filled = true;
            elided.clone()
        } else if let Some(at) = self.higher_ranked.iter().position(|bound| bound == name) {
            // It would otherwise shadow a lifetime that another of the user's types names alike.
            Lifetime::new(&format!("'__rte_for_{at}"), Span::call_site()).into_token_stream()
        } else if self.of_token.contains(name) {
            quote!('__rte)
        } else {
            if name != "_" && name != "static" && !self.own.contains(name) {
                self.own.push(name.clone());
            }
            lifetime(name).into_token_stream()
        }
    }
}

/// The length of the `-> Type` that `trees` start with, or 0.
fn result_length(trees: &[TokenTree]) -> usize {
    let mut depth = 0;
    let ends = |at: &usize| {
        let closes = is_punct(&trees[*at], '>') && !is_punct(&trees[at - 1], '-');
        depth += i32::from(is_punct(&trees[*at], '<')) - i32::from(closes);
        depth < 0 || (depth == 0 && [',', '+', ';'].iter().any(|end| is_punct(&trees[*at], *end)))
    };
    match trees.first() {
        Some(first) if is_punct(first, '-') => (1..trees.len()).find(ends).unwrap_or(trees.len()),
        _ => 0,
    }
}
