//! How a rule gets the value of an operand: one lookup by the node's state, and one call.
//!
//! The functions of the rules whose values have one type are in one list. [`Jumps`] says which of them
//! gives each nonterminal in each state.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Parts;
use super::actions::or_return;
use super::jumps::Jumps;
use crate::automata::tables::Table;
use crate::emit::{local, number};
use crate::items::selector::{ItemId, Production, ProductionId};

/// The node of the function that is being written, and its state.
pub fn at_root() -> TokenStream {
    let [root, state] = ["root", "state"].map(local);
    quote!(#root, #state)
}

impl Parts<'_> {
    /// What follows the name of a function that gives a `value` at a node in some state. It has
    /// `more` generic parameters, and the parameters `first` before its own.
    pub(super) fn reducing_signature(
        &self,
        more: &TokenStream,
        first: &TokenStream,
        value: &TokenStream,
    ) -> TokenStream {
        let Self { support, name, error, .. } = self;
        let (generics, parameters) = (&self.signature.generics, &self.context.parameters);
        let [input, layout] = self.input_types();
        let values = self.value_type();
        let [reducer, root, state] = ["reducer", "root", "state"].map(local);
        let runtime = &self.emitter.runtime;
        quote! {
            <#generics __RteStorage: #runtime::Storage, #more>(
                #first
                #reducer: &mut #support::Reducer<'_, #name, __RteStorage, #input, #layout, #values>,
                #root: ::core::primitive::usize,
                #state: ::core::primitive::usize,
                #parameters
            ) -> ::core::result::Result<#value, #error>
        }
    }

    /// A call of `function`, which has a [`reducing_signature`](Self::reducing_signature). `at` is a
    /// node and its state.
    fn call(&self, function: &Ident, first: &TokenStream, at: &TokenStream) -> TokenStream {
        let (types, names) = (&self.signature.types, &self.context.names);
        let reducer = local("reducer");
        quote!(#function::<#types __RteStorage>(#first #reducer, #at, #(#names),*))
    }

    /// A `Result` of the value of `nonterminal`. `at` is a node and its state.
    pub(super) fn derive(&self, nonterminal: usize, at: &TokenStream) -> TokenStream {
        self.call(&format_ident!("__rte_derive_{nonterminal}"), &quote!(), at)
    }

    /// The function of `production`, which is the root of a tile.
    fn function(&self, production: &Production) -> Option<TokenStream> {
        let name = format_ident!("__rte_rule_{}", production.tile?);
        let (types, case) = (&self.signature.types, number(production.case));
        Some(quote!(#name::<#types __RteStorage, #case>))
    }

    /// `choices` has, for each state, the production of each nonterminal that it derives.
    pub(super) fn operands(&self, choices: &[Vec<ProductionId>]) -> TokenStream {
        // For each type its functions, and for each production its type and its place among those.
        let mut functions = vec![Vec::new(); self.types.len()];
        let (mut types, mut places) = (Vec::new(), Vec::new());
        for production in
            self.productions.iter().take_while(|it| it.item.index() <= self.types.len())
        {
            let ty =
                production.tile.map_or(0, |tile| self.types[self.rules[tile].tile.nonterminal]);
            types.push(ty);
            places.push(functions[ty].len());
            functions[ty].extend(self.function(production));
        }
        let jumps = self.jumps(choices, &places);
        let of_types = self.distinct_types().map(|ty| self.of_type(ty, &functions[ty], &jumps));
        let of_nonterminals =
            (0..self.types.len()).map(|nonterminal| self.of_nonterminal(nonterminal, &jumps));
        let apply = self.apply(&types, &places);
        let share = self.share();
        quote! {
            #(#of_types)*
            #(#of_nonterminals)*
            #apply
            #share
        }
    }

    /// A function that calls the one of `functions` at its parameter `place`.
    fn caller<'t>(
        &self,
        name: &Ident,
        ty: usize,
        functions: impl Iterator<Item = &'t TokenStream>,
    ) -> TokenStream {
        let Self { support, error, .. } = self;
        let [reducer, place, table, function] =
            ["reducer", "place", "table", "function"].map(local);
        let first = quote!(#place: ::core::primitive::usize,);
        let signature = self.reducing_signature(&quote!(), &first, &self.signature.values[ty]);
        let (option, at, names) = (quote!(::core::option::Option), at_root(), &self.context.names);
        let blanks = names.iter().map(|_| quote!(_));
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name #signature {
                // In tuples, each function is coerced by itself, and not to a type common to them all.
                let #table: &[(fn(_, _, _, #(#blanks),*) -> _,)] = &[#((#functions,)),*];
                match #table.get(#place) {
                    #option::Some((#function,)) => #function(#reducer, #at, #(#names),*),
                    #option::None => ::core::result::Result::Err(#support::inconsistent::<#error>()),
                }
            }
        }
    }

    /// `__rte_call_N`, which calls one of `functions`, `__rte_jump_N`, which calls that of a cell of
    /// `jumps`, and `__rte_planned_N`, which gets a value of their type without recursion.
    fn of_type(&self, ty: usize, functions: &[TokenStream], jumps: &Jumps) -> TokenStream {
        let Self { support, error, .. } = self;
        let [reducer, root, state, cell, item, production, value] =
            ["reducer", "root", "state", "cell", "item", "production", "value"].map(local);
        let (usize, result) = (quote!(::core::primitive::usize), quote!(::core::result::Result));
        let own = &self.signature.values[ty];
        let [call, jump, planned] =
            ["call", "jump", "planned"].map(|name| format_ident!("__rte_{name}_{ty}"));
        let caller = self.caller(&call, ty, functions.iter());
        let cells = jumps.cells[ty].view();
        let jump = if jumps.hold_functions {
            self.caller(
                &jump,
                ty,
                (0..cells.len()).filter_map(|cell| functions.get(cells.get(cell))),
            )
        } else {
            let signature = self.reducing_signature(&quote!(), &quote!(#cell: #usize,), own);
            let cells = self.emitter.table(&jumps.cells[ty]);
            let call = self.call(&call, &quote!((#cells).get(#cell),), &at_root());
            quote!(#[inline(always)] fn #jump #signature { #call })
        };
        let planned_signature = self.reducing_signature(&quote!(), &quote!(#item: #usize,), own);
        let apply = self.call(&format_ident!("__rte_apply"), &quote!(#production,), &at_root());
        let variant = self.value_variant(ty);
        let inconsistent = quote!(#result::Err(#support::inconsistent::<#error>()));
        quote! {
            #caller
            #[allow(dead_code)]
            #jump
            #[inline(never)]
            fn #planned #planned_signature {
                match #reducer.planned(#root, #item, __rte_share, |#reducer, #production, #root| { let #state = #reducer.state(#root); #apply })? {
                    __RteValue::#variant(#value) => #result::Ok(#value),
                    #[allow(unreachable_patterns)]
                    _ => #inconsistent,
                }
            }
        }
    }

    /// `__rte_derive_N`. It is inlined, so that the processor predicts each operand's jump apart.
    fn of_nonterminal(&self, nonterminal: usize, jumps: &Jumps) -> TokenStream {
        let [reducer, root, state] = ["reducer", "root", "state"].map(local);
        let ty = self.types[nonterminal];
        let item = ItemId::of_nonterminal(nonterminal);
        let column = number(item.index());
        let names = &self.context.names;
        let own: Vec<_> = self.productions.iter().filter(|it| it.item == item).collect();
        let mut recurse = match own[..] {
            [only] if !only.is_searched => {
                let function = self.function(only);
                quote!(#function(#reducer, #root, #state, #(#names),*))
            }
            _ => {
                let offset = number(jumps.offsets[nonterminal]);
                self.call(&format_ident!("__rte_jump_{ty}"), &quote!(#offset + #state,), &at_root())
            }
        };
        if self.item.nonterminals.get(nonterminal).is_some_and(|it| it.is_shared) {
            recurse = self.once_for_each_node(nonterminal, &recurse);
        }
        let planned =
            self.call(&format_ident!("__rte_planned_{ty}"), &quote!(#column,), &at_root());
        let name = format_ident!("__rte_derive_{nonterminal}");
        let signature =
            self.reducing_signature(&quote!(), &quote!(), &self.signature.values[nonterminal]);
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name #signature {
                if #reducer.may_recurse() { #recurse } else { #planned }
            }
        }
    }

    /// A clone of the value of `nonterminal` that the local `value` refers to.
    fn cloned(&self, nonterminal: usize) -> TokenStream {
        let (value, ty) = (local("value"), &self.signature.values[nonterminal]);
        quote!(<#ty as ::core::clone::Clone>::clone(#value))
    }

    /// The value of a shared `nonterminal`: a clone if it is known, and else what `derive` gives.
    fn once_for_each_node(&self, nonterminal: usize, derive: &TokenStream) -> TokenStream {
        let [reducer, root, value, derived] = ["reducer", "root", "value", "derived"].map(local);
        let earlier = self.item.nonterminals[..nonterminal].iter().filter(|it| it.is_shared);
        let (number, variant) = (number(earlier.count()), self.value_variant(nonterminal));
        let (some, ok) = (quote!(::core::option::Option::Some), quote!(::core::result::Result::Ok));
        let (cloned, derive) = (self.cloned(nonterminal), or_return(derive));
        quote!({
            if let #some(__RteValue::#variant(#value)) = #reducer.kept(#root, #number) {
                return #ok(#cloned);
            }
            let #derived = #derive;
            let #value = &#derived;
            #reducer.keep(#root, #number, || #some(__RteValue::#variant(#cloned)));
            #ok(#derived)
        })
    }

    /// `__rte_share`, by which a plan clones the value of any shared nonterminal.
    fn share(&self) -> TokenStream {
        let (value, option) = (local("value"), quote!(::core::option::Option));
        let shared = self.item.nonterminals.iter().enumerate().filter(|(_, it)| it.is_shared);
        let arms = shared.map(|(nonterminal, _)| {
            let (variant, cloned) = (self.value_variant(nonterminal), self.cloned(nonterminal));
            quote!(__RteValue::#variant(#value) => #option::Some(__RteValue::#variant(#cloned)),)
        });
        let generics = self.has_generic_values.then_some(&self.signature.generics);
        let values = self.value_type();
        quote! {
            #[allow(unreachable_patterns)]
            fn __rte_share<#generics>(#value: &#values) -> #option<#values> {
                match #value { #(#arms)* _ => #option::None }
            }
        }
    }

    /// `__rte_apply`, by which a plan runs a production. Each has one of `types`, and one of `places`.
    fn apply(&self, types: &[usize], places: &[usize]) -> TokenStream {
        let [production, place] = ["production", "place"].map(local);
        let mut arms: Vec<_> = (self.distinct_types())
            .map(|ty| {
                let call =
                    self.call(&format_ident!("__rte_call_{ty}"), &quote!(#place,), &at_root());
                let variant = self.value_variant(ty);
                (number(ty), quote!(::core::result::Result::map(#call, __RteValue::#variant)))
            })
            .collect();
        let last = arms.pop().map(|(_, arm)| arm);
        let (numbers, arms): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
        let [types, places] = [types, places].map(|it| self.emitter.inline_table(&Table::new(it)));
        let first = quote!(#production: ::core::primitive::usize,);
        let signature = self.reducing_signature(&quote!(), &first, &self.value_type());
        quote! {
            fn __rte_apply #signature {
                let #place = #places.get(#production);
                match #types.get(#production) { #(#numbers => #arms,)* _ => #last }
            }
        }
    }
}
