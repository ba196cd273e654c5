//! The `let`s by which guards, costs and actions see the captures of a tile.
//!
//! A tile with cases finds its nodes by constant paths. The function of a rule is generic over
//! the case, so the user's code is written once, and rustc keeps one arm in each copy:
//!
//! ```text
//! // Add(a @ reg, Const[k]), where Add is commutative
//! let place0; let value0;
//! match CASE {
//!     0 => { value0 = derive_reg(child(root, 0))?; place0 = Some(child(root, 1)); }
//!     _ => { place0 = Some(child(root, 0)); value0 = derive_reg(child(root, 1))?; }
//! }
//! ```
//!
//! A searched tile is given a list of bindings instead, in the local `fit`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Parts, Rule};
use crate::emit::{local, number};
use crate::front::resolve::{CaptureId, CaptureKind, Count, Field};
use crate::front::syntax::ast::Code;
use crate::front::syntax::hygiene::Hygiene;
use crate::items::selector::TileCase;

/// What tells one variable of a rule from the others.
type Named<'a> = (&'a str, Hygiene);

/// Where a function finds the nodes of its captures.
pub enum Places {
    /// The capture of each local `place0`, `place1` and so on. One case can bind a capture twice.
    Fixed(Vec<CaptureId>),
    Searched,
}

fn place(index: usize) -> Ident {
    local(&format!("place{index}"))
}

