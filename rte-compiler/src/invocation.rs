//! One call of the macro: `[runtime] [decided conditions] body`.
//!
//! A macro cannot evaluate `#[cfg]`, so it calls itself under the condition and under its negation,
//! and rustc keeps one of the two.

use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::diagnostic::{Diagnostic, Report};
use crate::front::syntax::{self, Body, Options};
use crate::{driver, emit, limits};

pub struct Invocation {
    runtime: TokenStream,
    decided: Vec<bool>,
    body: TokenStream,
}

/// Expands what `rte!` hands over.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let (Some(TokenTree::Group(runtime)), Some(TokenTree::Group(decided))) =
        (tokens.next(), tokens.next())
    else {
        return quote!(::core::compile_error! { "call this macro through `rte_runtime::rte!`" });
    };
    let decided = decided.stream().into_iter().map(|word| word.to_string() == "true").collect();
    let directory = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    Invocation { runtime: runtime.stream(), decided, body: tokens.collect() }.expand(&directory)
}

impl Invocation {
    pub fn new(body: TokenStream) -> Self {
        Self { runtime: quote!(::rte_runtime), decided: Vec::new(), body }
    }

    pub fn expand(self, directory: &Path) -> TokenStream {
        let Self { runtime, decided, body } = self;
        let options = Options { directory: directory.to_owned(), needs_token_type: true, decided };
        let mut report = Report::default();
        let syntax = syntax::parse(Body::Tokens(body.clone()), &options, &mut report);
        let decided = &options.decided;
        if let Some(excess) = syntax.conditions.get(limits::CFG_CONDITIONS) {
            let message = format!(
                "an invocation has at most {} different `#[cfg]` conditions",
                limits::CFG_CONDITIONS
            );
            report.add(Diagnostic::error(excess.site, message));
        } else if let Some(condition) =
            syntax.conditions.get(decided.len()).map(|next| &next.tokens)
        {
            return quote! {
                #[cfg(#condition)]
                #runtime::__private::expand! { [#runtime] [#(#decided)* true] #body }
                #[cfg(not(#condition))]
                #runtime::__private::expand! { [#runtime] [#(#decided)* false] #body }
            };
        }
        emit::items(&driver::compile_parsed(syntax, report), runtime)
    }
}
