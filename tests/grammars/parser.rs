//! A grammar under test, as generated code or as tables that are run without expanding them.

use rte_compiler::items::grammar::{CompiledGrammar, Engine};
use rte_runtime::__private::grammar::{Captures, Vocabulary, general};
use rte_runtime::{Error, ErrorKind, ParseError};
use rte_testing::loaded::compile;

use crate::cyk::Phrase;

/// The index of its terminal, and its position.
pub type Token = (usize, usize);

pub type Call<T, E> = Box<dyn Fn(&[Token]) -> Result<T, E>>;

pub struct Parser {
    pub source: String,
    pub parse: Call<Phrase, ParseError>,
    pub is_match: Call<bool, Error>,
}

fn tokens(input: &[usize]) -> Vec<Token> {
    input.iter().copied().zip(0..).collect()
}

/// An alphabet of [`Token`]s with these terminals.
pub fn alphabet(names: &[&str]) -> String {
    let entries = names.iter().enumerate().map(|(index, name)| format!("{name} = ({index}, _)"));
    format!("alphabet (usize, usize) {{ {} }}", entries.collect::<Vec<_>>().join(", "))
}

pub fn compiled(source: &str) -> CompiledGrammar {
    let mut compilation = compile(source);
    let compiled = compilation.grammars.remove(0);
    compiled.unwrap_or_else(|| panic!("{source}: {:?}", compilation.report.diagnostics))
}

impl Parser {
    /// The grammar in `source` on the general engine. Each action makes a [`Phrase`] of its captures.
    pub fn general(source: &str) -> Self {
        let source = source.replace("grammar G", "#[engine(general)] grammar G");
        let CompiledGrammar { terminals, expected, engine, .. } =
            Box::leak(compiled(&source).into());
        let Engine::General { tables, .. } = engine else { panic!("{source} is deterministic") };
        let vocabulary = Vocabulary {
            unknown: terminals.unknown_code,
            end: terminals.end_code,
            names: terminals.names.iter().map(String::as_str).collect::<Vec<_>>().leak(),
            sets: Box::leak(Box::new(expected.table())).view(),
        };
        let grammar: &general::GeneralParser<'_, Token> =
            Box::leak(Box::new(general::GeneralParser {
                tables: Box::leak(tables.view().into()),
                vocabulary: Box::leak(vocabulary.into()),
                code: |(terminal, _)| *terminal,
            }));
        let labels: &[u32] = Vec::from_iter(0..100).leak();
        let parse = move |tokens: &[Token]| {
            general::parse(grammar, tokens, |rule, captures: Captures<'_, '_, Token, Phrase>| {
                let positions = captures.runs(labels).map(|(_, run)| run[0].1).collect();
                Ok(Phrase(rule, positions, captures.values(labels).collect()))
            })
        };
        let is_match = move |tokens: &[Token]| general::is_match(grammar, tokens);
        Self { source, parse: Box::new(parse), is_match: Box::new(is_match) }
    }

    /// The parse of the sentence `input`.
    pub fn accept(&self, input: &[usize]) -> Phrase {
        let context = format!("{} on {input:?}", self.source);
        assert_eq!((self.is_match)(&tokens(input)), Ok(true), "{context}");
        (self.parse)(&tokens(input)).expect(&context)
    }

    /// Checks that `input` fails at `position`, where only `expected` can stand, and perhaps the end.
    pub fn refuse(&self, input: &[usize], position: usize, expected: &[&str], can_end: bool) {
        let context = format!("{} on {input:?}", self.source);
        assert_eq!((self.is_match)(&tokens(input)), Ok(false), "{context}");
        let error = (self.parse)(&tokens(input)).expect_err(&context);
        assert_eq!((error.kind(), error.position()), (ErrorKind::Syntax, position), "{context}");
        assert_eq!(error.expected().collect::<Vec<_>>(), expected, "{context}");
        assert_eq!(error.expects_end(), can_end, "{context}");
    }
}
