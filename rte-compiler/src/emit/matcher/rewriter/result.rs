//! The action of a rewriter's rule, which lists the parts of its right side for the runtime.
//!
//! For `=> Shl(?x, Const[n + 1])` it is about:
//!
//! ```text
//! parts.keep(x);
//! parts.make(Op::Const(n + 1), 0);
//! parts.make(Op::Shl, 2);
//! ```

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::diagnostic::Site;
use crate::emit::payload::{entry_arm, subject};
use crate::emit::{Emitter, local, number};
use crate::front::resolve::SymbolId;
use crate::front::resolve::rewriter::{Built, Head};
use crate::front::syntax::rewriter::ast::{FieldValue, Payload};
use crate::front::syntax::rewriter::entries;

/// The parameter that the parts are added to.
pub fn parts() -> Ident {
    local("parts")
}

pub struct ResultWriter<'a> {
    pub emitter: &'a Emitter<'a>,
    pub rule: usize,
    pub reads_graph: bool,
}

impl ResultWriter<'_> {
    /// A block that gives the index of the rule.
    pub fn action(&self, result: &Built) -> TokenStream {
        // The rule's Rust may advance an iterator that is spliced later.
        let mut copies = TokenStream::new();
        result.for_each(&mut |part| {
            if let (Built::Kept { capture, .. }, true) = (part, part.is_spliced()) {
                let (copy, name) = (spliced(capture.site.first), &capture.ident);
                copies.extend(quote!(let #copy = ::core::clone::Clone::clone(&#name);));
            }
        });
        let (statements, rule) = (self.statements(result), number(self.rule));
        quote!({ #copies #statements #rule })
    }

    fn statements(&self, built: &Built) -> TokenStream {
        let parts = parts();
        match built {
            Built::Kept { capture, may_be_root, .. } => {
                let call = if *may_be_root { quote!(retry) } else { quote!(keep) };
                if !built.is_spliced() {
                    let node = self.handle(&capture.ident);
                    return quote!(#parts.#call(#node););
                }
                let (each, nodes) = (local("each"), spliced(capture.site.first));
                let node = self.handle(&each);
                quote!(::core::iter::Iterator::for_each(::core::iter::IntoIterator::into_iter(#nodes), |#each| #parts.#call(#node));)
            }
            Built::Block { code, .. } => {
                let node = local("node");
                quote!(#[allow(unused_braces)] let #node = #code; #parts.retry(#node);)
            }
            Built::Node { head, children, site } => {
                let [start, count] = ["start", "count"].map(local);
                let listed = children.iter().map(|child| self.statements(child));
                let counted = if children.iter().any(Built::is_spliced) {
                    quote!(let #start = #parts.trees(); #(#listed)* let #count = #parts.trees().wrapping_sub(#start);)
                } else {
                    let len = number(children.len());
                    quote!(#(#listed)* let #count: ::core::primitive::usize = #len;)
                };
                let made = self.node(head, *site, &count);
                quote!({ #counted #made })
            }
        }
    }

    /// What the runtime knows a captured node by.
    fn handle(&self, capture: &Ident) -> TokenStream {
        let private = &self.emitter.private;
        if self.reads_graph {
            quote!(#capture)
        } else {
            quote!(#private::rewrite::number(#capture))
        }
    }

    /// Adds a node over the last `count` trees.
    fn node(&self, head: &Head, site: Site, count: &Ident) -> TokenStream {
        let (parts, token, ty) = (parts(), local("token"), &self.emitter.token.ty);
        let (value, check) = match head {
            Head::Reused(capture) => {
                let node = self.handle(&capture.ident);
                return quote!(#parts.reuse(#node, #count););
            }
            Head::Expression(expression) => (expression.clone(), None),
            Head::Symbol { symbol, payload, .. } => {
                (self.token(*symbol, payload, site, count), self.check(*symbol, &token))
            }
        };
        quote! {
            #[allow(unused_parens, clippy::redundant_field_names, clippy::useless_conversion, clippy::init_numbered_fields)]
            let #token: #ty = #value;
            #check
            #parts.make(#token, #count);
        }
    }

    fn token(&self, symbol: SymbolId, payload: &Payload, site: Site, count: &Ident) -> TokenStream {
        let entry = &self.emitter.entries()[symbol.index()];
        let value = |value: &FieldValue| match value {
            FieldValue::Expression { tokens, .. } => tokens.clone(),
            FieldValue::Variable(name) => {
                let name = &name.ident;
                quote_spanned!(name.span()=> ::core::clone::Clone::clone(#name))
            }
            FieldValue::Count => {
                let refuse = self.refuse();
                quote!(match ::core::convert::TryFrom::try_from(#count) {
                    ::core::result::Result::Ok(#count) => #count,
                    #[allow(unreachable_patterns)]
                    ::core::result::Result::Err(_) => #refuse,
                })
            }
        };
        let values: Vec<TokenStream> =
            payload.fields.iter().map(|field| value(&field.value)).collect();
        if let Some(written) = &entry.pattern {
            return entries::expression(&written.pattern, &values).unwrap_or_default();
        }
        // With this span, rustc reports a wrong number of fields at the rule and not at the alphabet.
        let span = self.emitter.sources.spans(site).0;
        let variant =
            self.emitter.written_variant(entry, span).into_iter().map(|mut tree: TokenTree| {
                tree.set_span(span);
                tree
            });
        let names: Vec<&Ident> =
            payload.fields.iter().filter_map(|it| Some(&it.name.as_ref()?.ident)).collect();
        if names.len() == values.len() {
            quote_spanned!(span=> #(#variant)* { #(#names: #values),* })
        } else {
            quote_spanned!(span=> #(#variant)*(#(#values),*))
        }
    }

    /// A value in place of a binding may lie outside the pattern, or fail the guard, of its entry.
    fn check(&self, symbol: SymbolId, token: &Ident) -> Option<TokenStream> {
        let entry = &self.emitter.entries()[symbol.index()];
        entry.pattern.as_ref()?;
        let (subject, arm, refuse) = (subject(&quote!(&#token)), entry_arm(entry), self.refuse());
        Some(quote! {
            #[allow(unused_variables, unreachable_patterns, clippy::single_match, clippy::single_match_else)]
            match #subject { #arm => {} _ => #refuse };
        })
    }

    fn refuse(&self) -> TokenStream {
        let (parts, rule) = (parts(), number(self.rule));
        quote!({
            #parts.refuse();
            return ::core::result::Result::Ok(::core::option::Option::Some(#rule));
        })
    }
}

/// The copy of the capture that is spliced at the token with this number.
fn spliced(token: usize) -> Ident {
    local(&format!("spliced{token}"))
}
