//! Tests of the next token. A set of a few ranges of codes is a pattern, and a larger one a table.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{local, number};
use crate::items::grammar::{ExpectedSets, TerminalSet, Terminals};

/// The most ranges in a pattern.
const PATTERN_RANGES: usize = 8;

#[derive(Clone)]
enum Test {
    Never,
    Pattern(TokenStream),
    /// The name of a static with a bit for each code.
    Table(Ident),
}

pub struct Lookahead<'a> {
    pub terminals: &'a Terminals,
    expected: &'a mut ExpectedSets,
    tests: HashMap<TerminalSet, Test>,
    statics: Vec<TokenStream>,
}

impl<'a> Lookahead<'a> {
    pub fn new(terminals: &'a Terminals, expected: &'a mut ExpectedSets) -> Self {
        Self { terminals, expected, tests: HashMap::new(), statics: Vec::new() }
    }

    fn test(&mut self, set: &TerminalSet) -> Test {
        if let Some(known) = self.tests.get(set) {
            return known.clone();
        }
        let ranges = self.terminals.code_ranges(set);
        let test = match ranges.len() {
            0 => Test::Never,
            1..=PATTERN_RANGES => {
                let ranges = ranges.iter().map(|range| {
                    let [first, last] = [*range.start(), *range.end()].map(number);
                    if range.start() == range.end() {
                        quote!(#first)
                    } else {
                        quote!(#first..=#last)
                    }
                });
                Test::Pattern(quote!(#(#ranges)|*))
            }
            _ => {
                let name = format_ident!("__RTE_CODES_{}", self.statics.len());
                let bits = Literal::byte_string(&self.terminals.code_bits(set));
                self.statics.push(quote!(static #name: &[::core::primitive::u8] = #bits;));
                Test::Table(name)
            }
        };
        self.tests.insert(set.clone(), test.clone());
        test
    }

    /// An arm of a `match` on the next code, for those of `set`.
    pub fn arm(
        &mut self,
        set: &TerminalSet,
        guard: Option<TokenStream>,
        body: &TokenStream,
    ) -> TokenStream {
        let parser = local("parser");
        let guard = guard.into_iter();
        match self.test(set) {
            Test::Never => quote!(),
            Test::Pattern(pattern) => quote!(#pattern #(if #guard)* => #body,),
            Test::Table(name) => quote!(_ if #parser.sees(#name) #(&& #guard)* => #body,),
        }
    }

    /// An expression for whether the next token is in `set`.
    pub fn sees(&mut self, set: &TerminalSet) -> TokenStream {
        let parser = local("parser");
        match self.test(set) {
            Test::Never => quote!(false),
            Test::Pattern(pattern) => quote!(::core::matches!(#parser.code(), #pattern)),
            Test::Table(name) => quote!(#parser.sees(#name)),
        }
    }

    /// The number by which the runtime knows `set`.
    pub fn number(&mut self, set: &TerminalSet) -> Literal {
        number(self.expected.number(set))
    }

    pub fn statics(self) -> TokenStream {
        self.statics.into_iter().collect()
    }
}
