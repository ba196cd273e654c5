//! The function that reads one branch, and the one that resumes it.
//!
//! The calls in a branch that can pause are its *sites*, numbered from 1. Resuming runs the same
//! statements with `site` set to the call that was open. Until that is reached, statements are
//! skipped, and choices and loops are entered without a look at the tokens. So the code stays linear
//! in the rule. `(Open, a @ e, Comma, b @ e)` is resumed by:
//!
//! ```text
//! if site == 0 { advance }
//! if site <= 1 { a = if site == 0 { e()? } else { site = 0; returned } }
//! if site == 0 { expect Comma; advance }
//! b = if site == 0 { e()? } else { site = 0; returned }
//! ```

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::writer::{Mode, Writer};
use crate::emit::grammar::actions::{action_name, variable};
use crate::emit::{local, number};
use crate::front::resolve::RuleId;
use crate::items::grammar::descent::{Branch, Choice, Keep, Place, Statement};
use crate::items::grammar::{DefinitionId, TerminalSet};

fn counter(index: usize) -> Ident {
    local(&format!("counter_{index}"))
}

struct BranchWriter<'w, 'a, 'b> {
    writer: &'w mut Writer<'a, 'b>,
    id: DefinitionId,
    is_loop: bool,
    /// The rule whose action runs, if any does in this mode.
    rule: Option<RuleId>,
    uses_stack: bool,
    /// The rule's value is that of its only variable, so its action is not called.
    passes_on: bool,
    /// All that a frame has to hold.
    locals: Vec<Ident>,
    types: Vec<TokenStream>,
    /// The number that its frames have.
    resumer: usize,
    is_resuming: bool,
    /// The sites so far.
    sites: usize,
}

