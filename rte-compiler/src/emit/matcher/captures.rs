//! The type that holds a matcher's captures: `MCaptures` for `M`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Parts;
use crate::emit::{local, number};
use crate::front::resolve::{Count, Field, Rule};
use crate::front::syntax::ast;

impl Parts<'_> {
    /// The declaration of the type, and its `impl HasCaptures`. `rules` have different names.
    pub(super) fn captures(&self, rules: &[(&ast::Rule, &Rule)]) -> (TokenStream, TokenStream) {
        let (private, matcher, written) = (&self.emitter.private, self.name, self.written);
        let name = format_ident!("{}Captures", written.header.name.text, span = matcher.span());
        let lifetime = self.has_repeats().then(|| quote!('m,));
        let captured = local("captured");
        let generics = quote!('m, __RteNode: ::core::marker::Copy + 'm);
        let signature = quote!(#captured: &#private::Captured<'_, 'm, __RteNode>);
        let filled = quote!(#name<#lifetime __RteNode>);
        let mut builders = Vec::new();
        let mut arms = Vec::new();
        for (at, (written_rule, rule)) in rules.iter().enumerate() {
            let variant = &written_rule.name.ident;
            let path = (!written.is_unit).then(|| quote!(::#variant));
            let fields = self.filled_fields(rule, &captured);
            // A function for each rule, so that no debug frame grows with the rules.
            let builder = format_ident!("__rte_captures_{at}");
            builders.push(quote!(#[inline] fn #builder<#generics>(#signature) -> #filled { #name #path { #fields } }));
            arms.push(quote!(Self #path => #builder(#captured),));
        }
        let implementation = quote! {
            #(#builders)*

            impl #private::HasCaptures for #matcher {
                type Captures<#generics> = #filled;

                #[inline]
                fn captures<#generics>(self, #signature) -> #filled {
                    match self { #(#arms)* }
                }
            }
        };
        (self.captures_type(&name, rules), implementation)
    }

    fn captures_type(&self, name: &Ident, rules: &[(&ast::Rule, &Rule)]) -> TokenStream {
        let ast::Matcher { header, is_unit, .. } = self.written;
        let (generics, copy) = if self.has_repeats() {
            (quote!('m, N), None)
        } else {
            (quote!(N), Some(quote!(::core::marker::Copy)))
        };
        let public = is_unit.then(|| quote!(pub));
        let variants = rules.iter().map(|(written, rule)| {
            let fields: Vec<TokenStream> = self
                .reported(rule)
                .map(|field| self.declared_field(field, public.as_ref()))
                .collect();
            let fields = (!fields.is_empty()).then(|| quote!({ #(#fields)* }));
            let doc = format!("The captures of the rule `{}`.", rule.name);
            let (variant, allows) = (&written.name.ident, &written.common.rust_allows);
            if *is_unit { quote!(#fields) } else { quote!(#[doc = #doc] #allows #variant #fields,) }
        });
        let body = if *is_unit {
            quote!(struct #name<#generics> #(#variants)*)
        } else {
            quote!(enum #name<#generics> { #(#variants)* })
        };
        let doc = format!(
            "What a match of `{}` captures. `N` is a `Subtree`, or a node of your own tree or graph.",
            header.name.text
        );
        let (visibility, allows) = (&header.visibility, &header.common.rust_allows);
        quote! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::fmt::Debug, #copy)]
            #[allow(dead_code)]
            #allows
            #visibility #body
        }
    }

    fn declared_field(&self, field: &Field, visibility: Option<&TokenStream>) -> TokenStream {
        let (runtime, name) = (&self.emitter.runtime, self.emitter.field_ident(field));
        let (ty, what) = match field.count {
            Count::One => (quote!(N), "The node"),
            Count::Optional => (quote!(::core::option::Option<N>), "The node, if any,"),
            Count::Many => (quote!(#runtime::Nodes<'m, N>), "The nodes"),
        };
        let doc = format!("{what} captured as `{}`.", field.name);
        quote!(#[doc = #doc] #visibility #name: #ty,)
    }

    fn filled_fields(&self, rule: &Rule, captured: &Ident) -> TokenStream {
        let mut slots = (0..).map(number);
        let filled = |field: &Field| {
            let name = self.emitter.field_ident(field);
            let (method, number) = match field.count {
                Count::One => (quote!(one), slots.next()),
                Count::Optional => (quote!(optional), slots.next()),
                Count::Many => (quote!(repeated), Some(number(field.captures[0].index()))),
            };
            quote!(#name: #captured.#method(#number),)
        };
        self.reported(rule).map(filled).collect()
    }
}
