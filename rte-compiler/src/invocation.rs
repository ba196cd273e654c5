//! One call of the macro: `[runtime] [decided conditions] body`.
//!
//! A macro cannot evaluate `#[cfg]`, so it calls itself under the condition and under its negation,
//! and rustc keeps one of the two.

extern crate proc_macro;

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
    /// See [`Options::other_directories`].
    other_directories: Option<Vec<PathBuf>>,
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
    let body: TokenStream = tokens.collect();
    let (directory, other_directories) =
        match std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from) {
            Some(folder) if folder.is_absolute() => (folder, None),
            Some(folder) => (folder, Some(Vec::new())),
            None => {
                let mut folders = folders_without_cargo(&body);
                (folders.remove(0), Some(folders))
            }
        };
    Invocation { runtime: runtime.stream(), decided, body, other_directories }.expand(&directory)
}

/// Where to look for included files when no build system says: beside the nearest `Cargo.toml`
/// above the source file, in the folder that rustc runs in, and beside the source file.
fn folders_without_cargo(body: &TokenStream) -> Vec<PathBuf> {
    let first = body.clone().into_iter().next().filter(|_| proc_macro::is_available());
    let source =
        first.and_then(|first| std::path::absolute(first.span().unwrap().local_file()?).ok());
    let above = || source.iter().flat_map(|source| source.ancestors().skip(1));
    let package = above().find(|folder| folder.join("Cargo.toml").is_file());
    package.into_iter().chain([Path::new(".")]).chain(above().next()).map(Path::to_owned).collect()
}

impl Invocation {
    pub fn new(body: TokenStream) -> Self {
        Self { runtime: quote!(::rte_runtime), decided: Vec::new(), body, other_directories: None }
    }

    pub fn expand(self, directory: &Path) -> TokenStream {
        let Self { runtime, decided, body, other_directories } = self;
        let options = Options {
            directory: directory.to_owned(),
            other_directories,
            needs_token_type: true,
            decided,
        };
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