/// Writes the function `name` for a `branch` of `id`, and its resumer if it needs one.
pub fn write(
    writer: &mut Writer<'_, '_>,
    id: DefinitionId,
    branch: &Branch,
    is_loop: bool,
    name: &Ident,
    attributes: &TokenStream,
) {
    let [value, level, mark, frame, site] = ["value", "level", "mark", "frame", "site"].map(local);
    let parser = writer.parser.clone();
    let parts = writer.parts;
    let rule = branch.rule.filter(|_| writer.mode == Mode::Parse);
    let variables = rule.map(|rule| &writer.plan.variables[rule.index()]);
    let uses_stack = variables.is_some_and(|variables| variables.uses_stack);
    let passes_on =
        rule.is_some_and(|rule| parts.item.rules[rule.index()].passes_on && !uses_stack);

    let mut types =
        rule.zip(variables).map_or(Vec::new(), |(rule, it)| parts.variable_types(rule, it));
    let mut locals: Vec<Ident> = (0..types.len()).map(variable).collect();
    let mut initial = vec![quote!(__RteNone); types.len()];
    locals.extend((0..branch.counters).map(counter));
    initial.resize(locals.len(), quote!(0));
    if uses_stack {
        locals.push(mark);
        initial.push(quote!(#parser.mark()));
    }
    types.resize(locals.len(), quote!(::core::primitive::usize));
    let declarations = quote!(#(let mut #locals: #types = #initial;)*);

    let value_type = writer.value_type(id);
    let left = is_loop.then(|| quote!(#value: #value_type,));
    let own_level = writer.function(id).has_levels.then(|| quote!(#level: ::core::primitive::u32,));
    let resumer = writer.next_resumer();
    let mut this = BranchWriter {
        writer,
        id,
        is_loop,
        rule,
        uses_stack,
        passes_on,
        locals,
        types,
        resumer,
        is_resuming: false,
        sites: 0,
    };
    let keep_left = this.keep_value(branch.left, id);
    let body = this.body(branch);
    let body = quote!(#declarations #keep_left #body);
    this.writer.define(attributes, name, &quote!(#left #own_level), &value_type, &body);
    if this.sites == 0 {
        return;
    }

    this.sites = 0;
    this.is_resuming = true;
    let body = this.body(branch);
    let variant = this.writer.locals_variant(&this.types);
    let locals = &this.locals;
    let body = quote! {
        let mut #site = #frame.site;
        let #level = #frame.level;
        let __RteSome(#variant((#(mut #locals,)*))) = #frame.locals else {
            return __RteErr(#parser.inconsistent());
        };
        #body
    };
    this.writer.define_resumer(resumer, format_ident!("{name}_resumed"), &body);
}

impl BranchWriter<'_, '_, '_> {
    fn body(&mut self, branch: &Branch) -> TokenStream {
        let statements = self.block(&branch.body, self.writer.function(self.id).loops.is_empty());
        let result = self.returning(&self.action());
        quote!(#statements #result)
    }

    /// An expression for the result of the branch, once it is read.
    fn action(&self) -> TokenStream {
        let parser = &self.writer.parser;
        let [mark, result] = ["mark", "result"].map(local);
        let Some(rule) = self.rule else { return quote!(__RteOk::<_, __rte_descent::Halt>(())) };
        if self.passes_on {
            let only = variable(0);
            return quote!(#only.ok_or_else(|| #parser.inconsistent()));
        }
        let action = action_name(rule);
        let types = &self.writer.parts.signature.types;
        let variables = (0..self.writer.plan.variables[rule.index()].fields.len()).map(variable);
        let context = &self.writer.parts.context;
        let (captures, release) = match self.uses_stack {
            true => (quote!(#parser.captures(#mark)), quote!(#parser.release(#mark);)),
            false => (quote!(::core::marker::PhantomData), quote!()),
        };
        quote!({
            let #result = #action::<#types>(#captures, #(#variables,)* #(#context,)*);
            #release
            #parser.acted(#result)
        })
    }

    /// What the function returns, given the `result` of the branch. A resumed one has no caller to
    /// run the loop of its definition, so it does that itself.
    fn returning(&self, result: &TokenStream) -> TokenStream {
        if !self.is_resuming {
            return result.clone();
        }
        let [value, level] = ["value", "level"].map(local);
        let function = self.writer.function(self.id);
        let rest = if function.loops.is_empty() {
            let handed_on = self.writer.handed_on(self.id, &value);
            quote!(__RteOk(#handed_on))
        } else {
            let arguments = [quote!(#value), quote!(#level)];
            let name = self.writer.name(self.id, "_loop_resumed");
            self.writer.call(&name, &arguments[..1 + usize::from(function.has_levels)])
        };
        quote!({ let #value = #result?; #rest })
    }

    /// If it `is_last`, nothing is read after it in this definition.
    fn block(&mut self, statements: &[Statement], is_last: bool) -> TokenStream {
        let only_captures = |statement: &Statement| {
            matches!(statement, Statement::OpenRun { .. } | Statement::CloseRun { .. })
        };
        let statements: Vec<&Statement> = (statements.iter())
            .filter(|statement| self.writer.mode == Mode::Parse || !only_captures(statement))
            .collect();
        // Each statement's code, and its last site if it has any.
        let mut written = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            let before = self.sites;
            let code = self.statement(statement, is_last && index + 1 == statements.len());
            written.push((code, (self.sites > before).then_some(self.sites)));
        }
        let last_with_sites = written.iter().rposition(|(_, last_site)| last_site.is_some());
        let skippable = last_with_sites.filter(|_| self.is_resuming).unwrap_or(0);
        let site = local("site");
        let guarded = written.into_iter().enumerate().map(|(index, (code, last_site))| {
            match last_site.map(number) {
                _ if index >= skippable => code,
                Some(last_site) => quote!(if #site <= #last_site { #code }),
                None => quote!(if #site == 0 { #code }),
            }
        });
        guarded.collect()
    }

    fn statement(&mut self, statement: &Statement, is_last: bool) -> TokenStream {
        let parser = self.writer.parser.clone();
        let refuse = self.writer.refuse();
        match statement {
            Statement::Expect(set) => {
                let sees = self.writer.lookahead.sees(set);
                let note = self.writer.note(set);
                quote!(if !#sees { #note #refuse; })
            }
            Statement::Forbid(set) => {
                let sees = self.writer.lookahead.sees(set);
                let set = (self.writer.mode == Mode::Recognise)
                    .then(|| self.writer.lookahead.number(set))
                    .into_iter();
                quote!(if #sees { #refuse; } #(#parser.rule_out(#set);)*)
            }
            Statement::Advance(keeps) => {
                let keeps = keeps.iter().filter(|_| self.writer.mode == Mode::Parse).map(|keep| {
                    let label = number(keep.label.index());
                    match keep.place {
                        Place::Stack => quote!(#parser.keep_token(#label)?;),
                        Place::Variable(index) => {
                            let variable = variable(index);
                            quote!(#variable = __RteSome((#label, #parser.token()));)
                        }
                    }
                });
                quote!(#(#keeps)* #parser.advance();)
            }
            &Statement::OpenRun { keep, counter: index } => {
                let counter = counter(index);
                let label = number(keep.label.index());
                match keep.place {
                    Place::Stack => quote!(#counter = #parser.open_run(#label)?;),
                    Place::Variable(_) => quote!(#counter = #parser.position();),
                }
            }
            &Statement::CloseRun { keep, counter: index } => {
                let counter = counter(index);
                let label = number(keep.label.index());
                match keep.place {
                    Place::Stack => quote!(#parser.close_run(#counter);),
                    Place::Variable(index) => {
                        let variable = variable(index);
                        quote!(#variable = __RteSome((#label, #parser.since(#counter)));)
                    }
                }
            }
            &Statement::Call { callee, level, value } => self.call(callee, level, value, is_last),
            Statement::Choose(choice) => self.choose(choice, is_last),
            Statement::Repeat { first, min, max, counter, body, after } => {
                self.repeat(first, (*min, *max), *counter, body, after)
            }
        }
    }

    /// A statement that captures the local `value`, which `callee` has given.
    fn keep_value(&self, keep: Option<Keep>, callee: DefinitionId) -> TokenStream {
        let Some((keep, nonterminal)) = keep.zip(self.writer.nonterminal(callee)) else {
            return quote!();
        };
        let value = local("value");
        match keep.place {
            Place::Stack => {
                let parser = &self.writer.parser;
                let label = number(keep.label.index());
                let variant = self.writer.parts.variant(nonterminal);
                quote!(#parser.keep_value(#label, #variant(#value))?;)
            }
            Place::Variable(index) => {
                let variable = variable(index);
                quote!(#variable = __RteSome(#value);)
            }
        }
    }

    fn call(
        &mut self,
        callee: DefinitionId,
        level: u32,
        keep: Option<Keep>,
        is_last: bool,
    ) -> TokenStream {
        let parser = self.writer.parser.clone();
        let calls = &self.writer.plan.calls;
        let is_operand = self.is_loop && level > 0 && self.writer.splits_operands(callee);
        let operand = (is_operand && !self.is_resuming).then(|| self.writer.operand(callee, level));
        let level = Literal::u32_unsuffixed(level);
        let mut call = operand.unwrap_or(self.writer.call_definition(callee, &quote!(#level)));
        if calls.nests(self.id, callee) {
            let function = number(callee.index());
            call = quote!(if #parser.can_nest() { #call } else { __RteErr(#parser.postpone(#function, #level)) });
        }
        let gives_own_value = match self.rule {
            Some(_) => self.passes_on && keep.is_some(),
            None => self.writer.nonterminal(callee).is_none(),
        };
        if is_last && gives_own_value {
            // Nothing is left to do, so it needs no frame.
            let result = self.returning(&call);
            return quote!(return #result;);
        }
        let [value, site, returned, own_level] = ["value", "site", "returned", "level"].map(local);
        let keep = self.keep_value(keep, callee);
        if !calls.can_pause(self.id, callee) {
            return quote!({ let #value = #call?; #keep });
        }
        self.sites += 1;
        let [resumer, this_site] = [self.resumer, self.sites].map(number);
        let own_level =
            if self.writer.function(self.id).has_levels { quote!(#own_level) } else { quote!(0) };
        let variant = self.writer.locals_variant(&self.types);
        let locals = &self.locals;
        let mut obtained = quote!({
            #parser.descend();
            let __RteOk(#value) = (#call) else {
                return __RteErr(#parser.pause(#resumer, #this_site, #own_level, #variant((#(#locals,)*))));
            };
            #parser.ascend();
            #value
        });
        if self.is_resuming {
            let pattern = self.writer.handed_on(callee, &value);
            let taken = self.writer.nonterminal(callee).map(|_| &value);
            obtained = quote!(if #site == 0 #obtained else {
                #site = 0;
                let #pattern = #returned.take() else { return __RteErr(#parser.inconsistent()) };
                #taken
            });
        }
        quote!({ let #value = #obtained; #keep })
    }

    fn choose(&mut self, choice: &Choice, is_last: bool) -> TokenStream {
        let parser = self.writer.parser.clone();
        let first_site = self.sites + 1;
        // Each block's code and its sites. The fallback is last.
        let mut blocks = Vec::new();
        for block in choice.arms.iter().map(|(_, block)| block).chain(&choice.fallback) {
            let first = self.sites + 1;
            let code = self.block(block, is_last);
            blocks.push((quote!({ #code }), first..=self.sites));
        }
        // To resume, the choice gives the index of a block, which a site can stand in for.
        let seeks = self.is_resuming && self.sites >= first_site;
        let target = |index: usize| {
            let number = number(index);
            if seeks { quote!(#number) } else { blocks[index].0.clone() }
        };
        let mut arms = TokenStream::new();
        let mut all = self.writer.lookahead.terminals.empty_set();
        for (index, (set, _)) in choice.arms.iter().enumerate() {
            arms.extend(self.writer.lookahead.arm(set, None, &target(index)));
            all.unite(set);
        }
        let note = self.writer.note(&all);
        let otherwise = choice.fallback.as_ref().map_or(self.writer.refuse(), |_| {
            let confirm = self.writer.confirm(&choice.fallback_on);
            let target = target(choice.arms.len());
            quote!(#confirm #target)
        });
        let by_token = quote!(match #parser.code() { #arms _ => { #note #otherwise } });
        if !seeks {
            return by_token;
        }
        let [site, chosen] = ["site", "chosen"].map(local);
        let with_sites = blocks.iter().enumerate().filter(|(_, (_, sites))| !sites.is_empty());
        let by_site = with_sites.map(|(index, (_, sites))| {
            let [first, last, index] = [*sites.start(), *sites.end(), index].map(number);
            quote!(#first..=#last => #index,)
        });
        let indices = (0..blocks.len()).map(number);
        let blocks = blocks.iter().map(|(code, _)| code);
        quote! {
            let #chosen: ::core::primitive::usize = match #site { #(#by_site)* _ => #by_token };
            match #chosen { #(#indices => #blocks)* _ => {} }
        }
    }

    fn repeat(
        &mut self,
        first: &TerminalSet,
        (min, max): (u32, Option<u32>),
        rounds: Option<usize>,
        body: &[Statement],
        after: &TerminalSet,
    ) -> TokenStream {
        let sites_before = self.sites;
        let body = self.block(body, false);
        let sees = self.writer.lookahead.sees(first);
        let note = self.writer.note(first);
        let confirm = self.writer.confirm(after);
        let mut exit = quote!(if !#sees { #note #confirm break; });
        let mut reset = quote!();
        let mut count = quote!();
        if let Some(rounds) = rounds.map(counter) {
            if min > 0 {
                let min = Literal::u32_unsuffixed(min);
                exit = quote!(if #rounds >= #min { #exit });
            }
            if let Some(max) = max.map(Literal::u32_unsuffixed) {
                exit = quote!(if #rounds == #max { break; } #exit);
            }
            reset = quote!(#rounds = 0;);
            count = quote!(#rounds = #rounds.saturating_add(1););
        }
        if self.is_resuming && self.sites > sites_before {
            let site = local("site");
            reset = quote!(if #site == 0 { #reset });
            exit = quote!(if #site == 0 { #exit });
        }
        quote!(#reset loop { #exit #body #count })
    }
}
