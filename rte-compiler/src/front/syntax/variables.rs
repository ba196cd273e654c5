//! The variables of a payload test: the `?k` of `Const[?k]`, which Rust would not parse.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::hygiene::is_same_variable;
use super::tokens::Token;

#[derive(Default)]
pub struct Variables {
    /// Each variable where it is first written.
    first: Vec<Ident>,
    /// What `Pair[?k, ?k]` asks besides its pattern, as Rust cannot bind one name twice.
    equalities: Vec<TokenStream>,
}

impl Variables {
    /// The pattern of one field, with each variable as a plain binding.
    pub fn field(&mut self, tokens: &[Token]) -> Vec<Token> {
        self.strip(tokens, self.first.len())
    }

    /// The first `earlier` variables are bound by other fields.
    fn strip(&mut self, tokens: &[Token], earlier: usize) -> Vec<Token> {
        let mut stripped: Vec<Token> = Vec::new();
        for token in tokens {
            let mut token = token.clone();
            if has_variable(&token.inner) {
                token = token.with_inner(self.strip(&token.inner, earlier));
            }
            if let TokenTree::Ident(name) = &mut token.tree
                && stripped.pop_if(|last| last.is_punct('?')).is_some()
            {
                match self.first.iter().position(|known| is_same_variable(known, name)) {
                    None => self.first.push(name.clone()),
                    Some(at) if at < earlier => {
                        let first = &self.first[at];
                        *name = Ident::new(
                            &format!("__rte_again_{}", self.equalities.len()),
                            name.span(),
                        );
                        self.equalities.push(quote!(#first == #name));
                    }
                    Some(_) => {}
                }
            }
            stripped.push(token);
        }
        stripped
    }

    pub fn has(&self, name: &Ident) -> bool {
        self.first.iter().any(|known| is_same_variable(known, name))
    }

    /// The test's own guard, after the comparisons of its repeated variables.
    pub fn guard(&self, written: Option<TokenStream>) -> Option<TokenStream> {
        let (equalities, rest) = (&self.equalities, written.iter());
        if equalities.is_empty() { written } else { Some(quote!(#(#equalities)&&* #(&& (#rest))*)) }
    }
}

fn has_variable(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| token.is_punct('?') || has_variable(&token.inner))
}
