//! Rust patterns for alphabet entries and payload tests.
//!
//! A token or a binding is a reference, to which a string literal or `&x` would not apply as it
//! does to the value. As the one element of an array it is matched as the value, and still binds
//! by reference.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

pub use super::rust_patterns::element;
use super::rust_patterns::{group, located_at};
use super::strings::Comparisons;
use super::{Emitter, local};
use crate::front::resolve::SymbolId;
use crate::front::syntax::ast::{Entry, Test, TestField, TestId};

/// What to match the patterns of this module against, given a reference.
pub fn subject(reference: &impl ToTokens) -> TokenStream {
    quote!(::core::array::from_ref(#reference))
}

/// The path of an entry's variant.
pub fn variant(entry: &Entry) -> TokenStream {
    let name = &entry.name.ident;
    let alias = Ident::new("__RteEnum", name.span());
    quote_spanned!(name.span()=> #alias::#name)
}

/// The pattern of an entry's tokens, as written or implied.
pub fn entry_pattern(entry: &Entry) -> TokenStream {
    let variant = variant(entry);
    match &entry.pattern {
        Some(written) => written.pattern.clone(),
        None => quote_spanned!(entry.name.ident.span()=> #variant { .. }),
    }
}

/// The attributes, the pattern and the guard of the arm that takes an entry's tokens.
pub fn entry_arm(entry: &Entry) -> TokenStream {
    let guard = entry.pattern.as_ref().and_then(|written| written.guard.as_ref());
    arm(&entry.common.rust_allows, &entry_pattern(entry), guard, entry.name.ident.span())
}

/// The start of an arm for a [`subject`], which is reported at `place`.
pub fn arm(
    allows: &TokenStream,
    pattern: &TokenStream,
    guard: Option<&TokenStream>,
    place: Span,
) -> TokenStream {
    let mut comparisons = Comparisons::default();
    let pattern = array(&comparisons.extract(pattern), place);
    let guard = comparisons.guard(guard);
    quote!(#allows #pattern #guard)
}

/// `[pattern]`. It stays the macro's own code, at which rustc and clippy aim fewer lints.
fn array(pattern: &TokenStream, place: Span) -> TokenStream {
    group(Delimiter::Bracket, element(pattern), Span::call_site().located_at(place))
        .into_token_stream()
}

/// A [`subject`] that seems to be the user's, at `place`. A type error in a pattern points at what is
/// matched as well, and for the macro's own code that would be the whole invocation.
pub fn subject_at(reference: &Ident, place: Span) -> TokenStream {
    quote_spanned!(place=> __rte_subject(#reference))
}

impl Emitter<'_> {
    /// The [`subject`] for `token`. An error that mentions it points at the alphabet's type.
    pub(super) fn token_subject(&self, token: &Ident) -> TokenStream {
        subject_at(token, self.token.span())
    }

    /// The variant of `entry` in a test or a result, at `place`. rustc's errors about the fields
    /// quote this path, so it is the user's own where possible.
    pub(in crate::emit) fn written_variant(&self, entry: &Entry, place: Span) -> TokenStream {
        let name = &entry.name.ident;
        let path = self.token.path.as_ref().map(|path| quote_spanned!(name.span()=> #path::#name));
        located_at(path.unwrap_or_else(|| variant(entry)), place)
    }

    /// The pattern of a `test` on an entry without `=`.
    pub(super) fn variant_pattern(&self, entry: &Entry, test: &Test) -> TokenStream {
        let fields = test.fields.iter().map(|field| match field {
            TestField::Positional(tokens) | TestField::Rest(tokens) => tokens.clone(),
            TestField::Named(name, pattern) if *name == pattern.to_string() => pattern.clone(),
            TestField::Named(name, pattern) => quote!(#name: #pattern),
        });
        let is_tuple = test.fields.iter().any(|field| matches!(field, TestField::Positional(_)));
        let delimiter = if is_tuple { Delimiter::Parenthesis } else { Delimiter::Brace };
        let (symbol, brackets) = self.test_spans(test);
        let fields = group(delimiter, quote!(#(#fields),*), brackets);
        let variant = self.written_variant(entry, symbol);
        quote!(#variant #fields)
    }

    /// The spans of the symbol that `test` follows, and of its brackets.
    pub(super) fn test_spans(&self, test: &Test) -> (Span, Span) {
        let mut site = test.condition.site;
        site.first -= 1;
        (self.sources.spans(site).0, test.span)
    }

    /// The subject and the arm of `test`, where `token` and its entry's bindings are in scope.
    pub(super) fn test_arm(
        &self,
        entry: &Entry,
        test: &Test,
        token: &Ident,
    ) -> (TokenStream, TokenStream) {
        let (allows, guard, span) = (&test.rust_allows, test.guard.as_ref(), test.span);
        let Some(written) = &entry.pattern else {
            let pattern = self.variant_pattern(entry, test);
            return (self.token_subject(token), arm(allows, &pattern, guard, span));
        };
        let mut comparisons = Comparisons::default();
        let fields = test.fields.iter().map(|field| match field {
            TestField::Positional(pattern) => array(&comparisons.extract(pattern), span),
            TestField::Named(_, tokens) | TestField::Rest(tokens) => tokens.clone(),
        });
        let pattern = quote_spanned!(span=> (#(#fields,)*));
        let guard = comparisons.guard(guard);
        let bindings = written.bindings.iter().map(subject);
        let subject = quote_spanned!(entry.name.ident.span()=> (#(#bindings,)*));
        (subject, quote!(#allows #pattern #guard))
    }

    /// An `Option` of `value`, in which the bindings of `test` are in scope, if `token` passes it.
    pub(super) fn payload(
        &self,
        symbol: SymbolId,
        test: TestId,
        token: &Ident,
        value: &TokenStream,
    ) -> TokenStream {
        let entry = &self.entries()[symbol.index()];
        let (fields, arm) = self.test_arm(entry, &self.module.tests[test.index()], token);
        let otherwise = quote!(_ => ::core::option::Option::None);
        let mut passed =
            quote!(match #fields { #arm => ::core::option::Option::Some(#value), #otherwise });
        if entry.pattern.is_some() {
            let (token, arm) = (self.token_subject(token), entry_arm(entry));
            passed = quote!(match #token { #arm => #passed, #otherwise });
        }
        let result = local("payload");
        quote!({
            #[allow(unused_variables, unreachable_patterns)]
            let #result = #passed;
            #result
        })
    }
}
