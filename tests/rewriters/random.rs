//! Random rewriters, run on the runtime without being expanded, against the naive one.

use std::cell::Cell;

use rte_cli::load::rewriter::{self as loaded, Firing, LoadedRewriter};
use rte_compiler::diagnostic::Report;
use rte_compiler::front::resolve::rewriter::{Built, Head};
use rte_compiler::front::resolve::{Count, Field};
use rte_compiler::front::syntax::ast::TestId;
use rte_compiler::front::syntax::rewriter::ast::FieldValue;
use rte_compiler::items::matcher::SliceMatcher;
use rte_runtime::ErrorKind;
use rte_testing::loaded::{compile, units_of};
use rte_testing::naive::{
    Alphabet, Arity, Generator, Notation, Pattern, RewriteRule, Rewriter, Symbol, Template, Token,
};

use crate::expanded::inputs;
use crate::seeds::for_seeds;

/// Random left sides, with right sides that use what they capture.
pub fn rewriter(generator: &mut Generator) -> Rewriter {
    let mut matcher = generator.matcher();
    let mut arities = Vec::new();
    for rule in &mut matcher.rules {
        rule.guard = None;
        let symbol = if let Pattern::Node(symbol, ..) = rule.pattern { Some(symbol) } else { None };
        arities.push(symbol.map(Symbol::arity).filter(|arity| *arity != Arity::Variadic));
        if arities[arities.len() - 1].is_some() {
            rule.pattern = Pattern::Capture("top".to_owned(), rule.pattern.clone().into());
        }
    }
    // The compiler only says which right sides it would accept: how often each name is bound.
    let compilation = compile(&format!("{}\n{}", generator.alphabet, matcher.source("M")));
    let resolved = &compilation.resolved.matchers[0].rules;
    let rule = |((rule, resolved), arity): (
        (rte_testing::naive::Rule, &rte_compiler::front::resolve::Rule),
        _,
    )| {
        let fields: Vec<&Field> =
            resolved.fields.iter().filter(|field| field.name != "top").collect();
        let lucky =
            fields.iter().find(|field| field.count == Count::One && generator.random.one_in(3));
        let result = match arity {
            Some(Arity::Fixed(arity)) if generator.random.one_in(3) => Template::Reused(
                "top".to_owned(),
                (0..arity).map(|_| template(generator, &fields, 1)).collect(),
            ),
            _ => template(generator, &fields, 2),
        };
        RewriteRule {
            pattern: rule.pattern,
            variables: Vec::new(),
            lucky: lucky.map(|field| field.name.clone()),
            result,
        }
    };
    Rewriter {
        rules: matcher.rules.into_iter().zip(resolved).zip(arities).map(rule).collect(),
        lets: matcher.lets,
    }
}

fn template(generator: &mut Generator, fields: &[&Field], depth: usize) -> Template {
    let pick = |generator: &mut Generator| fields.get(generator.random.below(fields.len() + 1));
    if let Some(field) = pick(generator).filter(|field| field.count == Count::One) {
        return Template::Kept(field.name.clone());
    }
    let mut symbols = generator.alphabet.symbols.clone();
    symbols.retain(|symbol| depth > 0 || symbol.arity() == Arity::Fixed(0));
    let symbol = *generator.random.pick(&symbols);
    let count =
        if let Arity::Fixed(arity) = symbol.arity() { arity } else { generator.random.below(4) };
    let child = |_| match pick(generator) {
        Some(field) if symbol.arity() == Arity::Variadic => Template::Spliced(field.name.clone()),
        _ => template(generator, fields, depth - 1),
    };
    let children = (0..count).map(child).collect();
    Template::Node(symbol, generator.random.below(4) as i8, children)
}

/// The Rust of a naive rewriter's source.
struct Naive<'a> {
    loaded: LoadedRewriter<'a>,
    rewriter: &'a Rewriter,
    /// The different tokens so far.
    tokens: Vec<Token>,
    fired: Vec<usize>,
}

