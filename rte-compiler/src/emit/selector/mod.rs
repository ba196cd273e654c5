//! A selector's type and its calls.

mod tile_code;
mod tiles;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::emit::context::Context;
use crate::emit::signature::Signature;
use crate::emit::{Emitter, attributes, local, plain_derives};
use crate::front::resolve::Selector;
use crate::front::syntax::ast;
use crate::items::selector::{CompiledSelector, Tiles};
use tile_code::{Rule, value_variant};

/// The parts of one selector's expansion.
pub struct Parts<'a> {
    pub emitter: &'a Emitter<'a>,
    name: &'a Ident,
    pub signature: Signature,
    pub error: TokenStream,
    pub context: Context<'a>,
    /// The context of guards and costs. It is empty unless one of them mentions a parameter.
    pub shared: Context<'a>,
    /// The lifetime parameters of the signature, if the values have any of them.
    borrows: Vec<syn::Lifetime>,
}

impl Emitter<'_> {
    /// Without `compiled` it is a stub.
    pub(super) fn selector(
        &self,
        written: &ast::Selector,
        item: &Selector,
        compiled: Option<&CompiledSelector>,
    ) -> TokenStream {
        let ast::Header { name, visibility, common, .. } = &written.header;
        if self.module.is_redefinition(name) {
            return quote!();
        }
        let (name, rules) = (&name.ident, Rule::all(written, item));
        let parts = Parts::new(self, written, &rules);
        let (rules, is_walked) =
            compiled.map_or((&[][..], &[][..]), |compiled| (&rules, &compiled.is_walked));
        let parts = [
            self.compiled(name, compiled.map(|compiled| &compiled.engine)),
            self.reads(name, compiled.map(|compiled| &compiled.codes)),
            parts.traits(rules, compiled.map_or(&Tiles::default(), |compiled| &compiled.tiles)),
            parts.prices(rules),
            parts.actions(rules, is_walked),
            parts.calls(),
        ];
        let (attributes, derives) =
            (attributes(common, "A selector of cheapest covers."), plain_derives());
        let scope = self.scope(common, quote!(#(#parts)*));
        quote!(#attributes #derives #[allow(dead_code)] #visibility struct #name; #scope)
    }
}

impl<'a> Parts<'a> {
    fn new(emitter: &'a Emitter<'a>, written: &'a ast::Selector, rules: &[Rule<'_>]) -> Self {
        let (runtime, context, mut signature) =
            (&emitter.runtime, &written.body.context, emitter.signature(&written.body));
        // A stub may have no nonterminal.
        signature.values.resize(signature.values.len().max(1), quote!(()));
        let is_read =
            |code: &ast::Code| context.iter().any(|parameter| code.mentions(&parameter.name.text));
        let shared =
            if rules.iter().flat_map(Rule::conditions).any(is_read) { &context[..] } else { &[] };
        let (generics, values) = (&signature.generics, &signature.values);
        let (generics, values) = (generics.to_string(), quote!(#(#values)*).to_string());
        let mut borrows: Vec<syn::Lifetime> =
            generics.split(',').filter_map(|generic| syn::parse_str(generic).ok()).collect();
        if !values.replace("'static", "").contains('\'') {
            borrows.clear();
        }
        Self {
            emitter,
            name: &written.header.name.ident,
            error: signature.error.clone().unwrap_or(quote!(#runtime::Error)),
            context: Context::new(context, &signature, false),
            shared: Context::new(shared, &signature, true),
            signature,
            borrows,
        }
    }

    /// The type that holds the value of any nonterminal.
    pub fn value_type(&self) -> TokenStream {
        let borrows = &self.borrows;
        quote!(__RteValue<#(#borrows),*>)
    }

    fn traits(&self, rules: &[Rule<'_>], tiles: &Tiles) -> TokenStream {
        let Self { emitter: Emitter { runtime, private, .. }, name, borrows, .. } = self;
        let (types, values) = (&self.signature.values, self.value_type());
        let variants = (0..types.len()).map(value_variant);
        let (kept, never) = match &borrows[..] {
            [] => (values.clone(), quote!()),
            _ => (
                quote!(()),
                quote!(Never(::core::convert::Infallible, ::core::marker::PhantomData<(#(&#borrows (),)*)>)),
            ),
        };
        let names = rules.iter().map(|rule| {
            let (nonterminal, pattern) = (&rule.nonterminal.name.text, &rule.written.text);
            quote!([#nonterminal, #pattern])
        });
        let dynamic =
            if tiles.dynamic.is_some() { quote!(__RteStorage) } else { quote!(#runtime::Fixed<0>) };
        let tiles = self.emitter.tiles(tiles);
        quote! {
            #[doc(hidden)]
            #[allow(missing_debug_implementations, missing_copy_implementations, unnameable_types, unreachable_pub, variant_size_differences)]
            pub enum #values { #(#variants(#types),)* #never }

            impl #private::Selector for #name {
                const TILES: &'static #private::Tiles<'static> = &#tiles;
                const NAMES: &'static [[&'static ::core::primitive::str; 2]] = &[#(#names),*];
                type Value = #kept;
                type Dynamic<__RteStorage: #runtime::Storage> = #dynamic;
            }
            impl #private::HasWorkspace for #name {
                type Space<__RteStorage: #runtime::Storage> = #private::SelectorSpace<Self, __RteStorage>;
            }
        }
    }

    /// Every call, for slices and for users' trees.
    fn calls(&self) -> TokenStream {
        let Self { emitter: Emitter { runtime, private, token, .. }, name, error, .. } = self;
        let (ty, Signature { input: borrow, generics, values, .. }) = (&token.ty, &self.signature);
        let goal = &values[0];
        let [tokens, tree, workspace] =
            ["tokens", "tree", "workspace"].map(|name| Ident::new(name, Span::mixed_site()));
        let [rule, bound, value] = ["rule", "bound", "value"].map(local);
        let (Context { parameters, names, .. }, shared) = (&self.context, &self.shared.parameters);
        let (result, arguments, variant) =
            (quote!(::core::result::Result), &self.shared.arguments, value_variant(0));
        let stack = if self.borrows.is_empty() {
            quote!(#workspace.values)
        } else {
            quote!(#private::Blank::BLANK)
        };
        let price = quote!(&|#rule, #bound| __rte_price(#rule, #bound, #arguments));
        let calls = |input: &Ident,
                     input_type: TokenStream,
                     generics: TokenStream,
                     suffix: &str| {
            let [select, select_in, cost, cost_in, cover] =
                ["select%", "select%_in", "cost%", "cost%_in", "cover%"]
                    .map(|call| Ident::new(&call.replace('%', suffix), Span::call_site()));
            let (shared_names, lent) = (
                &self.shared.names,
                quote!(#workspace: &mut #runtime::Workspace<Self, __RteStorage>),
            );
            let priced =
                quote!(#result<::core::option::Option<::core::primitive::u64>, #runtime::Error>);
            quote! {
                impl #name {
                    /// Runs the actions of a cheapest cover, operands first and from left to
                    /// right, and returns the goal's value.
                    ///
                    /// # Errors
                    ///
                    /// Before any action runs, unless the input is one tree with a cover; or if an
                    /// action fails.
                    #[inline]
                    pub fn #select<#generics>(#input: #input_type, #parameters) -> #result<#goal, #error> {
                        Self::#select_in(#input, &mut #runtime::Workspace::new(), #(#names),*)
                    }

                    /// Selects with all its memory in `workspace`.
                    ///
                    /// # Errors
                    ///
                    /// As without a workspace, or if a fixed one is too small.
                    pub fn #select_in<#generics __RteStorage: #runtime::Storage>(#input: #input_type, #lent, #parameters) -> #result<#goal, #error> {
                        let #workspace = #private::space(#workspace);
                        #private::choose(#input, #workspace, #price)?;
                        let #value = #private::reduce::<Self, _, __RteStorage, _, #error>(
                            #input,
                            &#workspace.selection,
                            &mut #stack,
                            |#rule, #bound| __rte_act(#rule, #bound, #(#names),*),
                        );
                        match #value? {
                            __RteValue::#variant(#value) => #result::Ok(#value),
                            #[allow(unreachable_patterns)]
                            _ => #result::Err(#private::unfit_tables::<#error>()),
                        }
                    }

                    /// The cost of a cheapest cover, or `None` if there is no cover.
                    ///
                    /// # Errors
                    ///
                    /// Unless the input is one tree, or if the cost does not fit a `u64`.
                    #[inline]
                    pub fn #cost<#generics>(#input: #input_type, #shared) -> #priced {
                        Self::#cost_in(#input, &mut #runtime::Workspace::new(), #(#shared_names),*)
                    }

                    /// Prices with all its memory in `workspace`.
                    ///
                    /// # Errors
                    ///
                    /// As without a workspace, or if a fixed one is too small.
                    #[inline]
                    pub fn #cost_in<#generics __RteStorage: #runtime::Storage>(#input: #input_type, #lent, #shared) -> #priced {
                        #private::cost(#input, #private::space(#workspace), #price)
                    }

                    /// The rules of a cheapest cover, in the order in which their actions would run.
                    ///
                    /// # Errors
                    ///
                    /// Unless the input is one tree with a cover.
                    #[inline]
                    pub fn #cover<#generics>(#input: #input_type, #shared) -> #result<#runtime::Cover<Self>, #runtime::Error> {
                        #private::cover(#input, #price)
                    }
                }
            }
        };
        let of_slices = calls(&tokens, quote!(&#borrow [#ty]), generics.clone(), "");
        let of_trees = calls(
            &tree,
            quote!(&#borrow #runtime::Postorder<'__rte_nodes, __RteNode>),
            quote!('__rte_nodes, #generics __RteNode: #runtime::Tree<'__rte_nodes, Token = #ty>,),
            "_tree",
        );
        quote!(#of_slices #private::with_alloc! { #of_trees })
    }
}