/// An expression for the node at the end of `path`.
pub fn follow(path: &[(usize, usize)]) -> TokenStream {
    let (subject, root) = (local("subject"), local("root"));
    path.iter().fold(quote!(#root), |parent, (index, count)| {
        let [index, count] = [*index, *count].map(number);
        quote!(#subject.child(#parent, #index, #count))
    })
}

/// Runs the one of `arms` that belongs to the function's case.
pub fn by_case(mut arms: Vec<TokenStream>) -> TokenStream {
    let last = arms.pop();
    if arms.is_empty() {
        return quote!(#last);
    }
    let cases = (0..arms.len()).map(number);
    quote!(match __RTE_CASE { #(#cases => { #arms })* _ => { #last } })
}

impl Places {
    /// The places of `captures` in `rule`, and the statements that find them.
    pub fn of(rule: &Rule<'_>, captures: &[CaptureId]) -> (Self, TokenStream) {
        let Some(cases) = rule.cases else { return (Self::Searched, quote!()) };
        let all: Vec<_> = cases.iter().map(TileCase::places).collect();
        let mut slots: Vec<CaptureId> = Vec::new();
        for places in &all {
            for (at, (capture, _)) in
                places.iter().enumerate().filter(|it| captures.contains(&it.1.0))
            {
                let earlier = places[..at].iter().filter(|(other, _)| other == capture).count();
                if slots.iter().filter(|other| *other == capture).count() == earlier {
                    slots.push(*capture);
                }
            }
        }
        let option = quote!(::core::option::Option);
        let arms = all.iter().map(|places| {
            let assignments = slots.iter().enumerate().map(|(index, capture)| {
                let earlier = slots[..index].iter().filter(|other| *other == capture).count();
                let path = places.iter().filter(|(other, _)| other == capture).nth(earlier);
                let node = path.map(|(_, path)| follow(path));
                let node = node.map_or(quote!(None), |node| quote!(Some(#node)));
                let place = place(index);
                quote!(#place = #option::#node;)
            });
            assignments.collect()
        });
        let names = (0..slots.len()).map(place);
        let found = (!slots.is_empty()).then(|| by_case(arms.collect()));
        let statements = quote!(#(let #names: #option<::core::primitive::usize>;)* #found);
        (Self::Fixed(slots), statements)
    }
}

/// The fields of `rule` that any of `code` mentions.
pub fn mentioned<'r>(
    rule: &Rule<'r>,
    code: impl Iterator<Item = &'r Code> + Clone,
) -> impl Iterator<Item = &'r Field> + Clone {
    let fields = rule.tile.rule.fields.iter();
    fields.filter(move |field| code.clone().any(|code| code.mentions(&field.name)))
}

impl<'a> Parts<'a> {
    pub(super) fn kind(&self, capture: CaptureId) -> CaptureKind {
        self.emitter.resolved.captures[capture.index()].kind
    }

    /// `otherwise` diverges, and is reached if a payload has changed. `or_fail` follows a `Result`.
    pub(super) fn names(
        &'a self,
        places: &'a Places,
        otherwise: TokenStream,
        or_fail: TokenStream,
    ) -> Names<'a> {
        Names { parts: self, places, otherwise, or_fail, held: Vec::new() }
    }
}

/// Writes the `let`s of one function.
pub(super) struct Names<'a> {
    parts: &'a Parts<'a>,
    places: &'a Places,
    otherwise: TokenStream,
    or_fail: TokenStream,
    /// A graph may give a token by value, so a local has to hold it for as long as its payload is
    /// borrowed. These are the values of `held0`, `held1` and so on.
    held: Vec<TokenStream>,
}

fn held(index: usize) -> Ident {
    local(&format!("held{index}"))
}

impl Names<'_> {
    /// The statements that get the tokens from a graph. They come before all the `let`s, one of which
    /// may hide the graph's name.
    pub fn tokens(&self) -> TokenStream {
        let (names, values) = ((0..self.held.len()).map(held), &self.held);
        quote!(#(let #names = #values;)*)
    }

    /// The statements that end the borrow of a graph which the action may change.
    pub fn release(&self) -> TokenStream {
        let names = (0..self.held.len()).map(held).filter(|_| self.is_mutable());
        quote!(#(::core::mem::drop(#names);)*)
    }

    fn is_mutable(&self) -> bool {
        self.parts.graph.as_ref().is_some_and(|graph| graph.is_mutable)
    }

    fn is_payload(&self, captures: &[CaptureId]) -> bool {
        matches!(self.parts.kind(captures[0]), CaptureKind::Payload(..))
    }

    /// An `Option` of what holds the token of `node`, which is an `Option` too. It has `root()`.
    fn holder(&self, node: &TokenStream) -> TokenStream {
        let (subject, handle) = (local("subject"), local("handle"));
        let private = &self.parts.emitter.private;
        let graph = self.parts.graph.iter().map(|graph| graph.name);
        quote!(#subject.node(#node) #(.map(|#handle| #private::check::token(&*#graph, #handle)))*)
    }

    fn hold(&mut self, value: TokenStream) -> Ident {
        self.held.push(value);
        held(self.held.len() - 1)
    }

    /// An `Option` of the binding `name` of `capture`, given an `Option` of what holds its token.
    fn payload(&self, capture: CaptureId, name: Named<'_>, holder: &TokenStream) -> TokenStream {
        let CaptureKind::Payload(symbol, test) = self.parts.kind(capture) else {
            unreachable!("the captures of one name are of one kind")
        };
        let token = local("token");
        let binding = self.parts.emitter.payload_ident(test, name.0, name.1);
        let payload = self.parts.emitter.payload(symbol, test, &token, &quote!(#binding));
        let option = quote!(::core::option::Option);
        quote!(match #holder {
            #option::Some(#token) => { let #token = #token.root(); #payload }
            #option::None => #option::None,
        })
    }

    /// An `Option` for each place that any of `captures` has in some case. A nonterminal is its node.
    fn at_places(
        &mut self,
        slots: &[CaptureId],
        captures: &[CaptureId],
        name: Named<'_>,
    ) -> Vec<TokenStream> {
        let subject = local("subject");
        let own = slots.iter().enumerate().filter(|(_, capture)| captures.contains(capture));
        let value = |(index, capture): (usize, &CaptureId)| {
            let place = place(index);
            if !self.is_payload(captures) {
                return quote!(#subject.node(#place));
            }
            let mut holder = self.holder(&quote!(#place));
            if self.parts.graph.is_some() {
                let held = self.hold(holder);
                holder = quote!(&#held);
            }
            self.payload(*capture, name, &holder)
        };
        own.map(value).collect()
    }

    /// An iterator over what any of `captures` is bound to, in a searched tile.
    fn at_bindings(&mut self, captures: &[CaptureId], name: Named<'_>) -> TokenStream {
        let [fit, subject, capture, node] = ["fit", "subject", "capture", "node"].map(local);
        let (option, iterator) = (quote!(::core::option::Option), quote!(::core::iter::Iterator));
        let ids: Vec<_> = captures.iter().map(|id| number(id.index())).collect();
        let nodes = quote!(#fit.nodes(&[#(#ids),*]));
        let some = quote!(#option::Some(#node));
        if !self.is_payload(captures) {
            return quote!(#iterator::filter_map(#nodes, move |(_, #node)| #subject.node(#some)));
        }
        let holder = self.holder(&some);
        let mut holders =
            quote!(#iterator::map(#nodes, move |(#capture, #node)| (#capture, #holder)));
        if self.parts.graph.is_some() {
            let (private, or_fail) = (&self.parts.emitter.private, &self.or_fail);
            let tokens = quote!(#iterator::map(#nodes, |(#capture, #node)| (#capture, #holder)));
            let held = self.hold(quote!(#private::check::Held::new(#tokens) #or_fail));
            holders = quote!(#held.iter());
        }
        let values = captures.iter().map(|id| self.payload(*id, name, &quote!(#node)));
        quote!(#iterator::filter_map(#holders, |(#capture, #node)| {
            match #capture { #(#ids => #values,)* _ => #option::None }
        }))
    }

    /// The `let` of `field`.
    pub fn bind(&mut self, field: &Field) -> TokenStream {
        let name = self.parts.emitter.field_ident(field);
        let option = quote!(::core::option::Option);
        let value = match self.places {
            Places::Fixed(slots) => {
                let each = self
                    .at_places(slots, &field.captures, (&field.name, field.hygiene))
                    .into_iter();
                each.reduce(|first, next| quote!(#option::or(#first, #next)))
                    .unwrap_or(quote!(#option::None))
            }
            Places::Searched => {
                let all = self.at_bindings(&field.captures, (&field.name, field.hygiene));
                if field.count == Count::Many {
                    all
                } else {
                    quote!(::core::iter::Iterator::next(&mut #all))
                }
            }
        };
        let otherwise = &self.otherwise;
        let statement = match field.count {
            Count::One => quote!(let #option::Some(#name) = (#value) else { #otherwise };),
            Count::Optional => quote!(let #name = #value;),
            Count::Many => quote!(let mut #name = #value;),
        };
        quote!(#[allow(unused_variables, unused_mut, unused_parens)] #statement)
    }

    /// The same. An action that may change the graph borrows its payloads from clones.
    pub fn bind_for_action(&mut self, field: &Field) -> TokenStream {
        let binding = self.bind(field);
        if !self.is_mutable() || !self.is_payload(&field.captures) {
            return binding;
        }
        let name = self.parts.emitter.field_ident(field);
        let (private, or_fail) = (&self.parts.emitter.private, &self.or_fail);
        let (clone, borrow) = match field.count {
            Count::One => (quote!(::core::clone::Clone::clone(#name)), quote!(#name = &#name)),
            Count::Optional => (quote!(#name.cloned()), quote!(#name = #name.as_ref())),
            Count::Many => (
                quote!(#private::check::Held::new(::core::iter::Iterator::cloned(#name)) #or_fail),
                quote!(mut #name = #name.iter()),
            ),
        };
        quote!(let #name = { #binding #clone }; #[allow(unused_variables, unused_mut)] let #borrow;)
    }

    /// For each `?x` of `rule`, whether its places agree.
    pub fn equalities(&mut self, rule: &Rule<'_>) -> Vec<TokenStream> {
        let emitter = self.parts.emitter;
        let equalities = rule.tile.rule.equalities.iter().map(|equality| {
            let values = match self.places {
                Places::Fixed(slots) => {
                    let each = self.at_places(slots, &equality.captures, (&equality.name, equality.hygiene));
                    quote!(::core::iter::Iterator::flatten(::core::iter::IntoIterator::into_iter([#(#each),*])))
                }
                Places::Searched => self.at_bindings(&equality.captures, (&equality.name, equality.hygiene)),
            };
            emitter.comparing(emitter.sources.spans(equality.site).0, "all_equal", &[values])
        });
        equalities.collect()
    }
}
