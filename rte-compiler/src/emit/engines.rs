//! The engines, as constants of the types in `rte-format`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::tables::bytes;
use super::{Emitter, number};
use crate::automata::tables::{Dfa, Fast, Outputs, PackedCode, PackedImage, Small, VectorTables};
use crate::automata::thompson::Nfa;
use crate::front::syntax::ast::Notation;
use crate::items::matcher::Engine;

impl Emitter<'_> {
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
        let vector = match engine {
            Some(Engine::Dfa(Dfa { vector: Some(vector), .. })) => Some(self.vector_tables(vector)),
            _ => None,
        };
        let private = &self.private;
        quote! {
            impl #private::Compiled for #name {
                type Engine = #ty;
                type Notation = #private::#notation;
                const ENGINE: &'static #ty = &#value;
                #vector
            }
        }
    }

    /// The type and the value of a deterministic engine.
    pub(super) fn dfa(&self, dfa: &Dfa) -> (TokenStream, TokenStream) {
        let private = &self.private;
        let fast = dfa.fast.as_ref().map(|fast| self.fast_steps(fast));
        let fast = fast.or_else(|| dfa.unpacked.as_ref().map(|small| self.small_steps(small)));
        let small = dfa.small.as_ref().map(|small| self.packed_or(dfa, self.small_steps(small)));
        let steps = match (fast, small) {
            (Some(fast), Some(small)) => quote! {
                #[cfg(not(target_os = "none"))] steps: #fast,
                #[cfg(target_os = "none")] steps: #small
            },
            (Some(only), None) | (None, Some(only)) => quote!(steps: #only),
            (None, None) => {
                let empty = self.small_steps(&Small::default());
                quote!(steps: #empty)
            }
        };
        let state = if dfa.states <= 256 { quote!(u8) } else { quote!(u16) };
        let arity_bytes = bytes(&dfa.arity_bytes);
        let folds = self.table(&dfa.folds.0);
        let outputs = self.outputs(&dfa.outputs);
        let value = quote!(#private::Dfa {
            arity_bytes: #arity_bytes,
            #steps,
            folds: #private::format::folds::Folds(#folds),
            outputs: #outputs,
            state: ::core::marker::PhantomData,
        });
        (quote!(#private::Dfa<'static, ::core::primitive::#state>), value)
    }

    fn outputs(&self, outputs: &Outputs) -> TokenStream {
        let private = &self.private;
        let rules = self.table(&outputs.rules);
        let subpatterns = bytes(&outputs.subpatterns);
        let [first_accepting, subpattern_bytes] =
            [outputs.first_accepting, outputs.subpattern_bytes].map(number);
        quote!(#private::format::dfa::Outputs {
            rules: #rules,
            first_accepting: #first_accepting,
            subpatterns: #subpatterns,
            subpattern_bytes: #subpattern_bytes,
        })
    }

    fn fast_steps(&self, Fast { arity_bytes, codes, rows, cells, shifts }: &Fast) -> TokenStream {
        let private = &self.private;
        let arity_bytes = bytes(arity_bytes);
        let [codes, rows, cells] = [codes, rows, cells].map(|table| self.table(table));
        quote!(#private::format::dfa::Steps::Fast(#private::format::fast::Fast {
            arity_bytes: #arity_bytes,
            codes: #codes,
            rows: #rows,
            cells: #cells,
            shifts: [#(#shifts),*],
        }))
    }

    fn small_steps(&self, Small { codes, maps, cells }: &Small) -> TokenStream {
        let private = &self.private;
        let [codes, maps, cells] = [codes, maps, cells].map(|table| self.table(table));
        quote!(#private::format::dfa::Steps::Small(#private::format::small::Small {
            codes: #codes,
            maps: #maps,
            cells: #cells,
        }))
    }

    /// The packed steps of `dfa` where they exist and pay, and otherwise `small`. They hold
    /// references, which a 64-bit target makes large and a 16-bit one often keeps in RAM.
    fn packed_or(&self, dfa: &Dfa, small: TokenStream) -> TokenStream {
        let Some(PackedImage { image, codes, is_binary }) = PackedImage::new(dfa) else {
            return small;
        };
        let private = &self.private;
        let [len, count] = [image.len(), codes.len()].map(number);
        let image = Literal::byte_string(&image);
        let codes = codes.iter().map(|PackedCode { arity_byte, base, maps }| {
            let [left, right] = maps.map(number);
            quote!(__RteCode::new(&__RTE_IMAGE, #arity_byte, #base, #left, #right))
        });
        let pays = quote!(all(target_os = "none", target_pointer_width = "32"));
        quote!(match () {
            #[cfg(not(#pays))]
            () => #small,
            #[cfg(#pays)]
            () => {
                type __RteCode = #private::format::packed::PackedCode<'static>;
                static __RTE_IMAGE: [::core::primitive::u8; #len] = *#image;
                static __RTE_CODES: [__RteCode; #count] = [#(#codes),*];
                #private::format::dfa::Steps::Packed(
                    #private::format::packed::Packed::new(&__RTE_IMAGE, &__RTE_CODES, #is_binary),
                )
            }
        })
    }

    /// The constant that only the vector kernels read. A build without them does not link it.
    fn vector_tables(&self, tables: &VectorTables) -> TokenStream {
        let private = &self.private;
        let [left, right, cells] = [&tables.left, &tables.right, &tables.cells].map(|rows| {
            let [page, offset] = [&rows.page, &rows.offset].map(|each| Literal::byte_string(each));
            let (bytes, used) = (bytes(&rows.bytes), number(rows.used));
            quote!(#private::format::vector::PagedRows {
                page: *#page,
                offset: *#offset,
                bytes: #bytes,
                used: #used,
            })
        });
        let classes = Literal::byte_string(&tables.classes);
        let arities = Literal::byte_string(&tables.arities);
        let [code_count, class_count] = [tables.code_count, tables.class_count].map(number);
        quote! {
            #[cfg(target_arch = "x86_64")]
            const VECTOR_TABLES: ::core::option::Option<&'static #private::VectorTables<'static>> =
                ::core::option::Option::Some(&#private::VectorTables {
                    classes: *#classes,
                    code_count: #code_count,
                    class_count: #class_count,
                    arities: *#arities,
                    left: #left,
                    right: #right,
                    cells: #cells,
                });
        }
    }

    /// The type and the value of a Thompson engine.
    pub(super) fn nfa(&self, nfa: &Nfa) -> (TokenStream, TokenStream) {
        let private = &self.private;
        let tables = &nfa.tables;
        let arity_bytes = bytes(&tables.arity_bytes);
        let folds = tables.folds;
        let [state_gates, partial_gates] =
            [&tables.state_gates, &tables.partial_gates].map(|gates| {
                let (first, entries) = (number(gates.first), self.table(&gates.entries));
                quote!(#private::format::nfa::Gates { first: #first, entries: #entries })
            });
        let [codes, waits, lists, subpatterns] =
            [&tables.codes, &tables.waits, &tables.lists, &tables.subpatterns]
                .map(|it| self.table(it));
        let [rule_count, always, state_words, partial_words] =
            [tables.rule_count, tables.always, nfa.state_words, nfa.partial_words].map(number);
        let value = quote!(#private::Nfa(#private::format::nfa::Nfa {
            arity_bytes: #arity_bytes,
            folds: #folds,
            rule_count: #rule_count,
            codes: #codes,
            always: #always,
            state_gates: #state_gates,
            waits: #waits,
            partial_gates: #partial_gates,
            lists: #lists,
            subpatterns: #subpatterns,
        }));
        (quote!(#private::Nfa<'static, #state_words, #partial_words>), value)
    }
}
