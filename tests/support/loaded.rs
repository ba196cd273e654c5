//! Compiles the naive interpreter's matchers, and runs their tables without expanding them.

use rte_cli::load::{Answers, Captures, Loaded, Tokens, Unit};
use rte_compiler::automata::codes::Codes;
use rte_compiler::driver::{self, Compilation};
use rte_compiler::front::resolve::Resolved;
use rte_compiler::front::syntax::ast::{Condition, TestId};
use rte_compiler::front::syntax::{Body, Options};

use crate::naive::{Found, Matcher, Outcome, Test, Token};

/// All stages on the body of an invocation.
pub fn compile(source: &str) -> Compilation {
    driver::compile(Body::Tokens(source.parse().expect("Rust tokens")), &Options::default())
}

/// The first matcher of `compilation`. It panics with the errors, if there are any.
pub fn load(compilation: &Compilation) -> Loaded<'_> {
    assert!(!compilation.report.has_errors(), "{:#?}", compilation.report.diagnostics);
    Loaded::new(compilation, 0).expect("a matcher")
}

pub fn units(loaded: &Loaded<'_>, tokens: &[Token]) -> Vec<Unit> {
    units_of(loaded.resolved, &loaded.compiled.codes, tokens)
}

pub fn units_of(resolved: &Resolved, codes: &Codes, tokens: &[Token]) -> Vec<Unit> {
    let unit = |token: &Token| {
        let other = if *token == Token::Bar { "bar" } else { "" };
        let symbol = token.symbol().map_or(other, |symbol| symbol.name());
        let code = code(resolved, codes, symbol, |test| {
            token.payload().is_some_and(|payload| Test::parse(&test.text).passes(payload))
        });
        Unit { code, children: token.children() }
    };
    tokens.iter().map(unit).collect()
}

/// The code of a token of the entry `symbol` that `passes` exactly these of its payload tests.
/// If there is no such token, it is a code that the runtime reports as unknown.
pub fn code(
    resolved: &Resolved,
    Codes { codes, .. }: &Codes,
    symbol: &str,
    passes: impl Fn(&Condition) -> bool,
) -> usize {
    let symbol = resolved.alphabet.symbols.iter().position(|known| known.name == symbol);
    let own = || codes.iter().enumerate().filter(|(_, code)| Some(code.symbol.index()) == symbol);
    let mut passed: Vec<_> = own().flat_map(|(_, code)| &code.passed).copied().collect();
    passed.sort_unstable();
    passed.dedup();
    passed.retain(|test| passes(&resolved.conditions[test.index()]));
    own().find(|(_, code)| code.passed == passed).map_or(codes.len(), |(index, _)| index)
}

/// What the runtime gives. `matcher` is the source of `loaded`, and is asked only for its guards.
pub fn outcome(loaded: &Loaded<'_>, matcher: &Matcher, tokens: &[Token]) -> Outcome {
    let results = loaded
        .results(&units(loaded, tokens), &Naive { resolved: loaded.resolved, matcher, tokens });
    let matches = results
        .matches
        .into_iter()
        .map(|found| found.map(|found| Found::new(found.rule, found.range, found.captures)));
    Outcome::new(results.classify, results.count, matches)
}

/// Answers as the naive interpreter does.
pub struct Naive<'a> {
    pub resolved: &'a Resolved,
    pub matcher: &'a Matcher,
    pub tokens: &'a [Token],
}

impl Answers for Naive<'_> {
    fn guard(&self, rule: usize, _: &Tokens, captures: &Captures<'_>) -> bool {
        let mut named = Vec::new();
        for (name, nodes) in captures {
            named.push((
                *name,
                nodes.iter().map(|node| self.tokens[node.clone()].to_vec()).collect(),
            ));
        }
        named.sort_by_key(|(name, _)| *name);
        self.matcher.rules[rule].guard.as_ref().expect("a guarded rule").passes(&named)
    }

    fn passes(&self, token: usize, test: TestId) -> bool {
        let test = Test::parse(&self.resolved.conditions[test.index()].text);
        self.tokens[token].payload().is_some_and(|payload| test.passes(payload))
    }

    fn are_equal(&self, first: &Tokens, second: &Tokens) -> bool {
        self.tokens[first.range.clone()] == self.tokens[second.range.clone()]
    }

    fn have_equal_payloads(
        &self,
        _: &str,
        [(first, _), (second, _)]: [(usize, TestId); 2],
    ) -> bool {
        self.tokens[first].payload() == self.tokens[second].payload()
    }
}
