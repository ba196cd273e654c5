//! The types that the author of an item writes, as generated signatures need them.
//!
//! A lifetime that the alphabet's type names is the token's. Any other name is a parameter of its
//! own. One that is elided in a value or the error is the borrow of the tokens.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Emitter;
use super::lifetimes::{Lifetimes, lifetime};
use crate::front::syntax::ast::{Generic, GenericKind, Header, Parameter, Productions};

/// Each list has a comma after each element.
pub struct Signature {
    /// The borrow of the tokens.
    pub input: TokenStream,
    /// All generic parameters, the alphabet's included: the lifetimes, and then the types with
    /// their bounds.
    pub generics: TokenStream,
    /// Their names, for a generated type: `X<#arguments>`.
    pub arguments: TokenStream,
    /// The names without the lifetimes, for a generated function: `f::<#types>()`.
    pub types: TokenStream,
    /// A `PhantomData` of them all, for a generated type that might not use some.
    pub phantom: TokenStream,
    /// The context, as the parameters of a function.
    pub parameters: TokenStream,
    /// The type of each parameter.
    pub context: Vec<TokenStream>,
    /// The type of each nonterminal.
    pub values: Vec<TokenStream>,
    pub error: Option<TokenStream>,
}

impl Emitter<'_> {
    pub(super) fn signature(&self, header: &Header, body: &Productions) -> Signature {
        let values = body.nonterminals.iter().map(|nonterminal| &nonterminal.ty);
        self.signature_of(&header.generics, &body.context, values, body.error.as_ref())
    }

    pub(super) fn signature_of<'t>(
        &self,
        generics: &[Generic],
        parameters: &[Parameter],
        values: impl IntoIterator<Item = &'t TokenStream>,
        error: Option<&TokenStream>,
    ) -> Signature {
        let input = quote!('__rte_input);
        let mut lifetimes = Lifetimes::default();
        lifetimes.of_token.clone_from(&self.token.named_lifetimes);
        let declared: Vec<(&Generic, TokenStream)> =
            generics.iter().map(|it| (it, lifetimes.name(&it.declaration, None))).collect();
        let context: Vec<_> = parameters.iter().map(|it| lifetimes.name(&it.ty, None)).collect();
        let values = values.into_iter().map(|ty| lifetimes.name(ty, Some(&input))).collect();
        let error = error.map(|error| lifetimes.name(error, Some(&input)));

        let (own_lifetimes, own_types): (Vec<_>, Vec<_>) =
            declared.iter().partition(|(generic, _)| generic.kind == GenericKind::Lifetime);
        let bounded_lifetimes = lifetimes.own.iter().map(|name| {
            let declared = own_lifetimes.iter().find(|(generic, _)| generic.name == *name);
            declared.map_or(lifetime(name).into_token_stream(), |(_, tokens)| tokens.clone())
        });
        let bounded_types = own_types.iter().map(|(_, tokens)| tokens);
        let type_names = own_types.iter().map(|(generic, _)| &generic.name);
        let own: Vec<_> = lifetimes.own.iter().map(lifetime).collect();
        let sized = own_types.iter().filter(|(it, _)| it.kind == GenericKind::Type);
        let pointees = sized.map(|(generic, _)| &generic.name);

        let token = &self.token;
        let (token_lifetime, token_bounds, token_types, ty) =
            (&token.lifetime, &token.bounded_types, &token.types, &token.ty);
        let types = quote!(#token_types #(#type_names,)*);
        let names = parameters.iter().map(|parameter| &parameter.name.ident);
        let allows = parameters.iter().map(|parameter| &parameter.rust_allows);
        Signature {
            generics: quote!(#input, #(#bounded_lifetimes,)* #token_lifetime #token_bounds #(#bounded_types,)*),
            arguments: quote!(#input, #(#own,)* #token_lifetime #types),
            phantom: quote! {
                ::core::marker::PhantomData<fn() -> (&#input (), #(&#own (),)* *const #ty, #(*const #pointees,)*)>
            },
            parameters: quote!(#(#[allow(unused_variables, clippy::ptr_arg)] #allows #names: #context,)*),
            input,
            types,
            context,
            values,
            error,
        }
    }
}
