//! The alphabet's type, in the forms that signatures and patterns need.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

pub struct TokenType {
    /// False if the alphabet is missing or its type did not parse. Then stubs take any type.
    pub is_known: bool,
    /// The type, with each lifetime but `'static` named `'__rte`.
    pub ty: TokenStream,
    /// The generic parameter that `ty` needs, with a comma, if it needs one.
    pub generics: TokenStream,
    /// Declares `__RteEnum`, the type without its references, through which patterns name variants.
    pub aliases: TokenStream,
}

impl TokenType {
    pub fn new(written: Option<&TokenStream>) -> Self {
        let Some(written) = written else {
            return Self {
                is_known: false,
                ty: quote!(__RteToken),
                generics: quote!(__RteToken,),
                aliases: quote!(),
            };
        };
        let mut has_lifetime = false;
        let ty = name_lifetimes(unwrapped(written.clone()), &mut has_lifetime);
        let generics = if has_lifetime { quote!('__rte,) } else { quote!() };
        let is_reference =
            |tree: &TokenTree| ["&", "'", "__rte", "static", "mut"].contains(&&*tree.to_string());
        let pointee: TokenStream = ty.clone().into_iter().skip_while(is_reference).collect();
        let aliases = quote!(type __RteEnum<#generics> = #pointee;);
        Self { is_known: true, ty, generics, aliases }
    }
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

fn name_lifetimes(ty: TokenStream, has_lifetime: &mut bool) -> TokenStream {
    let is = |tree: &TokenTree, wanted: char| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == wanted);
    let (mut trees, mut named) = (ty.into_iter().peekable(), TokenStream::new());
    while let Some(tree) = trees.next() {
        let is_elided = is(&tree, '&') && !trees.peek().is_some_and(|next| is(next, '\''));
        let is_written =
            is(&tree, '\'') && trees.next_if(|name| name.to_string() != "static").is_some();
        match tree {
            TokenTree::Group(group) => {
                let mut rebuilt =
                    Group::new(group.delimiter(), name_lifetimes(group.stream(), has_lifetime));
                rebuilt.set_span(group.span());
                named.extend([TokenTree::Group(rebuilt)]);
            }
            other => named.extend((!is_written).then_some(other)),
        }
        if is_elided || is_written {
            *has_lifetime = true;
            named.extend(quote!('__rte));
        }
    }
    named
}
