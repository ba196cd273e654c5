//! The `let`s by which guards, costs and actions see the captures of a tile.
//!
//! A tile with fixed shapes finds its nodes by constant paths. The function of a rule is generic over
//! the shape, so the user's code is written once, and rustc keeps one arm in each copy:
//!
//! ```text
//! // Add(a @ reg, Const[k]), where Add is commutative
//! let place0; let value0;
//! match SHAPE {
//!     0 => { value0 = derive_reg(child(root, 0))?; place0 = Some(child(root, 1)); }
//!     _ => { place0 = Some(child(root, 0)); value0 = derive_reg(child(root, 1))?; }
//! }
//! ```
//!
//! A searched tile is given a list of bindings instead, in the local `fit`.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::{Parts, Rule};
use crate::emit::{local, number};
use crate::front::resolve::{CaptureId, CaptureKind, Count, Field};
use crate::front::syntax::ast::Code;
use crate::front::syntax::hygiene::Hygiene;
use crate::items::selector::Variant;

/// What tells one variable of a rule from the others.
type Named<'a> = (&'a str, Hygiene);

/// Where a function finds the nodes of its captures.
pub enum Places {
    /// The capture of each local `place0`, `place1` and so on. One shape can bind a capture twice.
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

/// Runs the one of `arms` that belongs to the function's shape.
pub fn by_shape(mut arms: Vec<TokenStream>) -> TokenStream {
    let last = arms.pop();
    if arms.is_empty() {
        return quote!(#last);
    }
    let shapes = (0..arms.len()).map(number);
    quote!(match __RTE_SHAPE { #(#shapes => { #arms })* _ => { #last } })
}

impl Places {
    /// The places of `captures` in `rule`, and the statements that find them.
    pub fn of(rule: &Rule<'_>, captures: &[CaptureId]) -> (Self, TokenStream) {
        let Some(variants) = rule.variants else { return (Self::Searched, quote!()) };
        let all: Vec<_> = variants.iter().map(Variant::places).collect();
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
        let found = (!slots.is_empty()).then(|| by_shape(arms.collect()));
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

impl Parts<'_> {
    pub(super) fn kind(&self, capture: CaptureId) -> CaptureKind {
        self.emitter.resolved.captures[capture.index()].kind
    }

    /// An `Option` of what `name` is at `node`, which `capture` binds. A nonterminal is its node.
    fn read(&self, capture: CaptureId, name: Named<'_>, node: &TokenStream) -> TokenStream {
        let (subject, token) = (local("subject"), local("token"));
        let CaptureKind::Payload(symbol, test) = self.kind(capture) else {
            return quote!(#subject.node(#node));
        };
        let binding = self.emitter.payload_ident(test, name.0, name.1);
        let payload = self.emitter.payload(symbol, test, &token, &quote!(#binding));
        let option = quote!(::core::option::Option);
        quote!(match #subject.token(#node) { #option::Some(#token) => #payload, #option::None => #option::None })
    }

    /// An `Option` for each place that any of `captures` has in some shape.
    fn read_places(
        &self,
        slots: &[CaptureId],
        captures: &[CaptureId],
        name: Named<'_>,
    ) -> Vec<TokenStream> {
        let own = slots.iter().enumerate().filter(|(_, capture)| captures.contains(capture));
        let places = own.map(|(index, capture)| (place(index), *capture));
        places.map(|(place, capture)| self.read(capture, name, &quote!(#place))).collect()
    }

    /// An iterator over an `Option` for each binding of any of `captures`, in a searched tile.
    fn read_bindings(&self, captures: &[CaptureId], name: Named<'_>) -> TokenStream {
        let [fit, capture, node] = ["fit", "capture", "node"].map(local);
        let ids: Vec<_> = captures.iter().map(|id| number(id.index())).collect();
        let some = quote!(::core::option::Option::Some(#node));
        let values = captures.iter().map(|id| self.read(*id, name, &some));
        quote!(::core::iter::Iterator::map(#fit.nodes(&[#(#ids),*]), move |(#capture, #node)| {
            match #capture { #(#ids => #values,)* _ => ::core::option::Option::None }
        }))
    }

    /// The `let` of `field`. `otherwise` diverges, and is reached if a payload has changed.
    pub(super) fn bind(
        &self,
        places: &Places,
        field: &Field,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let name = self.emitter.field_ident(field);
        let iterator = quote!(::core::iter::Iterator);
        let value = match places {
            Places::Fixed(slots) => {
                let each = self
                    .read_places(slots, &field.captures, (&field.name, field.hygiene))
                    .into_iter();
                each.reduce(|first, next| quote!(::core::option::Option::or(#first, #next)))
                    .unwrap_or(quote!(::core::option::Option::None))
            }
            Places::Searched => {
                let each = self.read_bindings(&field.captures, (&field.name, field.hygiene));
                match field.count {
                    Count::Many => quote!(#iterator::flatten(#each)),
                    _ => quote!(#iterator::next(&mut #iterator::flatten(#each))),
                }
            }
        };
        let statement = match field.count {
            Count::One => {
                quote!(let ::core::option::Option::Some(#name) = (#value) else { #otherwise };)
            }
            Count::Optional => quote!(let #name = #value;),
            Count::Many => quote!(let mut #name = #value;),
        };
        quote!(#[allow(unused_variables, unused_mut, unused_parens)] #statement)
    }

    /// For each `?x` of `rule`, whether its places agree.
    pub(super) fn equalities(&self, places: &Places, rule: &Rule<'_>) -> Vec<TokenStream> {
        let equalities = rule.tile.rule.equalities.iter().map(|equality| {
            let each = match places {
                Places::Fixed(slots) => {
                    let each = self.read_places(
                        slots,
                        &equality.captures,
                        (&equality.name, equality.hygiene),
                    );
                    quote!([#(#each),*])
                }
                Places::Searched => {
                    self.read_bindings(&equality.captures, (&equality.name, equality.hygiene))
                }
            };
            let support = &self.support;
            let span = self.emitter.sources.spans(equality.site).0;
            let argument = Ident::new("__rte_places", span);
            let call = quote_spanned!(span=> all_equal(#argument));
            quote!({ let #argument = #each; #support::#call })
        });
        equalities.collect()
    }
}
