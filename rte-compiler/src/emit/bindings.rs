//! The variables that a rule's Rust code sees: captured nodes and payload bindings.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, local, number};
use crate::front::resolve::{CaptureKind, Count, Field};
use crate::front::syntax::ast::{Test, TestId};
use crate::front::syntax::hygiene::Hygiene;

impl Emitter<'_> {
    /// The `let` of `field`, given an iterator over its `values`.
    pub(super) fn binding(
        &self,
        field: &Field,
        values: &TokenStream,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let (name, first) =
            (self.field_ident(field), quote!(::core::iter::Iterator::next(&mut #values)));
        let statement = match field.count {
            Count::One => {
                quote!(let ::core::option::Option::Some(#name) = #first else { #otherwise };)
            }
            Count::Optional => quote!(let #name = #first;),
            Count::Many => quote!(let mut #name = #values;),
        };
        quote!(#[allow(unused_variables, unused_mut)] #statement)
    }

    /// The name of `field`, with the hygiene of the place where it is first bound.
    pub(super) fn field_ident(&self, field: &Field) -> Ident {
        let written = match self.resolved.captures[field.captures[0].index()].kind {
            CaptureKind::Payload(_, test) => self.payload_ident(test, &field.name, field.hygiene),
            _ => None,
        };
        written.cloned().unwrap_or_else(|| self.ident(&field.name, field.site))
    }

    /// The binding `name` of `test`, as it is written there.
    pub(super) fn payload_ident(
        &self,
        test: TestId,
        name: &str,
        hygiene: Hygiene,
    ) -> Option<&Ident> {
        let Test { bindings, condition, .. } = &self.module.tests[test.index()];
        let named = (0..bindings.len()).filter(|at| condition.bindings[*at] == name);
        // Alternatives make one field even if their hygiene differs.
        bindings.get(named.min_by_key(|at| condition.binders[*at].hygiene != hygiene)?)
    }

    /// An iterator over the payloads of `field`. `nodes` yields each capture with something whose
    /// method `to_token` gives the token.
    pub(super) fn payloads(
        &self,
        field: &Field,
        nodes: &TokenStream,
        to_token: &TokenStream,
    ) -> TokenStream {
        let (capture, node, token) = (local("capture"), local("node"), local("token"));
        let arms = field.captures.iter().filter_map(|id| {
            let CaptureKind::Payload(symbol, test) = self.resolved.captures[id.index()].kind else {
                return None;
            };
            let (id, name) =
                (number(id.index()), self.payload_ident(test, &field.name, field.hygiene));
            let value = self.payload(symbol, test, &token, &quote!(#name));
            Some(quote!(#id => #value,))
        });
        quote!(::core::iter::Iterator::filter_map(#nodes, |(#capture, #node)| {
            let #token = #node.#to_token;
            match #capture { #(#arms)* _ => ::core::option::Option::None }
        }))
    }
}
