//! The alphabet's type, in the forms that signatures and patterns need.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::lifetimes::Lifetimes;
use crate::front::syntax::ast::{Alphabet, GenericKind};

/// Each list has a comma after each element.
#[derive(Default)]
pub struct TokenType {
    /// False if the alphabet is missing or its type did not parse. Then stubs take any type.
    pub is_known: bool,
    /// The type, with each lifetime but `'static` named `'__rte`.
    pub ty: TokenStream,
    /// The generic parameters that `ty` needs: `lifetime`, and then `bounded_types`.
    pub generics: TokenStream,
    /// `'__rte`, if `ty` has it.
    pub lifetime: TokenStream,
    /// The declarations of the type and const parameters.
    pub bounded_types: TokenStream,
    /// Their names, for a call such as `f::<#types>()`.
    pub types: TokenStream,
    /// The lifetimes that the user named in the type.
    pub named_lifetimes: Vec<Ident>,
    /// The type without its references and arguments, if that is a path.
    pub path: Option<TokenStream>,
    written_at: Option<Span>,
    /// Declares `__RteEnum`, the type without its references, through which entries name variants,
    /// and imports what patterns need.
    pub aliases: TokenStream,
}

impl TokenType {
    /// `runtime` is the path of the runtime crate.
    pub fn new(alphabet: Option<&Alphabet>, runtime: &TokenStream) -> Self {
        let Some(Alphabet { token_type: Some(written), generics, .. }) = alphabet else {
            let any = quote!(__RteToken,);
            return Self {
                ty: quote!(__RteToken),
                generics: any.clone(),
                bounded_types: any.clone(),
                types: any,
                ..Self::default()
            };
        };
        let mut lifetimes = Lifetimes::default();
        lifetimes.name(written, None);
        lifetimes.of_token = std::mem::take(&mut lifetimes.own);
        let mut ty = lifetimes.name(&unwrapped(written.clone()), Some(&quote!('__rte)));
        let has_lifetime = lifetimes.has_filled || !lifetimes.of_token.is_empty();
        let lifetime = if has_lifetime { quote!('__rte,) } else { quote!() };

        let parameters = || generics.iter().filter(|it| it.kind != GenericKind::Lifetime);
        let declarations = parameters().map(|it| lifetimes.name(&it.declaration, None));
        let bounded_types = quote!(#(#declarations,)*);
        let names = parameters().map(|it| &it.name);
        let generics = quote!(#lifetime #bounded_types);

        let is_reference =
            |tree: &TokenTree| ["&", "'", "__rte", "static", "mut"].contains(&&*tree.to_string());
        let pointee: TokenStream = ty.clone().into_iter().skip_while(is_reference).collect();
        let has_bounds = parameters().next().map(|_| quote!(#[allow(type_alias_bounds)]));
        let path = bare_path(pointee.clone());
        // If a plain `Op` lacks its lifetime, only the alias has an error, and not every signature.
        if path
            .as_ref()
            .is_some_and(|path| is_declared_type(path) && path.to_string() == ty.to_string())
            && generics.is_empty()
        {
            ty = quote!(__RteEnum);
        }
        Self {
            is_known: true,
            aliases: quote! {
                #has_bounds
                type __RteEnum<#generics> = #pointee;
                #[allow(unused_imports)]
                use ::core::array::from_ref as __rte_subject;
                #[allow(unused_imports)]
                use #runtime::__private::{Comparable as _, Text as __RteText};
            },
            path,
            written_at: written.clone().into_iter().last().map(|last| last.span()),
            types: quote!(#(#names,)*),
            named_lifetimes: lifetimes.of_token,
            ty,
            generics,
            lifetime,
            bounded_types,
        }
    }

    /// Where the type is written.
    pub fn span(&self) -> Span {
        self.written_at.unwrap_or_else(Span::call_site)
    }
}

fn is_declared_type(path: &TokenStream) -> bool {
    path.clone()
        .into_iter()
        .last()
        .is_some_and(|name| name.to_string().starts_with(char::is_uppercase))
}

fn bare_path(ty: TokenStream) -> Option<TokenStream> {
    let mut path: syn::Path = syn::parse2(ty).ok()?;
    path.segments.last_mut()?.arguments = syn::PathArguments::None;
    path.segments.iter().all(|segment| segment.arguments.is_none()).then(|| quote!(#path))
}

/// Without the invisible group around a `$ty` of `macro_rules!`.
pub fn unwrapped(ty: TokenStream) -> TokenStream {
    match &ty.clone().into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Group(group)] if group.delimiter() == proc_macro2::Delimiter::None => {
            unwrapped(group.stream())
        }
        _ => ty,
    }
}
