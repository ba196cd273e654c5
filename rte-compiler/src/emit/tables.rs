//! Tables as statics and constants.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Emitter, number};
use crate::automata::tables::Table;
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
}
