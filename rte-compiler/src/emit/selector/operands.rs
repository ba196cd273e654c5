//! How a rule gets the value of an operand: one lookup by the node's state, and one call.
//!
//! The functions of the rules whose values have one type are in one table. `__rte_jump` gives the
//! place in it for each state and nonterminal. A chain rule that only hands a value on, as
//! `a @ reg => a` does, is never called: the jump goes straight to the rule behind it.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::actions::or_return;
use super::{Parts, Rule};
use crate::automata::tables::Table;
use crate::emit::{local, number};
use crate::front::resolve::CaptureKind;
use crate::items::selector::{ItemId, Production, ProductionId, sparse};

/// The most cells in a full matrix of jumps.
const DENSE_JUMPS: usize = 16 << 10;

/// The node of the function that is being written, and its state.
pub fn at_root() -> TokenStream {
    let [root, state] = ["root", "state"].map(local);
    quote!(#root, #state)
}

impl Parts<'_> {
    /// What follows the name of a function that gives a `value` at a node in some state. It has `more` generic
    /// parameters, and the parameters `first` before its own.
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

    fn rule_of(&self, production: &Production) -> Option<&Rule<'_>> {
        production.tile.map(|tile| &self.rules[tile])
    }

    /// The function of `production`, which is the root of a tile.
    fn function(&self, production: &Production) -> Option<TokenStream> {
        let name = format_ident!("__rte_rule_{}", production.tile?);
        let (types, case) = (&self.signature.types, number(production.case));
        Some(quote!(#name::<#types __RteStorage, #case>))
    }

    /// The source of `production`, if that is a chain whose action only gives the source's value.
    fn hands_on(&self, production: &Production) -> Option<ItemId> {
        let rule = self.rule_of(production).filter(|_| production.is_chain)?;
        let capture = *rule.cases?[production.case].captures.first()?;
        let CaptureKind::Operand(source) = self.kind(capture) else { return None };
        let action = rule.written.action.as_ref()?.tokens.to_string();
        let named = rule.tile.rule.fields.iter().find(|field| field.captures.contains(&capture));
        let gives_source = (action == "()" && self.signature.values[source].to_string() == "()")
            || named.is_some_and(|field| field.name == action);
        let is_plain = rule.written.guard.is_none() && !self.item.nonterminals[source].is_shared;
        let has_type = self.types[source] == self.types[rule.tile.nonterminal];
        (gives_source && is_plain && has_type).then_some(production.parts[0])
    }

    /// `choices` has, for each state, the production of each nonterminal that it derives.
    pub(super) fn operands(&self, choices: &[Vec<ProductionId>]) -> TokenStream {
        // For each type its functions, and for each production its type and its place among those.
        let mut functions = vec![Vec::new(); self.types.len()];
        let (mut types, mut places) = (Vec::new(), Vec::new());
        for production in
            self.productions.iter().take_while(|it| it.item.index() <= self.types.len())
        {
            let ty = self.rule_of(production).map_or(0, |rule| self.types[rule.tile.nonterminal]);
            types.push(ty);
            places.push(functions[ty].len());
            functions[ty].extend(self.function(production));
        }
        let handed_on: Vec<_> = self.productions.iter().map(|it| self.hands_on(it)).collect();
        let jumps = choices.iter().map(|choices| {
            let item = |id: &ProductionId| self.productions[id.index()].item;
            let behind = |id: &ProductionId| {
                let source = handed_on[id.index()]?;
                choices.iter().copied().find(|other| item(other) == source)
            };
            let real = choices.iter().filter(|id| **id != ProductionId::NONE);
            let ends = real.map(|id| (item(id), std::iter::successors(Some(*id), behind).last()));
            ends.filter_map(|(item, end)| Some((item.index(), places[end?.index()]))).collect()
        });
        let jump = self.jump(jumps.collect());
        let of_types = self.distinct_types().map(|ty| self.of_type(ty, &functions[ty]));
        let of_nonterminals =
            (0..self.types.len()).map(|nonterminal| self.of_nonterminal(nonterminal));
        let apply = self.apply(&types, &places);
        let share = self.share();
        quote! {
            #jump
            #(#of_types)*
            #(#of_nonterminals)*
            #apply
            #share
        }
    }

    /// `__rte_jump`, from `rows` of items and places. A full matrix saves a load, if it is small.
    fn jump(&self, rows: Vec<Vec<(usize, usize)>>) -> TokenStream {
        let [state, item, table] = ["state", "item", "table"].map(local);
        let private = &self.emitter.private;
        let width = (self.types.len() + 1).next_power_of_two();
        let (ty, value, lookup) = if rows.len() * width <= DENSE_JUMPS {
            let mut cells = vec![0; rows.len() * width];
            for (row, cells) in rows.iter().zip(cells.chunks_mut(width)) {
                row.iter().for_each(|&(item, place)| cells[item] = place);
            }
            let cells = self.emitter.table(&Table::new(&cells));
            (quote!(table::Table), cells, quote!(#table.get(#state * #width + #item)))
        } else {
            (
                quote!(selector::Sparse),
                self.emitter.sparse(&sparse(rows)),
                quote!(#table.get(#state, #item)),
            )
        };
        let usize = quote!(::core::primitive::usize);
        quote! {
            #[inline(always)]
            fn __rte_jump(#state: #usize, #item: #usize) -> #usize {
                let #table: #private::format::#ty<&[::core::primitive::u8]> = #value;
                #lookup
            }
        }
    }

    /// `__rte_call_N`, which calls one of `functions`, and `__rte_planned_N`, which gets a value of
    /// their type without recursion.
    fn of_type(&self, ty: usize, functions: &[TokenStream]) -> TokenStream {
        let Self { support, error, .. } = self;
        let [reducer, root, place, item, production, table, function, value] =
            ["reducer", "root", "place", "item", "production", "table", "function", "value"]
                .map(local);
        let usize = quote!(::core::primitive::usize);
        let (option, result) = (quote!(::core::option::Option), quote!(::core::result::Result));
        let (own, state) = (&self.signature.values[ty], local("state"));
        let [call, planned] = ["call", "planned"].map(|name| format_ident!("__rte_{name}_{ty}"));
        let call_signature = self.reducing_signature(&quote!(), &quote!(#place: #usize,), own);
        let planned_signature = self.reducing_signature(&quote!(), &quote!(#item: #usize,), own);
        let names = &self.context.names;
        let blanks = names.iter().map(|_| quote!(_));
        let apply = self.call(&format_ident!("__rte_apply"), &quote!(#production,), &at_root());
        let variant = self.value_variant(ty);
        let inconsistent = quote!(#result::Err(#support::inconsistent::<#error>()));
        quote! {
            #[inline(always)]
            fn #call #call_signature {
                // In tuples, each function is coerced by itself, and not to a type common to them all.
                let #table: &[(fn(_, _, _, #(#blanks),*) -> _,)] = &[#((#functions,)),*];
                match #table.get(#place) {
                    #option::Some((#function,)) => #function(#reducer, #root, #state, #(#names),*),
                    #option::None => #inconsistent,
                }
            }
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
    fn of_nonterminal(&self, nonterminal: usize) -> TokenStream {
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
                let place = quote!(__rte_jump(#state, #column),);
                self.call(&format_ident!("__rte_call_{ty}"), &place, &at_root())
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
