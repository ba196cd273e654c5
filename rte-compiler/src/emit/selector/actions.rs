//! The function of each rule: it gets the values of the tile's operands, and runs the action.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::names::{Places, by_case, follow, mentioned};
use super::operands::at_root;
use super::prices::when;
use super::{Parts, Rule};
use crate::emit::{local, number};
use crate::front::resolve::{CaptureId, CaptureKind, Count, Field};
use crate::front::syntax::let_bindings;
use crate::items::selector::TileCase;

/// The local that holds the value of the `index`th nonterminal that the action names.
fn value(index: usize) -> Ident {
    local(&format!("value{index}"))
}

/// The value in `result`, or else a return of its error. `?` would copy a large value in pieces, which
/// stalls the processor.
pub fn or_return(result: &TokenStream) -> TokenStream {
    let (it, path) = (local("it"), quote!(::core::result::Result));
    quote!(match #result { #path::Ok(#it) => #it, #path::Err(#it) => return #path::Err(#it) })
}

impl Parts<'_> {
    pub(super) fn actions(&self) -> TokenStream {
        self.rules.iter().filter_map(|rule| self.action(rule)).collect()
    }

    fn nonterminal_of(&self, capture: CaptureId) -> Option<usize> {
        if let CaptureKind::Operand(nonterminal) = self.kind(capture) {
            Some(nonterminal)
        } else {
            None
        }
    }

    /// The conditions of the guard up to the last `let` that binds a name for the action. What they
    /// bind has no type that could be named and kept, so they run again just before the action.
    pub(super) fn guard_to_rerun<'r>(&self, rule: &Rule<'r>) -> &'r [TokenStream] {
        let (Some(guard), Some(action)) = (&rule.written.guard, &rule.written.action) else {
            return &[];
        };
        let is_used = |name: &Ident| action.mentions(name.to_string().trim_start_matches("r#"));
        let binds = |condition: &TokenStream| let_bindings(condition).iter().flatten().any(is_used);
        &guard.conditions[..guard.conditions.iter().rposition(binds).map_or(0, |last| last + 1)]
    }

    fn action(&self, rule: &Rule<'_>) -> Option<TokenStream> {
        let Self { support, error, .. } = self;
        let action = rule.written.action.as_ref()?;
        let [reducer, root, subject, result] = ["reducer", "root", "subject", "result"].map(local);
        let changed =
            quote!(::core::result::Result::Err(#support::changed::<#error>(#subject.links, #root)));
        let otherwise = quote!(return #changed);

        let rerun = self.guard_to_rerun(rule);
        let shadowed: Vec<Ident> = rerun.iter().filter_map(let_bindings).flatten().collect();
        let of_guard = mentioned(rule, rule.written.guard.iter().filter(|_| !rerun.is_empty()));
        let of_action = mentioned(rule, std::iter::once(action))
            .filter(|field| !shadowed.contains(&self.emitter.field_ident(field)));
        let (values, nodes): (Vec<&Field>, Vec<&Field>) =
            of_action.partition(|field| self.nonterminal_of(field.captures[0]).is_some());
        let captures = of_guard.clone().chain(nodes.iter().copied()).flat_map(|it| &it.captures);
        let (places, find) = Places::of(rule, &captures.copied().collect::<Vec<_>>());
        let operands = match rule.cases {
            Some(cases) => self.fixed_operands(cases, &values),
            None => self.searched_operands(&values),
        };
        let mut reading = self.names(&places, otherwise, quote!(?));
        let for_guard: Vec<_> = of_guard.map(|field| reading.bind(field)).collect();
        let for_action: Vec<_> = nodes.iter().map(|field| reading.bind_for_action(field)).collect();
        let (tokens, release) = (reading.tokens(), reading.release());
        // A value is the action's own, to change as it likes.
        let names = values.iter().map(|field| self.emitter.field_ident(field));
        let held = (0..values.len()).map(value);
        let (ty, action) = (&self.signature.values[rule.tile.nonterminal], &action.tokens);
        let run = quote! {
            #(#for_action)*
            #release
            #(#[allow(unused_variables, unused_mut)] let mut #names = #held;)*
            #[allow(unused_variables, clippy::diverging_sub_expression)]
            let #result: #ty = #action;
            #[allow(unreachable_code)]
            return ::core::result::Result::Ok(#result);
        };
        let body = match rerun {
            [] => run,
            _ => when(rerun, run).into_iter().chain(changed).collect(),
        };
        let name = format_ident!("__rte_rule_{}", rule.index);
        let case = quote!(const __RTE_CASE: ::core::primitive::usize);
        let signature = self.reducing_signature(&case, &quote!(), ty);
        let allows = rule.allows();
        Some(quote! {
            #allows
            fn #name #signature {
                let #subject = #reducer.subject;
                #operands
                #find
                #tokens
                #(#for_guard)*
                #body
            }
        })
    }

    /// Derives all operands from left to right, and puts those of `fields` into their locals. The
    /// others live until the action has run. All their states are read first, so that a jump to a later
    /// operand's rule need not wait for that.
    fn fixed_operands(&self, cases: &[TileCase], fields: &[&Field]) -> TokenStream {
        let option = quote!(::core::option::Option);
        let mut locals: Vec<Ident> = (0..fields.len()).map(value).collect();
        let mut arm = |case: &TileCase| {
            let (mut reads, mut statements) = (TokenStream::new(), TokenStream::new());
            let mut is_absent = vec![true; fields.len()];
            for (number, (capture, path)) in case.places().into_iter().enumerate() {
                let Some(nonterminal) = self.nonterminal_of(capture) else { continue };
                let mut at = at_root();
                if !path.is_empty() {
                    let [node, state] =
                        ["node", "state"].map(|name| local(&format!("{name}{number}")));
                    let (found, reducer) = (follow(&path), local("reducer"));
                    reads.extend(quote!(let #node = #found; let #state = #reducer.state(#node);));
                    at = quote!(#node, #state);
                }
                let mut derived = or_return(&self.derive(nonterminal, &at));
                let index = match fields.iter().position(|field| field.captures.contains(&capture))
                {
                    Some(index) => {
                        is_absent[index] = false;
                        if fields[index].count == Count::Optional {
                            derived = quote!(#option::Some(#derived));
                        }
                        index
                    }
                    None => {
                        locals.push(value(locals.len()));
                        locals.len() - 1
                    }
                };
                let local = &locals[index];
                statements.extend(quote!(#local = #derived;));
            }
            let absent = (0..fields.len()).filter(|index| is_absent[*index]).map(value);
            quote!(#reads #statements #(#absent = #option::None;)*)
        };
        let derived = by_case(cases.iter().map(&mut arm).collect());
        quote!(#(let #locals;)* #derived)
    }

    /// Takes the values of `fields` from the stack, where a plan has left them.
    fn searched_operands(&self, fields: &[&Field]) -> TokenStream {
        let Self { support, error, .. } = self;
        let [reducer, operands, fit, any] = ["reducer", "operands", "fit", "any"].map(local);
        let (option, iterator) = (quote!(::core::option::Option), quote!(::core::iter::Iterator));
        let taken = fields.iter().enumerate().map(|(index, field)| {
            let nonterminals = field.captures.iter().filter_map(|id| self.nonterminal_of(*id));
            let mut variants: Vec<Ident> = nonterminals.map(|it| self.value_variant(it)).collect();
            variants.sort();
            variants.dedup();
            let name = self.emitter.field_ident(field);
            let pattern = quote_spanned!(name.span()=> #(__RteValue::#variants(#name))|*);
            let captures = field.captures.iter().map(|capture| number(capture.index()));
            let all = quote!(#iterator::filter_map(#operands.values(&[#(#captures),*]), |#any| match #any {
                #pattern => #option::Some(#name),
                #[allow(unreachable_patterns)]
                _ => #option::None,
            }));
            let value = value(index);
            match field.count {
                Count::One => quote! {
                    let #option::Some(#value) = #iterator::next(&mut #all) else {
                        return ::core::result::Result::Err(#support::inconsistent::<#error>());
                    };
                },
                Count::Optional => quote!(let #value = #iterator::next(&mut #all);),
                Count::Many => quote!(let #value = #all;),
            }
        });
        quote!(let #operands = #reducer.searched(); let #fit = #operands.fit; #(#taken)*)
    }
}
