//! What the functions of one mode share: their names, their signatures, and the types of the parser.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::lookahead::Lookahead;
use crate::emit::grammar::Parts;
use crate::emit::signature::Signature;
use crate::emit::{local, number};
use crate::items::grammar::descent::{Descent, Function};
use crate::items::grammar::{DefinitionId, TerminalSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Captures, and runs the actions.
    Parse,
    /// Does neither, and notes what each choice expects.
    Recognise,
}

/// The generic parameters of this mode's functions, as [`Signature`] has them.
struct Generics {
    declared: TokenStream,
    arguments: TokenStream,
    types: TokenStream,
    phantom: TokenStream,
}

impl Generics {
    fn new(parts: &Parts<'_>, mode: Mode) -> Self {
        // Recognising needs only those of the token.
        let bare = parts.emitter.signature_of(&[], &[], [], None);
        let Signature { generics, arguments, types, phantom, .. } =
            if mode == Mode::Parse { &parts.signature } else { &bare };
        Self {
            declared: generics.clone(),
            arguments: arguments.clone(),
            types: types.clone(),
            phantom: phantom.clone(),
        }
    }
}

pub struct Writer<'a, 'b> {
    pub parts: &'a Parts<'a>,
    pub plan: &'a Descent,
    pub lookahead: &'a mut Lookahead<'b>,
    pub mode: Mode,
    pub parser: Ident,
    generics: Generics,
    /// The user's parameters, if this mode has them.
    context: &'a [&'a Ident],
    items: TokenStream,
    /// The functions that go on after a pause, each with the number that its frames have.
    resumers: Vec<(usize, Ident)>,
    /// The different tuples of local variables that frames hold, and their indices by their text.
    tuples: Vec<TokenStream>,
    tuple_indices: HashMap<String, usize>,
}

impl<'a, 'b> Writer<'a, 'b> {
    pub fn new(
        parts: &'a Parts<'a>,
        plan: &'a Descent,
        lookahead: &'a mut Lookahead<'b>,
        mode: Mode,
    ) -> Self {
        let generics = Generics::new(parts, mode);
        let context = if mode == Mode::Parse { &parts.context[..] } else { &[] };
        Self {
            parts,
            plan,
            lookahead,
            mode,
            parser: local("parser"),
            generics,
            context,
            items: TokenStream::new(),
            resumers: Vec::new(),
            tuples: Vec::new(),
            tuple_indices: HashMap::new(),
        }
    }

