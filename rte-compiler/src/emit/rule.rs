//! The function that gives one rule's names their values, and runs its guard and its action.
//!
//! For `Div(x @ _, Const[k]) if let Some(n) = log2(*k) => f.shift(x, n)` on a graph it is about:
//!
//! ```text
//! fn rule(f: &mut Func, capture0: Value, capture1: Value) -> Result<Option<Value>, Error> {
//!     let token1 = f.token(capture1);
//!     let x = capture0;
//!     let Const(k) = token1.borrow() else { return Ok(None) };
//!     if let Some(n) = log2(*k) { drop(token1); return Ok(Some(f.shift(x, n))); }
//!     Ok(None)
//! }
//! ```
//!
//! However many cases a rule has, the user's code stands here once.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::fixed::node;
use super::{Emitter, local, number};
use crate::front::resolve::{CaptureId, CaptureKind, Count, Field, Rule, SymbolId};
use crate::front::syntax::ast::{Code, TestId};
use crate::items::fixed::Firing;

/// What the functions of all the rules of one item have in common. Each list ends in a comma.
pub struct RuleTarget<'a> {
    pub generics: TokenStream,
    pub types: TokenStream,
    /// The user's parameters, and their names.
    pub parameters: TokenStream,
    pub arguments: Vec<Ident>,
    /// The type of a captured node.
    pub capture: TokenStream,
    /// The type of what the walker has bound, which has the method `nodes`.
    pub bindings: TokenStream,
    pub error: TokenStream,
    /// The graph parameter, and whether it is a `&mut`.
    pub graph: Option<(&'a Ident, bool)>,
}

pub struct RuleCode<'a> {
    pub index: usize,
    pub rule: &'a Rule,
    pub guard: Option<&'a Code>,
    /// The action and its type. Without one, the function gives `()`.
    pub action: Option<(&'a Code, &'a TokenStream)>,
    pub allows: &'a TokenStream,
    /// All the places where a plan fires it.
    pub firings: Vec<&'a Firing>,
}

/// A capture that the function takes. It is an `Option` unless every case binds it.
struct Input {
    capture: CaptureId,
    is_always_bound: bool,
}

impl Input {
    fn name(&self) -> Ident {
        local(&format!("capture{}", self.capture.index()))
    }
}

