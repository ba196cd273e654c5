//! A selector's type, its functions and its calls.
//!
//! | module | what it writes |
//! |---|---|
//! | [`tables`] | the constant that the labeller reads |
//! | [`prices`] | a function for each guard and computed cost |
//! | [`actions`] | a function for each rule, which gets its operands and runs its action |
//! | [`operands`] | a function for each nonterminal, which jumps to that of the cheapest rule |
//! | [`jumps`] | the tables of those jumps |
//! | [`names`] | the `let`s by which guards and actions see their captures |
//! | [`graph`] | what differs with a `#[graph]` parameter |
//! | [`calls`] | `select`, `cost` and `cover` |
//!
//! The functions of the actions are called through pointers, so no frame grows with their number.

mod actions;
mod calls;
mod graph;
mod jumps;
mod names;
mod operands;
mod prices;
mod tables;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use self::graph::GraphInput;
use crate::emit::context::Context;
use crate::emit::public_calls::public_calls;
use crate::emit::signature::Signature;
use crate::emit::{Emitter, attributes, plain_derives};
use crate::front::resolve::{Selector, Tile};
use crate::front::syntax::ast::{self, Code, Cost};
use crate::front::syntax::hygiene::first_alike;
use crate::items::selector::{CompiledSelector, Production, Tables, TileCase};

/// One rule, as written and as resolved.
struct Rule<'a> {
    index: usize,
    nonterminal: &'a ast::Nonterminal,
    written: &'a ast::Production,
    tile: &'a Tile,
    /// Its cases, or `None` if its bindings are searched for at run time.
    cases: Option<&'a [TileCase]>,
}

impl<'a> Rule<'a> {
    fn all(
        written: &'a ast::Selector,
        item: &'a Selector,
        compiled: Option<&'a CompiledSelector>,
    ) -> Vec<Self> {
        let nonterminals = written.body.nonterminals.iter();
        let productions = nonterminals
            .flat_map(|nonterminal| nonterminal.rules.iter().map(move |rule| (nonterminal, rule)));
        let rule = |(index, ((nonterminal, written), tile)): (usize, _)| {
            let fixed = compiled.map(|it| &it.normal.tiles[index]).filter(|it| !it.is_searched);
            let cases = fixed.and_then(|it| it.cases.as_deref());
            Rule { index, nonterminal, written, tile, cases }
        };
        productions.zip(&item.tiles).enumerate().map(rule).collect()
    }

    /// Its guard and its computed cost.
    fn conditions(&self) -> impl Iterator<Item = &'a Code> + Clone + use<'a> {
        let cost = if let Cost::Computed(code) = &self.written.cost { Some(code) } else { None };
        self.written.guard.iter().chain(cost)
    }

    fn allows(&self) -> TokenStream {
        let outer = &self.nonterminal.common.rust_allows;
        let own = &self.written.common.rust_allows;
        quote!(#outer #own)
    }
}

/// What all parts of one selector's expansion need.
struct Parts<'a> {
    emitter: &'a Emitter<'a>,
    name: &'a Ident,
    item: &'a Selector,
    /// None in a stub.
    rules: Vec<Rule<'a>>,
    productions: &'a [Production],
    signature: Signature,
    /// The path of the runtime's module for selectors.
    support: TokenStream,
    error: TokenStream,
    context: Context<'a>,
    /// The context of guards and costs. It has only the graph unless one of them names another
    /// parameter.
    shared: Context<'a>,
    /// For each nonterminal, the first one whose type is written alike. They share a variant of
    /// `__RteValue`, and a table of functions.
    types: Vec<usize>,
    /// Some value names a lifetime or a generic parameter.
    has_generic_values: bool,
    graph: Option<GraphInput<'a>>,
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
        let name = &name.ident;
        let parts = Parts::new(self, written, item, compiled);
        let parts = [
            self.compiled(name, compiled.map(|compiled| &compiled.engine)),
            self.reads(name, compiled.map(|compiled| &compiled.codes)),
            parts.traits(compiled),
            parts.prices(),
            parts.actions(),
            parts.operands(compiled.map_or(&[], |compiled| &compiled.choices)),
            public_calls(parts.calls()),
        ];
        let attributes = attributes(common, "A selector of cheapest covers.");
        let derives = plain_derives();
        let scope = self.scope(common, quote!(#(#parts)*));
        quote!(#attributes #derives #[allow(dead_code)] #visibility struct #name; #scope)
    }
}

/// Whether `tokens` have one of these `words`.
fn names_any(tokens: TokenStream, words: &[String]) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => names_any(group.stream(), words),
        TokenTree::Ident(word) => words.contains(&word.to_string()),
        _ => false,
    })
}

/// Whether `ty` names a lifetime or a generic parameter of `signature`.
fn is_generic(ty: &TokenStream, signature: &Signature) -> bool {
    let generics = signature.arguments.clone().into_iter().map(|tree| tree.to_string());
    names_any(ty.clone(), &generics.collect::<Vec<_>>())
}

