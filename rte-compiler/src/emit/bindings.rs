//! The variables that a rule's Rust code sees: captured nodes and payload bindings.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, local, number};
use crate::resolve::{CaptureKind, Count, Field};
use crate::syntax::ast::Code;

impl Emitter<'_> {
    /// A `let` for each node or payload among `fields` that `code` mentions. `bound` is the
    /// runtime's `Bound`. `otherwise` diverges; it is never reached on the tables emitted with it.
    pub(super) fn bindings(
        &self,
        fields: &[Field],
        code: &Code,
        bound: &Ident,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let binding = |field: &Field| {
            let (name, values) = (self.field_ident(field), self.values(field, bound)?);
            let first = quote!(::core::iter::Iterator::next(&mut #values));
            let statement = match field.count {
                Count::One => {
                    quote!(let ::core::option::Option::Some(#name) = #first else { #otherwise };)
                }
                Count::Optional => quote!(let #name = #first;),
                Count::Many => quote!(let mut #name = #values;),
            };
            Some(quote!(#[allow(unused_variables, unused_mut)] #statement))
        };
        fields.iter().filter(|field| code.mentions(&field.name)).filter_map(binding).collect()
    }

    /// The name of `field`, with the hygiene of the place where it is first bound.
    pub(super) fn field_ident(&self, field: &Field) -> Ident {
        let written =
            self.payload_ident(self.resolved.captures[field.captures[0].index()].kind, &field.name);
        written.cloned().unwrap_or_else(|| self.ident(&field.name, field.site))
    }

    fn payload_ident(&self, kind: CaptureKind, name: &str) -> Option<&Ident> {
        let CaptureKind::Payload(_, test) = kind else { return None };
        let test = &self.module.tests[test.index()];
        test.bindings.get(test.condition.bindings.iter().position(|bound| bound == name)?)
    }

    /// An iterator over what `field` is bound to. `None` for a nonterminal's value.
    fn values(&self, field: &Field, bound: &Ident) -> Option<TokenStream> {
        let (capture, node, token) = (local("capture"), local("node"), local("token"));
        let ids = field.captures.iter().map(|id| number(id.index()));
        let nodes = quote!(#bound.nodes(&[#(#ids),*]));
        let mut arms = Vec::new();
        for id in &field.captures {
            match self.resolved.captures[id.index()].kind {
                CaptureKind::Operand(_) => return None,
                CaptureKind::Node => {
                    return Some(quote!(::core::iter::Iterator::map(#nodes, |(_, #node)| #node)));
                }
                kind @ CaptureKind::Payload(symbol, test) => {
                    let (id, name) = (number(id.index()), self.payload_ident(kind, &field.name));
                    let value = self.payload(symbol, test, &token, &quote!(#name));
                    arms.push(quote!(#id => #value,));
                }
            }
        }
        Some(quote!(::core::iter::Iterator::filter_map(#nodes, |(#capture, #node)| {
            let #token = #node.root();
            match #capture { #(#arms)* _ => ::core::option::Option::None }
        })))
    }
}
