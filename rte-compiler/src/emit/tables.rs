//! Tables as statics, and the engines that refer to them.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::{Emitter, number};
use crate::automata::tables::{Dfa, Fast, Packed, PackedCode, Small, Table};
use crate::front::syntax::ast::Notation;
use crate::items::matcher::Engine;
use crate::limits;

/// An expression for `bytes`. A static is in the binary once, where a constant may be repeated.
pub fn bytes(bytes: &[u8]) -> TokenStream {
    if bytes.is_empty() {
        return quote!(&[]);
    }
    let (len, literal) = (number(bytes.len()), Literal::byte_string(bytes));
    let value = quote!({
        static __RTE_BYTES: [::core::primitive::u8; #len] = *#literal;
        &__RTE_BYTES
    });
    if bytes.len() <= limits::SIXTEEN_BIT_TABLE_BYTES {
        return value;
    }
    let limit = limits::SIXTEEN_BIT_TABLE_BYTES;
    unless_16_bit(&value, &format!("a table takes {len} bytes, and the limit is {limit}"))
}

/// `bytes`, or an error on a target whose `usize` could not index them or hold their entries.
fn unless_16_bit(bytes: &TokenStream, fault: &str) -> TokenStream {
    let message = format!(
        "the patterns are too large for a 16-bit target: {fault}\n\
         help: split the largest item, or give it `#[engine(nfa)]`"
    );
    quote!(match () {
        #[cfg(not(target_pointer_width = "16"))]
        () => #bytes,
        #[cfg(target_pointer_width = "16")]
        () => ::core::compile_error!(#message),
    })
}

impl Emitter<'_> {
    pub(super) fn table(&self, table: &Table) -> TokenStream {
        let (private, mut bytes, width) = (&self.private, bytes(&table.bytes), table.width);
        if width > 2 {
            bytes = unless_16_bit(&bytes, "an entry of a table does not fit `usize`");
        }
        quote!(#private::Table { bytes: #bytes, width: #width })
    }

    /// A table whose entries the optimiser may fold into the code.
    pub(super) fn inline_table(&self, table: &Table) -> TokenStream {
        let (private, bytes, width) =
            (&self.private, Literal::byte_string(&table.bytes), table.width);
        quote!((#private::Table { bytes: #bytes, width: #width }))
    }

    /// `impl Compiled for name`. Without an engine it is a stub.
    pub(super) fn compiled(&self, name: &Ident, engine: Option<&Engine>) -> TokenStream {
        let (ty, value) = match engine {
            Some(Engine::Dfa(dfa)) => self.dfa(dfa),
            Some(Engine::Nfa(nfa)) => self.nfa(nfa),
            None => self.dfa(&Dfa::default()),
        };
        let notation = match self.resolved.alphabet.notation {
            Notation::Postfix => quote!(Postfix),
            Notation::Prefix | Notation::PrefixBar => quote!(Prefix),
            Notation::PostfixBar => quote!(PostfixBar),
        };
        let pages = match engine {
            Some(Engine::Dfa(Dfa { pages: Some(pages), .. })) => Some(self.pages(pages)),
            _ => None,
        };
        let private = &self.private;
        quote! {
            impl #private::Compiled for #name {
                type Engine = #ty;
                type Notation = #private::#notation;
                const ENGINE: &'static #ty = &#value;
                #pages
            }
        }
    }

    /// The packed steps of `dfa` where they exist and pay, and otherwise `small`. They hold
    /// references, which a 64-bit target makes large and a 16-bit one often keeps in RAM.
    fn packed_or(&self, dfa: &Dfa, small: TokenStream) -> TokenStream {
        let Some(Packed { image, codes, is_binary }) = Packed::new(dfa) else { return small };
        let (private, len, image) =
            (&self.private, number(image.len()), Literal::byte_string(&image));
        let count = number(codes.len());
        let codes = codes.iter().map(|PackedCode { shape, base, maps }| {
            let [left, right] = maps.map(number);
            quote!(__RteCode::new(&__RTE_IMAGE, #shape, #base, #left, #right))
        });
        let pays = quote!(all(target_os = "none", target_pointer_width = "32"));
        quote!(match () {
            #[cfg(not(#pays))]
            () => #small,
            #[cfg(#pays)]
            () => {
                type __RteCode = #private::PackedCode<'static>;
                static __RTE_IMAGE: [::core::primitive::u8; #len] = *#image;
                static __RTE_CODES: [__RteCode; #count] = [#(#codes),*];
                #private::Steps::Packed(#private::Packed::new(&__RTE_IMAGE, &__RTE_CODES, #is_binary))
            }
        })
    }

    /// The type and the value of a deterministic engine.
    pub(super) fn dfa(&self, dfa: &Dfa) -> (TokenStream, TokenStream) {
        let private = &self.private;
        let fast = |Fast { shapes, codes, rows, cells, shifts }: &Fast| {
            let shapes = bytes(shapes);
            let [codes, rows, cells] = [codes, rows, cells].map(|table| self.table(table));
            quote!(#private::Steps::Fast { shapes: #shapes, codes: #codes, rows: #rows, cells: #cells, shifts: [#(#shifts),*] })
        };
        let small = |Small { codes, maps, cells }: &Small| {
            let [codes, maps, cells] = [codes, maps, cells].map(|table| self.table(table));
            quote!(#private::Steps::Small { codes: #codes, maps: #maps, cells: #cells })
        };
        let small_steps = dfa.small.as_ref().map(|tables| self.packed_or(dfa, small(tables)));
        let steps = match (dfa.fast.as_ref().map(fast), small_steps) {
            (Some(fast), Some(small)) => quote! {
                #[cfg(not(target_os = "none"))] steps: #fast,
                #[cfg(target_os = "none")] steps: #small
            },
            (Some(only), None) | (None, Some(only)) => quote!(steps: #only),
            (None, None) => {
                let empty = small(&Small::default());
                quote!(steps: #empty)
            }
        };
        let state = if dfa.states <= 256 { quote!(u8) } else { quote!(u16) };
        let (shapes, folds, rules) =
            (bytes(&dfa.shapes), self.table(&dfa.folds), self.table(&dfa.outputs.rules));
        let (first_accepting, fact_bytes) =
            (number(dfa.outputs.first_accepting), number(dfa.outputs.fact_bytes));
        let facts = bytes(&dfa.outputs.facts);
        let value = quote!(#private::Dfa {
            shapes: #shapes,
            #steps,
            folds: #folds,
            rules: #rules,
            first_accepting: #first_accepting,
            facts: #facts,
            fact_bytes: #fact_bytes,
            state: ::core::marker::PhantomData,
        });
        (quote!(#private::Dfa<'static, ::core::primitive::#state>), value)
    }
}
