//! What only the vector kernels read. A build without them leaves it out of the binary.

use proc_macro2::TokenStream;
use quote::quote;

use super::tables::bytes;
use super::{Emitter, number};
use crate::automata::tables::{Paged, Pages};

impl Emitter<'_> {
    /// The constant `PAGES` of `impl Compiled`.
    pub(super) fn pages(&self, pages: &Pages) -> TokenStream {
        let private = &self.private;
        let [left, right, cells] = pages.tables.each_ref().map(|table: &Paged| {
            let (page, offset) = (bytes(&table.page), bytes(&table.offset));
            let (bytes, used) = (bytes(&table.bytes), number(table.used));
            quote!(#private::Paged { page: #page, offset: #offset, bytes: #bytes, used: #used })
        });
        let (classes, arities) = (bytes(&pages.classes), bytes(&pages.arities));
        let (code_count, class_count) = (number(pages.code_count), number(pages.class_count));
        quote! {
            #[cfg(target_arch = "x86_64")]
            const PAGES: ::core::option::Option<&'static #private::Pages<'static>> =
                ::core::option::Option::Some(&#private::Pages {
                    classes: #classes,
                    code_count: #code_count,
                    class_count: #class_count,
                    arities: #arities,
                    left: #left,
                    right: #right,
                    cells: #cells,
                });
        }
    }
}
