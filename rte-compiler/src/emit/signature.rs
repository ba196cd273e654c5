//! The types that the author of a grammar or a selector writes, as generated signatures need them.
//!
//! A lifetime that the alphabet's type names is the token's. Any other name is a parameter of its
//! own. One that is elided in a value or the error is the borrow of the tokens.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use crate::front::syntax::ast::Productions;

pub struct Signature {
    /// The borrow of the tokens.
    pub input: TokenStream,
    /// All generic parameters, with a comma after each.
    pub generics: TokenStream,
    /// The context, with a comma after each parameter.
    pub parameters: TokenStream,
    /// The type of each parameter.
    pub context: Vec<TokenStream>,
    /// The type of each nonterminal.
    pub values: Vec<TokenStream>,
    pub error: Option<TokenStream>,
}

#[derive(Default)]
struct Lifetimes {
    of_token: Vec<Ident>,
    own: Vec<Ident>,
}

impl Emitter<'_> {
    pub(super) fn signature(&self, body: &Productions) -> Signature {
        let (input, mut lifetimes) = (quote!('__rte_input), Lifetimes::default());
        if let Some(token) =
            self.module.alphabet.as_ref().and_then(|alphabet| alphabet.token_type.as_ref())
        {
            lifetimes.name(token, None);
            lifetimes.of_token = std::mem::take(&mut lifetimes.own);
        }
        let names: Vec<&Ident> =
            body.context.iter().map(|parameter| &parameter.name.ident).collect();
        let types: Vec<_> =
            body.context.iter().map(|parameter| lifetimes.name(&parameter.ty, None)).collect();
        let values = body
            .nonterminals
            .iter()
            .map(|nonterminal| lifetimes.name(&nonterminal.ty, Some(&input)))
            .collect();
        let error = body.error.as_ref().map(|error| lifetimes.name(error, Some(&input)));
        let own = lifetimes
            .own
            .into_iter()
            .map(|ident| syn::Lifetime { apostrophe: ident.span(), ident });
        let of_token = &self.token.generics;
        Signature {
            generics: quote!(#input, #(#own,)* #of_token),
            parameters: quote!(#(#[allow(unused_variables, clippy::ptr_arg)] #names: #types,)*),
            input,
            context: types,
            values,
            error,
        }
    }
}

impl Lifetimes {
    /// `ty` with the token's lifetimes renamed, and with `elided` where it leaves one out.
    fn name(&mut self, ty: &TokenStream, elided: Option<&TokenStream>) -> TokenStream {
        let is = |tree: &TokenTree, wanted: char| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == wanted);
        let (mut trees, mut named) = (ty.clone().into_iter().peekable(), TokenStream::new());
        let mut is_after_fn = false;
        while let Some(tree) = trees.next() {
            let is_fn = matches!(&tree, TokenTree::Ident(word) if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|name| word == name));
            match (&tree, trees.peek()) {
                (quote, Some(TokenTree::Ident(name))) if is(quote, '\'') => {
                    let name = name.clone();
                    trees.next();
                    named.extend(match elided {
                        Some(elided) if name == "_" => elided.clone(),
                        _ if self.of_token.contains(&name) => quote!('__rte),
                        _ => {
                            let is_new =
                                name != "_" && name != "static" && !self.own.contains(&name);
                            self.own.extend(is_new.then(|| name.clone()));
                            [tree, name.into()].into_iter().collect()
                        }
                    });
                }
                (TokenTree::Group(group), _) => {
                    // The parameters of a function type have an elision of their own.
                    let is_own = is_after_fn && group.delimiter() == Delimiter::Parenthesis;
                    let inside = self.name(&group.stream(), elided.filter(|_| !is_own));
                    let mut rebuilt = Group::new(group.delimiter(), inside);
                    rebuilt.set_span(group.span());
                    named.extend([TokenTree::Group(rebuilt)]);
                }
                (_, next) => {
                    let elided = elided
                        .filter(|_| is(&tree, '&') && !next.is_some_and(|next| is(next, '\'')));
                    named.extend(quote!(#tree #elided));
                }
            }
            is_after_fn = is_fn;
        }
        named
    }
}
