//! The parameters that a selector hands on to its actions, and shared, to its guards and costs.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::signature::Signature;
use super::token_type::unwrapped;
use crate::front::syntax::ast::Parameter;

/// Each list of parameters or arguments has a comma after each.
#[derive(Default)]
pub struct Context<'a> {
    pub names: Vec<&'a Ident>,
    pub parameters: TokenStream,
    pub arguments: TokenStream,
    /// Each of the `parameters` by itself.
    declarations: Vec<TokenStream>,
}

/// `T`, if `ty` is a `&mut T`.
fn mutably_borrowed(ty: &TokenStream) -> Option<TokenStream> {
    let trees: Vec<TokenTree> = unwrapped(ty.clone()).into_iter().collect();
    let is = |at: usize, text: &str| trees.get(at).is_some_and(|tree| tree.to_string() == text);
    let keyword = if is(1, "'") { 3 } else { 1 };
    (is(0, "&") && is(keyword, "mut")).then(|| trees[keyword + 1..].iter().cloned().collect())
}

impl<'a> Context<'a> {
    /// If it `is_shared`, each `&mut` is a `&`.
    pub fn new(written: &'a [Parameter], signature: &Signature, is_shared: bool) -> Self {
        let (mut this, mut seen) = (Self::default(), std::collections::HashSet::new());
        let parameters = written.iter().zip(&signature.context);
        for (Parameter { name, rust_allows, .. }, ty) in parameters
            .filter(|(written, _)| seen.insert((&written.name.text, written.name.hygiene())))
        {
            let name = &name.ident;
            let (ty, argument) = match mutably_borrowed(ty).filter(|_| is_shared) {
                Some(pointee) => (quote!(&#pointee), quote!(&*#name)),
                None => (ty.clone(), quote!(#name)),
            };
            this.names.push(name);
            let declaration =
                quote!(#[allow(unused_variables, clippy::ptr_arg)] #rust_allows #name: #ty,);
            this.parameters.extend(declaration.clone());
            this.declarations.push(declaration);
            this.arguments.extend(quote!(#argument,));
        }
        this
    }
}

impl Context<'_> {
    /// The declarations of the first `count` parameters, and those of the others.
    pub fn split_parameters(&self, count: usize) -> (TokenStream, TokenStream) {
        let (first, later) = self.declarations.split_at(count);
        (first.iter().cloned().collect(), later.iter().cloned().collect())
    }
}
