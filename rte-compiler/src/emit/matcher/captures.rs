//! The type that holds a matcher's captures: `MCaptures` for `M`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{Emitter, local, number};
use crate::front::resolve::{CaptureKind, Count, Field, Matcher, Rule};
use crate::front::syntax::ast;

impl Emitter<'_> {
    fn node_fields<'r>(&self, rule: &'r Rule) -> Vec<&'r Field> {
        let is_node = |field: &&Field| {
            self.resolved.captures[field.captures[0].index()].kind == CaptureKind::Node
        };
        rule.fields.iter().filter(is_node).collect()
    }

    pub(super) fn has_captures(&self, matcher: &Matcher) -> bool {
        matcher.rules.iter().any(|rule| !self.node_fields(rule).is_empty())
    }

    /// The declaration of the type, and its `impl HasCaptures`. `rules` have different names.
    pub(super) fn captures(
        &self,
        written: &ast::Matcher,
        rules: &[(&ast::Rule, &Rule)],
    ) -> (TokenStream, TokenStream) {
        let (private, visibility, matcher) =
            (&self.private, &written.header.visibility, &written.header.name.ident);
        let name = format_ident!("{}Captures", written.header.name.text, span = matcher.span());
        let repeats = rules
            .iter()
            .any(|(_, rule)| self.node_fields(rule).iter().any(|field| field.count == Count::Many));
        let (generics, copy) = if repeats {
            (quote!('m, N), None)
        } else {
            (quote!(N), Some(quote!(::core::marker::Copy)))
        };
        let captured = local("captured");
        let (node, lifetime) =
            (quote!(__RteNode: ::core::marker::Copy + 'm), repeats.then(|| quote!('m,)));
        let (mut variants, mut builders, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        for (at, (written_rule, rule)) in rules.iter().enumerate() {
            let (variant, fields) = (&written_rule.name.ident, self.node_fields(rule));
            let public = written.is_unit.then(|| quote!(pub));
            let declared = fields.iter().map(|field| self.declared_field(field, public.as_ref()));
            let filled = fields.iter().map(|field| self.filled_field(field, &captured));
            let declared = (!fields.is_empty()).then(|| quote!({ #(#declared)* }));
            let (doc, allows) = (
                format!("The captures of the rule `{}`.", rule.name),
                &written_rule.common.rust_allows,
            );
            let path = (!written.is_unit).then(|| quote!(::#variant));
            variants.push(if written.is_unit {
                quote!(#declared)
            } else {
                quote!(#[doc = #doc] #allows #variant #declared,)
            });
            // A function for each rule, so that no debug frame grows with the rules.
            let builder = format_ident!("__rte_captures_{at}");
            builders.push(quote! {
                #[inline]
                fn #builder<'m, #node>(#captured: &#private::Captured<'m, __RteNode>) -> #name<#lifetime __RteNode> {
                    #name #path { #(#filled)* }
                }
            });
            arms.push(quote!(Self #path => #builder(&#captured),));
        }
        let body = if written.is_unit {
            quote!(struct #name<#generics> #(#variants)*)
        } else {
            quote!(enum #name<#generics> { #(#variants)* })
        };
        let doc = format!(
            "What a match of `{}` captures. `N` is a `Subtree`, or a node of your own tree.",
            written.header.name.text
        );
        let allows = &written.header.common.rust_allows;
        let declaration = quote! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::fmt::Debug, #copy)]
            #[allow(dead_code)]
            #allows
            #visibility #body
        };
        let implementation = quote! {
            #(#builders)*
            impl #private::HasCaptures for #matcher {
                type Captures<'m, #node> = #name<#lifetime __RteNode>;

                #[inline]
                fn captures<'m, #node>(
                    self,
                    #captured: #private::Captured<'m, __RteNode>,
                ) -> #name<#lifetime __RteNode> {
                    match self { #(#arms)* }
                }
            }
        };
        (declaration, implementation)
    }

    fn declared_field(&self, field: &Field, visibility: Option<&TokenStream>) -> TokenStream {
        let (runtime, name) = (&self.runtime, self.field_ident(field));
        let (ty, what) = match field.count {
            Count::One => (quote!(N), "The node"),
            Count::Optional => (quote!(::core::option::Option<N>), "The node, if any,"),
            Count::Many => (quote!(#runtime::Nodes<'m, N>), "The nodes"),
        };
        let doc = format!("{what} captured as `{}`.", field.name);
        quote!(#[doc = #doc] #visibility #name: #ty,)
    }

    fn filled_field(&self, field: &Field, captured: &Ident) -> TokenStream {
        let (name, id) = (self.field_ident(field), number(field.captures[0].index()));
        match field.count {
            Count::One => quote!(#name: #captured.one(#id),),
            Count::Optional => quote!(#name: #captured.optional(#id),),
            Count::Many => quote!(#name: #captured.repeated(#id),),
        }
    }
}