impl<'a> Parts<'a> {
    fn new(
        emitter: &'a Emitter<'a>,
        written: &'a ast::Selector,
        item: &'a Selector,
        compiled: Option<&'a CompiledSelector>,
    ) -> Self {
        let Emitter { runtime, private, .. } = emitter;
        let context = &written.body.context;
        let mut signature = emitter.signature(&written.header, &written.body);
        // A stub may have no nonterminal.
        signature.values.resize(signature.values.len().max(1), quote!(()));
        let mut rules = Rule::all(written, item, compiled);
        let graphs = usize::from(ast::graph_parameter(context).is_some());
        let is_read = |code: &Code| {
            context[graphs..].iter().any(|parameter| code.mentions(&parameter.name.text))
        };
        let graph = GraphInput::new(emitter, context, &mut signature);
        let shared = match rules.iter().flat_map(Rule::conditions).any(is_read) {
            true => &context[..],
            false => &context[..graphs],
        };
        rules.retain(|_| compiled.is_some());
        Self {
            emitter,
            name: &written.header.name.ident,
            item,
            rules,
            productions: compiled.map_or(&[], |compiled| &compiled.normal.productions),
            support: quote!(#private::selector),
            error: signature.error.clone().unwrap_or(quote!(#runtime::Error)),
            context: Context::new(context, &signature, false),
            shared: Context::new(shared, &signature, true),
            types: first_alike(&signature.values),
            graph,
            has_generic_values: signature.values.iter().any(|ty| is_generic(ty, &signature)),
            signature,
        }
    }

    /// The type that holds the value of any nonterminal.
    fn value_type(&self) -> TokenStream {
        let arguments = self.has_generic_values.then_some(&self.signature.arguments);
        quote!(__RteValue<#arguments>)
    }

    /// The variant of `__RteValue` that holds the value of a nonterminal.
    fn value_variant(&self, nonterminal: usize) -> Ident {
        format_ident!("Type{}", self.types[nonterminal])
    }

    /// The first nonterminal of each different type.
    fn distinct_types(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.types.len()).filter(|nonterminal| self.types[*nonterminal] == *nonterminal)
    }

    /// The types through which generated functions read the nodes: the input's, and its layout's.
    fn input_types(&self) -> [TokenStream; 2] {
        let Self { emitter: Emitter { private, token, .. }, support, .. } = self;
        let (input, ty) = (&self.signature.input, &token.ty);
        match &self.graph {
            Some(GraphInput { node, .. }) => [quote!(()), quote!(#support::Edges<'_, #node>)],
            None => [quote!(#private::View<#input, #ty>), quote!(#support::Links<'_>)],
        }
    }

    fn traits(&self, compiled: Option<&CompiledSelector>) -> TokenStream {
        let Self { emitter: Emitter { runtime, private, .. }, name, support, .. } = self;
        let Signature { generics, phantom, values, .. } = &self.signature;
        let variants = self.distinct_types().map(|nonterminal| {
            let (variant, ty) = (self.value_variant(nonterminal), &values[nonterminal]);
            quote!(#variant(#ty))
        });
        let (generics, kept, never) = match self.has_generic_values {
            true => {
                (Some(generics), quote!(()), quote!(Never(::core::convert::Infallible, #phantom)))
            }
            false => (None, self.value_type(), quote!()),
        };
        let names = self.rules.iter().map(|rule| {
            let (nonterminal, pattern) = (&rule.nonterminal.name.text, &rule.written.text);
            quote!([#nonterminal, #pattern])
        });
        let stub = Tables::default();
        let tables = compiled.map_or(&stub, |compiled| &compiled.tables);
        let dynamic = if tables.dynamic.is_some() || tables.shared_count > 0 {
            quote!(__RteStorage)
        } else {
            quote!(#runtime::Fixed<0>)
        };
        let tables = self.emitter.selector_tables(tables);
        let (space, space_items) = match &self.graph {
            Some(graph) => self.graph_space(graph),
            None => (quote!(#support::Space<Self, __RteStorage>), quote!()),
        };
        quote! {
            #[doc(hidden)]
            #[allow(missing_debug_implementations, missing_copy_implementations, unnameable_types, unreachable_pub, variant_size_differences)]
            pub enum __RteValue<#generics> { #(#variants,)* #never }

            impl #support::Selector for #name {
                const TABLES: &'static #support::Tables<'static> = &#tables;
                const NAMES: &'static [[&'static ::core::primitive::str; 2]] = &[#(#names),*];
                type Value = #kept;
                type Dynamic<__RteStorage: #runtime::Storage> = #dynamic;
            }
            impl #private::HasWorkspace for #name {
                type Space<__RteStorage: #runtime::Storage> = #space;
            }
            #space_items
        }
    }
}