impl RuleCode<'_> {
    pub fn is_walked(&self) -> bool {
        self.firings.iter().any(|firing| firing.bindings.is_none())
    }

    /// Whether it has a function at all.
    pub fn has_code(&self) -> bool {
        self.guard.is_some()
            || self.action.is_some()
            || (self.is_walked() && !self.rule.equalities.is_empty())
    }

    fn name(&self) -> Ident {
        format_ident!("__rte_rule_{}", self.index)
    }

    fn read_fields(&self) -> impl Iterator<Item = &Field> {
        self.rule.fields.iter().filter(|field| field.is_read)
    }

    fn inputs(&self) -> Vec<Input> {
        let mut captures: Vec<CaptureId> =
            self.read_fields().flat_map(|field| field.captures.clone()).collect();
        captures.sort_unstable();
        captures.dedup();
        let input = |capture| Input {
            capture,
            is_always_bound: self.firings.iter().all(|firing| firing.place_of(capture).is_some()),
        };
        captures.into_iter().map(input).collect()
    }

    /// A call of the function where `firing` fires. `input` is the runtime's `Access`, and `bindings`
    /// what the walker has bound, if it has.
    pub fn call(
        &self,
        firing: &Firing,
        target: &RuleTarget<'_>,
        input: &TokenStream,
        bindings: &Ident,
    ) -> TokenStream {
        let (name, types, arguments) = (self.name(), &target.types, &target.arguments);
        if self.is_walked() {
            return quote!(#name::<#types>(#bindings, #(#arguments),*));
        }
        let value = |own: &Input| match firing.place_of(own.capture).map(node) {
            None => quote!(::core::option::Option::None),
            Some(node) if target.graph.is_some() && own.is_always_bound => quote!(#node),
            Some(node) if target.graph.is_some() => quote!(::core::option::Option::Some(#node)),
            Some(node) if own.is_always_bound => quote!(__rte::capture(#input, #node)?),
            Some(node) => quote!(::core::option::Option::Some(__rte::capture(#input, #node)?)),
        };
        let values: Vec<TokenStream> = self.inputs().iter().map(value).collect();
        quote!(#name::<#types>(#(#values,)* #(#arguments),*))
    }
}

/// The statements before a rule's guard, in the order in which they stand.
#[derive(Default)]
struct Prelude {
    /// These name the graph, so they come before any capture that may be named like it.
    tokens: TokenStream,
    held: Vec<Ident>,
    names: TokenStream,
    /// The iterators that both the guard and the action read, made afresh for the action.
    again: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn rule_function(
        &self,
        code: &RuleCode<'_>,
        target: &RuleTarget<'_>,
    ) -> TokenStream {
        let RuleTarget { generics, parameters, capture, error, .. } = target;
        let refuse = quote!(return ::core::result::Result::Ok(::core::option::Option::None));
        let mut prelude = Prelude::default();
        let inputs = if code.is_walked() {
            let (bound, ty) = (local("bound"), &target.bindings);
            self.bind_walked(code, target, &refuse, &mut prelude);
            quote!(#bound: &#ty,)
        } else {
            let inputs = code.inputs();
            self.bind_fixed(code, &inputs, target, &refuse, &mut prelude);
            let declared = |input: &Input| {
                let name = input.name();
                if input.is_always_bound {
                    quote!(#name: #capture,)
                } else {
                    quote!(#name: ::core::option::Option<#capture>,)
                }
            };
            inputs.iter().map(declared).collect()
        };
        let Prelude { tokens, held, names, again } = prelude;
        let value = local("value");
        let unit = quote!(());
        let (action, output) =
            code.action.map_or((&unit, &unit), |(action, ty)| (&action.tokens, ty));
        let released = held.iter().filter(|_| matches!(target.graph, Some((_, true))));
        let mut body = quote! {
            #again
            #(::core::mem::drop(#released);)*
            #[allow(unused_variables, clippy::diverging_sub_expression, clippy::let_unit_value)]
            let #value: #output = #action;
            #[allow(unreachable_code, clippy::needless_return)]
            return ::core::result::Result::Ok(::core::option::Option::Some(#value));
        };
        if let Some(guard) = code.guard {
            body = guarded(guard, body);
            body.extend(quote!(::core::result::Result::Ok(::core::option::Option::None)));
        }
        let (name, allows) = (code.name(), code.allows);
        quote! {
            #[inline]

            #allows
            fn #name<#generics>(#inputs #parameters) -> ::core::result::Result<::core::option::Option<#output>, #error> {
                #tokens #names #body
            }
        }
    }

    fn bind_fixed(
        &self,
        code: &RuleCode<'_>,
        inputs: &[Input],
        target: &RuleTarget<'_>,
        refuse: &TokenStream,
        prelude: &mut Prelude,
    ) {
        let option = quote!(::core::option::Option);
        let token = local("token");
        // Each of these has the method `root`, or is an `Option` of something that has.
        let holder = |input: &Input| {
            if target.graph.is_some() {
                local(&format!("held{}", input.capture.index()))
            } else {
                input.name()
            }
        };
        for input in inputs.iter().filter(|input| self.payload_of(input.capture).is_some()) {
            let (Some((graph, _)), name, held) = (target.graph, input.name(), holder(input)) else {
                break;
            };
            prelude.tokens.extend(match input.is_always_bound {
                true => quote!(let #held = __rte::token(&*#graph, #name);),
                false => quote!(let #held = #name.map(|#name| __rte::token(&*#graph, #name));),
            });
            prelude.held.push(held);
        }
        for field in code.read_fields() {
            let value = |input: &Input| {
                let Some((symbol, test)) = self.payload_of(input.capture) else {
                    let name = input.name();
                    return if input.is_always_bound {
                        quote!(#option::Some(#name))
                    } else {
                        quote!(#name)
                    };
                };
                let (held, variable) =
                    (holder(input), self.payload_ident(test, &field.name, field.hygiene));
                let payload = self.payload(symbol, test, &token, &quote!(#variable));
                match input.is_always_bound {
                    true => quote!({ let #token = #held.root(); #payload }),
                    false => {
                        quote!(#held.as_ref().and_then(|#token| { let #token = #token.root(); #payload }))
                    }
                }
            };
            let own: Vec<&Input> =
                inputs.iter().filter(|input| field.captures.contains(&input.capture)).collect();
            let name = self.field_ident(field);
            let is_node = self.payload_of(field.captures[0]).is_none();
            if let Some(input) = own
                .iter()
                .find(|input| input.is_always_bound && is_node && field.count == Count::One)
            {
                let input = input.name();
                prelude.names.extend(quote!(#[allow(unused_variables)] let #name = #input;));
                continue;
            }
            let first =
                own.into_iter().map(value).reduce(|first, next| quote!(#option::or(#first, #next)));
            prelude.names.extend(match field.count {
                Count::One => quote!(#[allow(unused_variables)] let #option::Some(#name) = (#first) else { #refuse };),
                _ => quote!(#[allow(unused_variables)] let #name = #first;),
            });
            prelude.names.extend(self.cloned(code, field, target));
        }
    }

    fn bind_walked(
        &self,
        code: &RuleCode<'_>,
        target: &RuleTarget<'_>,
        refuse: &TokenStream,
        prelude: &mut Prelude,
    ) {
        let [bound, capture, each] = ["bound", "capture", "each"].map(local);
        let mut values = |field: &Field| {
            let ids = field.captures.iter().map(|id| number(id.index()));
            let mut nodes = quote!(#bound.nodes(&[#(#ids),*]));
            if self.payload_of(field.captures[0]).is_none() {
                return quote!(::core::iter::Iterator::map(#nodes, |(_, #each)| #each));
            }
            if let Some((graph, _)) = target.graph {
                let held = local(&format!("held{}", prelude.held.len()));
                let tokens = quote!(::core::iter::Iterator::map(#nodes, |(#capture, #each)| (#capture, __rte::token(&*#graph, #each))));
                prelude.tokens.extend(quote!(let #held = __rte::Held::new(#tokens)?;));
                nodes = quote!(::core::iter::Iterator::map(#held.iter(), |(#capture, #each)| (*#capture, #each)));
                prelude.held.push(held);
            }
            self.payloads(field, &nodes, &quote!(root()))
        };
        let (mut names, mut again) = (TokenStream::new(), TokenStream::new());
        for equality in &code.rule.equalities {
            let values = values(&equality.as_field());
            let agree = self.comparing(self.sources.spans(equality.site).0, "all_equal", &[values]);
            names.extend(quote!(if !#agree { #refuse }));
        }
        for field in code.read_fields() {
            let mut values = values(field);
            let is_in_both = [code.guard, code.action.map(|(action, _)| action)]
                .iter()
                .all(|code| code.is_some_and(|code| code.mentions(&field.name)));
            if field.count == Count::Many && self.is_cloned(code, field, target) {
                let clones = local(&format!("clones{}", field.site.first));
                names.extend(quote!(let #clones = __rte::Held::new(::core::iter::Iterator::cloned(#values))?;));
                values = quote!(#clones.iter());
            }
            names.extend(self.binding(field, &values, refuse));
            names.extend(self.cloned(code, field, target));
            again.extend(
                (field.count == Count::Many && is_in_both)
                    .then(|| self.binding(field, &values, refuse)),
            );
        }
        (prelude.names, prelude.again) = (names, again);
    }

    /// An action that may change the graph cannot borrow a payload from it.
    fn is_cloned(&self, code: &RuleCode<'_>, field: &Field, target: &RuleTarget<'_>) -> bool {
        let is_in_action = code.action.is_some_and(|(action, _)| action.mentions(&field.name));
        matches!(target.graph, Some((_, true)))
            && is_in_action
            && self.payload_of(field.captures[0]).is_some()
    }

    /// Makes a name that does not repeat refer to a clone, where that is needed.
    fn cloned(
        &self,
        code: &RuleCode<'_>,
        field: &Field,
        target: &RuleTarget<'_>,
    ) -> Option<TokenStream> {
        let name = self.field_ident(field);
        let statements = match field.count {
            Count::One => {
                quote!(#[allow(unused_variables)] let #name = &::core::clone::Clone::clone(#name);)
            }
            Count::Optional => {
                quote!(let #name = #name.cloned(); #[allow(unused_variables)] let #name = #name.as_ref();)
            }
            Count::Many => return None,
        };
        self.is_cloned(code, field, target).then_some(statements)
    }

    fn payload_of(&self, capture: CaptureId) -> Option<(SymbolId, TestId)> {
        match self.resolved.captures[capture.index()].kind {
            CaptureKind::Payload(symbol, test) => Some((symbol, test)),
            _ => None,
        }
    }
}

/// Runs `body` if `guard` passes, in the scope of what its `let`s bind.
pub fn guarded(guard: &Code, body: TokenStream) -> TokenStream {
    guard.conditions.iter().rev().fold(body, |body, condition| {
        let is_let =
            condition.clone().into_iter().next().is_some_and(|first| first.to_string() == "let");
        // After `if` itself, a struct literal would need brackets.
        if is_let {
            quote!(if #condition { #body })
        } else {
            quote!(match () { () if #condition => { #body } () => {} })
        }
    })
}