    /// The items of this mode, and the statements that run the goal on a new parser.
    pub fn all(mut self) -> (TokenStream, TokenStream) {
        for id in (0..self.plan.functions.len()).map(DefinitionId::new) {
            if self.plan.functions[id.index()].is_some() {
                self.write_function(id);
            }
        }
        let types = self.types();
        let run = self.run_goal();
        let items = self.items;
        (quote!(#types #items), run)
    }

    pub fn function(&self, id: DefinitionId) -> &'a Function {
        self.plan.functions[id.index()].as_ref().expect("what is called has a function")
    }

    /// The name of a function for the definition `id`.
    pub fn name(&self, id: DefinitionId, suffix: &str) -> Ident {
        let verb = if self.mode == Mode::Parse { "parse" } else { "recognise" };
        // The goal of `grammar G = E;` has a name that is no identifier.
        let name = self.function(id).name.as_deref().filter(|name| !name.contains(' '));
        format_ident!("__rte_{verb}{}_{}{suffix}", id.index(), name.unwrap_or("part"))
    }

    /// The index of the nonterminal whose value `id` gives in this mode, if it gives one.
    pub fn nonterminal(&self, id: DefinitionId) -> Option<usize> {
        self.function(id).nonterminal.filter(|_| self.mode == Mode::Parse)
    }

    pub fn value_type(&self, id: DefinitionId) -> TokenStream {
        self.nonterminal(id).map_or(quote!(()), |index| self.parts.signature.values[index].clone())
    }

    /// The `value` of `id` as it is handed from frame to frame. It is also the pattern for that.
    pub fn handed_on(&self, id: DefinitionId, value: &Ident) -> TokenStream {
        self.nonterminal(id).map_or(quote!(__RteNone), |index| {
            let variant = self.parts.variant(index);
            quote!(__RteSome(#variant(#value)))
        })
    }

    /// One of this mode's functions, with its generic arguments.
    pub fn path(&self, function: &Ident) -> TokenStream {
        let types = &self.generics.types;
        quote!(#function::<#types __RteM>)
    }

    /// `function` with the parser, then the `arguments`, and then the user's parameters.
    pub fn call(&self, function: &Ident, arguments: &[TokenStream]) -> TokenStream {
        self.apply(&self.path(function), arguments)
    }

    fn apply(&self, function: &TokenStream, arguments: &[TokenStream]) -> TokenStream {
        let Self { parser, context, .. } = self;
        quote!(#function(#parser, #(#arguments,)* #(#context,)*))
    }

    /// A call of the function that the statement `choice` assigns to the local `chosen`. A `match`
    /// with a call in each arm would give each its own place in a debug frame.
    pub fn call_chosen(&self, choice: &TokenStream, arguments: &[TokenStream]) -> TokenStream {
        let chosen = local("chosen");
        let blanks = vec![quote!(_); 1 + arguments.len() + self.context.len()];
        let call = self.apply(&quote!(#chosen), arguments);
        quote!({ let #chosen: fn(#(#blanks),*) -> _; #choice #call })
    }

    /// Adds a function that takes the parser, then `parameters`, and then the user's.
    pub fn define(
        &mut self,
        attributes: &TokenStream,
        name: &Ident,
        parameters: &TokenStream,
        output: &TokenStream,
        body: &TokenStream,
    ) {
        let parser = &self.parser;
        let Generics { declared, arguments, .. } = &self.generics;
        let (parser_type, context) = match self.mode {
            Mode::Parse => (quote!(__RteParser), Some(&self.parts.signature.parameters)),
            Mode::Recognise => (quote!(__RteRecogniser), None),
        };
        self.items.extend(quote! {
            #attributes
            #[allow(non_snake_case, unreachable_code, unreachable_patterns, unused_assignments, unused_mut, unused_variables)]
            fn #name<#declared __RteM: __rte_descent::Memory>(
                #parser: &mut #parser_type<#arguments __RteM>,
                #parameters
                #context
            ) -> __RteResult<#output, __rte_descent::Halt> { #body }
        });
    }

    /// The number for the frames of the next branch that can pause. Lower numbers are definitions.
    pub fn next_resumer(&self) -> usize {
        self.plan.functions.len() + self.resumers.len()
    }

    /// Adds a function that goes on with the frames of this `number`. Its `body` sees `frame` and
    /// `returned`, and gives a value that is handed on.
    pub fn define_resumer(&mut self, number: usize, name: Ident, body: &TokenStream) {
        let [frame, returned] = ["frame", "returned"].map(local);
        let frame_type = self.frame_type();
        let value = self.handed_on_type();
        let parameters = quote!(#frame: #frame_type, mut #returned: #value,);
        self.define(&quote!(#[cold]), &name, &parameters, &value, body);
        self.resumers.push((number, name));
    }

    pub fn handed_on_type(&self) -> TokenStream {
        let arguments = &self.generics.arguments;
        match self.mode {
            Mode::Parse => quote!(::core::option::Option<__RteValues<#arguments>>),
            Mode::Recognise => quote!(::core::option::Option<()>),
        }
    }

    /// The names of the enum of the tuples, and of the alias for a frame.
    fn frame_names(&self) -> [TokenStream; 2] {
        match self.mode {
            Mode::Parse => [quote!(__RteLocals), quote!(__RteFrame)],
            Mode::Recognise => [quote!(__RteCounters), quote!(__RteCountersFrame)],
        }
    }

    fn frame_type(&self) -> TokenStream {
        let [_, alias] = self.frame_names();
        let arguments = &self.generics.arguments;
        quote!(#alias<#arguments>)
    }

    /// The variant in which a frame holds local variables of these `types`.
    pub fn locals_variant(&mut self, types: &[TokenStream]) -> TokenStream {
        let tuple = quote!((#(#types,)*));
        let index = *self.tuple_indices.entry(tuple.to_string()).or_insert_with(|| {
            self.tuples.push(tuple);
            self.tuples.len() - 1
        });
        let [locals, _] = self.frame_names();
        let variant = format_ident!("__RteOf{index}");
        quote!(#locals::#variant)
    }

    /// A statement for a choice that has not found one of `set`.
    pub fn note(&mut self, set: &TerminalSet) -> TokenStream {
        if self.mode == Mode::Parse || set.is_empty() {
            return quote!();
        }
        let parser = &self.parser;
        let set = self.lookahead.number(set);
        quote!(#parser.note(#set);)
    }

    pub fn refuse(&self) -> TokenStream {
        let parser = &self.parser;
        quote!(return __RteErr(#parser.refuse()))
    }

    /// A statement for a choice that reads nothing, which is right if the next token is in `set`.
    /// A wrong token is refused a little later anyway. But an action may run before that, so this
    /// checks at once where an action's error could hide the syntax error.
    pub fn confirm(&mut self, set: &TerminalSet) -> TokenStream {
        if self.mode == Mode::Recognise || self.parts.signature.error.is_none() {
            return quote!();
        }
        let sees = self.lookahead.sees(set);
        let refuse = self.refuse();
        quote!(if !#sees { #refuse; })
    }

    fn types(&self) -> TokenStream {
        let Parts { support, error, signature, .. } = self.parts;
        let Generics { declared, arguments, phantom, .. } = &self.generics;
        let input = &signature.input;
        let grammar = &self.parts.written.header.name.ident;
        let token = &self.parts.emitter.token.ty;
        let never = quote!(::core::convert::Infallible);
        let (alias, kept, error) = match self.mode {
            Mode::Recognise => {
                (quote!(__RteRecogniser), quote!(__rte_descent::Probe<#input>), &never)
            }
            Mode::Parse if self.plan.variables.iter().any(|variables| variables.uses_stack) => {
                let capture = quote!(#support::Capture<__RteValues<#arguments>>);
                (
                    quote!(__RteParser),
                    quote!(<__RteM as __rte_descent::Memory>::Captures<#capture>),
                    error,
                )
            }
            Mode::Parse => (
                quote!(__RteParser),
                quote!(::core::marker::PhantomData<__RteValues<#arguments>>),
                error,
            ),
        };
        let [locals, frame_alias] = self.frame_names();
        let tuples = &self.tuples;
        let variants: Vec<_> = (0..tuples.len()).map(|at| format_ident!("__RteOf{at}")).collect();
        let frame_type = self.frame_type();
        let frame = match self.plan.calls.any_nests() {
            true => quote!(__rte_descent::Frame<#locals<#phantom, #(#tuples),*>>),
            false => quote!((#never, #phantom)),
        };
        quote! {
            enum #locals<__RteP, #(#variants),*> { __RteNever(#never, __RteP), #(#variants(#variants)),* }
            #[allow(type_alias_bounds)]
            type #frame_alias<#declared> = #frame;
            #[allow(type_alias_bounds)]
            type #alias<#declared __RteM> =
                __rte_descent::Parser<#input, #grammar, #token, #frame_type, #kept, #error, __RteM>;
        }
    }

    fn run_goal(&self) -> TokenStream {
        let parser = &self.parser;
        let [goal, frame, returned, value, halt, chosen] =
            ["goal", "frame", "returned", "value", "halt", "chosen"].map(local);
        let call = self.call_definition(DefinitionId::GOAL, &quote!(0));
        if !self.plan.calls.any_nests() {
            return quote!(let #goal = #call; #parser.finish(#goal));
        }
        let fault = quote!(__RteErr(#parser.inconsistent()));
        let numbers = self.resumers.iter().map(|(own, _)| number(*own));
        let names = self.resumers.iter().map(|(_, name)| self.path(name));
        let choice =
            quote!(match #frame.function { #(#numbers => #chosen = #names,)* _ => return #fault });
        let resume = self.call_chosen(&choice, &[quote!(#frame), quote!(#returned)]);
        let pattern = self.handed_on(DefinitionId::GOAL, &value);
        let value = self.nonterminal(DefinitionId::GOAL).map_or(quote!(()), |_| quote!(#value));
        quote! {
            let mut #goal = #call;
            if #goal.is_err() {
                #goal = match #parser.resume_all(|#parser, #frame, #returned| #resume) {
                    __RteOk(#pattern) => __RteOk(#value),
                    __RteOk(_) => #fault,
                    __RteErr(#halt) => __RteErr(#halt),
                };
            }
            #parser.finish(#goal)
        }
    }

    /// A call of the function for `id`, which takes a `level` if it has operators.
    pub fn call_definition(&self, id: DefinitionId, level: &TokenStream) -> TokenStream {
        let level = self.function(id).has_levels.then(|| level.clone());
        self.call(&self.name(id, ""), level.as_slice())
    }
}