impl Naive<'_> {
    fn add(&mut self, token: Token) -> loaded::Token {
        let id = self.tokens.iter().position(|known| *known == token).unwrap_or(self.tokens.len());
        self.tokens.extend((id == self.tokens.len()).then_some(token));
        let unit = units_of(self.loaded.resolved, &self.loaded.compiled.codes, &[token])[0];
        loaded::Token { unit, class: id, id }
    }
}

impl loaded::Rust for Naive<'_> {
    fn guard(&mut self, firing: &Firing<'_>) -> bool {
        let name = self.rewriter.rules[firing.index].lucky.as_ref().expect("a guard");
        Rewriter::is_lucky(self.tokens[firing.nodes(name)[0].1.root().id])
    }

    fn have_equal_payloads(&mut self, _: &str, _: [(loaded::Token, TestId); 2]) -> bool {
        unreachable!("no random pattern has a variable in a payload")
    }

    fn token(&mut self, _: &Firing<'_>, built: &Built, children: usize) -> Option<loaded::Token> {
        let Built::Node { head: Head::Symbol { symbol, payload, .. }, .. } = built else {
            return None;
        };
        let payload = match payload.fields.first().map(|field| &field.value) {
            Some(FieldValue::Expression { text, .. }) => text.parse().ok()?,
            _ => 0,
        };
        let symbol = Symbol::named(&self.loaded.resolved.alphabet[*symbol].name)?;
        Some(self.add(symbol.token(payload, children)))
    }

    fn fired(&mut self, firing: &Firing<'_>) {
        self.fired.push(firing.index);
    }
}

#[test]
fn random_rewriters_agree_with_the_naive_one() {
    let (rewritten, stopped) = (Cell::new(0), Cell::new(0));
    for_seeds(250, |seed| {
        let alphabet = Alphabet::full(Notation::ALL[(seed % 4) as usize]);
        let mut generator = Generator::new(seed, alphabet.clone());
        let naive = rewriter(&mut generator);
        let source = format!(
            "{alphabet}\n{}",
            naive.source(if seed % 5 == 0 { "#[engine(nfa)]" } else { "" })
        );
        let compilation = compile(&source);
        assert!(!compilation.report.has_errors(), "{source}{:#?}", compilation.report.diagnostics);
        let (resolved, matcher) = (&compilation.resolved, &compilation.resolved.matchers[0]);
        let loaded = LoadedRewriter {
            resolved,
            rules: &matcher.rules,
            rewriter: matcher.rewriter.as_ref().unwrap(),
            compiled: &SliceMatcher::walked(resolved, matcher, &mut Report::default()).unwrap(),
            notation: resolved.alphabet.notation,
            limit: 3000,
        };
        let mut is_endless = false;
        for tree in inputs(&mut generator, &naive).into_iter().chain(inputs(&mut generator, &naive))
        {
            let trees = [tree.clone(), tree];
            let expected = naive.rewrite(&trees);
            if expected.is_none() && std::mem::replace(&mut is_endless, true) {
                continue;
            }
            let mut rust =
                Naive { loaded, rewriter: &naive, tokens: Vec::new(), fired: Vec::new() };
            let tokens: Vec<_> =
                alphabet.write(&trees).into_iter().map(|token| rust.add(token)).collect();
            let found = loaded.rewrite(&tokens, &mut rust);
            let Some((expected, fired)) = expected else {
                let is_limit =
                    |kind| [ErrorKind::TooManyRewrites, ErrorKind::ResultTooLarge].contains(&kind);
                stopped.set(
                    stopped.get() + usize::from(found.is_err_and(|it| is_limit(it.error.kind()))),
                );
                continue;
            };
            let token =
                |token: loaded::Token| rust.tokens.get(token.id).copied().unwrap_or(Token::Bar);
            let found = found.map(|tokens| tokens.into_iter().map(token).collect());
            assert_eq!(
                (found, &rust.fired),
                (Ok(alphabet.write(&expected)), &fired),
                "{source}{}",
                trees[0]
            );
            rewritten.set(rewritten.get() + usize::from(!fired.is_empty()));
        }
    });
    assert!(rewritten.get() > 200 && stopped.get() > 20, "{rewritten:?} and {stopped:?}");
}
