//! Errors and warnings as items that make rustc report them.
//!
//! A stable macro cannot warn, so a warning is the use of a deprecated constant named after its
//! lint. A related place is a report of its own, right after the first.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use crate::diagnostic::{Diagnostic, Lint, Report, Site};
use crate::front::syntax::source::Sources;

pub fn reported(report: &Report, sources: &Sources) -> TokenStream {
    let mut items = TokenStream::new();
    for Diagnostic { lint, message, site, related, help } in &report.diagnostics {
        // All tokens of an included file have the span of its name.
        let located = |site: Site, text: &str| {
            sources.location(site).map_or(text.to_owned(), |at| format!("{at}: {text}"))
        };
        let (in_files, apart): (Vec<_>, Vec<_>) =
            related.iter().partition(|(site, _)| sources.place(*site).is_some());
        let mut text = located(*site, message);
        in_files
            .iter()
            .for_each(|(site, label)| text += &format!("\nnote: {}", located(*site, label)));
        help.iter().for_each(|help| text += &format!("\nhelp: {help}"));
        items.extend(item(*lint, *site, &text, sources));
        items.extend(
            apart
                .iter()
                .map(|(site, label)| item(*lint, *site, &format!("note: {label}"), sources)),
        );
    }
    items
}

fn item(lint: Option<Lint>, site: Site, text: &str, sources: &Sources) -> TokenStream {
    let (first, last) = sources.spans(site);
    let Some(lint) = lint else {
        // The error covers the call from its first token to its last.
        let (path, argument) =
            (quote_spanned!(first=> ::core::compile_error!), quote_spanned!(last=> { #text }));
        return quote!(#path #argument);
    };
    let (declared, used) =
        (Ident::new(lint.name(), proc_macro2::Span::call_site()), Ident::new(lint.name(), first));
    quote! {
        const _: () = {
            #[deprecated(note = #text)]
            #[allow(non_upper_case_globals)]
            const #declared: () = ();
            #used
        };
    }
}

/// Makes cargo rebuild when an included file changes.
pub fn tracked_files(sources: &Sources) -> TokenStream {
    let mut seen = std::collections::HashSet::new();
    let files = sources.files.iter().filter(|file| seen.insert(&file.name));
    let paths = files.filter_map(|file| file.tracked_as.as_ref());
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
}
