//! Stage 7: Rust tokens.
//!
//! Only the types that the user names enter the user's scope. Everything else stands in anonymous
//! constants, under names that start with `__Rte`, `__rte` or `__RTE`. Our locals are hygienic.

mod bindings;
mod classifier;
mod comparisons;
mod context;
mod diagnostics;
mod dispatch;
mod engines;
mod field_class;
mod fixed;
mod grammar;
mod lifetimes;
mod matcher;
mod payload;
mod public_calls;
mod rule;
mod rust_patterns;
mod rustc_checks;
mod selector;
mod shortcuts;
mod signature;
mod strings;
mod tables;
mod token_type;
mod widen;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;

use crate::diagnostic::Site;
use crate::driver::Compilation;
use crate::front::resolve::Resolved;
use crate::front::syntax::ast::{Common, Entry, Module};
use crate::front::syntax::is_keyword;
use crate::front::syntax::source::Sources;
use token_type::TokenType;

struct Emitter<'a> {
    module: &'a Module,
    sources: &'a Sources,
    resolved: &'a Resolved,
    /// The path of the runtime crate, and of its hidden module.
    runtime: TokenStream,
    private: TokenStream,
    token: TokenType,
}

/// All that an invocation expands to. An item with an error becomes a stub with the same calls.
pub fn items(compilation: &Compilation, runtime: TokenStream) -> TokenStream {
    let Compilation { syntax, resolved, report, .. } = compilation;
    let (module, sources) = (&syntax.module, &syntax.sources);
    let token = TokenType::new(module.alphabet.as_ref(), &runtime);
    let emitter =
        Emitter { module, sources, resolved, private: quote!(#runtime::__private), runtime, token };
    let mut items = diagnostics::reported(report, sources);
    items.extend(diagnostics::tracked_files(sources));
    items.extend(emitter.rustc_checks(&compilation.assumptions));
    for ((written, item), compiled) in
        module.matchers.iter().zip(&resolved.matchers).zip(&compilation.matchers)
    {
        items.extend(emitter.matcher(
            written,
            item,
            compiled.as_ref().filter(|_| emitter.token.is_known),
        ));
    }
    for ((written, item), compiled) in
        module.selectors.iter().zip(&resolved.selectors).zip(&compilation.selectors)
    {
        items.extend(emitter.selector(
            written,
            item,
            compiled.as_ref().filter(|_| emitter.token.is_known),
        ));
    }
    for ((written, item), compiled) in
        module.grammars.iter().zip(&resolved.grammars).zip(&compilation.grammars)
    {
        items.extend(emitter.grammar(
            written,
            item,
            compiled.as_ref().filter(|_| emitter.token.is_known),
        ));
    }
    items
}

impl Emitter<'_> {
    fn entries(&self) -> &[Entry] {
        self.module.alphabet.as_ref().map_or(&[], |alphabet| &alphabet.entries)
    }

    /// The user's name `text`, as it was written at `site`.
    fn ident(&self, text: &str, site: Site) -> Ident {
        let span = self.sources.spans(site).0;
        if is_keyword(text) || text == "gen" {
            Ident::new_raw(text, span)
        } else {
            Ident::new(text, span)
        }
    }

    /// An anonymous constant around `items`, in which the token type has its aliases. Most of an
    /// item's calls go unused, and the token type may be more private than the item.
    fn scope(&self, common: &Common, items: TokenStream) -> TokenStream {
        let (aliases, allows) = (&self.token.aliases, &common.rust_allows);
        quote! {
            #[allow(dead_code, private_interfaces, private_bounds)]
            #allows
            const _: () = { #aliases #items };
        }
    }
}

/// A variable that the user's code cannot see, and that no constant of the user's is named like.
fn local(name: &str) -> Ident {
    Ident::new(&format!("__rte_{name}"), Span::mixed_site())
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The attributes that carry over, with `fallback` as the documentation if there is none.
fn attributes(common: &Common, fallback: &str) -> TokenStream {
    let Common { forwarded, rust_allows, .. } = common;
    let is_doc = |tree: TokenTree| matches!(tree, TokenTree::Group(group) if group.stream().to_string().starts_with("doc"));
    let doc = (!forwarded.clone().into_iter().any(is_doc)).then(|| quote!(#[doc = #fallback]));
    quote!(#doc #forwarded #rust_allows)
}

/// The derives of a type without fields.
fn plain_derives() -> TokenStream {
    quote! {
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord,
        )]
    }
}
