//! The functions that pick a branch of a definition by the next token.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::branch;
use super::writer::{Mode, Writer};
use crate::emit::local;
use crate::items::grammar::descent::Branch;
use crate::items::grammar::{DefinitionId, TerminalSet};

/// A choice of up to so many branches inlines them. A larger one calls through a pointer.
const INLINED_BRANCHES: usize = 16;
/// A choice of up to so many ways to start an operand is inlined after each operator.
const INLINED_OPERAND_BRANCHES: usize = 3;

fn inline_if(is_inlined: bool) -> TokenStream {
    if is_inlined { quote!(#[cfg_attr(not(debug_assertions), inline(always))]) } else { quote!() }
}

/// How the branches of one choice are called.
struct Dispatch {
    names: Vec<Ident>,
    arguments: Vec<TokenStream>,
    is_inlined: bool,
}

impl Writer<'_, '_> {
    pub fn write_function(&mut self, id: DefinitionId) {
        let function = self.function(id);
        let [value, level, frame] = ["value", "level", "frame"].map(local);
        let mut body = self.start(id);
        if self.splits_operands(id) {
            let name = self.name(id, "_start");
            let inline = inline_if(function.starts.len() <= INLINED_OPERAND_BRANCHES);
            let parameters = quote!(#level: ::core::primitive::u32,);
            self.define(&inline, &name, &parameters, &self.value_type(id), &body);
            body = self.call(&name, &[quote!(#level)]);
        }
        if !function.loops.is_empty() {
            let go_on = self.write_loop(id);
            body = quote!(let #value = #body?; #go_on);
        }
        let parameters = function.has_levels.then(|| quote!(#level: ::core::primitive::u32,));
        let inline = inline_if(self.plan.calls.is_inlined(id));
        self.define(&inline, &self.name(id, ""), &quote!(#parameters), &self.value_type(id), &body);
        if self.plan.calls.can_be_postponed(id) {
            let call = self.call_definition(id, &quote!(#frame.level));
            let handed_on = self.handed_on(id, &value);
            let body = quote!(let #value = #call?; __RteOk(#handed_on));
            self.define_resumer(id.index(), self.name(id, "_postponed"), &body);
        }
    }

    /// Whether the loop of `id` reads its right operands with [`operand`](Self::operand).
    pub fn splits_operands(&self, id: DefinitionId) -> bool {
        let function = self.function(id);
        self.mode == Mode::Parse && function.has_levels && !function.loops.is_empty()
    }

    /// The same as a call of `id` at this `level`. But most operands are followed by no tighter
    /// operator, and for those it does not recurse.
    pub fn operand(&mut self, id: DefinitionId, level: u32) -> TokenStream {
        let function = self.function(id);
        let [value, result] = ["value", "result"].map(local);
        let mut tighter = self.lookahead.terminals.empty_set();
        let operators = function.loops.iter().filter(|operator| operator.level >= level);
        operators.for_each(|operator| tighter.unite(&operator.first));
        let sees_tighter = self.lookahead.sees(&tighter);
        let confirm = self.confirm(&function.after_start);
        let level = Literal::u32_unsuffixed(level);
        let start = self.call(&self.name(id, "_start"), &[quote!(#level)]);
        let go_on = self.call(&self.name(id, "_tighter"), &[quote!(#value), quote!(#level)]);
        quote!(match #start {
            __RteOk(#value) if #sees_tighter => #go_on,
            __RteOk(#value) => { #confirm __RteOk(#value) }
            #result => #result,
        })
    }

    /// Writes the starts of `id`, or else its loops.
    fn write_branches(&mut self, id: DefinitionId, are_loops: bool) -> Dispatch {
        let function = self.function(id);
        let [value, level] = ["value", "level"].map(local);
        let (branches, first) = if are_loops {
            (&function.loops, function.starts.len())
        } else {
            (&function.starts, 0)
        };
        let is_inlined = branches.len() <= INLINED_BRANCHES;
        let mut names = Vec::new();
        for (index, branch) in (first..).zip(branches) {
            let name = self.name(id, &format!("_{index}"));
            branch::write(self, id, branch, are_loops, &name, &inline_if(is_inlined));
            names.push(name);
        }
        let arguments =
            [are_loops.then(|| quote!(#value)), function.has_levels.then(|| quote!(#level))];
        Dispatch { names, arguments: arguments.into_iter().flatten().collect(), is_inlined }
    }

    /// What an arm of the choice gives for the branch with this index.
    fn target(&self, dispatch: &Dispatch, index: usize) -> TokenStream {
        let name = &dispatch.names[index];
        let chosen = local("chosen");
        let path = self.path(name);
        if dispatch.is_inlined {
            self.call(name, &dispatch.arguments)
        } else {
            quote!(#chosen = #path)
        }
    }

    /// The result of the branch that `arms` pick.
    fn dispatch(&self, dispatch: &Dispatch, arms: &TokenStream) -> TokenStream {
        let parser = &self.parser;
        let choice = quote!(match #parser.code() { #arms });
        if dispatch.is_inlined { choice } else { self.call_chosen(&choice, &dispatch.arguments) }
    }

    /// The result of the branch with which `id` starts.
    fn start(&mut self, id: DefinitionId) -> TokenStream {
        let function = self.function(id);
        let dispatch = self.write_branches(id, false);
        let mut arms = TokenStream::new();
        let mut all = self.lookahead.terminals.empty_set();
        for (index, branch) in function.starts.iter().enumerate() {
            if function.fallback != Some(index) {
                let target = self.target(&dispatch, index);
                arms.extend(self.lookahead.arm(&branch.first, None, &target));
                all.unite(&branch.first);
            }
        }
        let note = self.note(&all);
        let otherwise = function.fallback.map_or(self.refuse(), |index| {
            let mut fitting = function.starts[index].first.clone();
            fitting.unite(&function.after_start);
            let confirm = self.confirm(&fitting);
            let target = self.target(&dispatch, index);
            quote!(#confirm #target)
        });
        self.dispatch(&dispatch, &quote!(#arms _ => { #note #otherwise }))
    }

    /// Writes the loop of `id`, and gives the call of it.
    fn write_loop(&mut self, id: DefinitionId) -> TokenStream {
        let function = self.function(id);
        let [value, level] = ["value", "level"].map(local);
        let dispatch = self.write_branches(id, true);
        let admits = |own: u32| {
            let own = Literal::u32_unsuffixed(own + 1);
            function.has_levels.then(|| quote!(#level < #own))
        };
        let mut arms = TokenStream::new();
        let mut by_level: BTreeMap<u32, TerminalSet> = BTreeMap::new();
        for (index, Branch { first, level, .. }) in function.loops.iter().enumerate() {
            let target = self.target(&dispatch, index);
            arms.extend(self.lookahead.arm(first, admits(*level), &target));
            by_level.entry(*level).or_insert_with(|| first.clone()).unite(first);
        }
        let mut notes = TokenStream::new();
        for (level, set) in &by_level {
            let note = self.note(set);
            notes.extend(match admits(*level).filter(|_| !note.is_empty()) {
                Some(admits) => quote!(if #admits { #note }),
                None => note,
            });
        }
        let confirm = self.confirm(&function.after_start);
        let round = self
            .dispatch(&dispatch, &quote!(#arms _ => { #notes #confirm return __RteOk(#value) }));

        let value_type = self.value_type(id);
        let level = function.has_levels.then(|| quote!(#level: ::core::primitive::u32,));
        let parameters = quote!(mut #value: #value_type, #level);
        let name = self.name(id, "_loop");
        let body = quote!(loop { #value = #round?; });
        self.define(&inline_if(true), &name, &parameters, &value_type, &body);
        let call = self.call(&name, &dispatch.arguments);

        if self.splits_operands(id) {
            self.define(&quote!(), &self.name(id, "_tighter"), &parameters, &value_type, &call);
        }
        if self.plan.calls.is_pausable(id) {
            // All resumed branches share this copy of the loop.
            let handed_on = self.handed_on(id, &value);
            let body = quote!(let #value = #call?; __RteOk(#handed_on));
            let name = self.name(id, "_loop_resumed");
            self.define(
                &quote!(#[inline(never)]),
                &name,
                &parameters,
                &self.handed_on_type(),
                &body,
            );
        }
        call
    }
}
