//! Has rustc say which entries and tests an earlier entry hides, and prove `#[exhaustive] alphabet`.
//!
//! The entries become the arms of one `match`, which has no `_` if the alphabet is exhaustive. A
//! test gets a `match` of its own, as the arm after the entries that come before its symbol. The
//! patterns keep the user's spans, so rustc's messages point at the alphabet and the rules.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Pat;

use crate::emit::Emitter;
use crate::emit::payload::entry_pattern;
use crate::emit::rust_patterns::{binding, is_rest, located_at, parse, parts, strings, with_parts};
use crate::emit::strings::is_left_alone;
use crate::front::resolve::SymbolId;
use crate::front::syntax::ast::{Alphabet, Entry, TestId};

/// A pattern without its bindings, so that it can be matched against the token itself, and without
/// its strings, which may be compared with any type.
struct Stripped {
    pattern: TokenStream,
    /// The strings that it allows in each place. A place is the names or indices that lead to it.
    strings: Vec<(String, Vec<String>)>,
    /// The variant that it asks for, if that shows.
    variant: Option<String>,
}

impl Emitter<'_> {
    pub(super) fn coverage(
        &self,
        alphabet: &Alphabet,
        tests: &[(SymbolId, TestId)],
        token: &Ident,
    ) -> TokenStream {
        let entries = &alphabet.entries;
        let patterns: Vec<Stripped> =
            entries.iter().map(|entry| Stripped::new(&entry_pattern(entry))).collect();
        let mut checks = self.all_entries(alphabet, &patterns, token);
        // An entry without `=` hides only whole entries, which the first `match` finds.
        let can_hide = |at: &usize| entries[*at].pattern.is_some() && !has_guard(&entries[*at]);
        let hiders: Vec<usize> = (0..entries.len()).filter(can_hide).collect();
        let before =
            |end: usize| hiders.iter().take_while(move |at| **at < end).map(|at| &patterns[*at]);
        for (at, stripped) in patterns.iter().enumerate().filter(|(_, it)| !it.strings.is_empty()) {
            let earlier = before(at).filter(|earlier| !earlier.strings.is_empty());
            checks.extend(self.hidden(earlier, stripped, &entries[at].common.rust_allows, token));
        }
        for &(symbol, test) in tests.iter().filter(|(it, _)| before(it.index()).next().is_some()) {
            let test = &self.module.tests[test.index()];
            let mut stripped = Stripped::new(&self.tested_pattern(&entries[symbol.index()], test));
            if entries[symbol.index()].pattern.is_some() {
                stripped.pattern = located_at(stripped.pattern, test.span);
            }
            checks.extend(self.hidden(before(symbol.index()), &stripped, &test.rust_allows, token));
        }
        checks
    }

    fn all_entries(
        &self,
        alphabet: &Alphabet,
        patterns: &[Stripped],
        token: &Ident,
    ) -> TokenStream {
        let arms = alphabet.entries.iter().zip(patterns).map(|(entry, stripped)| {
            let (allows, pattern) = (&entry.common.rust_allows, &stripped.pattern);
            let guard = (has_guard(entry) || !stripped.strings.is_empty()).then(|| quote!(if true));
            quote!(#allows #pattern #guard => {})
        });
        let allow = quote!(#[allow(unreachable_patterns)]);
        let Some(site) = alphabet.exhaustive else {
            let start = match_at(token, self.token.span());
            return quote!(#start { #(#arms)* #allow _ => {} });
        };
        // rustc would suggest a new arm, in syntax that is wrong here and at a place in the macro.
        // It does not if the last two arms differ in hygiene.
        let idle = [Span::call_site(), Span::mixed_site()]
            .map(|span| quote_spanned!(span=> _ if true => {}));
        let start = match_at(token, self.sources.spans(site).0);
        quote!(#start { #(#arms)* #(#allow #idle)* })
    }

    /// A `match` in which `stripped` is unreachable if the `earlier` patterns take all its tokens.
    fn hidden<'s>(
        &self,
        earlier: impl Iterator<Item = &'s Stripped>,
        stripped: &Stripped,
        allows: &TokenStream,
        token: &Ident,
    ) -> Option<TokenStream> {
        let earlier: Vec<&TokenStream> =
            earlier.filter(|it| it.may_hide(stripped)).map(|it| &it.pattern).collect();
        let start = match_at(token, self.token.span());
        let pattern = &stripped.pattern;
        (!earlier.is_empty()).then(|| {
            quote! {
                #start {
                #(#[allow(unreachable_patterns)] #earlier => {})*
                    #allows #pattern => {}
                    #[allow(unreachable_patterns)]
                    _ => {}
                }
            }
        })
    }
}

/// `match *token`, in such a way that errors about the token point at `place`.
fn match_at(token: &Ident, place: Span) -> TokenStream {
    let alias = Ident::new("__rte_matched", place);
    let subject = quote_spanned!(place=> *#alias);
    quote!(let #alias = #token; match #subject)
}

fn has_guard(entry: &Entry) -> bool {
    entry.pattern.as_ref().is_some_and(|written| written.guard.is_some())
}

impl Stripped {
    fn new(written: &TokenStream) -> Self {
        let written = parse(written);
        let path = match &written {
            Pat::Path(it) => Some(&it.path),
            Pat::Struct(it) => Some(&it.path),
            Pat::TupleStruct(it) => Some(&it.path),
            _ => None,
        };
        let last = path.and_then(|path| path.segments.last()).map(|last| last.ident.to_string());
        let variant = last.filter(|name| name.contains(char::is_lowercase));
        let mut stripped = Self { pattern: quote!(), strings: Vec::new(), variant };
        stripped.pattern = stripped.strip(&written, Some(String::new()));
        stripped
    }

    /// `place` is `None` where strings stay patterns.
    fn strip(&mut self, pattern: &Pat, place: Option<String>) -> TokenStream {
        if let Some((literals, place)) = strings(pattern).zip(place.as_ref()) {
            self.strings.push((place.clone(), literals.iter().map(|it| it.value()).collect()));
            return quote_spanned!(literals[0].span()=> _);
        }
        let inner = parts(pattern);
        if let Some(name) = binding(pattern) {
            return inner
                .first()
                .map_or(quote_spanned!(name.span()=> _), |it| self.strip(it, place));
        }
        let place = place.filter(|_| !is_left_alone(pattern));
        with_parts(pattern, |part, at| {
            let step = match pattern {
                Pat::Paren(_) => String::new(),
                Pat::Struct(it) => format!(".{}", it.fields[at].member.to_token_stream()),
                _ if inner[..at].iter().any(|it| is_rest(it)) => format!(".-{}", inner.len() - at),
                _ => format!(".{at}"),
            };
            self.strip(part, place.as_ref().map(|place| format!("{place}{step}")))
        })
    }

    /// Whether it may be the same variant as `later`, and allows every string that `later` does.
    fn may_hide(&self, later: &Self) -> bool {
        let allows = |(place, allowed): &(String, Vec<String>)| {
            let wanted = later.strings.iter().find(|(other, _)| other == place);
            wanted.is_some_and(|(_, wanted)| wanted.iter().all(|text| allowed.contains(text)))
        };
        self.variant.as_ref().zip(later.variant.as_ref()).is_none_or(|(own, other)| own == other)
            && self.strings.iter().all(allows)
    }
}
