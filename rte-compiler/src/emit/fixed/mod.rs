//! Writes a [`Plan`] as Rust functions, for any input that has the runtime's `Access`.
//!
//! On a graph, the rule `Neg(Neg(x @ _))` becomes, without its long paths:
//!
//! ```text
//! 'case: {
//!     match symbol(input, node0) { NEG => {} _ => break 'case }
//!     let Some(node1) = child(input, node0, 0, 1) else { return missing(input, node0) };
//!     match symbol(input, node1) { NEG => {} _ => break 'case }
//!     let Some(node2) = child(input, node1, 0, 1) else { return missing(input, node1) };
//!     return rule(node2);
//! }
//! Ok(None)
//! ```
//!
//! A node is read when a check first needs it. A large plan is cut into several functions, so that no
//! frame of a debug build grows with the rules.

mod questions;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, local, number};
use crate::front::resolve::SymbolId;
use crate::items::fixed::{Check, Checks, Compared, Firing, Place, PlaceId, Plan};

/// The most checks and firings in one function, unless one case has more.
const FUNCTION_WEIGHT: usize = 100;
/// The most functions that one `match` calls. Each call takes its own room in a debug frame, so more
/// are called through a pointer.
pub const DIRECT_CALLS: usize = 24;

/// What all the functions of one item have in common. Each list ends in a comma.
pub struct Target {
    pub generics: TokenStream,
    /// The type parameters among those.
    pub types: TokenStream,
    /// What each function takes before its nodes, and the names of that.
    pub parameters: TokenStream,
    pub arguments: Vec<Ident>,
    /// A reference to the input, the type behind it, and the type of its nodes.
    pub input: TokenStream,
    pub input_type: TokenStream,
    pub node: TokenStream,
    pub error: TokenStream,
    /// The automaton has read the input, so every token is in the alphabet and has its children. No
    /// check can then give an error, which makes the code much smaller.
    pub is_labelled: bool,
    /// The functions are called through a table, so copies of what they share would only add to the
    /// build time and crowd the instruction cache.
    pub shares_code: bool,
    pub holds: Holds,
}

/// Whether a subpattern holds, given an expression for a node and the number of the subpattern.
pub type Holds = Box<dyn Fn(&Ident, usize) -> TokenStream>;

/// An expression of the type `Result<Option<_>, _>` for a firing, in which [`node`] names its places.
pub type Fire<'f> = &'f dyn Fn(&Firing) -> TokenStream;

/// The variable that holds the node at `place`.
pub fn node(place: PlaceId) -> Ident {
    local(&format!("node{}", place.index()))
}

/// Writes the functions of one item.
pub struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    checks: &'a Checks,
    target: &'a Target,
    functions: TokenStream,
    parts: usize,
    compared: Vec<[Compared; 2]>,
}

/// What the code that is being written gives.
#[derive(Clone, Copy)]
enum Outcome<'f> {
    /// A `bool`: whether the plan fires.
    Fits,
    /// A `Result` of an `Option` of `ty`.
    Fires {
        ty: &'f TokenStream,
        fire: Fire<'f>,
        /// Nothing in the function comes after this code, so a refusal is the function's answer.
        is_last: bool,
    },
}

impl Outcome<'_> {
    fn with_more_to_try(self) -> Self {
        match self {
            Self::Fits => self,
            Self::Fires { ty, fire, .. } => Self::Fires { ty, fire, is_last: false },
        }
    }

    /// Returns what `fired` gives, unless that is a refusal and there is more to try.
    fn unless_refused(self, fired: &TokenStream) -> TokenStream {
        let done = local("done");
        match self {
            Self::Fits => quote!(if #fired { return true; }),
            Self::Fires { is_last: true, .. } => quote!(return #fired;),
            Self::Fires { .. } => quote!(match #fired {
                ::core::result::Result::Ok(::core::option::Option::None) => {}
                #done => return #done,
            }),
        }
    }
}

impl<'a> Writer<'a> {
    pub fn new(emitter: &'a Emitter<'a>, checks: &'a Checks, target: &'a Target) -> Self {
        Self {
            emitter,
            checks,
            target,
            functions: TokenStream::new(),
            parts: 0,
            compared: Vec::new(),
        }
    }

    /// Adds the function `name`, which follows `plan` from a root and gives an `Option` of `output`.
    pub fn function(&mut self, name: &Ident, plan: &Plan, output: &TokenStream, fire: Fire<'_>) {
        self.entry(name, plan, Outcome::Fires { ty: output, fire, is_last: true });
    }

