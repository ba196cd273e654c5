//! Lets a string literal test a `String`, a `Box<str>` or anything else that compares with a `str`.
//!
//! In Rust such a pattern fits only a `&str`. So `Name("a" | "b")` becomes the pattern `Name(text)`
//! and the guard `text == "a" || text == "b"`, through the runtime's `Text`. A guard belongs to the
//! whole pattern, so a string inside a wider `|` stays as it is.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{LitStr, Pat};

use super::local;
use super::rust_patterns::{parse, strings, with_parts};

/// The comparisons that have been taken out of the patterns of one arm.
#[derive(Default)]
pub struct Comparisons(Vec<TokenStream>);

impl Comparisons {
    /// `pattern` with a variable for each of its strings.
    pub fn extract(&mut self, pattern: &TokenStream) -> TokenStream {
        if has_string(pattern) { self.rewrite(&parse(pattern)) } else { pattern.clone() }
    }

    fn rewrite(&mut self, pattern: &Pat) -> TokenStream {
        match strings(pattern) {
            Some(literals) => {
                let variable = local(&format!("text_{}", self.0.len()));
                let comparisons = literals.iter().map(|literal| comparison(&variable, literal));
                self.0.push(quote!((#(#comparisons)||*)));
                variable.into_token_stream()
            }
            None if is_left_alone(pattern) => pattern.to_token_stream(),
            None => with_parts(pattern, |part, _| self.rewrite(part)),
        }
    }

    /// `if` and the comparisons and then the `written` guard, or nothing if there is none of them.
    pub fn guard(&self, written: Option<&TokenStream>) -> TokenStream {
        let is_let = |tree: TokenTree| matches!(tree, TokenTree::Ident(word) if word == "let");
        let last =
            written.map(|guard| match self.0.is_empty() || guard.clone().into_iter().any(is_let) {
                true => guard.clone(),
                false => quote!((#guard)),
            });
        let conditions: Vec<&TokenStream> = self.0.iter().chain(&last).collect();
        if conditions.is_empty() { quote!() } else { quote!(if #(#conditions)&&*) }
    }
}

/// Whether strings inside `pattern` stay patterns. Under `&`, a variable would take the value away.
pub fn is_left_alone(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Or(_) | Pat::Reference(_))
}

pub fn has_string(tokens: &TokenStream) -> bool {
    tokens.clone().into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_string(&group.stream()),
        TokenTree::Literal(literal) => literal.to_string().starts_with(['"', 'r']),
        _ => false,
    })
}

fn comparison(variable: &Ident, literal: &LitStr) -> TokenStream {
    let span = variable.span().located_at(literal.span());
    let variable = Ident::new(&variable.to_string(), span);
    quote_spanned!(span=> (&&&&__RteText(#variable)).__rte_comparable() == #literal)
}