    fn entry(&mut self, name: &Ident, plan: &Plan, outcome: Outcome<'_>) {
        let body = self.statements(plan, &mut vec![PlaceId::ROOT], outcome);
        let attributes = if self.target.shares_code { quote!() } else { quote!(#[inline]) };
        self.define(name, &[PlaceId::ROOT], outcome, &attributes, &body);
    }

    /// All the functions, and those that they call. They need the runtime's `check` module as `__rte`.
    pub fn finish(mut self) -> TokenStream {
        let fits =
            |_: &Firing| quote!(::core::result::Result::Ok(::core::option::Option::Some(())));
        let outcome = match self.target.is_labelled {
            true => Outcome::Fits,
            false => Outcome::Fires { ty: &quote!(()), fire: &fits, is_last: true },
        };
        for (index, plan) in self.checks.predicates.iter().enumerate() {
            self.entry(&format_ident!("__rte_fits_{index}"), plan, outcome);
        }

        let questions = self.emitter.questions(self.target, self.checks, &self.compared);
        let functions = self.functions;
        quote!(#questions #functions)
    }

    fn define(
        &mut self,
        name: &Ident,
        known: &[PlaceId],
        outcome: Outcome<'_>,
        attributes: &TokenStream,
        body: &TokenStream,
    ) {
        let Target { generics, parameters, node: node_type, error, .. } = self.target;
        let nodes = known.iter().copied().map(node);
        let (output, refusal) = match outcome {
            Outcome::Fits => (quote!(::core::primitive::bool), quote!(false)),
            Outcome::Fires { ty, .. } => (
                quote!(::core::result::Result<::core::option::Option<#ty>, #error>),
                quote!(::core::result::Result::Ok(::core::option::Option::None)),
            ),
        };
        self.functions.extend(quote! {
            #attributes
            #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]
            fn #name<#generics>(#parameters #(#nodes: #node_type),*) -> #output { #body #refusal }
        });
    }

    /// Puts `plans` in a function of their own, and gives its path.
    fn part(&mut self, plans: &[Plan], known: &[PlaceId], outcome: Outcome<'_>) -> TokenStream {
        let body = self.in_turn(plans, &mut known.to_vec(), outcome);
        let name = format_ident!("__rte_part_{}", self.parts);
        self.parts += 1;
        self.define(&name, known, outcome, &quote!(), &body);
        let types = &self.target.types;
        quote!(#name::<#types>)
    }

    fn in_turn(
        &mut self,
        plans: &[Plan],
        known: &mut Vec<PlaceId>,
        outcome: Outcome<'_>,
    ) -> TokenStream {
        let Some((last, earlier)) = plans.split_last() else { return TokenStream::new() };
        let earlier = earlier.iter().map(|plan| (plan, outcome.with_more_to_try()));
        earlier
            .chain([(last, outcome)])
            .map(|(plan, outcome)| self.statements(plan, known, outcome))
            .collect()
    }

    /// Calls a part, and returns if a rule fires in it.
    fn call(&self, part: &TokenStream, known: &[PlaceId], outcome: Outcome<'_>) -> TokenStream {
        let (arguments, nodes) = (&self.target.arguments, known.iter().copied().map(node));
        outcome.unless_refused(&quote!(#part(#(#arguments,)* #(#nodes),*)))
    }

    /// `known` has the places whose nodes are in variables.
    fn statements(
        &mut self,
        plan: &Plan,
        known: &mut Vec<PlaceId>,
        outcome: Outcome<'_>,
    ) -> TokenStream {
        let in_scope = known.len();
        let mut code = TokenStream::new();
        match plan {
            Plan::InTurn(plans) if weight(plan) > FUNCTION_WEIGHT => {
                let mut rest = &plans[..];
                while !rest.is_empty() {
                    let totals = rest.iter().scan(0, |total, plan| {
                        *total += weight(plan);
                        Some(*total)
                    });
                    let count = totals.take_while(|total| *total <= FUNCTION_WEIGHT).count().max(1);
                    let part = self.part(&rest[..count], known, outcome);
                    code.extend(self.call(&part, known, outcome.with_more_to_try()));
                    rest = &rest[count..];
                }
            }
            Plan::InTurn(plans) => code.extend(self.in_turn(plans, known, outcome)),
            Plan::Switch { place, arms } => {
                self.load(*place, known, &mut code);
                code.extend(self.switch(
                    *place,
                    arms,
                    weight(plan) > FUNCTION_WEIGHT,
                    known,
                    outcome,
                ));
            }
            Plan::When(checks, then) => {
                self.parts += 1;
                let label = super::lifetimes::lifetime(&local(&format!("case{}", self.parts)));
                let inside = self.when(checks, then, quote!(break #label), known, outcome);
                code.extend(quote!(#label: { #inside }));
            }
            Plan::Fire(firing) => {
                firing
                    .bindings
                    .iter()
                    .flatten()
                    .for_each(|(_, place)| self.load(*place, known, &mut code));
                code.extend(match outcome {
                    Outcome::Fits => quote!(return true;),
                    Outcome::Fires { fire, .. } if firing.may_refuse => {
                        outcome.unless_refused(&fire(firing))
                    }
                    Outcome::Fires { fire, .. } => {
                        let fired = fire(firing);
                        quote!(return #fired;)
                    }
                });
            }
        }
        known.truncate(in_scope);
        code
    }

    fn switch(
        &mut self,
        place: PlaceId,
        arms: &[(Vec<SymbolId>, Plan)],
        is_large: bool,
        known: &mut Vec<PlaceId>,
        outcome: Outcome<'_>,
    ) -> TokenStream {
        let (symbol, unknown) = self.symbol(place);
        let patterns: Vec<TokenStream> = arms.iter().map(|(symbols, _)| any_of(symbols)).collect();
        if !is_large {
            let bodies: Vec<_> =
                arms.iter().map(|(_, plan)| self.statements(plan, known, outcome)).collect();
            return quote!(match #symbol { #(#patterns => { #bodies })* #unknown _ => {} });
        }
        let parts: Vec<_> = arms
            .iter()
            .map(|(_, plan)| self.part(std::slice::from_ref(plan), known, outcome))
            .collect();
        if parts.len() <= DIRECT_CALLS {
            let calls = parts.iter().map(|part| self.call(part, known, outcome));
            return quote!(match #symbol { #(#patterns => { #calls })* #unknown _ => {} });
        }
        let part = local("part");
        let blanks = (0..self.target.arguments.len() + known.len()).map(|_| quote!(_));
        let call = self.call(&quote!(#part), known, outcome);
        // Each arm assigns, since rustc finds no common type for arms whose functions have lifetimes.
        quote!('__rte_switch: {
            let #part: fn(#(#blanks),*) -> _;
            match #symbol { #(#patterns => #part = #parts,)* #unknown _ => break '__rte_switch };
            #call
        })
    }

    /// Makes `checks`, and goes on with `then`. `fail` leaves the block.
    fn when(
        &mut self,
        checks: &[Check],
        then: &Plan,
        fail: TokenStream,
        known: &mut Vec<PlaceId>,
        outcome: Outcome<'_>,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for (at, check) in checks.iter().enumerate() {
            check.places().into_iter().for_each(|place| self.load(place, known, &mut code));
            let Check::BothOrders(parent) = *check else {
                code.extend(self.check(check, &fail));
                continue;
            };
            let operands = [false, true]
                .map(|is_second| self.checks.place_id(Place::Operand { parent, is_second }));
            let [first, second] = operands.map(node);
            code.extend([
                self.child(&first, parent, &quote!(0), &quote!(2)),
                self.child(&second, parent, &quote!(1), &quote!(2)),
            ]);
            known.extend(operands);
            let inside = self.when(
                &checks[at + 1..],
                then,
                quote!(continue),
                known,
                outcome.with_more_to_try(),
            );
            return quote!(#code for [#first, #second] in [[#first, #second], [#second, #first]] { #inside });
        }
        code.extend(self.statements(then, known, outcome));
        code
    }

    fn check(&mut self, check: &Check, fail: &TokenStream) -> TokenStream {
        let Target { input, types, arguments, .. } = self.target;
        let [here, other] = check.places().map(node);
        let passes = match check {
            Check::Symbol(place, symbols) => {
                let ((symbol, unknown), wanted) = (self.symbol(*place), any_of(symbols));
                return quote!(match #symbol { #wanted => {} #unknown _ => #fail });
            }
            Check::Children { place, count, or_more, is_barred } => {
                let (children, count) = (self.count(*place, *is_barred), number(*count));
                if *or_more { quote!(#children >= #count) } else { quote!(#children == #count) }
            }
            Check::Payload(_, test) => {
                let test = questions::test_name(*test);
                quote!(#test::<#types>(#input, #here))
            }
            Check::SamePayload(pair) => {
                let same = questions::comparison_name(self.comparison(pair));
                quote!(#same::<#types>(#input, #here, #other))
            }
            Check::SameNode(..) => {
                let variable = self.checks.first_variable;
                let span =
                    variable.map_or_else(Span::call_site, |it| self.emitter.sources.spans(it).0);
                self.emitter.comparing(
                    span,
                    "same",
                    &[input.clone(), quote!(#here), quote!(#other)],
                )
            }
            Check::Predicate { predicate, expected, .. } => {
                let fits = format_ident!("__rte_fits_{}", predicate.index());
                let has_fired = (!self.target.is_labelled).then(|| quote!(?.is_some()));
                quote!(#fits::<#types>(#(#arguments,)* #here) #has_fired == #expected)
            }
            Check::Subpattern(_, subpattern) => (self.target.holds)(&here, *subpattern),
            Check::BothOrders(_) => quote!(true),
        };
        quote!(if !(#passes) { #fail })
    }

    /// The number of the function that compares these two payloads, wherever they stand.
    fn comparison(&mut self, pair: &[Compared; 2]) -> usize {
        let pair = pair.clone().map(|compared| Compared { place: PlaceId::ROOT, ..compared });
        self.compared.iter().rposition(|known| *known == pair).unwrap_or_else(|| {
            self.compared.push(pair);
            self.compared.len() - 1
        })
    }

    /// The number of the symbol at `place`, and the arm for a token that has none.
    fn symbol(&self, place: PlaceId) -> (TokenStream, Option<TokenStream>) {
        let (input, here, types) = (&self.target.input, node(place), &self.target.types);
        let unknown = number(self.emitter.entries().len());
        let arm = (!self.target.is_labelled)
            .then(|| quote!(#unknown => return __rte::unknown(#input, #here),));
        (quote!(__rte_symbol::<#types>(#input, #here)), arm)
    }

    fn count(&self, place: PlaceId, is_barred: bool) -> TokenStream {
        let (input, here, types) = (&self.target.input, node(place), &self.target.types);
        if is_barred {
            quote!(__rte::count(#input, #here))
        } else {
            quote!(__rte_arity::<#types>(#input, #here))
        }
    }

    /// Puts the node at `place` in its variable, unless it is there.
    fn load(&self, place: PlaceId, known: &mut Vec<PlaceId>, code: &mut TokenStream) {
        if known.contains(&place) {
            return;
        }
        let (parent, index, count) = match self.checks.places[place.index()] {
            Place::Child { parent, index, count } => {
                let (index, count) = (number(index), number(count));
                (parent, quote!(#index), quote!(#count))
            }
            Place::OpenChild { parent, index, from_last, is_barred } => {
                let (index, count) = (number(index), self.count(parent, is_barred));
                (
                    parent,
                    if from_last {
                        quote!(#count.wrapping_sub(1 + #index))
                    } else {
                        quote!(#index)
                    },
                    count,
                )
            }
            Place::Root | Place::Operand { .. } => {
                unreachable!("these are known before any check of them")
            }
        };
        self.load(parent, known, code);
        code.extend(self.child(&node(place), parent, &index, &count));
        known.push(place);
    }

    fn child(
        &self,
        name: &Ident,
        parent: PlaceId,
        index: &TokenStream,
        count: &TokenStream,
    ) -> TokenStream {
        let (Target { input, types, .. }, parent) = (self.target, node(parent));
        if self.target.is_labelled {
            return quote!(let #name = __rte_child::<#types>(#input, #parent, #index, #count););
        }
        quote! {
            let ::core::option::Option::Some(#name) = __rte::child(#input, #parent, #index, #count) else {
                return __rte::missing(#input, #parent);
            };
        }
    }
}

fn any_of(symbols: &[SymbolId]) -> TokenStream {
    let numbers = symbols.iter().map(|symbol| number(symbol.index()));
    quote!(#(#numbers)|*)
}

fn weight(plan: &Plan) -> usize {
    match plan {
        Plan::InTurn(plans) => plans.iter().map(weight).sum(),
        Plan::Switch { arms, .. } => 1 + arms.iter().map(|(_, plan)| weight(plan)).sum::<usize>(),
        Plan::When(checks, then) => checks.len() + weight(then),
        Plan::Fire(_) => 2,
    }
}
